/** How each controller board's runtime differs, as far as the VM can be made to follow it. */
import { RP2040_ADC_TYPE } from "../parts/adc.js";
import type { AdcType } from "../parts/adc.js";
import type { ControllerName } from "../../core/image/board-names.js";

export interface RuntimeModel {
  adc: AdcType;
  heapKb: number;
  /** Its main loop runs this often, whatever the program waits for. Without it, it runs when due. */
  loopMs?: number;
  /** A transfer on a stuck bus fails after so long. Without it, it never ends. */
  i2cTimeoutMs?: number;
  /** A hang is reset after so long. */
  watchdogMs?: number;
}

/** The runtime does not calibrate the ADC, and Espressif gives no tolerance for that, so this is assumed. */
const ESP32_ADC = { gainTolerance: 0.03, hasWideCodes: false };
/** From main.c of devicescript-esp32. ESP-IDF's I2C driver waits at least a second, whatever it is told. */
const ESP32 = { loopMs: 10, i2cTimeoutMs: 1000, watchdogMs: 5000 };

export const RUNTIMES: Record<ControllerName, RuntimeModel> = {
  pico: { adc: RP2040_ADC_TYPE, heapKb: 64 },
  esp32s2: { ...ESP32, adc: { ...ESP32_ADC, bits: 13, fullScaleVolts: 2.6 }, heapKb: 40 },
  esp32s3: { ...ESP32, adc: { ...ESP32_ADC, bits: 12, fullScaleVolts: 3.1 }, heapKb: 64 },
};
