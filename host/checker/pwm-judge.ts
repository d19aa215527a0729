import { PWM_STOP_PERIODS } from "../../core/profile/edges.js";
import type { PwmRatings } from "../../core/profile/rating.js";
import { NS_PER_MS, NS_PER_S } from "../../core/trace/trace.js";
import { samplingOfWire } from "./capture-facts.js";
import type { CaptureFacts } from "./capture-facts.js";
import type { Check, FindingListener, Place } from "./check.js";
import { DoubtingTally } from "./doubting-tally.js";
import type { Reading, Unresolved } from "./doubting-tally.js";
import { PwmSetting, SAME_NS } from "./pwm-setting.js";
import type { Rise } from "./pwm-setting.js";

/** What the runtime may take between stopping its counter and starting it again. */
const RESTART_NS = 0.5 * NS_PER_MS;
/** Fewer equal periods than this may be chance, where the samples are slow. */
const STEADY_PERIODS = 3;
/** A pulse this long has samples that hold neither of its edges. */
const FLAT_TOP_SAMPLES = 3.5;
const ALIAS_MARGIN = 1.05;
const FULL_DUTY: Reading = { value: 100, low: 100, high: 100 };

/**
 * Judges PWM pulse by pulse.
 *
 * The on-board PWM cuts the period in which it is changed short, and stands still for one new period.
 * With `onBoard`, one such period between two settings is counted instead of judged.
 */
export class PwmJudge {
  stretchedPeriods = 0;
  /** Some pulse has lasted for several samples, and its pause for more than one. */
  hasResolvedPulses = false;
  private readonly frequency: DoubtingTally;
  private readonly duty: DoubtingTally;
  private readonly spacing: DoubtingTally | undefined;
  private readonly startDuty: DoubtingTally | undefined;
  private readonly longestPeriodNs: number;
  private readonly shortestPeriodNs: number;
  private readonly startHoldNs: number;
  private readonly leastSpacing: number;
  private readonly sampleNs: number;
  /** Like `enabled`, undefined while a capture does not show it. */
  private high: boolean | undefined;
  /** The present pulses may have begun before the capture showed them. */
  private joinedLate = false;
  private rose: Rise | undefined;
  private fellNs = 0;
  private setting: PwmSetting | undefined;
  /** What a stretched period could follow: a setting, or full duty. */
  private before: { periodNs: number; highNs: number } | undefined;
  private enabled: boolean | undefined;
  /** LED_EN has been high ever since the last pulse began, so PWM cannot have meant to stop. */
  private litThroughout = false;
  private startEndsNs: number;

  constructor(
    { pwmHz, dutyPercent, cautions = {} }: PwmRatings,
    /** Without LED_EN, the first pulse lights the panel. */
    private readonly hasEnable: boolean,
    private readonly onBoard: boolean,
    private readonly capture?: CaptureFacts,
  ) {
    this.sampleNs = capture ? samplingOfWire(capture, "PWM").sampleNs : 0;
    this.high = this.enabled = capture ? undefined : false;
    this.startEndsNs = capture ? -Infinity : Infinity;
    const { changeSpacingPeriods, startDuty } = cautions;
    this.longestPeriodNs = NS_PER_S / pwmHz.min;
    this.shortestPeriodNs = NS_PER_S / pwmHz.max;
    this.leastSpacing = changeSpacingPeriods ?? 0;
    this.startHoldNs = (startDuty?.holdMs ?? 0) * NS_PER_MS;
    this.frequency = new DoubtingTally({
      name: "PWM frequency",
      severity: "limit",
      unit: "Hz",
      min: pwmHz.min,
      max: pwmHz.max,
    });
    this.duty = new DoubtingTally({
      name: "PWM duty",
      severity: "limit",
      unit: "%",
      min: dutyPercent.min,
      max: dutyPercent.max,
    });
    if (changeSpacingPeriods) {
      this.spacing = new DoubtingTally({
        name: "between PWM changes",
        severity: "caution",
        unit: "periods",
        min: changeSpacingPeriods,
      });
    }
    if (startDuty) {
      // It must be above the figure, so the least that passes is the next hundredth.
      const min = Math.round(startDuty.abovePercent * 100 + 1) / 100;
      this.startDuty = new DoubtingTally({
        name: "PWM duty at the start",
        severity: "caution",
        unit: "%",
        min,
      });
    }
  }

