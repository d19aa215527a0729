/**
 * Owns the panel's lines. Commands only say what is wanted; one fiber compares that with what is,
 * and takes the next step when the sequencer allows it. So commands may come in any order, at any
 * time, any number of times.
 */
import * as ds from "@devicescript/core";
import {
  PanelbenchEdge as Edge,
  PanelbenchFault as Fault,
  PanelbenchLine as Line,
  PanelbenchLogKind as LogKind,
  PanelbenchResult as Result,
  PanelbenchState as State,
} from "@devicescript/core";
import { sameBytes } from "../workarounds/bytes";
import { Wakeup } from "../workarounds/wakeup";
import { FaultLatch } from "../protection/fault-latch";
import { GuardState, SILENCE_MS } from "../protection/guard";
import { Lease } from "../protection/lease";
import { IDLE_MS, IdleTasks, RETRY_MS } from "./idle-tasks";
import { Parts } from "../parts";
import { LAST_LOOK_LEAD_MS, Preflight, PREFLIGHT_LEAD_MS } from "../protection/preflight";
import { Profile } from "./profile";
import { isRising, NO_STEP, Sequencer } from "./sequencer";
import { LineDriver } from "./line-driver";
import { STANDSTILL_MS, Watch } from "../protection/watch";

/** A look at the panel that would make a step late waits until after it. */
const LOOK_ROOM_MS = 3;
/** By then a companion that is alive, and has had no heartbeat, is sure to have taken over. */
const STAND_BY_MS = SILENCE_MS + 50;

export class Supervisor {
  profile: Profile | undefined = undefined;
  wantsPower = false;
  readonly latch: FaultLatch;
  readonly wakeup: Wakeup = new Wakeup();
  readonly lease: Lease = new Lease();
  readonly lineDriver: LineDriver;
  private readonly sequencer: Sequencer;
  private readonly preflight: Preflight;
  private readonly watch: Watch;
  private readonly idleTasks: IdleTasks;
  private wantsDcr = false;
  /** What the user has loaded. During a trial, `profile` is another. */
  private chosen: Profile | undefined = undefined;

  constructor(private readonly parts: Parts) {
    this.latch = parts.latch;
    this.lineDriver = new LineDriver(parts);
    this.sequencer = this.lineDriver.sequencer;
    this.preflight = new Preflight(parts);
    this.watch = new Watch(parts, this.lineDriver);
    this.idleTasks = new IdleTasks(parts, this.lineDriver);
  }

  /** No line is on, and none is about to be. */
  staysOff(): boolean {
    const aboutToRise = this.wantsPower && this.latch.fault === Fault.None;
    return !aboutToRise && this.sequencer.level === 0 && this.lineDriver.switching === State.Off;
  }

  load(profile: Profile): Result {
    if (!this.profile || !sameBytes(profile.encoded, this.profile.encoded)) {
      const result = this.loadTrial(profile);
      if (result !== Result.Ok) return result;
    }
    this.chosen = this.profile;
    this.parts.choice.setProfile(profile.encoded);
    return Result.Ok;
  }

  /** Only with the panel off. */
  forgetProfile(): void {
    this.profile = this.chosen = undefined;
    this.wantsPower = false;
    this.parts.choice.setProfile(hex``);
  }

  /** Puts a profile in force without choosing it. */
  loadTrial(profile: Profile | undefined): Result {
    if (!profile) return Result.NoProfile;
    if (!this.staysOff()) return Result.PanelPowered;
    this.profile = profile;
    this.wantsDcr = false;
    this.parts.backlight.reset(profile);
    this.parts.log.add(LogKind.ProfileLoaded, 0, 0);
    return Result.Ok;
  }

  /** `leaseMs` is 0 for no lease. A trial may leave the datasheet, so this never powers with one. */
  setPower(on: boolean, allowUnchecked: boolean, leaseMs: number): Result {
    const result = on && this.profile !== this.chosen ? this.loadTrial(this.chosen) : Result.Ok;
    return result === Result.Ok ? this.wantPower(on, allowUnchecked, leaseMs) : result;
  }

  powerTrial(allowUnchecked: boolean, leaseMs: number): Result {
    if (this.profile === this.chosen) return Result.NoProfile;
    return this.wantPower(true, allowUnchecked, leaseMs);
  }

