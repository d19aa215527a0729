/** What the firmware must know of each controller's chip and runtime. */
export interface Board {
  adcFullScaleMv: number;
  /** How many periods are certain to pass between `playTone` and its first pulse: 0 or 1. */
  toneDelayPeriods: number;
  /** How often the pacer has the main loop run. 0 is without a pause. */
  pacerUs: number;
}

/**
 * The ADC's reference is the 3.3 V supply. The runtime sets a tone's duty after it starts the
 * counter, and the chip latches it at the wrap.
 */
export const PICO: Board = { adcFullScaleMv: 3300, toneDelayPeriods: 1, pacerUs: 0 };

/** The ADCs are uncalibrated, at 11 dB of attenuation. No delay of a tone is known, so none is counted on. */
export const ESP32S2: Board = { adcFullScaleMv: 2600, toneDelayPeriods: 0, pacerUs: 500 };
export const ESP32S3: Board = { adcFullScaleMv: 3100, toneDelayPeriods: 0, pacerUs: 500 };
