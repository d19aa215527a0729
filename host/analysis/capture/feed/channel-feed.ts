/** One channel's values as the wire that the checker takes. */
import type { Checker } from "../../../checker/checker.js";
import { InputError } from "../../../../core/errors.js";
import type { RailName } from "../../../../core/profile/edges.js";
import type { Profile } from "../../../../core/profile/schema.js";
import { NS_PER_MS } from "../../../../core/trace/trace.js";
import type { ConnectorWire } from "../../../../core/trace/trace.js";
import { OVER_RANGE_VOLTS } from "../survey/channel-survey.js";
import { logicLevelOf } from "../survey/logic-level.js";
import type { SurveyedChannel } from "../survey/survey-set.js";

export interface ChannelFeed {
  readonly wire: ConnectorWire;
  /** It has had a value. */
  readonly isKnown: boolean;
  /** NaN is not known. */
  sample(timeNs: number, value: number): void;
}

/** The least and the most of one interval of an envelope. */
export interface Range {
  least: number;
  most: number;
}

export interface RangeFeed extends ChannelFeed {
  /** `timeNs` is where the interval `ended` ends and `next` begins. */
  range(timeNs: number, ended: Range, next: Range): void;
}

/** Of the high level, on either side of its half. */
const HYSTERESIS_SHARE = 0.15;
const NO_LEVEL_ABOVE_LOW = 2;

export class RailFeed implements RangeFeed {
  isKnown = false;

  constructor(
    readonly wire: RailName,
    private readonly checker: Checker,
  ) {}

  /** A missed sample merely widens the doubt of an edge there. */
  sample(timeNs: number, volts: number): void {
    if (Number.isNaN(volts)) return;
    this.checkRange(timeNs, volts);
    this.checker.change(timeNs, this.wire, volts);
  }

  /** Where two intervals meet, the rail was within both. Their noise lies on opposite sides, and cancels. */
  range(timeNs: number, ended: Range, next: Range): void {
    this.checkRange(timeNs, Math.max(-next.least, next.most));
    const volts = (Math.max(ended.least, next.least) + Math.min(ended.most, next.most)) / 2;
    this.checker.envelope(timeNs, this.wire, volts, ended.least, ended.most);
  }

  /** A control line off the screen is still high or low, but a rail's volts are then unknown. */
  private checkRange(timeNs: number, volts: number): void {
    this.isKnown = true;
    if (Math.abs(volts) < OVER_RANGE_VOLTS) return;
    throw new InputError(
      `${this.wire} is beyond the instrument's range at ${timeNs / NS_PER_MS} ms, and cannot be judged; ` +
        "capture it with more volts for each division",
    );
  }
}

/** A control line, or a rail on a digital channel. */
export class LogicFeed implements RangeFeed {
  readonly wire: ConnectorWire;
  private readonly isAnalogue: boolean;
  private readonly sampleNs: number;
  /** Every sample is listed, so nothing is known of the time between two values. */
  private readonly isListed: boolean;
  /** It goes high above the one, and low below the other. */
  private readonly highVolts: number = 0.5;
  private readonly lowVolts: number = 0.5;
  /** -1 before the first value. */
  private state = -1;
  /** The last time that it was clearly in its state. */
  private clearNs = NaN;
  private endedNs = NaN;

  constructor(
    { survey, sampling }: SurveyedChannel,
    profile: Profile,
    private readonly checker: Checker,
  ) {
    this.wire = survey.match.wire;
    this.isAnalogue = survey.kind === "analogue";
    this.sampleNs = sampling.sampleNs;
    this.isListed = this.isAnalogue ? sampling.listsAnalogue : sampling.listsDigital;
    if (!this.isAnalogue) return;
    // About half of the line's own high level, since 1.8 V, 3.3 V and 5 V logic are all in use.
    const { floorVolts, highVolts = NO_LEVEL_ABOVE_LOW * floorVolts } = logicLevelOf(
      survey,
      profile,
    );
    this.lowVolts = highVolts * (0.5 - HYSTERESIS_SHARE);
    this.highVolts = highVolts * (0.5 + HYSTERESIS_SHARE);
  }

  get isKnown(): boolean {
    return this.state >= 0;
  }

  sample(timeNs: number, value: number): void {
    const { state } = this;
    // Kept apart from the rest, so that the reader's loop can take in this much.
    if (state === 1 ? value > this.highVolts : state === 0 && value < this.lowVolts)
      this.clearNs = timeNs;
    else this.pass(timeNs, value);
  }

  /** An interval that reaches the other state holds an edge. If it holds two, the second is seen an interval late. */
  range(timeNs: number, { least, most }: Range): void {
    const { state, endedNs } = this;
    this.sample(timeNs, state === 0 ? most : least);
    if (state >= 0 && state !== this.state) this.clearNs = endedNs;
    this.endedNs = timeNs;
  }

  private pass(timeNs: number, value: number): void {
    const { wire, checker, highVolts, lowVolts } = this;
    if (Number.isNaN(value)) {
      // An analogue channel has merely missed a sample, which widens the doubt of an edge there.
      if (this.isAnalogue || this.state < 0) return;
      this.state = -1;
      return checker.change(timeNs, wire, NaN);
    }
    const isClear = value > highVolts || value < lowVolts;
    if (!isClear && this.state >= 0) return;
    const state = value > (highVolts + lowVolts) / 2 ? 1 : 0;
    if (state !== this.state) {
      const sinceNs = this.isListed && this.state >= 0 ? timeNs - this.clearNs : 0;
      this.state = state;
      checker.change(timeNs, wire, state, Math.max(this.sampleNs, sinceNs));
    }
    this.clearNs = timeNs;
  }
}
