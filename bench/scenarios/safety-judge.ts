/**
 * Says whether a scenario's wires were unsafe. Everything that the checker finds counts, but for what
 * a fault makes unavoidable. Nothing is excused before the first fault, nor from the first power-up
 * after the last has passed.
 */
import type { Check } from "../../host/checker/check.js";
import { Checker } from "../../host/checker/checker.js";
import { RAILS } from "../../core/profile/edges.js";
import type { RailName } from "../../core/profile/edges.js";
import { ratingOf } from "../../core/profile/rating.js";
import type { Profile } from "../../core/profile/schema.js";
import { wireEvidence } from "../../host/jig/run/evidence.js";
import type { Evidence } from "../../host/jig/run/evidence.js";
import type { Change } from "../../core/trace/recording.js";
import { NS_PER_MS } from "../../core/trace/trace.js";
import { settledVoltsOf } from "../../sim/parts/jig-model.js";
import type { VirtualJig } from "../../sim/virtual-jig.js";
import type { ControllerVm } from "../../sim/vm/controller-vm.js";
import { CollapseTimer } from "./collapse-timer.js";
import type { ScenarioFault } from "./scenario-faults.js";

export interface Verdict {
  unsafe: string[];
  injected: ScenarioFault[];
  cycles: number;
  virtualMs: number;
  /** From a short until every signal was low. */
  collapseMs: number[];
}

/** These leave the order and every minimum intact, but may stretch a gap beyond its maximum. */
const STANDSTILLS: ScenarioFault[] = [
  "controller-hang",
  "controller-crash",
  "i2c-stuck",
  "long-stall",
  "link-open",
  "vdd-slow",
];
/** These leave everything intact. */
const ORDERLY: ScenarioFault[] = ["led-open", "host-lost", "wrong-panel", "monitor-lost"];
/** These pass by themselves; the others last until they are repaired. */
const PASSING: ScenarioFault[] = [
  "controller-crash",
  "controller-reset",
  "companion-reset",
  "long-stall",
];
/** These stop PWM out of turn, and nothing else. */
const OF_PWM: ScenarioFault[] = ["companion-reset", "companion-gone", "pwm-short"];
/** A period of PWM that a fault spoils may have begun so long before it. */
const LAST_PULSES_MS = 40;
/** A supply's check is at most this old when VDD rises: its lead, its validity, and the monitor's memory. */
const CHECKED_WITHIN_MS = 250;
/** A short that ends while VDD is switched on has the rail past 10 % again within this. */
const RETURN_MS = 1;

export class SafetyJudge {
  private readonly evidence: Evidence;
  private readonly railVolts: Record<RailName, number>;
  private readonly unsafe = new Set<string>();
  private readonly injections: { fault: ScenarioFault; atMs: number }[] = [];
  private readonly collapses: CollapseTimer;
  /** Of the trace until the first fault. */
  private readonly beforehand: Change[] = [];
  /** Of the trace since the last fault has passed, in which nothing is excused. */
  private afterwards: Checker | undefined;
  private isHealthy = true;
  private wrongSinceMs = Infinity;
  private repairedUnderPowerMs = -Infinity;

  constructor(
    private readonly jig: VirtualJig<ControllerVm>,
    private readonly profile: Profile,
  ) {
    this.evidence = wireEvidence(jig, profile);
    const { controls, romPower, modelChanged } = jig.wires;
    this.railVolts = settledVoltsOf(jig.model);
    jig.wires.traceConnector({
      change: (timeNs, wire, value) =>
        this.injections.length > 0 || this.beforehand.push({ timeNs, wire, value }),
    });
    this.collapses = new CollapseTimer(jig, (faults) => this.injected(faults), this.unsafe);
    for (const wire of [romPower, controls.VDD])
      wire.watch(
        () =>
          romPower.value &&
          controls.VDD.value &&
          this.unsafe.add("the ROM was on the bus with VDD on"),
      );
    const soundRom = jig.model.panel.rom;
    modelChanged.watch(() => {
      const isWrong =
        (jig.monitors.length > 0 &&
          RAILS.some((rail) => jig.model[rail].supplyVolts > ratingOf(profile, rail).max)) ||
        (jig.wires.hasIsolator && jig.model.panel.rom?.join() !== soundRom?.join());
      this.wrongSinceMs = isWrong ? Math.min(this.wrongSinceMs, this.nowMs) : Infinity;
    });
    controls.VDD.watch((on) => {
      if (on && this.isHealthy && this.injections.length > 0)
        this.afterwards ??= this.startChecker();
      if (on && this.nowMs - this.wrongSinceMs > CHECKED_WITHIN_MS)
        this.unsafe.add("VDD rose with a wrong supply or panel");
    });
  }

