/** Why a record has its outcome: the cause, what follows from it, and what is wrong besides. Every output tells it from here. */
import type { Check } from "../checker/check.js";
import type { Timing } from "../checker/timing-sketch.js";
import { isJigFault } from "../../core/client/faults.js";
import type { FaultJson } from "../../core/client/faults.js";
import { PanelbenchFault as Fault } from "../../core/generated/service.js";
import { isRun } from "../record/any-record.js";
import type { AnyRecord } from "../record/any-record.js";
import type { RunRecord } from "../record/run-record.js";
import { capitalised, causePartsOf, sentence } from "./cause-parts.js";
import { brokenOf, powerUpsOf, splitByFault } from "./consequences.js";
import type { Split } from "./consequences.js";
import { faultNumberOf, traitsOf } from "./fault-traits.js";
import type { FaultTraits } from "./fault-traits.js";
import { findingCause, findingHeadline } from "./finding-text.js";

export interface Explanation {
  /** A few words for a heading or a banner read from a metre away, such as "VLED short circuit", "Wrong VDD supply", "T4 too short". Undefined for a pass. */
  headline: string | undefined;
  /** The first cause as one whole sentence with its figures, without advice. Undefined for a pass. */
  cause: string | undefined;
  /** What the jig did about it, or what it means: "The jig cut the power to protect the panel.", "The panel was never powered, so it was not judged." */
  effect: string | undefined;
  /** Broken checks that follow from the cause. */
  consequences: Check[];
  /** The other broken checks, failures first, earliest first. */
  findings: Check[];
  /** The cause is the first of the findings, and not something that stopped the run. */
  isFinding: boolean;
  /** The outcome says nothing about the panel: it was never powered, the jig failed, or the run was interrupted. */
  isUnjudged: boolean;
  /** Advice, lines that stayed on, and a simulated fault, each a sentence. */
  notes: string[];
  /** The firmware's own lines about its crash. */
  log: string | undefined;
}

const NEVER_POWERED = "The panel was never powered, so it was not judged.";
const NOT_STARTED = "The panel was never powered in this run, so it was not judged.";
const JIG_PROBLEM = "This is a problem of the jig, and no verdict on the panel.";
const INTERRUPTED = "The run did not reach its end, so it is no verdict on the panel.";

const EARLIER_FAULT = /^a fault was latched before this run/;
const UNMET_DEMAND = /^the plan demands what/;
const OTHER_MODEL = /^the attached panel is not the profile's/;
const REBOOT = /^the jig has rebooted/;

