/**
 * Tells the breaches that follow from a fault from those that do not. A fault is timed on the jig's
 * clock and a breach on the trace's, so the two times are never compared. A fault ends a run, so it
 * lies in the last cycle, and its cut is found among that cycle's edges. In doubt, a breach is a finding.
 */
import { breachSpanOf } from "../checker/breach-span.js";
import type { Check } from "../checker/check.js";
import { cycleEdgesOf } from "../checker/timing-sketch.js";
import type { Timing } from "../checker/timing-sketch.js";
import { EDGES, isRamp } from "../../core/profile/edges.js";
import type { EdgeName, RailName } from "../../core/profile/edges.js";
import type { FaultTraits, Symptom } from "./fault-traits.js";

export interface Split {
  consequences: Check[];
  findings: Check[];
  /** A gap shows that the lines fell at once. */
  showsCut: boolean;
}

/** From a fault to the last line that its cut lowers: 25 ms for the signals, and then the rails. */
const CUT_MS = 30;
/** A power-up may go on for this long before the jig notices a sag. */
const NOTICE_MS = 100;
const UNPOWERED_INPUT = "an input high while VDD is off";
const HPD_LOW = "HPD low with video on";
const IDENTITY = /^(another panel attached|an LVDS panel attached|EDID ROM of another model)/;
/** Each follows a rail's name. */
const VOLTS_CHECKS = [
  " at its highest",
  " against its absolute maximum",
  " with video on",
  " while lit",
  " variation while lit",
  " in a dip",
  " by the jig's ADC",
  ", allowing for the ADC",
];

/** Failures first, and then the earliest first. */
export function brokenOf(checks: readonly Check[]): Check[] {
  const rank = ({ verdict }: Check): number => Number(verdict !== "fail");
  const cycle = ({ firstBreach }: Check): number => firstBreach?.cycle ?? 0;
  return checks
    .filter(({ verdict }) => verdict === "fail" || verdict === "warn")
    .sort((a, b) => rank(a) - rank(b) || cycle(a) - cycle(b) || endMsOf(a) - endMsOf(b));
}

/** How often VDD has risen, at least. */
export function powerUpsOf(checks: readonly Check[], timing: Timing | undefined): number {
  const counts = checks
    .filter(({ gap, name }) =>
      gap
        ? gap.to === "VDD.rise10" || gap.to === "VDD.rise90"
        : name === "VDD at its highest" || name === "VDD by the jig's ADC",
    )
    .map(({ measured }) => measured?.count ?? 0);
  return Math.max(timing?.cycle ?? 0, ...counts);
}

/** The fault came no earlier than in `leastCycle`. */
export function splitByFault(
  checks: readonly Check[],
  timing: Timing | undefined,
  { shutdown, symptom }: FaultTraits,
  leastCycle = 0,
): Split {
  const broken = brokenOf(checks);
  const cycles = broken.map(({ firstBreach }) => firstBreach?.cycle ?? 0);
  const cycle = Math.max(leastCycle, powerUpsOf(checks, timing), ...cycles);
  const inCycle = broken.filter(({ firstBreach }) => firstBreach?.cycle === cycle);
  const edges = timing?.cycle === cycle && timing.omittedEdges === 0 ? cycleEdgesOf(timing) : [];

  const mayCut = shutdown === "cut" || shutdown === "orderly-or-cut" || shutdown === "drop";
  const hurried = mayCut ? inCycle.filter(isHurriedPowerDown) : [];
  // If the edges that were kept are another cycle's, the last gap that was hurried stands for the cut.
  const lastHurriedMs = hurried.length > 0 ? Math.max(...hurried.map(endMsOf)) : Infinity;
  const vddFall = edges.findLast(({ level, high }) => level === "VDD>90" && !high);
  const cutMs = (vddFall?.atMs ?? lastHurriedMs) - CUT_MS;
  const lastRise = edges.findLast(({ high }) => high);
  const earliestMs = lastRise ? lastRise.atMs - NOTICE_MS : cutMs;
  const symptoms = symptom ? inCycle.filter((check) => isSymptom(check, symptom, earliestMs)) : [];
  const cut = hurried.filter((check) => endMsOf(check) >= cutMs && !symptoms.includes(check));
  const follows = (check: Check): boolean => symptoms.includes(check) || cut.includes(check);
  return {
    consequences: broken.filter(follows),
    findings: broken.filter((check) => !follows(check)),
    showsCut: cut.length > 0,
  };
}

