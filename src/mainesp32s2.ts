import { startBuzzer } from "@devicescript/servers";
import { pins } from "@dsboard/panelbench_esp32s2";
import { ESP32S2 } from "./drivers/boards";
import { EventLog } from "./service/event-log";
import { startJig } from "./jig";
import { PinHardware } from "./drivers/pin-hardware";

await startJig(new PinHardware(ESP32S2, pins, startBuzzer({ pin: pins.PWM })), new EventLog());
