import { EDGES } from "./edges.js";
import type { Gap, Profile } from "./schema.js";

export function gapSpanText(gap: Pick<Gap, "from" | "to">): string {
  return `${EDGES[gap.from].words} to ${EDGES[gap.to].words}`;
}

export function boundsText(min: number | undefined, max: number | undefined): string {
  if (max === undefined) return min === undefined ? "" : `>= ${min}`;
  return min === undefined ? `<= ${max}` : `${min}..${max}`;
}

/** Names a gap in an error, for example "T2 (VDD up to video on, 0..50 ms)". */
export function gapText(gap: Gap): string {
  const name = gap.label ?? `the ${gap.severity}`;
  return `${name} (${gapSpanText(gap)}, ${boundsText(gap.minMs, gap.maxMs)} ms)`;
}

/** Empty for a panel whose inputs are all active high. */
export function activeLowText({ backlight }: Profile): string {
  const lines = backlight?.activeLow ?? [];
  if (lines.length === 0) return "";
  return `${lines.join(" and ")} ${lines.length > 1 ? "are" : "is"} active low, so "high" here means active, and a duty is the active share.`;
}
