import type { EdgeName } from "./edges.js";
import type { Gap } from "./schema.js";

/** Says that time(later) - time(earlier) is at least `us`. A maximum is one that points backwards. */
interface Bound {
  earlier: number;
  later: number;
  us: number;
  gap?: Gap;
}

/**
 * Finds gaps that no timing of the cycle can meet together; none if there is such a timing.
 * They form a loop of bounds with a positive sum, which Bellman-Ford finds.
 */
export function findContradiction(cycle: readonly EdgeName[], gaps: readonly Gap[]): Gap[] {
  const bounds = boundsOf(cycle, gaps);
  const timesUs = cycle.map(() => 0);
  const pushedBy = new Map<number, Bound>();
  let lastPushed: number | undefined;
  for (let round = 0; round <= cycle.length; round++) {
    lastPushed = undefined;
    for (const bound of bounds) {
      const earliestUs = (timesUs[bound.earlier] ?? 0) + bound.us;
      if (earliestUs <= (timesUs[bound.later] ?? 0)) continue;
      timesUs[bound.later] = earliestUs;
      pushedBy.set(bound.later, bound);
      lastPushed = bound.later;
    }
  }
  if (lastPushed === undefined) return [];

  const trail: Bound[] = [];
  let step = pushedBy.get(lastPushed);
  for (; step && !trail.includes(step); step = pushedBy.get(step.earlier)) trail.push(step);
  const loop = trail.slice(step ? trail.indexOf(step) : 0);
  return gaps.filter((gap) => loop.some((bound) => bound.gap === gap));
}

function boundsOf(cycle: readonly EdgeName[], gaps: readonly Gap[]): Bound[] {
  const bounds: Bound[] = cycle.slice(1).map((_, at) => ({ earlier: at, later: at + 1, us: 0 }));
  for (const gap of gaps) {
    const from = cycle.indexOf(gap.from);
    const to = cycle.indexOf(gap.to);
    // An off time ends in the next cycle, and no maximum can span one.
    if (to < from) continue;
    bounds.push({ earlier: from, later: to, us: Math.round((gap.minMs ?? 0) * 1000), gap });
    if (gap.maxMs !== undefined) {
      bounds.push({ earlier: to, later: from, us: -Math.round(gap.maxMs * 1000), gap });
    }
  }
  return bounds;
}
