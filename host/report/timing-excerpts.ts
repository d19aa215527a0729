/** Stands in for the excerpts in a stored record that has none, as far as its one cycle of timing goes. */
import { ExcerptSet, findingsOf } from "../checker/excerpt/excerpt-set.js";
import type { Excerpt, WaveformKind } from "../checker/excerpt/excerpt.js";
import type { Timing } from "../checker/timing-sketch.js";
import { isRail } from "../../core/profile/edges.js";
import type { AnyRecord } from "../record/any-record.js";
import { CONNECTOR_WIRES, NS_PER_MS } from "../../core/trace/trace.js";
import type { ConnectorWire } from "../../core/trace/trace.js";

/** As far as the timing has the rails beyond its edges. */
const MARGIN_MS = 20;

/** Only of gaps, whose edges the timing has exactly. Its rails may have lost a glitch. */
export function excerptsOfTiming({ timing, checks, evidence }: AnyRecord): Excerpt[] {
  const [first, last] = [timing?.edges[0], timing?.edges.at(-1)];
  if (!timing || !first || !last || timing.omittedEdges > 0 || evidence === "event-log") return [];
  const [fromMs, toMs] = [first.atMs - MARGIN_MS, last.atMs + MARGIN_MS];
  const findings = findingsOf(checks).filter(
    ({ check }) => check.gap && check.firstBreach?.cycle === timing.cycle,
  );
  const excerpts = new ExcerptSet(
    Object.fromEntries(
      CONNECTOR_WIRES.map((wire) => {
        const kind = kindOf(wire, timing);
        return [wire, { kind, rampSampleNs: kind === "volts" ? Infinity : 0 }];
      }),
    ),
  );
  for (const builder of excerpts.start(findings, { fromMs, toMs, sampleMs: 0 }))
    for (const [ms, value] of pointsOf(builder.wire, timing, fromMs))
      builder.add(ms * NS_PER_MS, value);
  return excerpts.finish(checks, () => toMs * NS_PER_MS).excerpts ?? [];
}

function kindOf(wire: ConnectorWire, { rails }: Timing): WaveformKind {
  if (isRail(wire) && rails[wire]) return "volts";
  return wire === "PWM" ? "envelope" : "level";
}

function pointsOf(wire: ConnectorWire, timing: Timing, startMs: number): [number, number][] {
  const volts = isRail(wire) ? timing.rails[wire] : undefined;
  const own = isRail(wire) ? (`${wire}>10` as const) : wire;
  const edges = timing.edges.filter(({ level }) => level === own);
  return (
    volts ?? [
      [startMs, Number(timing.start[own])],
      ...edges.map(({ atMs, high }): [number, number] => [atMs, Number(high)]),
    ]
  );
}
