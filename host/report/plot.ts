/** One line over time, with its limits. */
import { markup } from "./markup.js";
import type { Markup } from "./markup.js";

export interface Plot {
  title: string;
  /** Milliseconds and values, in runs that are not joined to one another. */
  runs: (readonly [number, number])[][];
  /** Drawn as dashed lines, each with its words `at` a share of the width. */
  marks: { value: number; words: string; at?: number }[];
  /** A quarter of the page's width, not a half. */
  isSmall?: boolean;
  hasDots?: boolean;
}

const FRAME = { left: 40, right: 12, top: 8, bottom: 22 };
const HEIGHT = 150;
const MARK_ROOM = 20;

export function plot({ title, runs, marks, isSmall = false, hasDots = false }: Plot): Markup {
  const width = isSmall ? 250 : 510;
  const points = runs.flat();
  const timesMs = points.map(([ms]) => ms);
  const values = [0, ...points.map(([, value]) => value), ...marks.map(({ value }) => value)];
  const [startMs, endMs] = [Math.min(...timesMs), Math.max(...timesMs)];
  const [least, most] = [Math.min(...values), 1.12 * Math.max(...values) || 1];
  const spanMs = endMs - startMs || 1;
  const x = (ms: number): number => FRAME.left + (ms / spanMs) * (width - FRAME.left - FRAME.right);
  const bottomY = HEIGHT - FRAME.bottom;
  const y = (value: number): number =>
    bottomY - ((value - least) / (most - least)) * (bottomY - FRAME.top);
  const [unit, unitMs] =
    spanMs > 600_000 ? ["min", 60_000] : spanMs > 6000 ? ["s", 1000] : ["ms", 1];

  const grid = ticks(least, most, 4).map(
    (value) =>
      markup`<path class="grid" d="M${FRAME.left} ${y(value)} H${x(spanMs)}"/><text class="y" x="${FRAME.left - 5}" y="${y(value) + 3.5}">${value}</text>`,
  );
  const axis = ticks(0, spanMs / unitMs, isSmall ? 4 : 7).map(
    (time) =>
      markup`<path class="grid" d="M${x(time * unitMs)} ${bottomY} v4"/><text class="x" x="${x(time * unitMs)}" y="${bottomY + 16}">${time}</text>`,
  );
  const limits = marks.map(({ value, words, at = 0.5 }) => {
    const isCrowded = marks.some(
      (other) => other.value > value && y(value) - y(other.value) < MARK_ROOM,
    );
    return markup`<path class="mark" d="M${FRAME.left} ${y(value)} H${x(spanMs)}"/><text class="mark" x="${x(at * spanMs)}" y="${y(value) + (isCrowded ? 11 : -3)}">${words}</text>`;
  });
  const lines = runs.map((run) => {
    const placed = run.map(([ms, value]) => [x(ms - startMs), y(value)] as const);
    const path = placed.map((point) => point.map((one) => one.toFixed(1)).join(",")).join(" ");
    const dots =
      hasDots && placed.map(([cx, cy]) => markup`<circle cx="${cx}" cy="${cy}" r="1.7"/>`);
    return markup`<polyline points="${path}"/>${dots}`;
  });
  return markup`<figure class="plot${isSmall && " small"}"><figcaption>${title}; time in ${unit}</figcaption>
<svg viewBox="0 0 ${width} ${HEIGHT}" role="img" aria-label="${title}">${grid}${axis}${lines}${limits}</svg></figure>\n`;
}

/** Round values, about so many. */
export function ticks(least: number, most: number, count: number): number[] {
  const rough = (most - least) / count;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade >= 0.8 * rough) ?? 10);
  const first = Math.ceil(least / step);
  return Array.from(
    { length: Math.floor(most / step) - first + 1 },
    (_, at) => (first + at) * step,
  );
}
