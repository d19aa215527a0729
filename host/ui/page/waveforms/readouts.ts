/** The text around a plot: the lanes' names and scales, their values at the cursors, and the cursors' lines. */
import type { Span } from "../../waveform-store/window.js";
import { LANE_HEIGHT } from "./lane-layout.js";
import type { LaneLayout } from "./lane-layout.js";
import { durationText, toMs, valueText } from "./time-text.js";

export type Cursors = [a: number | undefined, b: number | undefined];

const NAMES = ["A", "B"];

/** `cursors` are those for which the lanes have values. */
export function showLanes(
  list: HTMLElement,
  { lanes, transfersTop, height }: LaneLayout,
  cursors: Cursors,
): void {
  const row = (name: string, rowHeight: number, scale = "", values = ""): HTMLElement => {
    const item = document.createElement("li");
    const part = (tag: string, textContent: string): HTMLElement =>
      Object.assign(document.createElement(tag), { textContent });
    item.append(part("b", name), " ", part("small", scale), " ", part("span", values));
    item.title = name;
    item.style.height = `${rowHeight}px`;
    return item;
  };
  const names = NAMES.filter((_, at) => cursors[at] !== undefined);
  const rows = lanes.map(({ lane: { name, kind, unit, atCursors, range }, height }) => {
    const [least, most] = range;
    const scale = kind === "analogue" ? `${valueText(least)} to ${valueText(most, unit)}` : "";
    const values = atCursors.map((value, at) => `${names[at]}\u00a0${valueText(value)}`);
    return row(name, height, scale, values.join(" "));
  });
  list.replaceChildren(
    ...rows,
    ...(height > transfersTop ? [row("DDC", LANE_HEIGHT.transfers)] : []),
  );
}

export function showCursors(root: HTMLElement, cursors: Cursors, { fromNs, toNs }: Span): void {
  const [lines, fields] = [
    root.querySelectorAll<HTMLElement>(".cursor"),
    root.querySelectorAll("input"),
  ];
  cursors.forEach((timeNs, at) => {
    const [line, field] = [lines[at] as HTMLElement, fields[at] as HTMLInputElement];
    const share = ((timeNs ?? NaN) - fromNs) / (toNs - fromNs);
    line.hidden = !(share >= 0 && share <= 1);
    if (!line.hidden) line.style.left = `${100 * share}%`;
    if (field !== document.activeElement)
      field.value = timeNs === undefined ? "" : String(toMs(timeNs));
  });
  const [a, b] = cursors;
  const words = a === undefined || b === undefined ? "" : `B − A = ${durationText(b - a)}`;
  const rate =
    a !== undefined && b !== undefined && a !== b
      ? ` (${valueText(1e9 / Math.abs(b - a), "Hz")})`
      : "";
  const output = root.querySelector("output") as HTMLElement;
  if (output.textContent !== words + rate) output.textContent = words + rate;
}
