/**
 * Judges a trace of the connector against a profile, as a stream and in constant memory.
 * It shares no logic with the sequencer, and knows nothing of where the trace came from.
 */
import type { RailName } from "../../core/profile/edges.js";
import { pwmOf, railsOf } from "../../core/profile/rating.js";
import type { Profile } from "../../core/profile/schema.js";
import { PULSE_STEP_NS } from "../../core/trace/recording.js";
import type { Pulse } from "../../core/trace/recording.js";
import type { ConnectorWire, TraceSink } from "../../core/trace/trace.js";
import { ActiveLowInputs } from "./active-low.js";
import { vddLoadOf } from "./capture-facts.js";
import type { CaptureFacts } from "./capture-facts.js";
import type { FindingListener } from "./check.js";
import type { Unresolved } from "./doubting-tally.js";
import { EdgeFinder } from "./edge-finder.js";
import type { LevelChange } from "./edge-finder.js";
import type { Excerpt } from "./excerpt/excerpt.js";
import { LevelJudge } from "./level-judge.js";
import type { LevelJudgement } from "./level-judge.js";
import { loadSamplingOf } from "./load-period.js";
import { PwmJudge } from "./pwm-judge.js";
import type { RailSample } from "./rail-stretch.js";
import { SupplyJudge } from "./supply-judge.js";
import type { AdcFacts } from "./supply-judge.js";

export interface Judgement extends LevelJudgement {
  stretchedPwmPeriods: number;
  /** Added by whoever has kept the trace, which the checker does not. */
  excerpts?: Excerpt[];
}

/** What a capture showed less than fully. */
export interface Reservations {
  unresolved: Unresolved[];
  /** A gap was counted from the start of the capture, so it lasted at least that long. */
  countedFromStart: boolean;
  /** The indexes of the profile's gaps that were seen from edge to edge. */
  wholeGaps: number[];
  /** The samples were too slow to tell when PWM started or stopped. */
  pwmEdgesVoid: boolean;
  /** PWM's pulses may be shorter than a sample, so what reads as its high may be their mean. */
  pwmMayBeMean: boolean;
}

export interface TraceFacts {
  /** The levels at which the rails are expected to settle. */
  railVolts: Record<RailName, number>;
  /** The trace starts as the jig is switched on, which counts as everything having just gone off. */
  startsAtBoot?: boolean;
  /** PWM comes from a bare controller, which stretches a period at each change. */
  onBoardPwm?: boolean;
  /** The PWM wire shows only whether it runs. Its pulses are judged as far as `pulse` is given some. */
  pwmEnvelope?: boolean;
  /** The rails come from the jig's ADC, which reads nothing below 0 V. */
  roughVolts?: boolean;
  /** What is known of that ADC. Without this it has no noise, and nothing calibrates it. */
  adc?: Record<RailName, AdcFacts>;
  capture?: CaptureFacts;
  /** Is shown each edge that the checker finds, in order of time. */
  onEdge?: (change: LevelChange) => void;
  /** Is told when a check is first broken. That may be long after the time of the breach. */
  onFirstBreach?: FindingListener;
}

export class Checker implements TraceSink {
  private readonly finder: EdgeFinder;
  private readonly levels: LevelJudge;
  private readonly supplies: Partial<Record<RailName, SupplyJudge>>;
  private readonly pwm: PwmJudge | undefined;
  private readonly inputs: ActiveLowInputs;
  /** What makes the backlight draw from VLED. */
  private readonly vledLoad: ConnectorWire;
  private readonly railVolts: Record<RailName, number>;
  private readonly seesPulses: boolean;
  private readonly vddLoad: ConnectorWire;
  /** Counted here too, because edges are found some time after the samples. */
  private cycle = 0;
  private readonly capture: CaptureFacts | undefined;

