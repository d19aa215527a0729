import { NS_PER_S } from "../../../core/trace/trace.js";
import type { Waveform } from "./excerpt.js";

/** Of a period. Pulses that differ by less are alike, which allows for jitter and for sampling. */
const ALIKE_SHARE = 0.05;
const FEWEST_PERIODS = 2;

/** Like periods in a row, with their sums. */
interface Run {
  count: number;
  periodNs: number;
  highNs: number;
}

/** Times PWM in an excerpt, since pulses that are narrower than a column do not show their duty. */
export class SteadyPulses {
  private isHigh: boolean | undefined;
  private roseNs = NaN;
  private fellNs = NaN;
  private run: Run = { count: 0, periodNs: 0, highNs: 0 };
  private best = this.run;

  constructor(private readonly highAbove: number) {}

  add(timeNs: number, value: number): void {
    const wasHigh = this.isHigh;
    this.isHigh = Number.isNaN(value) ? undefined : value > this.highAbove;
    if (this.isHigh === wasHigh) return;
    if (this.isHigh === undefined) this.roseNs = NaN;
    else if (!this.isHigh) this.fellNs = timeNs;
    else if (wasHigh === false) {
      if (timeNs > this.roseNs) this.addPeriod(timeNs - this.roseNs, this.fellNs - this.roseNs);
      this.roseNs = timeNs;
    }
  }

  longest(): Waveform["pulses"] {
    const { count, periodNs, highNs } = this.best;
    if (count < FEWEST_PERIODS) return undefined;
    return {
      hertz: Number(((NS_PER_S * count) / periodNs).toPrecision(4)),
      highPercent: Number(((100 * highNs) / periodNs).toPrecision(3)),
    };
  }

  private addPeriod(periodNs: number, highNs: number): void {
    const isAlike = (ns: number, sumNs: number): boolean =>
      Math.abs(ns - sumNs / this.run.count) <= ALIKE_SHARE * periodNs;
    if (!isAlike(periodNs, this.run.periodNs) || !isAlike(highNs, this.run.highNs))
      this.run = { count: 0, periodNs: 0, highNs: 0 };
    const { run } = this;
    run.count++;
    run.periodNs += periodNs;
    run.highNs += highNs;
    if (run.count > this.best.count) this.best = run;
  }
}
