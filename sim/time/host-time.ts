import { setImmediate } from "node:timers/promises";
import type { Scheduler } from "jacdac-ts";
import { NS_PER_MS } from "../../core/trace/trace.js";
import type { Alarm, VirtualClock } from "./clock.js";
import { RealTimePacer } from "./real-time-pacer.js";

/**
 * Puts the host's asynchronous code on the virtual clock. Time stands still while that code has
 * anything to do, so what it sees does not depend on the speed of the machine.
 */
export class HostTime implements Scheduler {
  private hostWoken = false;
  private originNs = 0;
  private pace: RealTimePacer | undefined;

  constructor(private readonly clock: VirtualClock) {}

  get timestamp(): number {
    return (this.clock.nanos - this.originNs) / NS_PER_MS;
  }

  resetTime(deltaMs = 0): void {
    this.originNs = this.clock.nanos - deltaMs * NS_PER_MS;
  }

  /** Wraps a callback by which the simulation calls into the host. */
  waking<Args extends unknown[]>(callback: (...args: Args) => void): (...args: Args) => void {
    return (...args) => {
      this.hostWoken = true;
      callback(...args);
    };
  }

  setTimeout(handler: () => void, delayMs: number): Alarm {
    const alarm = this.clock.createAlarm(this.waking(handler));
    alarm.schedule(delayMs * NS_PER_MS);
    return alarm;
  }

  setInterval(handler: () => void, periodMs: number): Alarm {
    const alarm = this.setTimeout(() => {
      alarm.schedule(periodMs * NS_PER_MS);
      handler();
    }, periodMs);
    return alarm;
  }

  clearTimeout(alarm: Alarm | undefined): void {
    alarm?.cancel();
  }

  clearInterval(alarm: Alarm | undefined): void {
    alarm?.cancel();
  }

  /** From now on, virtual time runs no faster than the wall's, and the world gets a turn this often. */
  keepRealTime(stepMs: number): void {
    if (!this.pace) this.setInterval(() => {}, stepMs);
    this.pace ??= new RealTimePacer();
  }

  /** Runs the simulation until the host's task has ended. */
  async drive<T>(task: Promise<T>): Promise<T> {
    let ended = false;
    const end = (): boolean => (ended = true);
    const ending = task.then(end, end);
    for (;;) {
      if (this.clock.paused) await Promise.race([this.clock.paused, ending]);
      if (this.pace) await this.pace.awaitWall(this.clock.nanos / NS_PER_MS);
      await setImmediate();
      if (ended) return task;
      this.hostWoken = false;
      this.clock.runUntil(() => this.hostWoken || this.clock.paused !== undefined);
    }
  }
}
