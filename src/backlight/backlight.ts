/** What the PWM line does while it is on: its frequency, duty and fades. */
import * as ds from "@devicescript/core";
import {
  PanelbenchEdge as Edge,
  PanelbenchLogKind as LogKind,
  PanelbenchResult as Result,
  PanelbenchScale as Scale,
} from "@devicescript/core";
import { Answer, answer, outOfRange } from "../service/answer";
import { lightnessOf, luminanceOf } from "./brightness";
import { EventLog } from "../service/event-log";
import { Fade } from "./fade";
import { FULL_SCALE, Profile } from "../sequence/profile";
import { Pwm } from "./pwm";
import { fitHighTicks, fitPeriodTicks } from "./pwm-ticks";
import { latestNowMs } from "../workarounds/time";

/** Either source takes up to two periods to show a change, and then it should run a whole one. */
const CHANGE_PERIODS = 3;

export class Backlight {
  periodNs = 0;
  highNs = 0;
  /** The source did not answer when told to stop, so it may be driving a dead panel. */
  mayBeRunning = false;
  private profile!: Profile;
  private frequencyHz = 0;
  /** Where the duty stands in the profile's range, from 0 to 1. */
  private share = 1;
  private fade: Fade | undefined = undefined;
  private wantsDark = false;
  private settled = true;
  private lowestDuty = 0;
  private lastPeriodMs = 0;
  private writtenMs = 0;
  private nextChangeMs = 0;
  /** The present setting replaced another, so it may not be on the wire yet. */
  private changed = false;

  constructor(
    readonly pwm: Pwm,
    private readonly log: EventLog,
  ) {}

  reset(profile: Profile): void {
    this.profile = profile;
    this.frequencyHz = profile.defaultHz;
    this.share = 1;
    this.fade = undefined;
    this.wantsDark = false;
  }

  setFrequency(hz: number): Answer {
    if (!this.profile) return answer(Result.NoProfile);
    const { minHz, maxHz, hasPwm } = this.profile;
    if (!hasPwm) return answer(Result.NoPwm);
    if (hz < minHz || hz > maxHz) return outOfRange(minHz, maxHz);
    if (hz !== this.frequencyHz) this.settled = false;
    this.frequencyHz = hz;
    return answer(Result.Ok);
  }

  setBrightness(scale: Scale, brightness: number, fadeMs: number): Answer {
    if (!this.profile) return answer(Result.NoProfile);
    if (scale > Scale.Duty) return answer(Result.Malformed);
    const { minDuty, maxDuty, restsDark, hasPwm } = this.profile;
    const min = scale === Scale.Duty ? minDuty : restsDark ? 0 : 1;
    const max = scale === Scale.Duty ? maxDuty : FULL_SCALE;
    const dark = brightness === 0;
    if (!hasPwm && !dark && brightness < FULL_SCALE) return answer(Result.NoPwm);
    if (!(dark && restsDark) && (brightness < min || brightness > max)) return outOfRange(min, max);

    let share = brightness / FULL_SCALE;
    if (scale === Scale.Cie1931) share = luminanceOf(share);
    if (scale === Scale.Duty && !dark) share = (brightness - min) / Math.max(1, max - min);
    const { fade } = this;
    const repeated = fade ? fade.to === share && fade.durationMs === fadeMs : this.share === share;
    if (repeated && dark === this.wantsDark) return answer(Result.Ok);

    const fades = hasPwm && fadeMs > 0 && !(dark && this.periodNs === 0);
    this.fade = fades ? new Fade(this.share, share, scale === Scale.Cie1931, fadeMs) : undefined;
    if (!fades) this.share = share;
    this.wantsDark = dark;
    this.settled = false;
    return answer(Result.Ok);
  }

  /** A fade to 0 keeps the light on until it has reached the lowest duty. */
  wantsLight(): boolean {
    return !this.wantsDark || this.fade !== undefined;
  }

  wantedLightness(): number {
    return lightnessOf(this.fade ? this.fade.to : this.share) * FULL_SCALE;
  }

  /** When the running PWM must be written again, or it would stop by itself. */
  renewalMs(): number {
    return this.periodNs > 0 ? this.writtenMs + this.pwm.renewMs : Infinity;
  }

  /** For a panel that is not lit, in which nothing else would write it. */
  async renew(): Promise<void> {
    await this.write(this.profile.startDuty);
  }

  isSettled(): boolean {
    return this.settled || !this.profile.hasPwm;
  }

