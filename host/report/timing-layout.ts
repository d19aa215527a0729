/** Where the timing diagram has each edge and each gap. As in a datasheet, time is not to scale. */
import { wireOfLevel, wiresInOrder } from "../../core/trace/wires.js";
import type { TimeSpan } from "../checker/breach-span.js";
import type { Check } from "../checker/check.js";
import type { Span, Timing } from "../checker/timing-sketch.js";
import { EDGES } from "../../core/profile/edges.js";
import type { EdgeName, Level } from "../../core/profile/edges.js";
import type { Profile } from "../../core/profile/schema.js";
import type { ConnectorWire } from "../../core/trace/trace.js";
import { figureText, labelOf, marginOf, signedText } from "./check-text.js";

export interface PlacedEdge {
  x: number;
  atMs: number;
  level: Level;
  high: boolean;
}

export interface Row {
  wire: ConnectorWire;
  /** Of its low level. */
  y: number;
  /** How far up it is at the left, from 0 to 1. */
  startShare: number;
  edges: PlacedEdge[];
}

export interface Dimension {
  /** Where each end is on its waveform. */
  ends: { x: number; row: number; share: number }[];
  y: number;
  label: string;
  value: string;
  margin: string;
  look: "limit" | "caution" | "fail" | "warn";
  title: string;
  span: TimeSpan;
}

/** What a whole cycle takes. One that is drawn as it grows keeps to it, so that nothing moves. */
export interface Room {
  stretch: number;
  /** Below each row. */
  lanes: number[];
}

export interface Layout {
  room: Room;
  width: number;
  height: number;
  rows: Row[];
  dimensions: Dimension[];
  omittedEdges: number;
}

export const LEFT_X = 72;
export const ROW_HEIGHT = 30;
const LEAST_WIDTH = 1040;
const STEP = { ramp: 48, usual: 54, rest: 72, end: 30 };
const LANE_HEIGHT = 34;
const ROW_ROOM = 12;
const CHAR_WIDTH = 6.3;
const MOST_EDGES = 32;
const MOST_STRETCH = 2.5;

/** How far up its waveform a level's edge is. */
export function shareOf(level: Level): number {
  return Number(level.split(">")[1] ?? 50) / 100;
}

export function layoutOf(
  timing: Timing,
  checks: readonly Check[],
  profile: Profile,
  room?: Room,
): Layout {
  const { start, shown } = windowOf(timing, checks);
  const { edges, width, stretch } = place(shown, room?.stretch ?? MOST_STRETCH);
  const levels = [...(Object.keys(start) as Level[]), ...edges.map(({ level }) => level)];
  const rows = wiresInOrder(profile)
    .filter((wire) => levels.some((level) => wireOfLevel(level) === wire))
    .map((wire) => {
      const states = Object.entries(start).filter(
        ([level]) => wireOfLevel(level as Level) === wire,
      );
      const startShare = states.filter(([, high]) => high).length / (states.length || 1);
      return {
        wire,
        y: 0,
        startShare,
        edges: edges.filter(({ level }) => wireOfLevel(level) === wire),
      };
    });
  const isFromStart = shown[0] === timing.edges[0];
  const dimensions = timing.spans.flatMap((span) => {
    const check = checks[span.gap];
    return (check && dimensionOf(span, check, labelOf(check, checks), rows, isFromStart)) ?? [];
  });
  const omittedEdges = timing.omittedEdges + timing.edges.length - shown.length;
  const { height, lanes } = stack(rows, dimensions, room?.lanes ?? []);
  return { room: { stretch, lanes }, width, height, rows, dimensions, omittedEdges };
}

/** A cycle with too many edges is drawn up to a little after its first broken gap. */
function windowOf(
  { start, edges, spans }: Timing,
  checks: readonly Check[],
): { start: Timing["start"]; shown: Timing["edges"] } {
  const broken = spans.find(({ gap, fromMs, toMs }) => {
    const check = checks[gap];
    return check?.verdict === "fail" && marginOf(toMs - fromMs, check) < 0;
  });
  const last = broken ? edges.findIndex(({ atMs }) => atMs >= broken.toMs) + 4 : 0;
  const first = Math.max(0, Math.min(last, edges.length) - MOST_EDGES);
  const levels = { ...start };
  for (const { level, high } of edges.slice(0, first)) levels[level] = high;
  return { start: levels, shown: edges.slice(first, first + MOST_EDGES) };
}

