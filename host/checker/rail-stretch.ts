import type { Noise } from "./capture-facts.js";
import { Extremes } from "./extremes.js";
import type { Extreme } from "./extremes.js";

/** One sample of a rail. In an envelope, the least and the most are those of the interval before it. */
export interface RailSample {
  timeNs: number;
  volts: number;
  leastVolts?: number | undefined;
  mostVolts?: number | undefined;
}

export interface Reach {
  lowest: Extreme;
  highest: Extreme;
}

/** Of the samples. If this many are past a limit, the rail may be too, or most likely is. */
const RIPPLE_SHARE = { possible: 0.01, likely: 0.25 };

/** What a rail has reached in one stretch of time, against a pair of limits. */
export class RailStretch {
  readonly extremes: Extremes;
  private isOutside = false;
  /** The first of the latest samples in a row that are outside the limits, or else the last sample. */
  private leftNs = 0;
  /** When it first left the limits by more than noise can explain. */
  private belowNs: number | undefined;
  private aboveNs: number | undefined;
  private samples = 0;
  private samplesBelow = 0;
  private samplesAbove = 0;

  constructor(
    noise: Noise,
    private readonly min: number,
    private readonly max: number,
  ) {
    this.extremes = new Extremes(noise);
  }

  get wasBelow(): boolean {
    return this.belowNs !== undefined;
  }

  add({ timeNs, volts, leastVolts, mostVolts }: RailSample): void {
    const { extremes, min, max } = this;
    extremes.add(volts, timeNs);
    this.samples++;
    if (leastVolts !== undefined && mostVolts !== undefined) {
      extremes.addRange(leastVolts, mostVolts, timeNs);
    } else if (volts >= min && volts <= max && this.samplesBelow + this.samplesAbove === 0) return;
    if (volts < min) this.samplesBelow++;
    if (volts > max) this.samplesAbove++;
    const isOutside = volts < min || volts > max;
    if (!isOutside || !this.isOutside) this.leftNs = timeNs;
    this.isOutside = isOutside;
    if (this.belowNs === undefined && extremes.wasBelow(min)) this.belowNs = this.leftNs;
    if (this.aboveNs === undefined && extremes.wasAbove(max)) this.aboveNs = this.leftNs;
  }

  /** An extreme that is outside the limits has the time at which the rail left them. */
  reach(): Reach | undefined {
    const { lowest, highest, isEmpty } = this.extremes;
    if (isEmpty) return undefined;
    return {
      lowest: { ...lowest, timeNs: this.belowNs ?? lowest.timeNs, reachedNs: lowest.timeNs },
      highest: { ...highest, timeNs: this.aboveNs ?? highest.timeNs, reachedNs: highest.timeNs },
    };
  }

  /** The furthest sample on each side on which more lie outside the limits than a few strays. */
  ripples(): { volts: number; isTelling: boolean }[] {
    const { extremes, samples, samplesBelow, samplesAbove } = this;
    return [
      { volts: extremes.lowestSampleVolts, share: samplesBelow / samples },
      { volts: extremes.highestSampleVolts, share: samplesAbove / samples },
    ]
      .filter(({ share }) => share > RIPPLE_SHARE.possible)
      .map(({ volts, share }) => ({ volts, isTelling: share > RIPPLE_SHARE.likely }));
  }
}
