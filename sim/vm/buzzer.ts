import { NS_PER_MS, NS_PER_US } from "../../core/trace/trace.js";
import type { Alarm, VirtualClock } from "../time/clock.js";
import type { Crystal } from "../parts/crystal.js";
import type { Wire } from "../parts/wire.js";

/**
 * The runtime's buzzer service on an RP2040, with its vices: the duty is inverted and scaled by
 * 255/256, a tone expires, and each write restarts the counter with one period low.
 */
export class Buzzer {
  private periodNs = 0;
  private highNs = 0;
  private readonly wrap: Alarm;
  private readonly fall: Alarm;
  private readonly expiry: Alarm;

  constructor(
    clock: VirtualClock,
    private readonly pin: Wire<boolean>,
    private readonly crystal: Crystal,
  ) {
    this.fall = clock.createAlarm(() => pin.set(false));
    this.expiry = clock.createAlarm(() => this.silence());
    this.wrap = clock.createAlarm(() => {
      pin.set(true);
      if (this.highNs === this.periodNs) return;
      this.fall.schedule(this.highNs);
      this.wrap.schedule(this.periodNs);
    });
  }

  playTone(periodUs: number, duty: number, durationMs: number): void {
    this.silence();
    const tickNs = NS_PER_US / this.crystal.rate;
    this.periodNs = periodUs * tickNs;
    this.highNs = (periodUs - ((duty * 255) >> 8)) * tickNs;
    if (this.highNs > 0) this.wrap.schedule(this.periodNs);
    this.expiry.schedule(durationMs * NS_PER_MS);
  }

  silence(): void {
    this.wrap.cancel();
    this.fall.cancel();
    this.pin.set(false);
  }
}