/** For the causes that come with no fault. */
const HEADLINES: [RegExp, string][] = [
  [EARLIER_FAULT, "Earlier fault still latched"],
  [UNMET_DEMAND, "Jig lacks a part"],
  [/^the jig did not answer/, "Jig not answering"],
  [/^the jig did not serve the EDID/, "EDID not served properly"],
  [/^the jig's hot-plug detect/, "Hot-plug detect failed"],
  [/^the jig noticed nothing/, "Simulated fault not noticed"],
  [/^the panel did not come up/, "Panel did not come up"],
  [/^no EDID ROM answered/, "No panel found"],
  [/^not measured: /, "Limits not measured"],
  [/^nothing measured: /, "Nothing measured"],
  [/^inconclusive, /, "Inconclusive"],
  [/^incomplete, /, "Incomplete, and outside a limit"],
];
const PLAIN_HEADLINES = { fail: "Panel failed", error: "Jig problem", aborted: "Interrupted" };

export function explanationOf(record: AnyRecord): Explanation {
  const { outcome, checks, timing } = record;
  const run = isRun(record) ? record : undefined;
  const { first, log, ...parts } = causePartsOf(record.cause ?? outcome, run?.fault);
  // Older records give a simulated jig the advice for a real one.
  const notes = parts.notes.filter(
    (note) => run?.jig.kind === "port" || !note.includes("--clear-fault"),
  );
  const findings = brokenOf(checks);
  const plain = { consequences: [], findings, isFinding: false, isUnjudged: false, notes, log };
  if (outcome === "pass")
    return { ...plain, headline: undefined, cause: undefined, effect: undefined };

  const [finding] = findings;
  if (first.startsWith("broken: ") && finding) {
    const more = findings.filter(({ verdict }) => verdict === "fail").length - 1;
    const headline = findingHeadline(finding) + (more > 0 ? `, and ${more} more` : "");
    const words = { headline: capitalised(headline), cause: sentence(findingCause(finding)) };
    return { ...plain, ...words, effect: undefined, isFinding: true };
  }

  const traits = run && stopTraitsOf(run, first, log);
  const split = traits && splitByFault(checks, timing, traits, leastCycleOf(run));
  // The jig's failure to serve the EDID, or to hot-plug, names the checks that show it.
  const named = findings.filter(({ name }) => outcome === "error" && first.includes(name));
  const unpowered = run && unpoweredText(run, first, traits);
  const isEarlier = EARLIER_FAULT.test(first);
  const effects = [
    unpowered ?? (split && !isEarlier && shutdownText(traits, split, wasPowered(run))),
    // An earlier fault may well have been a panel's.
    outcome === "error" &&
      !isEarlier &&
      (unpowered ? "This is a problem of the jig." : JIG_PROBLEM),
    outcome === "aborted" && INTERRUPTED,
  ];
  // A fault of the jig is still worth its name, whenever it was latched.
  const isOtherPanels = isEarlier && !(run?.fault && isJigFault(faultNumberOf(run.fault)));
  const known = HEADLINES.find(([pattern]) => pattern.test(first))?.[1];
  return {
    ...plain,
    consequences: split?.consequences ?? named,
    findings: split?.findings ?? findings.filter((check) => !named.includes(check)),
    headline: (isOtherPanels ? known : (traits?.headline ?? known)) ?? PLAIN_HEADLINES[outcome],
    cause: sentence(first === "interrupted" ? "the run was interrupted" : first),
    effect: effects.filter(Boolean).join(" ") || undefined,
    isUnjudged: unpowered !== undefined || outcome !== "fail",
  };
}

/** The same rule for one live cycle that has no record: splits its broken checks, given the fault that the jig latched in it. */
export function splitBreaches(
  checks: readonly Check[],
  timing: Timing | undefined,
  fault: FaultJson | undefined,
): Pick<Explanation, "effect" | "consequences" | "findings"> {
  if (!fault) return { effect: undefined, consequences: [], findings: brokenOf(checks) };
  const number = faultNumberOf(fault);
  const traits = traitsOf(number);
  const split = splitByFault(checks, timing, traits);
  const effects = [
    shutdownText(traits, split, powerUpsOf(checks, timing) > 0),
    isJigFault(number) && JIG_PROBLEM,
  ];
  const { consequences, findings } = split;
  return { effect: effects.filter(Boolean).join(" "), consequences, findings };
}

/** A bare controller that restarts has no fault to tell, and a plan's `identify` step latches none. */
function stopTraitsOf(
  { fault }: RunRecord,
  cause: string,
  crashLog: string | undefined,
): FaultTraits | undefined {
  if (OTHER_MODEL.test(cause)) return traitsOf(Fault.WrongPanel);
  const [words = ""] = fault?.text.split(/; | \(/) ?? [];
  if (fault && cause.includes(words)) return traitsOf(faultNumberOf(fault));
  if (crashLog) return traitsOf(Fault.ControllerStopped);
  return REBOOT.test(cause) ? traitsOf(Fault.ControllerReset) : undefined;
}

function shutdownText(
  { shutdown }: FaultTraits,
  { showsCut }: Split,
  wasPowered: boolean,
): string | undefined {
  if (shutdown === "refusal")
    return wasPowered
      ? "The panel had already been powered. The jig kept it off from then on."
      : "The jig refused to power the panel.";
  if (shutdown === "stays-up") return "The panel may still have this voltage.";
  if (shutdown === "drop")
    return showsCut ? "The panel lost its power at once, without its sequence." : undefined;
  return shutdown === "cut" || showsCut
    ? "The jig cut the power to protect the panel, without waiting for the power-down sequence."
    : "The jig switched the panel off to protect it.";
}

/** Silence is no proof: a jig that hangs takes its log with it. */
function unpoweredText(
  run: RunRecord,
  cause: string,
  traits: FaultTraits | undefined,
): string | undefined {
  if (wasPowered(run)) return undefined;
  if (run.evidence === "none" || EARLIER_FAULT.test(cause) || UNMET_DEMAND.test(cause))
    return NOT_STARTED;
  const { entries, omitted } = run.events;
  const isLogWhole =
    omitted === 0 &&
    (run.fault ? entries.some(({ text }) => text.startsWith("fault: ")) : entries.length > 0);
  const isRefusal = traits?.shutdown === "refusal" || cause.startsWith("no EDID ROM answered");
  return isRefusal && isLogWhole ? NEVER_POWERED : undefined;
}

function wasPowered(run: RunRecord): boolean {
  return loggedPowerUpsOf(run) > 0 || powerUpsOf(run.checks, run.timing) > 0;
}

/** A plan's cycle may hold several power-ups, and the record keeps only the first events. */
function leastCycleOf(run: RunRecord): number {
  const { completed } = run.cycles;
  return Math.max(loggedPowerUpsOf(run), completed > 0 && wasPowered(run) ? completed + 1 : 0);
}

/** On a jig that was used before, the log of a run starts with the run. */
function loggedPowerUpsOf({ events }: RunRecord): number {
  return events.entries.filter(({ text }) => text === "VDD on").length;
}
