import { isRail } from "../../../../core/profile/edges.js";
import type { ChannelKind } from "../capture.js";
import type { Match } from "../channels/channel-map.js";
import { EnvelopeSurvey } from "./envelope-survey.js";
import { SampleClock } from "../readers/sample-clock.js";
import { ValueStatistics } from "./value-statistics.js";

/** Instruments write 9.9e37 for a sample that is off the screen. */
export const OVER_RANGE_VOLTS = 1e30;
const TELLING_VALUES = 10_000;

/** What the first pass learns of one channel. */
export class ChannelSurvey {
  readonly clock = new SampleClock();
  lowest = Infinity;
  highest = -Infinity;
  /** The longest time that the survey has passed over. */
  skippedNs = 0;
  private readonly samples: ValueStatistics;
  private pairs: EnvelopeSurvey | undefined;
  private skippedFromNs = NaN;
  private isBinary = true;
  private binaryValues = 0;
  private latest = NaN;
  private latestNs = NaN;
  private values = 0;
  private times = 0;

  constructor(
    readonly match: Match,
    readonly nominalVolts: number,
  ) {
    this.samples = new ValueStatistics(nominalVolts);
  }

  get kind(): ChannelKind {
    const { wire, channel } = this.match;
    // A control line of 0 and 1 is digital whatever it is called, but a rail may be dead.
    if (channel.kind === "analogue" && isRail(wire)) return "analogue";
    return this.isBinary ? "digital" : "analogue";
  }

  get isEmpty(): boolean {
    return this.lowest > this.highest;
  }

  /** Set if the channel is a peak detector's. */
  get envelope(): EnvelopeSurvey | undefined {
    const { pairs, times, values } = this;
    return this.kind === "analogue" && pairs?.isEnvelope(times, values) ? pairs : undefined;
  }

  get statistics(): ValueStatistics {
    return this.envelope?.statistics ?? this.samples;
  }

  /** Returns whether the value is a change. */
  add(timeNs: number, value: number): boolean {
    const { latest } = this;
    if (timeNs - this.skippedFromNs > this.skippedNs) this.skippedNs = timeNs - this.skippedFromNs;
    this.skippedFromNs = NaN;
    const isChange = value !== latest;
    if (isChange) this.change(value);
    // It may yet prove to be a clean analogue channel, but more 0 and 1 say nothing new of that.
    if (this.isBinary && ++this.binaryValues > TELLING_VALUES) {
      this.clock.skipTo(timeNs);
      if (isChange && !Number.isNaN(value)) this.samples.hold(timeNs, value);
    } else if (!Number.isNaN(value)) {
      this.clock.tick(timeNs);
      if (Math.abs(value) < OVER_RANGE_VOLTS) this.measure(timeNs, value, latest);
    }
    return isChange;
  }

  interrupt(timeNs: number): void {
    this.skippedFromNs = timeNs;
    this.clock.skipTo(NaN);
    this.samples.noise.interrupt();
    this.pairs?.statistics.noise.interrupt();
  }

  finish(endNs: number): void {
    this.samples.hold(endNs);
    this.pairs?.statistics.hold(endNs);
  }

  private measure(timeNs: number, value: number, before: number): void {
    this.samples.add(timeNs, value);
    this.values++;
    if (timeNs !== this.latestNs) this.times++;
    else if (Math.abs(before) < OVER_RANGE_VOLTS) {
      this.pairs ??= new EnvelopeSurvey(this.nominalVolts, isRail(this.match.wire));
      this.pairs.add(timeNs, before, value);
    }
    this.latestNs = timeNs;
  }

  private change(value: number): void {
    this.latest = value;
    if (value < this.lowest) this.lowest = value;
    if (value > this.highest) this.highest = value;
    if (value !== 0 && value !== 1 && !Number.isNaN(value)) this.isBinary = false;
  }
}
