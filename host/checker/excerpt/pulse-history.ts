import type { WaveformBuilder } from "./waveform-builder.js";
import type { WireHistory } from "./wire-history.js";

/** Equal pulses at equal distances. */
interface Train {
  firstRiseNs: number;
  lastRiseNs: number;
  /** Of the first two pulses. */
  periodNs: number;
  highNs: number;
  count: number;
}

const KEPT_TRAINS = 1024;
/** Each edge's time is rounded to the nanosecond. */
const EQUAL_NS = 2;

/** Keeps PWM as trains of pulses, so that an hour of one setting takes the room of one pulse. */
export class PulseHistory implements WireHistory {
  private readonly trains: Train[] = [];
  private readonly builders: WaveformBuilder[] = [];
  private last: Train | undefined;
  /** The wire was low from here until the first train. */
  private lowFromNs = NaN;
  /** NaN while it is low. */
  private roseNs = NaN;

  get isFull(): boolean {
    return this.trains.length >= 2 * KEPT_TRAINS;
  }

  add(timeNs: number, value: number): void {
    const isHigh = !Number.isNaN(this.roseNs);
    if (value !== 0) {
      if (!isHigh) this.roseNs = timeNs;
    } else if (isHigh) {
      this.addPulse(this.roseNs, timeNs - this.roseNs);
      this.roseNs = NaN;
    } else if (!this.last && Number.isNaN(this.lowFromNs)) this.lowFromNs = timeNs;
  }

  attach(builder: WaveformBuilder): void {
    this.builders.push(builder);
  }

  makeRoom(): void {
    const trains = this.trains.splice(0, KEPT_TRAINS);
    this.play(trains);
    const { lastRiseNs, highNs } = trains.at(-1) as Train;
    this.lowFromNs = lastRiseNs + highNs;
  }

  finish(): void {
    this.play(this.trains);
    if (!Number.isNaN(this.roseNs))
      for (const builder of this.builders) builder.add(this.roseNs, 1);
  }

  private addPulse(riseNs: number, highNs: number): void {
    const { last } = this;
    if (last && Math.abs(highNs - last.highNs) <= EQUAL_NS) {
      const periodNs = riseNs - last.lastRiseNs;
      if (last.count === 1) last.periodNs = periodNs;
      if (Math.abs(periodNs - last.periodNs) <= EQUAL_NS) {
        last.lastRiseNs = riseNs;
        last.count++;
        return;
      }
    }
    this.last = { firstRiseNs: riseNs, lastRiseNs: riseNs, periodNs: 0, highNs, count: 1 };
    this.trains.push(this.last);
  }

  private play(trains: readonly Train[]): void {
    for (const builder of this.builders) {
      if (!Number.isNaN(this.lowFromNs)) builder.add(this.lowFromNs, 0);
      for (const train of trains) playTrain(train, builder);
    }
  }
}

/** Only the pulses that the builder needs: those in its time, and one on either side. */
function playTrain(train: Train, builder: WaveformBuilder): void {
  const { firstRiseNs, lastRiseNs, highNs, count } = train;
  const periodNs = (lastRiseNs - firstRiseNs) / (count - 1) || 1;
  const indexAt = (timeNs: number): number =>
    Math.max(0, Math.min(count - 1, (timeNs - firstRiseNs) / periodNs));
  const last = Math.ceil(indexAt(builder.toNs));
  for (let at = Math.floor(indexAt(builder.fromNs)); at <= last; at++) {
    const riseNs = Math.round(firstRiseNs + at * periodNs);
    builder.add(riseNs, 1);
    builder.add(riseNs + highNs, 0);
  }
}
