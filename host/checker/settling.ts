import { NS_PER_MS } from "../../core/trace/trace.js";

const SHORTEST_MEAN_NS = NS_PER_MS;
const FEWEST_SAMPLES = 4;
/** Longer means are trusted no further, since noise also has a slow part. */
export const MOST_SAMPLES = 16;
/** Two means in a row that differ by no more than this, and their noise, show a steady rail. */
const STEADY_PERCENT = 2;
/** Each mean during a rise takes this share of the time so far, so that no ramp is slow enough to seem steady. */
const GROWTH_SHARE = 0.25;

/** Tells from a rail's means over time whether it is steady, and at what level. */
export class Settling {
  /** The last two means agree. */
  isSteady = false;
  lastPercent = NaN;
  /** Of the last two means together, and the time that it covers. */
  meanPercent = NaN;
  meanNs = 0;
  private readonly shortestNs: number;
  private readonly steadyPercent: number;
  private rampFromNs: number | undefined;
  private meanFromNs: number;
  private meanToNs: number;
  private percentNs = 0;

  constructor(
    private timeNs: number,
    private percent: number,
    sigmaPercent: number,
    sampleNs: number,
  ) {
    this.shortestNs = Math.max(SHORTEST_MEAN_NS, FEWEST_SAMPLES * sampleNs);
    const samples = Math.min(MOST_SAMPLES, this.shortestNs / sampleNs);
    this.steadyPercent = STEADY_PERCENT + (4 * sigmaPercent) / Math.sqrt(samples);
    this.rampFromNs = this.meanFromNs = timeNs;
    this.meanToNs = timeNs + this.shortestNs;
  }

  /** With undefined, no ramp is under way, and the means stay short. */
  setRampStart(timeNs: number | undefined): void {
    this.rampFromNs = timeNs;
    if (timeNs === undefined) return;
    this.isSteady = false;
    this.lastPercent = NaN;
    this.startMean(0);
  }

  /** Takes the straight line to this point, or only as far as the end of a mean. Returns whether one ended. */
  follow(toNs: number, toPercent: number): boolean {
    const { timeNs, percent, meanToNs } = this;
    if (toNs < timeNs) return false;
    const isEnd = toNs >= meanToNs;
    this.timeNs = isEnd ? meanToNs : toNs;
    this.percent = isEnd
      ? percent + ((toPercent - percent) * (meanToNs - timeNs)) / (toNs - timeNs)
      : toPercent;
    this.percentNs += ((percent + this.percent) / 2) * (this.timeNs - timeNs);
    if (!isEnd) return false;
    const lengthNs = meanToNs - this.meanFromNs;
    const mean = this.percentNs / lengthNs;
    this.isSteady = Math.abs(mean - this.lastPercent) <= this.steadyPercent;
    this.meanPercent = (mean + this.lastPercent) / 2;
    this.meanNs = 2 * lengthNs;
    this.lastPercent = mean;
    // A rail that has stood for an hour needs no million means.
    this.startMean(percent === toPercent ? (toNs - meanToNs) / 2 : 0);
    return true;
  }

  private startMean(leastNs: number): void {
    const { timeNs, rampFromNs = timeNs } = this;
    this.meanFromNs = timeNs;
    this.meanToNs =
      timeNs + Math.max(this.shortestNs, leastNs, GROWTH_SHARE * (timeNs - rampFromNs));
    this.percentNs = 0;
  }
}