  constructor(
    profile: Profile,
    {
      railVolts,
      startsAtBoot = false,
      onBoardPwm = false,
      pwmEnvelope = false,
      roughVolts = false,
      adc,
      capture,
      onEdge,
      onFirstBreach,
    }: TraceFacts,
  ) {
    this.railVolts = railVolts;
    this.seesPulses = !pwmEnvelope;
    this.capture = capture;
    this.vddLoad = vddLoadOf(capture);
    const hasEnable = profile.sequence.order.includes("LED_EN");
    this.vledLoad = hasEnable ? "LED_EN" : "PWM";
    // The jig records its lines before their inverters.
    const activeLow = roughVolts ? [] : (profile.backlight?.activeLow ?? []);
    this.inputs = new ActiveLowInputs(activeLow, profile, railVolts, capture, (...change) =>
      this.take(...change),
    );
    this.levels = new LevelJudge(profile, startsAtBoot, capture);
    this.finder = new EdgeFinder(
      profile,
      railVolts,
      (change) => {
        this.levels.see(change);
        onEdge?.(change);
        if (capture?.rails.VDD?.kind === "digital") this.cycle = this.levels.cycle;
      },
      capture,
    );
    const supplyOf = (rail: RailName): SupplyJudge => {
      const facts = capture?.rails[rail];
      const isSampled = facts?.kind === "analogue" && (facts.bandVolts > 0 || capture?.sampleNs);
      const loadWire = rail === "VDD" ? this.vddLoad : this.vledLoad;
      return new SupplyJudge(rail, profile, {
        nominalVolts: railVolts[rail],
        adc: roughVolts ? (adc?.[rail] ?? { doubtVolts: 0, isCalibrated: false }) : undefined,
        sampled: isSampled ? facts : undefined,
        load: loadSamplingOf(isSampled ? capture : undefined, rail, loadWire),
        lacksVideo: this.vddLoad !== "VIDEO",
      });
    };
    this.supplies = Object.fromEntries(railsOf(profile).map((rail) => [rail, supplyOf(rail)]));
    const pwm = pwmOf(profile);
    this.pwm = pwm && new PwmJudge(pwm, hasEnable, onBoardPwm, capture);
    if (onFirstBreach)
      for (const judge of [this.levels, ...this.judges]) judge.onFirstBreach(onFirstBreach);
  }

  /** In a capture, a value may be NaN for unknown, and a digital one may have changed `unseenNs` earlier. */
  change(timeNs: number, wire: ConnectorWire, value: number, unseenNs = 0): void {
    this.inputs.change(timeNs, wire, value, unseenNs);
  }

  /** A sample of a rail, with the least and the most that a peak detector has seen since the last. */
  envelope(timeNs: number, rail: RailName, volts: number, least: number, most: number): void {
    this.finder.change(timeNs, rail, volts);
    this.sampleRail(rail, { timeNs, volts, leastVolts: least, mostVolts: most });
    this.inputs.see(timeNs, rail, volts);
  }

  /** One period that stands for its neighbours, in a trace that has only PWM's envelope. */
  pulse({ timeNs, periodNs, highNs }: Pulse): void {
    this.pwm?.addMeasured(periodNs, highNs, 2 * PULSE_STEP_NS, { cycle: this.cycle, timeNs });
  }

  finish(endNs: number): Judgement {
    this.finder.finish(endNs);
    const levels = this.levels.finish(endNs);
    const checks = [...levels.checks, ...this.judges.flatMap((judge) => judge.finish(endNs))];
    return { ...levels, checks, stretchedPwmPeriods: this.pwm?.stretchedPeriods ?? 0 };
  }

  /** Call after `finish`. */
  reservations(): Reservations {
    const judges = [this.levels, ...this.judges];
    return {
      unresolved: judges.flatMap((judge) => judge.unresolved()),
      countedFromStart: this.levels.countedFromStart,
      wholeGaps: this.levels.wholeGaps,
      pwmEdgesVoid: this.finder.hasMissedPwm,
      pwmMayBeMean: (this.capture?.pwmMayHide ?? false) && !this.pwm?.hasResolvedPulses,
    };
  }

  private take(timeNs: number, wire: ConnectorWire, value: number, unseenNs: number): void {
    this.finder.change(timeNs, wire, value, unseenNs);
    if (wire === "VDD" || wire === "VLED") return this.sampleRail(wire, { timeNs, volts: value });
    const place = { cycle: this.cycle, timeNs };
    const high = Number.isNaN(value) ? undefined : value !== 0;
    if (wire === "PWM") {
      if (!this.seesPulses) this.pwm?.setRunning(high ?? false, timeNs);
      else if (high !== undefined) this.pwm?.setPwm(high, place);
      else this.pwm?.lose(timeNs);
    } else if (wire === "LED_EN") this.pwm?.setEnable(high, timeNs);
    if (wire === this.vledLoad) this.supplies.VLED?.setLoad(high, place, unseenNs);
    if (wire === this.vddLoad) this.supplies.VDD?.setLoad(high, place, unseenNs);
  }

  /** All but the gaps', in the order of their checks. */
  private get judges(): (SupplyJudge | PwmJudge)[] {
    return [this.supplies.VDD, this.supplies.VLED, this.pwm].filter((judge) => judge !== undefined);
  }

  private sampleRail(rail: RailName, sample: RailSample): void {
    const { timeNs, volts } = sample;
    const isVdd = rail === "VDD";
    const facts = isVdd ? this.capture?.rails.VDD : this.capture?.rails.VLED;
    const supply = isVdd ? this.supplies.VDD : this.supplies.VLED;
    if (!supply || facts?.kind === "digital") return;
    if (Number.isNaN(volts)) return supply.lose(timeNs);
    const fullVolts = isVdd ? this.railVolts.VDD : this.railVolts.VLED;
    this.levels.sketch.sample(rail, timeNs, volts, fullVolts);
    if (isVdd && supply.turnsOnAt(volts)) this.cycle++;
    supply.sample(sample, this.cycle);
  }
}
