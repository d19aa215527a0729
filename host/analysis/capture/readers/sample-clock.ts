import { NS_PER_MS } from "../../../../core/trace/trace.js";

/** Those of common analysers that are no whole number of nanoseconds, longest first. */
const ODD_PERIODS_NS = [3, 6, 12, 16, 24, 48].map((megahertz) => 1000 / megahertz);
/** Fewer steps than this show no pattern. */
const PATTERN_STEPS = 16;
/** Rows whose longest step is within this of their shortest come from a clock, not from changes. */
const EVEN_RATIO = 3;
/** A coarser grid with no pattern to confirm it is round numbers, or chance. */
const COARSEST_GUESS_NS = NS_PER_MS;

/** Works out the sample period of a file that does not state it, from its times. */
export class SampleClock {
  lastStepNs = 0;
  private lastNs = NaN;
  private steps = 0;
  private shortestNs = Infinity;
  private shortestSteps = 0;
  private longestNs = 0;
  private gridNs = 0;
  private oddPeriodsNs = ODD_PERIODS_NS;
  private repeats = 0;
  private longestAfterRepeatNs = 0;

  tick(timeNs: number): void {
    const stepNs = timeNs - this.lastNs;
    const { lastStepNs } = this;
    this.lastNs = timeNs;
    this.lastStepNs = stepNs;
    if (stepNs === 0) this.repeats++;
    if (!(stepNs > 0)) return;
    this.steps++;
    if (stepNs !== lastStepNs) this.learn(stepNs, lastStepNs === 0);
    if (stepNs === this.shortestNs) this.shortestSteps++;
  }

  skipTo(timeNs: number): void {
    this.lastNs = timeNs;
  }

  /** For rows that are evenly spaced, or whose times are printed too coarsely to tell them apart. */
  evenPeriodNs(): number | undefined {
    if (this.repeats >= PATTERN_STEPS) return this.longestAfterRepeatNs;
    const isEven = this.steps >= PATTERN_STEPS && this.longestNs <= EVEN_RATIO * this.shortestNs;
    return isEven ? this.longestNs : undefined;
  }

  get isUneven(): boolean {
    return this.longestNs > EVEN_RATIO * this.shortestNs && this.repeats < PATTERN_STEPS;
  }

  /** The longest period that every time is a multiple of. No faster clock can be shown. */
  gridPeriodNs(): number {
    const isConfirmed = this.gridNs === this.shortestNs && this.shortestSteps >= PATTERN_STEPS;
    const gridNs = isConfirmed ? this.gridNs : Math.min(this.gridNs, COARSEST_GUESS_NS);
    return Math.max(1, gridNs, this.oddPeriodsNs[0] ?? 0);
  }

  /** For a channel whose every row is a sample, though some may be missing. */
  samplePeriodNs(): number {
    const usualNs = this.steps >= PATTERN_STEPS ? Math.min(this.shortestNs, COARSEST_GUESS_NS) : 0;
    return this.evenPeriodNs() ?? Math.max(this.gridPeriodNs(), usualNs);
  }

  private learn(stepNs: number, followsRepeat: boolean): void {
    if (stepNs < this.shortestNs) [this.shortestNs, this.shortestSteps] = [stepNs, 0];
    if (stepNs > this.longestNs) this.longestNs = stepNs;
    if (followsRepeat) this.longestAfterRepeatNs = Math.max(this.longestAfterRepeatNs, stepNs);
    let divisor = this.gridNs;
    for (let rest = stepNs; rest > 0 && divisor !== 1;) {
      const next = divisor % rest;
      divisor = rest;
      rest = next;
    }
    this.gridNs = divisor;
    const fits = (periodNs: number): boolean =>
      Math.abs(stepNs - Math.round(stepNs / periodNs) * periodNs) <= 1;
    if (this.oddPeriodsNs.length > 0 && !this.oddPeriodsNs.every(fits))
      this.oddPeriodsNs = this.oddPeriodsNs.filter(fits);
  }
}
