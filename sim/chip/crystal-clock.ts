import type { RP2040 } from "rp2040js";
import type { Alarm, VirtualClock } from "../time/clock.js";
import type { Crystal } from "../parts/crystal.js";

/** The virtual clock as a chip's timers and PWM count it. */
export function crystalClock(
  clock: VirtualClock,
  { rate, startNs }: Crystal,
  createAlarm: (callback: () => void) => Alarm,
): RP2040["clock"] {
  /** An alarm's callback sees just the time that it asked for, or the rounding would add up in PWM. */
  let firingNs: number | undefined;
  const nanos = (): number => firingNs ?? startNs + Math.floor(clock.nanos * rate);
  return {
    get nanos() {
      return nanos();
    },
    createAlarm(callback) {
      let dueNs = 0;
      const alarm = createAlarm(() => {
        firingNs = dueNs;
        callback();
        firingNs = undefined;
      });
      return {
        schedule(delayNs) {
          dueNs = nanos() + Math.max(0, Math.round(delayNs));
          alarm.schedule(Math.ceil((dueNs - startNs) / rate) - clock.nanos);
        },
        cancel: () => alarm.cancel(),
      };
    },
  };
}