  setDcr(on: boolean): Result {
    if (on && !this.profile) return Result.NoProfile;
    if (on && !this.profile?.hasDcr) return Result.NoDcr;
    this.wantsDcr = on;
    return Result.Ok;
  }

  clearFault(): Result {
    const { backlight, guard } = this.parts;
    if (this.latch.fault === Fault.None) return Result.Ok;
    if (this.state() !== State.Off) return Result.PanelPowered;
    if (this.latch.fault === Fault.CompanionVersion) return Result.CompanionFailed;
    if (backlight.mayBeRunning || (guard && guard.state !== GuardState.Watching))
      return Result.CompanionFailed;
    this.setPower(false, false, 0);
    this.latch.fault = Fault.None;
    this.lineDriver.inputs.expectRailsDown();
    return Result.Ok;
  }

  state(): State {
    const { profile, sequencer, lineDriver } = this;
    if (lineDriver.switching !== State.Off) return lineDriver.switching;
    const step = profile ? this.nextStep(profile) : NO_STEP;
    if (step !== NO_STEP) return isRising(step) ? State.Rising : State.Falling;
    if (lineDriver.inputs.awaiting)
      return sequencer.descending || sequencer.level === 0 ? State.Falling : State.Rising;
    if (profile && sequencer.level >= profile.litLevel)
      return this.parts.backlight.isSettled() ? State.Lit : State.Dimming;
    if (sequencer.level > 0) return State.Dark;
    const guarding = this.parts.guard?.state;
    const overruled = guarding === GuardState.Playing || guarding === GuardState.Holding;
    return overruled ? State.Falling : State.Off;
  }

  async run(): Promise<void> {
    const { latch, lineDriver } = this;
    for (;;) {
      this.wakeup.hasNews = false;
      if (latch.fault !== Fault.None && lineDriver.lines !== 0) this.idleTasks.noteFault();
      if (latch.mustCut && this.profile && lineDriver.lines !== 0)
        await lineDriver.cut(this.profile);
      latch.mustCut = false;
      const tasksDueMs = await this.runTasks();
      if (latch.mustCut) continue;
      const { profile } = this;
      const step = profile ? this.nextStep(profile) : NO_STEP;
      if (!profile || step === NO_STEP) await this.waitFor(Infinity, tasksDueMs);
      else if (step === Edge.VddOn) await this.approachPowerUp(profile, tasksDueMs);
      else if (await this.approach(profile, step, this.timeToAct(profile, step), tasksDueMs))
        await lineDriver.take(profile, step);
    }
  }

  private wantPower(on: boolean, allowUnchecked: boolean, leaseMs: number): Result {
    const { profile, preflight } = this;
    if (on) {
      if (!profile) return Result.NoProfile;
      if (this.latch.fault !== Fault.None) return Result.Faulted;
      if (!allowUnchecked && preflight.needsOverride(profile)) return Result.NeedsOverride;
    }
    // Not for a repeat, which would never let the checks finish.
    if (on !== this.wantsPower || allowUnchecked !== preflight.allowsUnchecked)
      preflight.reset(allowUnchecked);
    this.wantsPower = on;
    this.lease.grant(leaseMs);
    return Result.Ok;
  }

  private async approachPowerUp(profile: Profile, tasksDueMs: number): Promise<void> {
    const { preflight } = this;
    // Or after a power cut, the button would give this panel the previous one's sequence.
    const storeFirst = this.idleTasks.hasUnsaved();
    const stepMs = storeFirst ? Infinity : this.sequencer.dueMs(profile, Edge.VddOn);
    if (!preflight.hasCleared()) {
      if (await this.waitFor(stepMs - PREFLIGHT_LEAD_MS, tasksDueMs)) await preflight.run(profile);
    } else if (
      (await this.approach(profile, Edge.VddOn, stepMs, tasksDueMs)) &&
      preflight.takeClearance()
    ) {
      await this.lineDriver.take(profile, Edge.VddOn);
      this.watch.begin(profile);
    }
  }

