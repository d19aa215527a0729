import type { PwmRatings } from "../../../core/profile/rating.js";
/** The PWM period and the brightness table for Linux's pwm-backlight. */

export interface LinuxBacklight {
  periodNs: number;
  /** The high time of each brightness, after the first entry, which is off whatever it holds. */
  levelsNs: number[];
}

const LIT_LEVELS = 31;
/** PWM drivers round a high time down to their own ticks. */
const DUTY_SPARE_PERCENT = 0.1;

export function linuxBacklightOf({ pwmHz, dutyPercent, cautions }: PwmRatings): LinuxBacklight {
  const { min, typ = min, max } = pwmHz;
  // They round the period too, so the frequency keeps away from both ends of its range.
  const hz = min < typ && typ < max ? typ : Math.sqrt(min * max);
  const periodNs = Math.round(1e9 / hz);

  // The backlight may come on at any level, so each level keeps the caution on the starting duty.
  const leastPercent = Math.max(dutyPercent.min, cautions?.startDuty?.abovePercent ?? 0);
  const highNs = Math.floor((periodNs * dutyPercent.max) / 100);
  const lowNs = Math.min(Math.ceil((periodNs * (leastPercent + DUTY_SPARE_PERCENT)) / 100), highNs);
  const lit = Array.from({ length: LIT_LEVELS }, (_, at) =>
    Math.round(lowNs * (highNs / Math.max(lowNs, 1)) ** (at / (LIT_LEVELS - 1))),
  );
  // The driver takes the largest entry as 100 %. Only the unused first one can hold the rest below it.
  return { periodNs, levelsNs: [highNs < periodNs ? periodNs : 0, ...new Set(lit)] };
}
