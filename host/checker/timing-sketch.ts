/** Keeps one cycle of a trace for drawing: the first that broke a rule on timing, or else the fullest. */
import { RAILS } from "../../core/profile/edges.js";
import type { Level, RailName } from "../../core/profile/edges.js";
import { NS_PER_MS } from "../../core/trace/trace.js";
import type { LevelChange } from "./edge-finder.js";
import { RailSketch } from "./rail-sketch.js";
import type { RailPoint } from "./rail-sketch.js";

/** One measurement of a gap. Its second edge lies before its first if they came in the wrong order. */
export interface Span {
  /** Its check's index, which is the gap's in the profile. A capture's joined gaps follow those. */
  gap: number;
  fromMs: number;
  toMs: number;
}

export interface Timing {
  cycle: number;
  /** Each level that the trace has, as it stood before the first of the edges. */
  start: Partial<Record<Level, boolean>>;
  edges: { atMs: number; level: Level; high: boolean }[];
  /** A cycle may have more edges than are kept. */
  omittedEdges: number;
  spans: Span[];
  rails: Partial<Record<RailName, RailPoint[]>>;
}

const MAX_EDGES = 120;
/** Of the rails, beyond the first and the last edge. */
const RAIL_MARGIN_MS = 20;

/** From VDD's rise. The edges before that belong to the cycle before, and only start the off time. */
export function cycleEdgesOf({ edges }: Timing): Timing["edges"] {
  const first = edges.findLastIndex(({ level, high }) => level === "VDD>10" && high);
  return edges.slice(Math.max(0, first));
}

export class TimingSketch {
  private readonly levels: Timing["start"] = {};
  private readonly rails = { VDD: new RailSketch(), VLED: new RailSketch() };
  private current = this.blank(0);
  /** An off time starts in the cycle before the one that it is counted in. */
  private previous: Timing | undefined;
  private kept: Timing | undefined;
  private keptIsBroken = false;

  sample(rail: RailName, timeNs: number, volts: number, fullVolts: number): void {
    const sketch = rail === "VDD" ? this.rails.VDD : this.rails.VLED;
    if (!this.keptIsBroken) sketch.add(timeNs / NS_PER_MS, volts, fullVolts);
  }

  see({ timeNs, level, high, initial }: LevelChange): void {
    const { current } = this;
    this.levels[level] = high;
    if (initial) current.start[level] = high;
    else if (current.edges.length >= MAX_EDGES) current.omittedEdges++;
    else current.edges.push({ atMs: timeNs / NS_PER_MS, level, high });
  }

  span(gap: number, fromNs: number, toNs: number): void {
    const { current } = this;
    if (current.edges.length < MAX_EDGES)
      current.spans.push({ gap, fromMs: fromNs / NS_PER_MS, toMs: toNs / NS_PER_MS });
  }

  /** Call before the edge that starts the next cycle, and at the end. */
  endCycle(isBroken: boolean): void {
    const { current, kept } = this;
    const isFuller = current.spans.length > (kept?.spans.length ?? 0);
    const isFirst = !kept && current.edges.length > 0;
    if (!this.keptIsBroken && (isBroken || isFuller || isFirst)) {
      this.kept = this.completed();
      this.keptIsBroken = isBroken;
    }
    const beforeMs = (current.edges[0]?.atMs ?? -Infinity) - RAIL_MARGIN_MS;
    for (const rail of RAILS) this.rails[rail].dropBefore(beforeMs);
    this.previous = current;
    this.current = this.blank(current.cycle + 1);
  }

  /** For a trace that starts powered. */
  startInCycleOne(): void {
    this.current.cycle = 1;
  }

  result(): Timing | undefined {
    return this.kept;
  }

  private completed(): Timing {
    const { current, previous } = this;
    const firstMs = Math.min(...current.spans.map(({ fromMs }) => fromMs));
    // From the start of the ramp, if a span starts at its end.
    const earlier = previous?.edges ?? [];
    let from = earlier.findIndex(({ atMs }) => atMs >= firstMs);
    const ramp = earlier[from]?.level.replace(">10", ">90");
    if (from > 0 && earlier[from - 1]?.level === ramp) from--;
    const lead = from < 0 ? [] : earlier.slice(from);
    const start = { ...current.start };
    for (const { level, high } of lead.toReversed()) start[level] = !high;

    const edges = [...lead, ...current.edges];
    const [fromMs, toMs] = [edges[0]?.atMs ?? 0, edges.at(-1)?.atMs ?? 0];
    const rails: Timing["rails"] = {};
    for (const rail of RAILS) {
      const points = this.rails[rail].between(fromMs - RAIL_MARGIN_MS, toMs + RAIL_MARGIN_MS);
      if (points.length > 0) rails[rail] = points;
    }
    return { ...current, start, edges, rails };
  }

  private blank(cycle: number): Timing {
    return { cycle, start: { ...this.levels }, edges: [], omittedEdges: 0, spans: [], rails: {} };
  }
}
