import { InputError } from "../../core/errors.js";
import { HPD_PULSE_MS, PWM_STOP_PERIODS } from "../../core/profile/edges.js";
import type { Level, RailName } from "../../core/profile/edges.js";
import { longestPwmPeriodMs, railsOf, ratingOf } from "../../core/profile/rating.js";
import type { Profile } from "../../core/profile/schema.js";
import { NS_PER_MS } from "../../core/trace/trace.js";
import type { ConnectorWire, TraceSink } from "../../core/trace/trace.js";
import { AnalogueRail } from "./analogue-rail.js";
import { samplingOfWire, vddLoadOf } from "./capture-facts.js";
import type { CaptureFacts } from "./capture-facts.js";
import { DigitalRail } from "./digital-rail.js";
import { seenLate } from "./edge-source.js";
import type { Doubt, EdgeSource, Found, Heading } from "./edge-source.js";
import { PulsingWire } from "./pulsing-wire.js";

export interface LevelChange {
  timeNs: number;
  level: Level;
  high: boolean;
  /** The level's state at the start of the trace, or after it was lost, which is no edge. */
  initial: boolean;
  /** From here the trace does not show the level, and `high` means nothing. */
  isLost?: true;
  heading?: Heading;
  /** An exact time has none. */
  doubt?: Doubt;
}

/** In a trace of our own, samples further apart than this are a step, not two points on a ramp. */
export const RAMP_SAMPLE_NS = NS_PER_MS;
const EXACT = { sampleNs: 0, rampSampleNs: RAMP_SAMPLE_NS };
/** Bounds the memory. No power sequence comes near it, but a clock on the wrong channel does. */
const MAX_HELD_CHANGES = 10_000;

/**
 * Turns the values of wires into changes of levels, in order of time.
 *
 * Two kinds of edge are known only afterwards: a rail's once it has settled or gone on down, and
 * PWM or HPD went at a fall that no rise soon followed. So changes are held back for that long.
 */
export class EdgeFinder implements TraceSink {
  private readonly queue: LevelChange[] = [];
  private readonly levels = new Map<Level, boolean | undefined>();
  private readonly vdd: EdgeSource | undefined;
  private readonly vled: EdgeSource | undefined;
  private readonly pwm: PulsingWire;
  private readonly hpd: PulsingWire;
  private readonly vddLoad: ConnectorWire;
  private nowNs = -Infinity;
  private wasUnpowered = false;

  constructor(
    profile: Profile,
    railVolts: Record<RailName, number>,
    private readonly emit: (change: LevelChange) => void,
    private readonly capture?: CaptureFacts,
  ) {
    const found: Found = (...edge) => this.set(...edge);
    const railSource = (rail: RailName): EdgeSource | undefined => {
      const facts = capture?.rails[rail];
      if ((capture && !facts?.hasEdges) || !railsOf(profile).includes(rail)) return undefined;
      const sampling = capture ? samplingOfWire(capture, rail) : EXACT;
      if (facts?.kind === "digital") return new DigitalRail(rail, facts, sampling.sampleNs, found);
      const setup = {
        sampling,
        fullVolts: railVolts[rail],
        rating: ratingOf(profile, rail),
        bandVolts: facts?.bandVolts ?? 0,
        sigmaVolts: facts?.sigmaVolts ?? 0,
        mayStartInFall: facts?.mayStartInFall ?? false,
        biasVolts: facts?.noise.floorVolts ?? 0,
      };
      return new AnalogueRail(rail, setup, found);
    };
    const shared = { isExcerpt: capture !== undefined, wasUnpowered: () => this.wasUnpowered };
    // However long a sample is, one low between two highs is no stop.
    const longestLowNs = Math.max(
      PWM_STOP_PERIODS * NS_PER_MS * longestPwmPeriodMs(profile),
      capture ? 1.5 * samplingOfWire(capture, "PWM").sampleNs : 0,
    );
    const slowly = capture && (capture.pwmMayHide || capture.pwmMayAlias) ? capture : undefined;
    const slow = slowly && { ...samplingOfWire(slowly, "PWM"), mayAlias: slowly.pwmMayAlias };
    this.vdd = railSource("VDD");
    this.vled = railSource("VLED");
    this.pwm = new PulsingWire({ ...shared, level: "PWM", longestLowNs, slow }, found);
    this.hpd = new PulsingWire(
      { ...shared, level: "HPD", longestLowNs: HPD_PULSE_MS * NS_PER_MS },
      found,
    );
    this.vddLoad = vddLoadOf(capture);
  }

  /** The samples were too slow to tell when PWM started or stopped. */
  get hasMissedPwm(): boolean {
    return this.pwm.mayHaveMissedPulses;
  }

  /** A digital value is NaN if it is not known, and may have changed up to `unseenNs` earlier. */
  change(timeNs: number, wire: ConnectorWire, value: number, unseenNs = 0): void {
    if (timeNs !== this.nowNs) this.advance(timeNs);
    if (wire === "VDD") this.vdd?.sample(timeNs, value, unseenNs);
    else if (wire === "VLED") this.vled?.sample(timeNs, value, unseenNs);
    else if (wire === "PWM") this.pwm.sample(timeNs, value, unseenNs);
    else if (wire === "HPD") this.hpd.sample(timeNs, value, unseenNs);
    else {
      const high = Number.isNaN(value) ? undefined : value !== 0;
      this.set(timeNs, wire, high, seenLate(unseenNs));
      if (wire === this.vddLoad) this.vdd?.setLoad?.(timeNs, high);
      if (wire === "LED_EN") this.vled?.setLoad?.(timeNs, high);
    }
  }

  finish(endNs: number): void {
    this.advance(endNs);
    for (const source of [this.vdd, this.vled, this.pwm, this.hpd]) source?.finish();
    for (const change of this.queue.splice(0)) this.emit(change);
  }

  /** Tells it that no wire has changed until then. */
  advance(timeNs: number): void {
    this.nowNs = timeNs;
    const settledNs = Math.min(
      timeNs - RAMP_SAMPLE_NS,
      this.pwm.advance(timeNs),
      this.hpd.advance(timeNs),
      this.vdd?.advance(timeNs) ?? Infinity,
      this.vled?.advance(timeNs) ?? Infinity,
    );
    const { queue } = this;
    while (queue.length > 0 && (queue[0] as LevelChange).timeNs < settledNs)
      this.emit(queue.shift() as LevelChange);
  }

  private set(
    timeNs: number,
    level: Level,
    high: boolean | undefined,
    doubt?: Doubt,
    heading?: Heading,
  ): void {
    const was = this.levels.get(level);
    if (was === high) return;
    this.levels.set(level, high);
    this.wasUnpowered ||= high === false && level.endsWith(">10");
    const change: LevelChange = { timeNs, level, high: high ?? false, initial: was === undefined };
    if (high === undefined) change.isLost = true;
    if (doubt) change.doubt = doubt;
    if (heading) change.heading = heading;
    this.queue.splice(this.queue.findLastIndex((held) => held.timeNs <= timeNs) + 1, 0, change);
    if (this.capture && this.queue.length > MAX_HELD_CHANGES) {
      throw new InputError(
        `by ${timeNs / NS_PER_MS} ms, ${level.replace(/>.*/, "")} has changed more often than the ` +
          `limit of ${MAX_HELD_CHANGES} edges in a burst; map it to a level, not to a clock or data`,
      );
    }
  }
}