function place(
  shown: Timing["edges"],
  mostStretch: number,
): { edges: PlacedEdge[]; width: number; stretch: number } {
  let total = 0;
  const offsets = shown.map((edge, at) => {
    const before = shown[at - 1];
    if (before?.atMs === edge.atMs) return total;
    if (!before || before.high !== edge.high) return (total += before ? STEP.rest : STEP.usual);
    return (total +=
      wireOfLevel(before.level) === wireOfLevel(edge.level) ? STEP.ramp : STEP.usual);
  });
  const width = Math.max(LEAST_WIDTH, LEFT_X + total + STEP.end);
  const stretch = Math.min(mostStretch, (width - LEFT_X - STEP.end) / (total || 1));
  const edges = shown.map((edge, at) => ({ ...edge, x: LEFT_X + stretch * (offsets[at] ?? 0) }));
  return { edges, width, stretch };
}

function dimensionOf(
  { fromMs, toMs }: Span,
  check: Check,
  label: string,
  rows: readonly Row[],
  isFromStart: boolean,
): Dimension | undefined {
  const { gap, severity, verdict } = check;
  if (!gap || verdict === "not-measured") return undefined;
  const lengthMs = Number((toMs - fromMs).toFixed(6));
  const endAt = (name: EdgeName, atMs: number): Dimension["ends"][number] | undefined => {
    const { level, rising } = EDGES[name];
    const row = rows.findIndex(({ wire }) => wire === wireOfLevel(level));
    const edge = rows[row]?.edges.find(
      (one) => one.level === level && one.high === rising && Math.abs(one.atMs - atMs) < 0.001,
    );
    if (edge) return { x: edge.x, row, share: shareOf(level) };
    // An off time may count from the start of the trace.
    const isFirst = isFromStart && rows.every(({ edges }) => (edges[0]?.atMs ?? Infinity) > atMs);
    return isFirst && row >= 0 ? { x: LEFT_X, row, share: 0 } : undefined;
  };
  const [from, to] = [endAt(gap.from, fromMs), endAt(gap.to, toMs)];
  if (!from || !to) return undefined;
  const margin = marginOf(lengthMs, check);
  return {
    ends: [from, to],
    y: 0,
    label,
    value: figureText(lengthMs, check),
    margin: signedText(margin),
    look: margin < 0 && (verdict === "fail" || verdict === "warn") ? verdict : severity,
    title: check.name,
    span: { fromMs, toMs },
  };
}

/** Gives rows and dimensions their heights. A dimension goes next to the lower of its two rows. */
function stack(
  rows: readonly Row[],
  dimensions: readonly Dimension[],
  leastLanes: readonly number[],
): { height: number; lanes: number[] } {
  const bandOf = ({ ends }: Dimension): number => {
    const [upper = 0, lower = 0] = ends.map(({ row }) => row).sort((a, b) => a - b);
    return upper === lower ? lower : lower - 1;
  };
  const extentOf = ({ ends, label, value }: Dimension): [number, number] => {
    const [left = 0, right = 0] = ends.map(({ x }) => x).sort((a, b) => a - b);
    const overhang = Math.max(
      0,
      (`${label} ${value}`.length * CHAR_WIDTH - (right - left)) / 2 + 3,
    );
    return [left - overhang, right + overhang];
  };
  const size = (one: Dimension): number => extentOf(one)[1] - extentOf(one)[0];
  let y = ROW_ROOM;
  const counts = rows.map((row, band) => {
    row.y = y += ROW_HEIGHT;
    const lanes: [number, number][][] = [];
    const inBand = dimensions.filter((one) => bandOf(one) === band);
    for (const dimension of inBand.sort((a, b) => size(a) - size(b))) {
      const [left, right] = extentOf(dimension);
      let lane = lanes.findIndex((taken) => taken.every(([a, b]) => b <= left || a >= right));
      if (lane < 0) lane = lanes.push([]) - 1;
      lanes[lane]?.push([left, right]);
      dimension.y = y + (lane + 0.5) * LANE_HEIGHT + ROW_ROOM / 2;
    }
    const count = Math.max(lanes.length, leastLanes[band] ?? 0);
    y += count * LANE_HEIGHT + ROW_ROOM;
    return count;
  });
  return { height: y, lanes: counts };
}