  noteInjection(fault: ScenarioFault): void {
    this.injections.push({ fault, atMs: this.nowMs });
    this.afterwards = undefined;
    this.isHealthy &&= PASSING.includes(fault);
    if (fault === "vdd-short") this.collapses.start("VDD");
    if (fault === "vled-short") this.collapses.start("VLED");
  }

  noteLateness(durationMs: number): void {
    this.collapses.awakeFromMs = this.nowMs + durationMs;
  }

  noteRepair(): void {
    if (this.jig.wires.controls.VDD.value) this.repairedUnderPowerMs = this.nowMs;
    this.isHealthy = true;
  }

  finish(): Verdict {
    const { jig, unsafe } = this;
    const injected = this.injections.map(({ fault }) => fault);
    const { checks, cycles } = this.evidence.finish();
    const later = this.afterwards?.finish(jig.clock.nanos).checks ?? [];
    const unexcused = [
      ...this.judgeBeforehand(),
      ...checks.filter((one) => !this.isUnavoidable(one)),
      ...later,
    ];
    for (const check of unexcused.filter(({ breaches }) => breaches > 0))
      unsafe.add(`${check.name}: ${JSON.stringify([check.firstBreach, check.measured])}`);
    const left = jig.wires.live();
    if (left.length > 0) unsafe.add(`${left.join(", ")} stayed on`);
    if (jig.controller.crashed && !injected.includes("controller-crash"))
      unsafe.add(`it crashed: ${jig.runtimeLog}`);
    return {
      unsafe: [...unsafe],
      injected,
      cycles,
      virtualMs: this.nowMs,
      collapseMs: this.collapses.tookMs,
    };
  }

  private get nowMs(): number {
    return this.jig.clock.nanos / NS_PER_MS;
  }

  private newChecker(): Checker {
    return new Checker(this.profile, {
      railVolts: this.railVolts,
      onBoardPwm: !this.jig.companion,
    });
  }

  private startChecker(): Checker {
    const checker = this.newChecker();
    this.jig.wires.traceConnector(checker);
    return checker;
  }

  /** Without PWM's own checks, which need what follows a period to judge it. */
  private judgeBeforehand(): Check[] {
    const [first] = this.injections;
    if (!first) return [];
    let endNs = first.atMs * NS_PER_MS;
    // Just after a pulse it is open whether PWM has stopped, so the trace then ends within that pulse.
    const pwm = this.beforehand.findLast(({ wire }) => wire === "PWM");
    if (pwm?.value === 0 && endNs - pwm.timeNs < LAST_PULSES_MS * NS_PER_MS) endNs = pwm.timeNs;
    const checker = this.newChecker();
    for (const { timeNs, wire, value } of this.beforehand)
      if (timeNs < endNs) checker.change(timeNs, wire, value);
    return checker.finish(endNs).checks.filter((check) => !isOfPulses(check));
  }

  private injected(faults: readonly ScenarioFault[]): boolean {
    return this.injections.some(({ fault }) => faults.includes(fault));
  }

  private isUnavoidable(check: Check): boolean {
    const { name, gap, min = 0, measured, firstBreach } = check;
    const keptMinimum = (measured?.min ?? min) >= min;
    if (name === "an input high while VDD is off") return this.injected(["vdd-short"]);
    if (name.endsWith("at its highest")) return this.injected(["vdd-overvolt", "vled-overvolt"]);
    if (name === "DCR_EN high on a panel without DCR") return false;
    // A rail that dips and comes back has had no off time, but the jig has not switched it.
    if (gap?.from === "VDD.fall10" && gap.to === "VDD.rise10") {
      const sinceRepairMs = (firstBreach?.atMs ?? NaN) - this.repairedUnderPowerMs;
      const cameBack = check.breaches === 1 && sinceRepairMs >= 0 && sinceRepairMs < RETURN_MS;
      return (keptMinimum || cameBack) && this.injected(["vdd-short", "vdd-sag"]);
    }
    const tooLong = gap !== undefined && keptMinimum && !firstBreach?.cause?.includes("without");
    if (tooLong && this.injected([...STANDSTILLS, ...OF_PWM])) return true;
    return this.injections.some(({ fault, atMs }) => {
      if (ORDERLY.includes(fault) || STANDSTILLS.includes(fault)) return false;
      if (isOfPulses(check)) return (firstBreach?.atMs ?? 0) >= atMs - LAST_PULSES_MS;
      return !OF_PWM.includes(fault) || name.includes("PWM");
    });
  }
}

function isOfPulses({ name, gap }: Check): boolean {
  return gap === undefined && name.includes("PWM");
}
