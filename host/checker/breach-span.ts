import type { Check } from "./check.js";

/** On the trace's clock. `toMs` lies before `fromMs` if a gap's edges came in the wrong order. */
export interface TimeSpan {
  fromMs: number;
  toMs: number;
}

/** The event log gives a ramp no value, only a cause that begins so. */
const LOGGED_RAMP = /^([\d.]+) ms from switching/;

/**
 * Where a check was first broken. For a gap, these are its two edges, or the one that came and the
 * time by which the other was due. For a state that lasted too long or too briefly, they are its
 * start and its end. Any other breach is a moment.
 */
export function breachSpanOf(check: Check): TimeSpan | undefined {
  const { gap, unit, min, max, firstBreach } = check;
  const { atMs, value, cause = "" } = firstBreach ?? {};
  if (atMs === undefined) return undefined;
  if (unit === "ms" && value !== undefined) {
    // A forbidden state is dated by its start, and all else by its end.
    const isForbidden = !gap && min === undefined;
    return isForbidden
      ? { fromMs: atMs, toMs: atMs + value }
      : { fromMs: atMs - value, toMs: atMs };
  }
  if (isOverdue(check)) return { fromMs: atMs, toMs: atMs + (max ?? 0) };
  return { fromMs: atMs - Number(LOGGED_RAMP.exec(cause)?.[1] ?? 0), toMs: atMs };
}

/** The gap's second edge did not come within its maximum. */
export function isOverdue({ gap, max, firstBreach }: Check): boolean {
  return gap !== undefined && (firstBreach?.cause?.endsWith(`within ${max} ms`) ?? false);
}
