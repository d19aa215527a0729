import type { Check } from "./check.js";

/** On the trace's clock. `toMs` lies before `fromMs` if a gap's edges came in the wrong order. */
export interface TimeSpan {
  fromMs: number;
  toMs: number;
}

/**
 * Where a check was first broken. For a gap, these are its two edges, or the one that came and the
 * time by which the other was due. Any other breach is a moment.
 */
export function breachSpanOf({ gap, max, firstBreach }: Check): TimeSpan | undefined {
  const { atMs, value, cause } = firstBreach ?? {};
  if (atMs === undefined) return undefined;
  if (gap && value !== undefined) return { fromMs: atMs - value, toMs: atMs };
  const isOverdue = gap && max !== undefined && cause?.endsWith(`within ${max} ms`);
  return { fromMs: atMs, toMs: isOverdue ? atMs + max : atMs };
}
