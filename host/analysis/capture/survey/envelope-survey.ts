import { ValueStatistics } from "./value-statistics.js";

/** Fewer intervals than this show no pattern. */
const FEWEST_INTERVALS = 16;
/** Skipping rows may part a pair. */
const LEAST_PAIRED_SHARE = 0.9;

/** An instrument's peak detector gives each time twice, with the least and the most of that interval. */
export class EnvelopeSurvey {
  /** Of the intervals' middles for a rail, and of their tops for a control line. */
  readonly statistics: ValueStatistics;
  private readonly halfWidths = { off: new Mean(), on: new Mean() };
  private intervals = 0;
  private rising = 0;
  private falling = 0;

  constructor(
    private readonly nominalVolts: number,
    private readonly isRail: boolean,
  ) {
    this.statistics = new ValueStatistics(nominalVolts);
  }

  add(timeNs: number, first: number, second: number): void {
    const [middle, halfWidth] = [(first + second) / 2, Math.abs(second - first) / 2];
    this.intervals++;
    if (second > first) this.rising++;
    if (second < first) this.falling++;
    this.statistics.add(timeNs, this.isRail ? middle : middle + halfWidth);
    // An interval that holds an edge says nothing of the noise.
    if (halfWidth < this.nominalVolts / 4)
      this.halfWidths[middle < this.nominalVolts / 10 ? "off" : "on"].add(halfWidth);
  }

  /** Of a channel with this many times. Times that were rounded also repeat, but in no order of size. */
  isEnvelope(times: number, values: number): boolean {
    const { intervals, rising, falling } = this;
    const isPaired = intervals >= LEAST_PAIRED_SHARE * times && values <= 2 * times;
    return intervals >= FEWEST_INTERVALS && isPaired && Math.min(rising, falling) === 0;
  }

  /** How far the instrument's noise takes the least and the most from the middle. */
  spreadVolts(): number {
    const { off, on } = this.halfWidths;
    return Math.min(on.value ?? off.value ?? 0, 2 * (off.value ?? Infinity));
  }
}

class Mean {
  private sum = 0;
  private count = 0;

  add(value: number): void {
    this.sum += value;
    this.count++;
  }

  get value(): number | undefined {
    return this.count > 0 ? this.sum / this.count : undefined;
  }
}
