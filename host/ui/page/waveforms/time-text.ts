/** Times and values as the viewer prints them. */
import { NS_PER_MS } from "../../../../core/trace/trace.js";

const UNITS = [
  ["s", 1e9],
  ["ms", 1e6],
  ["µs", 1e3],
  ["ns", 1],
] as const;
/** From this step on, the axis is in seconds. */
const COARSE_NS = 1e8;

export function durationText(ns: number): string {
  const [unit, size] = UNITS.find(([, size]) => Math.abs(ns) >= size) ?? UNITS[3];
  return `${Number((ns / size).toPrecision(6))} ${unit}`;
}

/** With as many places as tell one tick from the next. */
export function tickText(ns: number, stepNs: number): string {
  const [unit, size] = UNITS[stepNs >= COARSE_NS ? 0 : 1];
  const places = Math.max(0, Math.ceil(Math.log10(size / stepNs) - 1e-9));
  return `${(ns / size).toFixed(places)} ${unit}`;
}

export function valueText(value: number | null | undefined, unit = ""): string {
  return typeof value === "number" ? `${Number(value.toPrecision(4))} ${unit}`.trim() : "–";
}

export const toMs = (ns: number): number => Math.round(ns) / NS_PER_MS;
export const toNs = (ms: number): number => Math.round(ms * NS_PER_MS);