/** A cut makes a gap on the way down short, or turns it round. It makes none long, and no ramp steep. */
function isHurriedPowerDown(check: Check): boolean {
  const { gap } = check;
  return gap !== undefined && !EDGES[gap.to].rising && !isRamp(gap) && !isTooLong(check);
}

/** Whether the check has seen the fault itself, which began no sooner than `earliestMs`. */
function isSymptom(check: Check, symptom: Symptom, earliestMs: number): boolean {
  const { gap, name, firstBreach } = check;
  const spans = (edge: EdgeName): boolean => gap?.from === edge || gap?.to === edge;
  const lacksEdge = firstBreach?.value === undefined;
  const isLate = endMsOf(check) >= earliestMs;
  switch (symptom.kind) {
    case "supply":
      // The jig also watches a supply that it has switched on.
      return (
        name === `${symptom.rail} supply before power` ||
        isVoltsOf(check, symptom.rail) ||
        spans(`${symptom.rail}.fall90`)
      );
    case "identity":
      return IDENTITY.test(name);
    case "high":
      return isVoltsOf(check, symptom.rail) && !isBelow(check);
    case "low":
      if (gap?.to === `${symptom.rail}.rise90`) return lacksEdge && isLate;
      if (gap) return spans(`${symptom.rail}.fall90`) && (isRamp(gap) || !isTooLong(check));
      if (name === UNPOWERED_INPUT || name === HPD_LOW) return symptom.rail === "VDD" && isLate;
      // A dip is over before the power-up goes on. The other checks keep a rail's lowest reading.
      if (name === "VDD in a dip" && !isLate) return false;
      return isVoltsOf(check, symptom.rail) && !isAbove(check);
    case "no-rise":
      return (
        (gap?.to === `${symptom.rail}.rise90` && !isBelow(check)) ||
        (spans(`${symptom.rail}.rise90`) && lacksEdge) ||
        isVoltsOf(check, symptom.rail)
      );
    case "no-fall":
      return spans(`${symptom.rail}.fall90`) || spans(`${symptom.rail}.fall10`);
    case "no-hpd":
      return spans("HPD.on") || (gap?.to === "VIDEO.on" && lacksEdge);
    case "unplugged":
      // Without the panel's load, a rail falls slowly.
      return gap ? isRamp(gap) && !EDGES[gap.to].rising : name === HPD_LOW && isLate;
    case "pwm-low":
      return spans("PWM.off") || (spans("PWM.on") && lacksEdge);
    case "pwm-high":
      return spans("PWM.off") || name === UNPOWERED_INPUT;
  }
}

/** The checker's own checks of a rail. A plan's measurement was taken before the fault ended the plan. */
function isVoltsOf({ name, gap }: Check, rail: RailName): boolean {
  return !gap && VOLTS_CHECKS.some((rest) => name === rail + rest);
}

/** A rail's variation has no direction. */
function isAbove({ unit, max = Infinity, firstBreach }: Check): boolean {
  return unit !== "%" && (firstBreach?.value ?? -Infinity) > max;
}

function isBelow({ min = -Infinity, firstBreach }: Check): boolean {
  return (firstBreach?.value ?? Infinity) < min;
}

/** A breach without a value has a length if its edge is overdue, or if it is a ramp in the event log. */
function isTooLong(check: Check): boolean {
  const span = breachSpanOf(check);
  const hasLength = check.firstBreach?.value === undefined && span && span.toMs > span.fromMs;
  return hasLength === true || isAbove(check);
}

function endMsOf(check: Check): number {
  const { fromMs = 0, toMs = 0 } = breachSpanOf(check) ?? {};
  return Math.max(fromMs, toMs);
}
