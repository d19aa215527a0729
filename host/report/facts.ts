/** What a record says beside its checks, in words. */
import { fromHex, problemOf } from "../../core/edid/blocks.js";
import { activeLowText } from "../../core/profile/gap-text.js";
import { isRun } from "../record/any-record.js";
import type { AnyRecord } from "../record/any-record.js";
import type { CaptureRecord } from "../record/capture-record.js";
import { EDID_ONLY_TEXT } from "../record/ddc-traffic.js";
import type { RunRecord } from "../record/run-record.js";
import { busText, edidSentences } from "./ddc-text.js";
import { marginText } from "./margin-text.js";

export const EVIDENCE_TEXT: Record<AnyRecord["evidence"], string> = {
  "simulated-wires": "the simulated wires",
  "recorded-wires": "the companion's recording of the wires",
  "event-log": "the firmware's own event log",
  capture: "a capture",
  readings: "a meter's readings",
  none: "none",
};

export const OUTSIDE_TEXT = "This run took the panel outside its datasheet on purpose.";

export function factsOf(record: AnyRecord): [name: string, value: string][] {
  const { serial, station, startedAt, profile, panelbenchVersion, nodeVersion } = record;
  const firmware = isRun(record) && record.jig.firmwareVersion;
  return [
    ["Serial", serial ?? "not given"],
    ["Panel", profile.id],
    ["Profile from", profile.source],
    ["Station", station],
    ["Started", `${startedAt.slice(0, 19).replace("T", " ")} UTC`],
    record.evidence === "readings"
      ? ["Readings", record.readings.file]
      : ["Duration", durationText(record.durationMs)],
    ["Evidence", EVIDENCE_TEXT[record.evidence]],
    ...(record.evidence === "capture" ? captureFacts(record) : []),
    ...(isRun(record) ? runFacts(record) : []),
    [
      "Versions",
      `panelbench ${panelbenchVersion}, ${firmware ? `firmware ${firmware}, ` : ""}Node ${nodeVersion}`,
    ],
  ];
}

/** What a reader must know to weigh the verdicts. */
export function remarksOf(record: AnyRecord): string[] {
  if (record.evidence === "readings") return record.readings.notes;
  const generic = record.checks.filter(({ gap }) => gap?.confidence === "generic").length;
  return [
    ...(record.evidence === "capture" ? captureRemarks(record) : runRemarks(record)),
    ...(generic > 0 ? [`${generic} gaps are generic, and not from this panel's datasheet.`] : []),
  ];
}

function captureRemarks({ capture, ddcTraffic }: CaptureRecord): string[] {
  return [...(ddcTraffic ? edidSentences(ddcTraffic) : []), ...capture.notes];
}

function runRemarks(record: RunRecord): string[] {
  const { evidence, unchecked, ddc, profile, margin } = record;
  const flaw = ddc && problemOf(fromHex(ddc.edidHex));
  return [
    record.clearedFault && `A fault from before this run was cleared: ${record.clearedFault.text}.`,
    ...unchecked.map((reason) => `Not checked: ${reason}.`),
    activeLowText(profile) || undefined,
    evidence === "recorded-wires" &&
      "These times and voltages are from the companion's recording of the wires.",
    evidence === "event-log" &&
      "These times are the firmware's own account, in whole milliseconds. No wire was measured.",
    ddc &&
      profile.link.type === "edp" &&
      "An eDP panel has no DDC pins: the EDID checks are of the jig and the source alone.",
    ...statisticsOf(record),
    flaw && `The EDID was served bad on purpose: ${flaw}.`,
    margin && marginText(margin),
    record.outsideDatasheet && OUTSIDE_TEXT,
  ].filter((remark) => typeof remark === "string");
}

/** Those of a run's remarks that need no attention. */
export function statisticsOf(record: AnyRecord): string[] {
  if (!isRun(record)) return [];
  const { stepExcessMs, stretchedPwmPeriods } = record;
  return [
    stepExcessMs &&
      `Each power-up step came ${stepExcessMs.mean.toFixed(2)} ms after its minimum on average.`,
    stretchedPwmPeriods > 0 &&
      `${stretchedPwmPeriods} PWM periods were stretched by a change of setting, and not judged.`,
  ].filter((remark) => typeof remark === "string");
}

/** A capture or a file of readings passes with whatever it shows, which may be little. */
export function caveatOf(record: AnyRecord): string | undefined {
  const { outcome, checks } = record;
  if (record.evidence === "capture" && record.capture.notes.includes(EDID_ONLY_TEXT))
    return EDID_ONLY_TEXT;
  const limits = checks.filter(({ severity }) => severity === "limit");
  const unseen = limits.filter(({ verdict }) => verdict === "not-measured").length;
  if (isRun(record) || outcome !== "pass" || unseen === 0) return undefined;
  return `This is a pass only of what was measured: ${unseen} of the ${limits.length} limits ${unseen === 1 ? "was" : "were"} not.`;
}

function captureFacts({ capture, cycles, ddcTraffic }: CaptureRecord): [string, string][] {
  const channels = capture.channels.map(({ wire, name }) =>
    wire === name ? name : `${wire} = ${name}`,
  );
  return [
    ["Capture", `${capture.file} (${capture.format})`],
    ["Channels", [...channels, ...(ddcTraffic ? [busText(ddcTraffic)] : [])].join(", ")],
    ["Cycles", String(cycles.seen)],
  ];
}

function runFacts({ jig, plan, cycles, outsideDatasheet }: RunRecord): [string, string][] {
  const place = {
    simulator: "simulated",
    "emulated-chip": "an emulated chip",
    devtools: "simulated, on the bus of devtools",
    port: jig.port,
  };
  const parts = [
    jig.companion && "companion",
    jig.monitors.length > 0 && `monitors on ${jig.monitors.join(" and ")}`,
    jig.isolator && "isolator",
  ].filter(Boolean);
  return [
    ["Jig", `${place[jig.kind]}${parts.length > 0 ? `, with ${parts.join(", ")}` : ""}`],
    ...(jig.circuit ? [["Circuit", jig.circuit.name] as [string, string]] : []),
    ...simulatedFacts(jig),
    ["Plan", `${plan.name}${outsideDatasheet ? ", outside the datasheet" : ""}`],
    ["Cycles", `${cycles.completed} of ${cycles.asked}`],
  ];
}

function simulatedFacts({ board, imperfections }: RunRecord["jig"]): [string, string][] {
  if (!imperfections) return [];
  const { adcNoise, adcOffset, riseNs, seed, uptimeDays } = imperfections;
  const adcs = `ADC noise ${adcNoise} and offset ${adcOffset} counts`;
  const uptime = uptimeDays > 0 ? `, uptime ${uptimeDays} days` : "";
  return [["Simulated parts", `${board}, ${adcs}, rise time ${riseNs} ns, seed ${seed}${uptime}`]];
}

function durationText(ms: number): string {
  if (ms < 120_000) return `${(ms / 1000).toFixed(ms < 1000 ? 3 : 1)} s`;
  const minutes = Math.round(ms / 60_000);
  return minutes < 120 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}
