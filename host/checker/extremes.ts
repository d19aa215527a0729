import type { Noise } from "./capture-facts.js";

export interface Extreme {
  volts: number;
  /** How far noise may have moved it. */
  doubtVolts: number;
  timeNs: number;
  /** When the rail was at it, if `timeNs` is when it left its limits. */
  reachedNs?: number;
}

interface Scale {
  doubtVolts: number;
  /** Of the means that will make the next coarser one. */
  sum: number;
  count: number;
  coarser: Scale | undefined;
}

/** The means are of 1, 4, 16, 64 and 256 samples. */
const LONGEST_MEAN = 256;
const GROUP = 4;

/**
 * The lowest and the highest that a rail is shown to have been.
 *
 * Noise lifts single samples, but not their means. So each extreme is the mean, short or long, that
 * reaches furthest once its noise is taken off: a spike shows in one sample, and a slight but lasting
 * excursion in a long mean. Without noise they are simply the extreme samples.
 */
export class Extremes {
  readonly lowest: Extreme = { volts: Infinity, doubtVolts: 0, timeNs: 0 };
  readonly highest: Extreme = { volts: -Infinity, doubtVolts: 0, timeNs: 0 };
  /** Of single samples, with nothing taken off. */
  lowestSampleVolts = Infinity;
  highestSampleVolts = -Infinity;
  private readonly finest: Scale;
  private readonly envelopeDoubtVolts: number;

  constructor({ peakVolts, floorVolts, spreadVolts = 0 }: Noise) {
    // The extreme of an interval varies more than its middle does, and has a longer tail.
    this.envelopeDoubtVolts = floorVolts + spreadVolts + 2 * peakVolts;
    const scaleOf = (samples: number): Scale => ({
      doubtVolts: floorVolts + peakVolts / Math.sqrt(samples),
      sum: 0,
      count: 0,
      coarser: peakVolts > 0 && samples < LONGEST_MEAN ? scaleOf(samples * GROUP) : undefined,
    });
    this.finest = scaleOf(1);
  }

  get isEmpty(): boolean {
    return this.lowest.volts === Infinity;
  }

  add(volts: number, timeNs: number): void {
    const { finest } = this;
    if (volts < this.lowestSampleVolts || volts > this.highestSampleVolts)
      this.widen(volts, timeNs);
    finest.sum += volts;
    if (++finest.count === GROUP) this.carry(timeNs);
  }

  /** The least and the most of one interval of an envelope. */
  addRange(leastVolts: number, mostVolts: number, timeNs: number): void {
    this.consider(this.envelopeDoubtVolts, leastVolts, timeNs);
    this.consider(this.envelopeDoubtVolts, mostVolts, timeNs);
  }

  /** Whether it has been below this, whatever the noise. */
  wasBelow(volts: number): boolean {
    return this.lowest.volts + this.lowest.doubtVolts < volts;
  }

  wasAbove(volts: number): boolean {
    return this.highest.volts - this.highest.doubtVolts > volts;
  }

  private widen(volts: number, timeNs: number): void {
    if (volts < this.lowestSampleVolts) this.lowestSampleVolts = volts;
    if (volts > this.highestSampleVolts) this.highestSampleVolts = volts;
    this.consider(this.finest.doubtVolts, volts, timeNs);
  }

  private carry(timeNs: number): void {
    for (let scale = this.finest; scale.coarser && scale.count === GROUP; scale = scale.coarser) {
      const volts = scale.sum / GROUP;
      scale.sum = scale.count = 0;
      this.consider(scale.coarser.doubtVolts, volts, timeNs);
      scale.coarser.sum += volts;
      scale.coarser.count++;
    }
  }

  private consider(doubtVolts: number, volts: number, timeNs: number): void {
    const { lowest, highest } = this;
    if (volts + doubtVolts < lowest.volts + lowest.doubtVolts)
      Object.assign(lowest, { volts, doubtVolts, timeNs });
    if (volts - doubtVolts > highest.volts - highest.doubtVolts)
      Object.assign(highest, { volts, doubtVolts, timeNs });
  }
}
