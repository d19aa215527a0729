import { startBuzzer } from "@devicescript/servers";
import { pins } from "@dsboard/panelbench_esp32s3";
import { ESP32S3 } from "./drivers/boards";
import { EventLog } from "./service/event-log";
import { startJig } from "./jig";
import { PinHardware } from "./drivers/pin-hardware";

await startJig(new PinHardware(ESP32S3, pins, startBuzzer({ pin: pins.PWM })), new EventLog());