  /** When to act, for a step's edge to come no sooner than `dueMs`. */
  timeToAct(step: Edge, dueMs: number): number {
    if (step === Edge.PwmOn)
      return dueMs - Math.idiv(this.pwm.leadPeriods * 1000, this.frequencyHz);
    if (step !== Edge.PwmOff) return dueMs;
    // PWM stops, as the panel sees it, with its last pulse: up to a period before it is told to.
    const wholeMs = dueMs + Math.ceil(this.periodNs / 1e6);
    return this.changed ? Math.max(wholeMs, this.nextChangeMs) : wholeMs;
  }

  /** False if the PWM source did not answer. */
  async switchPwm(on: boolean): Promise<boolean> {
    this.changed = false;
    if (on) {
      this.settled = false;
      return await this.write(this.profile.startDuty);
    }
    this.forgetSetting();
    this.mayBeRunning = !(await this.pwm.write(0, 0));
    return !this.mayBeRunning;
  }

  async cutPwm(): Promise<void> {
    this.forgetSetting();
    this.mayBeRunning = !(await this.pwm.cut());
  }

  /** The lowest duty that has run since the last call, from 0 to 1. */
  takeLowestDuty(): number {
    if (!this.profile.hasPwm) return 1;
    const { lowestDuty } = this;
    this.lowestDuty = this.periodNs > 0 ? this.highNs / this.periodNs : 0;
    return lowestDuty;
  }

  /** How long after `switchPwm` its edge may still come. */
  lagMs(on: boolean): number {
    return Math.ceil((on ? this.pwm.startPeriods : this.pwm.stopPeriods) * this.lastPeriodMs);
  }

  /**
   * Moves the PWM of a panel lit since `litMs` toward what is wanted. Returns when to call again,
   * or `undefined` if the PWM source did not answer.
   */
  async updatePwm(litMs: number): Promise<number | undefined> {
    const nowMs = ds.millis();
    const renewMs = this.renewalMs();
    if (this.settled && nowMs < renewMs) return renewMs;
    if (nowMs < this.nextChangeMs) return this.nextChangeMs;

    const { fade, profile } = this;
    if (fade) this.share = fade.shareAt(nowMs);
    if (fade?.isOver(nowMs)) this.fade = undefined;
    const holding = profile.startDuty > 0 && nowMs < litMs + profile.startHoldMs;
    // Set before the write yields, so that a command that comes meanwhile unsettles it again.
    this.settled = !this.fade && !holding;
    const complete = this.settled;
    if (!(await this.write(holding ? profile.startDuty : 0))) return undefined;
    if (complete)
      this.log.add(LogKind.Dimmed, 0, Math.round((this.highNs / this.periodNs) * FULL_SCALE));
    return complete ? 0 : nowMs + this.pwm.spacingMs;
  }

  private forgetSetting(): void {
    if (this.fade) this.share = this.fade.to;
    this.fade = undefined;
    this.periodNs = 0;
    this.highNs = 0;
    this.lowestDuty = 0;
  }

  private duty(): number {
    const { minDuty, maxDuty } = this.profile;
    return minDuty + Math.round((maxDuty - minDuty) * this.share);
  }

  /** Leaves the source alone if it already does what is wanted, and is not about to expire. */
  private async write(leastDuty: number): Promise<boolean> {
    const { pwm, profile } = this;
    const period = fitPeriodTicks(pwm.tickNs, this.frequencyHz, profile.minHz, profile.maxHz);
    const minDuty = Math.max(profile.minDuty, leastDuty);
    const high = fitHighTicks(period, this.duty(), minDuty, profile.maxDuty);
    const [periodNs, highNs] = [period * pwm.tickNs, high * pwm.tickNs];
    const expiring = ds.millis() >= this.renewalMs();
    if (periodNs === this.periodNs && highNs === this.highNs && !expiring) return true;

    const slowerMs = Math.max(periodNs, this.periodNs) / 1e6;
    this.changed = this.periodNs > 0;
    this.periodNs = periodNs;
    this.highNs = highNs;
    this.lowestDuty = Math.min(this.lowestDuty, high / period);
    this.lastPeriodMs = periodNs / 1e6;
    const written = await pwm.write(period, high);
    this.writtenMs = await latestNowMs();
    const periods = CHANGE_PERIODS + profile.changeSpacingPeriods;
    this.nextChangeMs = this.writtenMs + Math.max(pwm.spacingMs, Math.ceil(periods * slowerMs));
    return written;
  }
}
