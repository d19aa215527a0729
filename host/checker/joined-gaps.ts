/** What a profile's limits still demand of the other wires, when a capture lacks one between them. */
import { EDGES } from "../../core/profile/edges.js";
import type { EdgeName } from "../../core/profile/edges.js";
import type { Gap } from "../../core/profile/schema.js";

const SUREST_FIRST: Gap["confidence"][] = ["printed", "inferred", "weak", "borrowed", "assumed"];

/**
 * Each chain of limits that leads from one seen edge to another through unseen ones, as one gap.
 * A chain goes only up or only down, since nothing says that an unseen wire turned round.
 */
export function joinedGaps(gaps: readonly Gap[], missingWires: readonly string[]): Gap[] {
  const isSeen = (edge: EdgeName): boolean =>
    !missingWires.includes(EDGES[edge].level.replace(/>.*/, ""));
  const links = gaps.filter(
    ({ from, to, severity }) => severity === "limit" && EDGES[from].rising === EDGES[to].rising,
  );
  const completed = (chain: Gap, rest: readonly Gap[]): Gap[] => {
    if (isSeen(chain.to)) return [chain];
    const later = rest.filter(({ from }) => from !== chain.to);
    return rest
      .filter(({ from }) => from === chain.to)
      .flatMap((next) => completed(join(chain, next), later));
  };
  return links
    .filter(({ from, to }) => isSeen(from) && !isSeen(to))
    .flatMap((first) => completed(first, links));
}

function join(first: Gap, second: Gap): Gap {
  const maxMs = sumMs(first.maxMs ?? Infinity, second.maxMs ?? Infinity);
  const isSurer = SUREST_FIRST.indexOf(first.confidence) < SUREST_FIRST.indexOf(second.confidence);
  return {
    from: first.from,
    to: second.to,
    minMs: sumMs(first.minMs ?? 0, second.minMs ?? 0),
    maxMs: maxMs < Infinity ? maxMs : undefined,
    label: first.label && second.label && `${first.label}+${second.label}`,
    severity: "limit",
    confidence: (isSurer ? second : first).confidence,
  };
}

function sumMs(oneMs: number, otherMs: number): number {
  return Number((oneMs + otherMs).toFixed(6));
}