  /** As `waitFor`, with a last look at the supply if the step switches a rail on. */
  private async approach(
    profile: Profile,
    step: Edge,
    stepMs: number,
    tasksDueMs: number,
  ): Promise<boolean> {
    if (step === Edge.VddOn || step === Edge.VledOn) {
      if (!(await this.waitFor(stepMs - LAST_LOOK_LEAD_MS, tasksDueMs))) return false;
      if (!(await this.preflight.takeLastLook(profile, step >> 1))) return false;
    }
    return await this.waitFor(stepMs, tasksDueMs);
  }

  private timeToAct(profile: Profile, step: Edge): number {
    const { backlight, guard } = this.parts;
    const stepMs = backlight.timeToAct(step, this.sequencer.dueMs(profile, step));
    if (guard?.state !== GuardState.Silent) return stepMs;
    // Only the companion can stop its PWM, so it gets the chance to play the whole power-down.
    const pwmOn = (this.lineDriver.lines & (1 << Line.Pwm)) !== 0 || backlight.mayBeRunning;
    return pwmOn ? Math.max(stepMs, guard.beatMs + STAND_BY_MS) : stepMs;
  }

  /**
   * True once a step is due; false if there is news or a chore first. Nothing is worked out again
   * in here, because on the RP2040 that takes 2 ms, which would come on top of every gap.
   */
  private async waitFor(stepMs: number, tasksDueMs: number): Promise<boolean> {
    const { wakeup, watch } = this;
    const { inputs } = this.lineDriver;
    const yieldFromMs = stepMs - LOOK_ROOM_MS;
    for (;;) {
      let nowMs = ds.millis();
      if (nowMs >= watch.dueMs && (nowMs < yieldFromMs || nowMs > watch.dueMs + LOOK_ROOM_MS)) {
        if (await watch.look(stepMs)) return false;
        nowMs = ds.millis();
      }
      if (wakeup.hasNews) return false;
      if (nowMs >= stepMs) return true;
      if (nowMs >= tasksDueMs) return false;
      const polling = inputs.awaiting;
      const wakeMs = watch.dueMs < yieldFromMs && nowMs < yieldFromMs ? watch.dueMs : stepMs;
      await wakeup.sleepUntil(polling ? nowMs + 1 : Math.min(wakeMs, tasksDueMs));
      // After a standstill the look comes first, because the guard may have moved the rails.
      if (polling && ds.millis() < watch.dueMs + STANDSTILL_MS && (await inputs.poll()))
        return false;
    }
  }

  /** Does what is due of all that is not a step. Returns when there is more to do. */
  private async runTasks(): Promise<number> {
    const { sequencer, lease, latch } = this;
    const { backlight, ddc } = this.parts;
    if (ds.millis() >= lease.endMs) {
      latch.trip(Fault.HostLost, 0, 0, lease.durationMs);
      lease.grant(0);
      if (ddc) await ddc.endUnplugging();
    }
    let nextMs = Math.min(ds.millis() + IDLE_MS, lease.endMs);
    if (backlight.mayBeRunning && !(await backlight.switchPwm(false)))
      nextMs = ds.millis() + RETRY_MS;

    if (sequencer.level === 0) return Math.min(nextMs, await this.idleTasks.run(!this.staysOff()));
    const { profile } = this;
    if (!profile || backlight.periodNs === 0) return nextMs;
    if (sequencer.level < profile.litLevel || this.targetLevel(profile) < profile.litLevel) {
      if (ds.millis() >= backlight.renewalMs()) await backlight.renew();
      return nextMs;
    }
    const updateMs = await backlight.updatePwm(
      sequencer.timeOf(2 * profile.order[profile.litLevel - 1]),
    );
    if (updateMs !== undefined) return Math.min(nextMs, updateMs);
    latch.trip(backlight.pwm.fault, 0, 0, 0);
    return 0;
  }

  private targetLevel(profile: Profile): number {
    if (!this.wantsPower || this.latch.fault !== Fault.None) return 0;
    if (!this.parts.backlight.wantsLight()) return profile.darkLevel;
    return this.wantsDcr ? profile.litLevel + 1 : profile.litLevel;
  }

  private nextStep(profile: Profile): number {
    const faulted = this.latch.fault !== Fault.None;
    return this.sequencer.nextStep(profile, this.targetLevel(profile), faulted, ds.millis());
  }
}
