/** The one virtual clock of a simulated jig. It is also the IClock that rp2040js asks for. */
export class VirtualClock {
  /** Whole nanoseconds since the jig was switched on. */
  nanos = 0;
  /** Set while a debugger has the firmware stopped, and resolved when it goes on. */
  paused: Promise<void> | undefined;
  /** Stands before the first alarm that is set. Only a dozen or so ever are, which a sorted list serves best. */
  private readonly queue = new Alarm(this, undefined, () => {});

  createAlarm(callback: () => void): Alarm {
    return new Alarm(this, this.queue, callback);
  }

  after(delayNs: number, callback: () => void): void {
    this.createAlarm(callback).schedule(delayNs);
  }

  /** Runs a process that yields the nanoseconds it wants to wait. */
  spawn<T>(process: Timed<T>, done: (result: T) => void): void {
    const alarm = this.createAlarm(() => {
      const step = process.next();
      if (step.done) done(step.value);
      else alarm.schedule(step.value);
    });
    alarm.schedule(0);
  }

  /** Moves to the next alarm and fires it. Alarms for one instant fire in the order they were set. */
  fireNext(): void {
    const alarm = this.queue.next;
    if (!alarm) throw new Error("the simulation waits, but nothing more will ever happen");
    this.nanos = alarm.dueNs;
    alarm.fire();
  }

  runUntil(done: () => boolean): void {
    while (!done()) this.fireNext();
  }

  advance(durationNs: number): void {
    let elapsed = false;
    this.after(durationNs, () => (elapsed = true));
    this.runUntil(() => elapsed);
  }

  /** As `advance`, but it waits whenever the clock is paused. */
  async advanceUnpaused(durationNs: number): Promise<void> {
    let elapsed = false;
    this.after(durationNs, () => (elapsed = true));
    while (!elapsed) {
      if (this.paused) await this.paused;
      this.runUntil(() => elapsed || this.paused !== undefined);
    }
  }

  /** Whatever runs the clock stops after the present alarm, until the returned function is called. */
  pause(): () => void {
    let goOn: () => void;
    this.paused = new Promise((resolve) => (goOn = resolve));
    return () => {
      this.paused = undefined;
      goOn();
    };
  }

  /** The most that `tryAdvance` would now grant. */
  get freeNs(): number {
    const { next } = this.queue;
    return next ? next.dueNs - this.nanos - 1 : -1;
  }

  /** Lets a running CPU move time on without an alarm for each instruction, if none is due first. */
  tryAdvance(durationNs: number): boolean {
    if (durationNs > this.freeNs) return false;
    this.nanos += durationNs;
    return true;
  }
}

export type Timed<T = void> = Generator<number, T, undefined>;

export class Alarm {
  dueNs = 0;
  /** Its neighbours in the queue, while it is set. */
  next: Alarm | undefined = undefined;
  private previous: Alarm | undefined = undefined;
  private readonly queue: Alarm;

  constructor(
    private readonly clock: VirtualClock,
    queue: Alarm | undefined,
    private readonly callback: () => void,
  ) {
    this.queue = queue ?? this;
  }

  get isSet(): boolean {
    return this.previous !== undefined;
  }

  schedule(delayNs: number): void {
    this.cancel();
    const dueNs = (this.dueNs = this.clock.nanos + Math.max(0, Math.round(delayNs)));
    let previous = this.queue;
    while (previous.next !== undefined && previous.next.dueNs <= dueNs) previous = previous.next;
    this.previous = previous;
    this.next = previous.next;
    if (this.next !== undefined) this.next.previous = this;
    previous.next = this;
  }

  cancel(): void {
    const { previous, next } = this;
    if (previous === undefined) return;
    previous.next = next;
    if (next !== undefined) next.previous = previous;
    this.previous = this.next = undefined;
  }

  fire(): void {
    this.cancel();
    this.callback();
  }
}
