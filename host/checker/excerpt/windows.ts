/** Chooses the stretch of time that shows each breach, and which breaches share one. */
import type { TimeSpan } from "../breach-span.js";
import type { Finding } from "../check.js";
import { marksOf } from "./breach-marks.js";

export interface Window extends TimeSpan {
  findings: Finding[];
}

export interface TraceExtent extends TimeSpan {
  /** 0 if the times are exact. */
  sampleMs: number;
}

/** On either side of what is marked, as a share of it. */
const MARGIN_SHARE = 0.25;
/** Of that margin. */
const CLEAR_SHARE = 0.1;
/** Enough for a pulse before the marked one, and a pulse after it. */
const MARGIN_PERIODS = 1.2;
const MOMENT_MS = 12;
const SHORTEST_MS = 0.01;
const FEWEST_SAMPLES = 20;
/** A shared window is at most this many times as long as any of its breaches would have had. */
const MOST_STRETCH = 3;
const MOST_SHARING = 5;

export function windowsOf(findings: readonly Finding[], trace: TraceExtent): Window[] {
  const own = findings.flatMap((finding) => windowOf(finding, trace) ?? []);
  const groups: Window[][] = [];
  for (const window of own.sort((one, other) => lengthOf(one) - lengthOf(other))) {
    const group = groups.find((members) => mayShare(members, window));
    if (group) group.push(window);
    else groups.push([window]);
  }
  return groups.map(joined);
}

function windowOf(finding: Finding, trace: TraceExtent): Window | undefined {
  const marks = marksOf(finding);
  if (!marks) return undefined;
  const { kind, fromMs, toMs, limitMs = toMs } = marks;
  if (kind === "level") return { fromMs: trace.fromMs, toMs: trace.toMs, findings: [finding] };
  const [firstMs, lastMs] = [Math.min(fromMs, toMs, limitMs), Math.max(fromMs, toMs, limitMs)];
  const leastMs = Math.max(
    kind === "moment" ? MOMENT_MS : SHORTEST_MS,
    FEWEST_SAMPLES * trace.sampleMs,
  );
  const marginMs = Math.max(
    MARGIN_SHARE * (lastMs - firstMs),
    (leastMs - (lastMs - firstMs)) / 2,
    kind === "pulse" ? MARGIN_PERIODS * ((finding.untilMs ?? fromMs) - fromMs) : 0,
  );
  // What follows a moment says more than what led to it.
  const afterMs = kind === "moment" ? Math.max(marginMs, MOMENT_MS) : marginMs;
  // Beyond the trace there is only enough room to keep a mark clear of the picture's border.
  const clearMs = CLEAR_SHARE * marginMs;
  return {
    fromMs: Math.min(firstMs - clearMs, Math.max(firstMs - marginMs, trace.fromMs)),
    toMs: Math.max(lastMs + clearMs, Math.min(lastMs + afterMs, trace.toMs)),
    findings: [finding],
  };
}

function mayShare(members: readonly Window[], window: Window): boolean {
  const all = [...members, window];
  const shortestMs = Math.min(...all.map(lengthOf));
  return all.length <= MOST_SHARING && lengthOf(joined(all)) <= MOST_STRETCH * shortestMs;
}

function joined(windows: readonly Window[]): Window {
  return {
    fromMs: Math.min(...windows.map(({ fromMs }) => fromMs)),
    toMs: Math.max(...windows.map(({ toMs }) => toMs)),
    findings: windows.flatMap(({ findings }) => findings),
  };
}

function lengthOf({ fromMs, toMs }: TimeSpan): number {
  return toMs - fromMs;
}
