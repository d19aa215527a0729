import { NS_PER_S } from "../../core/trace/trace.js";
import type { Place } from "./check.js";
import type { Reading } from "./doubting-tally.js";

/** Where a pulse began. It is judged only later, perhaps after LED_EN has risen for the next time. */
export interface Rise extends Place {
  isAtStart: boolean;
  /** The pulse was already high when the capture first showed it. */
  isCut: boolean;
}

/** Far finer than any PWM source's step. */
export const SAME_NS = 10;
/** Sampled lengths of one true length differ by a sample. The half is for times that were rounded. */
const JITTER_SAMPLES = 1.5;
/** An edge is seen up to a sample late, and noise on a slow one adds a little. */
const EDGE_SAMPLES = 1.25;
/** Of the period: what a real source's own clock may wander by. */
const WANDER_SHARE = 0.001;

/** Equal periods in a row, as far as the samples can tell. */
export class PwmSetting {
  count = 1;
  /** Lengths that differ by no more than this are equal. */
  readonly sameNs: number;
  private readonly periods: Lengths;
  private readonly highs: Lengths;

  /** `periodNs` and `highNs` are those of its first period. */
  constructor(
    readonly periodNs: number,
    readonly highNs: number,
    readonly place: Rise,
    private readonly sampleNs: number,
    readonly beganUnseen: boolean,
  ) {
    const jitterNs = sampleNs > 0 ? JITTER_SAMPLES * sampleNs + WANDER_SHARE * periodNs : 0;
    this.sameNs = SAME_NS + jitterNs;
    this.periods = new Lengths(periodNs);
    this.highs = new Lengths(highNs);
  }

  /** Takes one more period, if it is an equal one. */
  extend(periodNs: number, highNs: number): boolean {
    if (this.distanceNs(periodNs, highNs) > this.sameNs) return false;
    this.count++;
    this.periods.add(periodNs);
    this.highs.add(highNs);
    return true;
  }

  /** So close that jitter may have hidden the change for some periods. */
  isCloseTo(periodNs: number, highNs: number): boolean {
    return this.sampleNs > 0 && this.distanceNs(periodNs, highNs) <= 2 * this.sameNs;
  }

  /** Where a high or a low is only one sample long, others may have fallen between two samples. */
  get isResolved(): boolean {
    const { periods, highs, count, sampleNs } = this;
    const shorterNs = Math.min(highs.sumNs, periods.sumNs - highs.sumNs) / count;
    return sampleNs === 0 || shorterNs >= JITTER_SAMPLES * sampleNs;
  }

  /** Periods in a row share their edges, so their mean is out by one sample in all. */
  hertz(): Reading {
    const { periods, count, sampleNs } = this;
    if (sampleNs === 0) return exactly(NS_PER_S / this.periodNs);
    const meanNs = periods.sumNs / count;
    const errorNs = EDGE_SAMPLES * sampleNs;
    return {
      value: NS_PER_S / meanNs,
      low: NS_PER_S / Math.max(meanNs + errorNs / count, periods.maxNs - errorNs),
      high: NS_PER_S / Math.min(meanNs - errorNs / count, periods.minNs + errorNs),
    };
  }

  dutyPercent(): Reading {
    const { periods, highs, count, sampleNs } = this;
    if (sampleNs === 0) return exactly(percentOf(this.highNs, this.periodNs));
    const [meanNs, periodNs] = [highs.sumNs / count, periods.sumNs / count];
    const boundsNs = [highs.maxNs - sampleNs, meanNs, highs.minNs + sampleNs];
    return {
      value: (100 * meanNs) / periodNs,
      low: (100 * Math.min(...boundsNs)) / (periodNs + sampleNs / count),
      high: Math.min(100, (100 * Math.max(...boundsNs)) / (periodNs - sampleNs / count)),
    };
  }

  private distanceNs(periodNs: number, highNs: number): number {
    return Math.max(Math.abs(this.periodNs - periodNs), Math.abs(this.highNs - highNs));
  }
}

class Lengths {
  minNs: number;
  maxNs: number;

  constructor(public sumNs: number) {
    this.minNs = this.maxNs = sumNs;
  }

  add(lengthNs: number): void {
    this.sumNs += lengthNs;
    if (lengthNs < this.minNs) this.minNs = lengthNs;
    if (lengthNs > this.maxNs) this.maxNs = lengthNs;
  }
}

/** Times are whole nanoseconds, which must not take a duty that is right at a limit past it. */
function percentOf(highNs: number, periodNs: number): number {
  const hundredths = Math.round((10_000 * highNs) / periodNs);
  const isWithinRounding = Math.abs((hundredths * periodNs) / 10_000 - highNs) < 2;
  return isWithinRounding ? hundredths / 100 : (100 * highNs) / periodNs;
}

function exactly(value: number): Reading {
  return { value, low: value, high: value };
}
