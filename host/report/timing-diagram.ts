/** Draws one measured cycle as a datasheet draws the ideal one. */
import type { Check } from "../checker/check.js";
import type { Timing } from "../checker/timing-sketch.js";
import { isRail } from "../../core/profile/edges.js";
import type { Profile } from "../../core/profile/schema.js";
import { markup } from "./markup.js";
import type { Markup } from "./markup.js";
import { spanAttribute } from "./span-attribute.js";
import { layoutOf, LEFT_X, ROW_HEIGHT, shareOf } from "./timing-layout.js";
import type { Dimension, Room, Row } from "./timing-layout.js";

const SLOPE = 4;
const PULSE = 7;
const HEAD = { length: 7, half: 2.5 };

/** From the latest edge to the pen. */
const PEN_LEAD = 24;

/** For a cycle that is drawn as it happens. */
export interface Growing {
  room: Room;
  isOver: boolean;
}

export function timingDiagram(
  timing: Timing,
  checks: readonly Check[],
  profile: Profile,
  growing?: Growing,
): Markup {
  const { width, height, rows, dimensions, omittedEdges } = layoutOf(
    timing,
    checks,
    profile,
    growing?.room,
  );
  const hasPen = growing !== undefined && !growing.isOver;
  const latestX = Math.max(LEFT_X, ...rows.map(({ edges }) => edges.at(-1)?.x ?? 0));
  const endX = hasPen ? latestX + PEN_LEAD : width - 4;
  return markup`<figure class="timing">
<svg viewBox="0 0 ${width} ${height}" role="img" aria-label="Timing diagram of cycle ${timing.cycle}. The table of gaps has the same figures.">
${dimensions.map((one) => extensionLines(one, rows))}
${rows.map((row) => waveform(row, endX))}${hasPen && markup`<path class="pen" d="M${endX} 0 V${height}"/>`}
${dimensions.map((one) => arrow(one, growing !== undefined))}
</svg>
<figcaption>Cycle ${timing.cycle} as measured, in ms, and not to scale. Below each arrow is the margin to the gap's nearer limit.
Dashed arrows are cautions. Rails are timed at 10&#160;% and 90&#160;%.${omittedEdges > 0 && ` ${omittedEdges} more edges are not drawn.`}</figcaption>
</figure>`;
}

function heightOf({ y }: Row, share: number): number {
  return y - share * ROW_HEIGHT;
}

function waveform(row: Row, endX: number): Markup {
  const { wire, y } = row;
  const path = (points: [x: number, share: number][]): string =>
    points.map(([x, share]) => `${x.toFixed(1)},${heightOf(row, share).toFixed(1)}`).join(" ");
  const shapes = isRail(wire)
    ? markup`<polyline class="wave" points="${path(railPoints(row, endX))}"/>`
    : wire === "VIDEO"
      ? videoBands(row, endX)
      : markup`<polyline class="wave" points="${path(signalPoints(row, endX))}"/>`;
  return markup`<text class="name" x="${LEFT_X - 12}" y="${y - ROW_HEIGHT / 2 + 4}">${wire}</text>${shapes}\n`;
}

function railPoints({ startShare, edges }: Row, endX: number): [number, number][] {
  const points: [number, number][] = [[LEFT_X, startShare]];
  for (const { x, level, high } of edges) {
    const share = shareOf(level);
    const [nearest, leavesIt] = [Math.round(share), share < 0.5 === high];
    if (leavesIt) points.push([x - SLOPE, nearest], [x, share]);
    else points.push([x, share], [x + SLOPE, nearest]);
  }
  return [...points, [endX, points.at(-1)?.[1] ?? 0]];
}

/** From where to where it is high. */
function highsOf({ startShare, edges }: Row, endX: number): [number, number][] {
  const xs = [...(startShare > 0 ? [LEFT_X] : []), ...edges.map(({ x }) => x)];
  return xs.flatMap((x, at): [number, number][] => (at % 2 ? [] : [[x, xs[at + 1] ?? endX]]));
}

function signalPoints(row: Row, endX: number): [number, number][] {
  const points: [number, number][] = row.startShare > 0 ? [] : [[LEFT_X, 0]];
  for (const [from, to] of highsOf(row, endX)) {
    // The pulses only stand for PWM: their number and width mean nothing.
    const pieces = row.wire === "PWM" ? 2 * Math.floor((to - from) / PULSE / 2) + 1 : 1;
    if (from > LEFT_X) points.push([from, 0]);
    for (let at = 0; at < pieces; at++) {
      const xAt = (piece: number): number => from + ((to - from) * piece) / pieces;
      points.push([xAt(at), 1 - (at % 2)], [xAt(at + 1), 1 - (at % 2)]);
    }
    if (to < endX) points.push([to, 0]);
  }
  return [...points, [endX, points.at(-1)?.[1] ?? 0]];
}

function videoBands(row: Row, endX: number): Markup {
  const [low, middle, top] = [0, 0.5, 1].map((share) => heightOf(row, share));
  const bands = highsOf(row, endX).map(([from, to]) => {
    const slope = Math.min(2 * SLOPE, (to - from) / 2);
    const endSlope = to < endX ? slope : 0;
    return markup`<path class="wave band" d="M${from} ${middle} L${from + slope} ${top} H${to - endSlope} L${to} ${middle} L${to - endSlope} ${low} H${from + slope} Z"/>${
      to - from > 90 &&
      markup`<text class="valid" x="${(from + to) / 2}" y="${(middle ?? 0) + 4}">video on</text>`
    }`;
  });
  return markup`<path class="wave" d="M${LEFT_X} ${middle} H${endX}"/>${bands}`;
}

function extensionLines({ ends, y }: Dimension, rows: readonly Row[]): Markup[] {
  return ends.flatMap(({ x, row: index, share }) => {
    const row = rows[index];
    if (!row) return [];
    const fromY = heightOf(row, share);
    return markup`<path class="extension" d="M${x} ${fromY} V${y + (y > fromY ? 5 : -5)}"/><circle class="point" cx="${x}" cy="${fromY}" r="2.6"/>`;
  });
}

function arrow(
  { ends, y, label, value, margin, look, title, span }: Dimension,
  ticksPass: boolean,
): Markup {
  const [left = 0, right = 0] = ends.map(({ x }) => x).sort((a, b) => a - b);
  const middle = (left + right) / 2;
  const head = (x: number, way: number): Markup =>
    markup`M${x} ${y} l${way * HEAD.length} ${-HEAD.half} v${2 * HEAD.half} z`;
  const isBroken = look === "fail" || look === "warn";
  return markup`<g class="gap ${look}"${spanAttribute(span)}><title>${title}</title><path class="shaft" d="M${left} ${y} H${right}"/><path class="heads" d="${head(left, 1)} ${head(right, -1)}"/>
<text x="${middle}" y="${y - 5}"><tspan class="label">${label}</tspan> ${value}</text><text class="margin" x="${middle}" y="${y + 12.5}">${margin}${isBroken ? ` ${look.toUpperCase()}` : ticksPass && markup` <tspan class="kept">✓</tspan>`}</text></g>\n`;
}