  onFirstBreach(listener: FindingListener): void {
    for (const tally of this.tallies()) tally.onFirstBreach(listener);
  }

  setEnable(high: boolean | undefined, timeNs: number): void {
    if (high === this.enabled) return;
    // Without the rise of LED_EN there is no telling whether this is the start.
    if (high === undefined || this.enabled === undefined)
      this.startEndsNs = high === false ? Infinity : -Infinity;
    else if (high) this.startEndsNs = timeNs + this.startHoldNs;
    this.enabled = high;
    this.litThroughout &&= high === true;
  }

  setPwm(high: boolean, place: Place): void {
    if (high === this.high) return;
    const isCut = this.high === undefined;
    this.high = high;
    this.joinedLate ||= isCut;
    const { cycle, timeNs } = place;
    if (!high) {
      this.fellNs = timeNs;
      return;
    }
    const { rose, fellNs } = this;
    const paused = timeNs - fellNs > PWM_STOP_PERIODS * this.longestPeriodNs;
    if (rose && (this.litThroughout || !paused)) {
      this.addPeriod(timeNs - rose.timeNs, fellNs - rose.timeNs, rose);
    } else {
      this.stop(fellNs);
      if (paused && !isCut) this.joinedLate = false;
      if (this.hasEnable ? this.enabled === false : !isCut) this.start(timeNs);
    }
    this.rose = { cycle, timeNs, isAtStart: timeNs < this.startEndsNs, isCut };
    this.litThroughout = this.enabled === true;
  }

  /** For a trace that has PWM's envelope in place of its pulses. */
  setRunning(running: boolean, timeNs: number): void {
    if (running && !this.high && !this.enabled) this.start(timeNs);
    this.high = running;
  }

  /** One period that was timed to within `resolutionNs`. A period of 0 is full duty. */
  addMeasured(periodNs: number, highNs: number, resolutionNs: number, place: Place): void {
    const share = periodNs > 0 ? resolutionNs / periodNs : 0;
    const percent = periodNs > 0 ? (100 * highNs) / periodNs : 100;
    if (periodNs > 0) this.frequency.add(NS_PER_S / periodNs, place, (share * NS_PER_S) / periodNs);
    this.duty.add(percent, place, 100 * share);
    if (place.timeNs < this.startEndsNs) this.startDuty?.add(percent, place, 100 * share);
  }

  /** For where the trace stops showing the wire. */
  lose(timeNs: number): void {
    this.stop(this.high ? timeNs : this.fellNs);
    this.high = this.rose = undefined;
  }

  finish(endNs: number): Check[] {
    this.lose(endNs);
    return this.tallies().map((tally) => tally.result());
  }

  unresolved(): Unresolved[] {
    return this.tallies().flatMap((tally) => tally.unresolved());
  }

  private tallies(): DoubtingTally[] {
    const { frequency, duty, spacing, startDuty } = this;
    return [frequency, duty, spacing, startDuty].filter((tally) => tally !== undefined);
  }

  private start(timeNs: number): void {
    this.startEndsNs = this.hasEnable ? Infinity : timeNs + this.startHoldNs;
  }

  private stop(lastFallNs: number): void {
    const { rose } = this;
    if (rose && lastFallNs - rose.timeNs > this.longestPeriodNs)
      this.addFullDuty(lastFallNs - rose.timeNs, rose);
    this.endSetting(undefined);
    this.before = undefined;
  }

