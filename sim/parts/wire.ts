import type { Alarm, VirtualClock } from "../time/clock.js";

/** A value that models share, and watch for changes. */
export class Wire<T> {
  private readonly watchers: ((value: T) => void)[] = [];

  constructor(public value: T) {}

  set(value: T): void {
    if (value === this.value) return;
    this.value = value;
    this.announce();
  }

  /** Tells the watchers the value, even if they know it. */
  announce(): void {
    const { value } = this;
    for (const watcher of this.watchers) watcher(value);
  }

  watch(watcher: (value: T) => void): void {
    this.watchers.push(watcher);
  }
}

/** An RC curve that takes 1 from 30 % to 70 % takes this long from 0 to 70 %, where every input is high. */
const HIGH_AFTER_RISES = Math.log(1 / 0.3) / Math.log(0.7 / 0.3);

/** High through its pull-up, unless someone pulls it low. It falls at once, and rises slowly. */
export class OpenDrainWire extends Wire<boolean> {
  /** From its release until it is seen high. */
  readonly delayNs: number;
  /** A list, because a set that is emptied at every other edge is rebuilt as often. */
  private readonly pullers: object[] = [];
  private readonly risen: Alarm;

  constructor(clock: VirtualClock, riseNs: number) {
    super(true);
    this.delayNs = Math.round(HIGH_AFTER_RISES * riseNs);
    this.risen = clock.createAlarm(() => this.set(true));
  }

  /** A caller that has let `delayNs` pass already says so with `hasRisen`, which saves an alarm. */
  pull(who: object, low: boolean, hasRisen = this.delayNs === 0): void {
    const { pullers } = this;
    const at = pullers.indexOf(who);
    if (low === at >= 0) return;
    if (low) {
      pullers.push(who);
      this.risen.cancel();
      return this.set(false);
    }
    const last = pullers.pop() as object;
    if (last !== who) pullers[at] = last;
    if (pullers.length > 0) return;
    if (hasRisen) this.set(true);
    else this.risen.schedule(this.delayNs);
  }
}

export class I2cBus {
  readonly scl: OpenDrainWire;
  readonly sda: OpenDrainWire;

  constructor(clock: VirtualClock, riseNs = 0) {
    this.scl = new OpenDrainWire(clock, riseNs);
    this.sda = new OpenDrainWire(clock, riseNs);
  }
}
