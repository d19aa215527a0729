/** Turns one rail's entries in the companion's recording into volts. */
import type { RailCircuit } from "../circuit/schema.js";
import { voltsPerCountOf } from "../circuit/sensing.js";
import { NS_PER_MS, toMillivolts } from "./trace.js";

export interface RailSample {
  timeNs: number;
  /** In counts, and at the end in volts. */
  value: number;
  isEnabled: boolean;
}

/** Entries that are further apart lie on no one ramp: the companion had seen the rail stand still. */
export const LONGEST_PIECE_NS = 10 * NS_PER_MS;
/** Of the reference and the divider together. A larger difference from the monitor is a real drop. */
const MOST_GAIN_ERROR = 0.04;

export class RecordedRail {
  zeroCounts = 0;
  /** A standard deviation, as the companion has last measured it. */
  noiseCounts = 0;
  /** The level that it held longest the first time that it was on. */
  settledVolts: number | undefined;
  isCalibrated = false;
  private voltsPerCount: number;
  private last: RailSample | undefined;

  constructor(circuit: RailCircuit) {
    this.voltsPerCount = voltsPerCountOf(circuit);
  }

  /** The furthest that noise and rounding take a sample. */
  get doubtVolts(): number {
    return (2 + 4 * this.noiseCounts) * this.voltsPerCount;
  }

  /** Changes the samples in place. `trueVolts` is what a monitor makes of the rail's level. */
  convert(samples: readonly RailSample[], trueVolts: number | undefined): void {
    const level = this.settledVolts === undefined ? longestHeld(samples) - this.zeroCounts : 0;
    if (level > this.wobbleCounts) {
      const gain = (trueVolts ?? NaN) / (level * this.voltsPerCount);
      this.isCalibrated = Math.abs(gain - 1) < MOST_GAIN_ERROR;
      if (this.isCalibrated) this.voltsPerCount *= gain;
      this.settledVolts = toMillivolts(level * this.voltsPerCount);
    }
    this.smooth(samples);
    for (const sample of samples)
      sample.value = toMillivolts(Math.max(0, sample.value - this.zeroCounts) * this.voltsPerCount);
  }

  /** The most by which noise can make a sample seem to go back on the one before. */
  private get wobbleCounts(): number {
    return 8 + 8 * this.noiseCounts;
  }

  /**
   * Noise on a ramp can cross a threshold back and forth, which would look like another power-up. So
   * neighbours that go against the rail's enable by no more than noise does get their common mean.
   * That moves a crossing neither way. A larger step stays, because it is the rail's own.
   */
  private smooth(samples: readonly RailSample[]): void {
    const pools: { first: RailSample; count: number; mean: number }[] = [];
    samples.forEach((sample, at) => {
      let pool = { first: sample, count: 1, mean: sample.value };
      for (let before = pools.at(-1); before; before = pools.at(-1)) {
        const neighbour = { ...(samples[at - pool.count] as RailSample), value: before.mean };
        if (!this.isWobble(neighbour, { ...pool.first, value: pool.mean })) break;
        const count = before.count + pool.count;
        const mean = (before.mean * before.count + pool.mean * pool.count) / count;
        pool = { first: before.first, count, mean };
        pools.pop();
      }
      pools.push(pool);
    });
    let at = 0;
    for (const { count, mean } of pools) {
      for (const sample of samples.slice(at, (at += count))) {
        sample.value = mean;
        // What an earlier batch has given out cannot move any more.
        if (this.last && this.isWobble(this.last, sample)) sample.value = this.last.value;
        this.last = { ...sample };
      }
    }
  }

  private isWobble(from: RailSample, to: RailSample): boolean {
    if (from.isEnabled !== to.isEnabled) return false;
    if (to.isEnabled && to.timeNs - from.timeNs > LONGEST_PIECE_NS) return false;
    const backCounts = to.isEnabled ? from.value - to.value : to.value - from.value;
    return backCounts > 0 && backCounts < this.wobbleCounts;
  }
}

function longestHeld(samples: readonly RailSample[]): number {
  let best = { counts: 0, heldNs: 0 };
  samples.forEach(({ timeNs, value, isEnabled }, at) => {
    const heldNs = (samples[at + 1]?.timeNs ?? timeNs) - timeNs;
    if (isEnabled && heldNs > best.heldNs) best = { counts: value, heldNs };
  });
  return best.counts;
}