  private addPeriod(periodNs: number, highNs: number, place: Rise): void {
    const { setting } = this;
    if (this.isFullDuty(periodNs, highNs)) {
      this.addFullDuty(highNs, place);
    } else if (!place.isCut && !setting?.extend(periodNs, highNs)) {
      const beganUnseen = this.joinedLate || (setting?.isCloseTo(periodNs, highNs) ?? false);
      this.endSetting({ min: periodNs, max: periodNs });
      this.setting = new PwmSetting(periodNs, highNs, place, this.sampleNs, beganUnseen);
      this.joinedLate = false;
    }
  }

  /**
   * A high that outlasts the longest period is full duty, which has no frequency. Two in a row are
   * PWM that is too slow, unless they are far apart and the on-board PWM was rewritten in between.
   * A capture may be of any board, so it has that excuse only if it is exact and the highs differ.
   */
  private isFullDuty(periodNs: number, highNs: number): boolean {
    const longestNs = this.longestPeriodNs;
    if (highNs <= longestNs || periodNs - highNs > 2 * longestNs) return false;
    const previous = this.setting ?? this.before;
    if (!previous || previous.highNs <= longestNs) return true;
    const isRepeat = Math.abs(highNs - previous.highNs) <= SAME_NS;
    const mayBeOurs = !this.capture || (this.sampleNs === 0 && !isRepeat);
    const rewritten = this.onBoard && mayBeOurs && highNs > 2 * longestNs;
    if (rewritten) this.stretchedPeriods++;
    return rewritten;
  }

  private addFullDuty(highNs: number, place: Rise): void {
    this.endSetting({ min: this.shortestPeriodNs, max: this.longestPeriodNs });
    this.judgeDuty(this.capture?.pwmMayAlias ? undefined : FULL_DUTY, place);
    this.before = { periodNs: highNs, highNs };
  }

  /** `nextNs` is what is known of the next period. It is undefined before a stop. */
  private endSetting(nextNs: { min: number; max: number } | undefined): void {
    const { setting, before } = this;
    if (!setting) return;
    const { periodNs, highNs, count } = setting;
    const { cycle, timeNs, isAtStart, isCut } = setting.place;
    const place = { cycle, timeNs, untilNs: timeNs + periodNs, isAtStart, isCut };
    this.setting = undefined;
    this.before = count > 1 ? setting : undefined;
    if (this.onBoard && count === 1 && before && nextNs && !this.capture?.pwmMayAlias) {
      const pausedNs = Math.max(highNs, periodNs - highNs);
      if (
        pausedNs >= nextNs.min - setting.sameNs &&
        periodNs <= before.periodNs + 2 * nextNs.max + RESTART_NS
      ) {
        this.stretchedPeriods++;
        return;
      }
    }
    this.hasResolvedPulses ||= setting.isResolved && highNs >= FLAT_TOP_SAMPLES * this.sampleNs;
    const isReadable = setting.isResolved && !this.capture?.pwmMayAlias;
    judge(this.frequency, isReadable ? setting.hertz() : undefined, place);
    this.judgeDuty(isReadable ? setting.dutyPercent() : undefined, place);
    // The slowest PWM that could give these samples as an alias is the sample rate less this one.
    const isAllowedAlias = 1 / this.sampleNs - 1 / periodNs <= ALIAS_MARGIN / this.shortestPeriodNs;
    if (!isReadable && setting.isResolved && count >= STEADY_PERIODS && !isAllowedAlias) {
      this.frequency.addAlias(setting.hertz());
      this.duty.addAlias(setting.dutyPercent());
    }
    if (!nextNs) return;
    // A setting whose start was not seen may have lasted longer, so it can only pass.
    if (!isReadable) this.spacing?.addUnreadable();
    else if (!setting.beganUnseen || count >= this.leastSpacing) this.spacing?.add(count, place);
  }

  private judgeDuty(percent: Reading | undefined, place: Rise): void {
    judge(this.duty, percent, place);
    if (place.isAtStart && this.startDuty) judge(this.startDuty, percent, place);
  }
}

function judge(tally: DoubtingTally, reading: Reading | undefined, place: Place): void {
  if (reading) tally.addBetween(reading.value, reading.low, reading.high, place);
  else tally.addUnreadable();
}
