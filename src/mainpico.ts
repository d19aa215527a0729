import { startBuzzer } from "@devicescript/servers";
import { pins } from "@dsboard/panelbench_pico";
import { PICO } from "./drivers/boards";
import { partitionHeap } from "./workarounds/heap";
import { EventLog } from "./service/event-log";
import { startJig } from "./jig";
import { PinHardware } from "./drivers/pin-hardware";

partitionHeap();
await startJig(new PinHardware(PICO, pins, startBuzzer({ pin: pins.PWM })), new EventLog());
