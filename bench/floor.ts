/** The least times that a profile allows. It shares no logic with the sequencer's schedule. */
import { cycleOfEdges } from "../core/profile/edges.js";
import type { EdgeName } from "../core/profile/edges.js";
import type { Gap, Profile } from "../core/profile/schema.js";
import type { JigModel } from "../sim/parts/jig-model.js";

export type Minimum = Pick<Gap, "from" | "to" | "minMs">;

export interface Floor {
  /** From VDD at 10 % to LED_EN high. */
  lightMs: number;
  /** From VDD at 10 % to the same edge of the next cycle. */
  cycleMs: number;
}

/**
 * Edges come in the profile's order, and each minimum is kept, be it a limit or a caution. A ramp or HPD
 * counts as the profile's minimum for it, unless `parts` has a longer one. DCR is not raised.
 */
export function floorOf({ sequence }: Profile, parts: readonly Minimum[] = []): Floor {
  const edges = cycleOfEdges(sequence.order.filter((line) => line !== "DCR_EN"));
  const minima = [...sequence.gaps, ...parts]
    .map(({ from, to, minMs = 0 }) => ({ from: edges.indexOf(from), to: edges.indexOf(to), minMs }))
    .filter(({ from, to }) => from >= 0 && to >= 0);

  /** The longest chain of minima from one edge to a later one. */
  const leastMs = (first: number, last: number): number => {
    const timesMs = new Map([[first, 0]]);
    for (let edge = first + 1; edge <= last; edge++) {
      const boundsMs = minima
        .filter(({ to }) => to === edge)
        .map(({ from, minMs }) => (timesMs.get(from) ?? -Infinity) + minMs);
      timesMs.set(edge, Math.max(timesMs.get(edge - 1) ?? 0, ...boundsMs));
    }
    return timesMs.get(last) ?? 0;
  };
  const spanMs = (from: EdgeName, to: EdgeName): number =>
    leastMs(edges.indexOf(from), edges.indexOf(to));
  // An off time ends in the next cycle, so a cycle is at least that and the way round to its start.
  const roundsMs = minima
    .filter(({ from, to }) => to < from)
    .map(({ from, to, minMs }) => leastMs(to, from) + minMs);
  return {
    lightMs: spanMs("VDD.rise10", "LED_EN.on"),
    cycleMs: Math.max(spanMs("VDD.rise10", "VDD.fall10"), ...roundsMs),
  };
}

/** What a simulated jig's switches and panel take, which no sequencer can shorten. */
export function minimaOfParts({ link }: Profile, { VDD, VLED, panel }: JigModel): Minimum[] {
  return [
    { from: "VDD.rise10", to: "VDD.rise90", minMs: VDD.riseMs },
    { from: "VDD.fall90", to: "VDD.fall10", minMs: VDD.fallMs },
    { from: "VLED.rise10", to: "VLED.rise90", minMs: VLED.riseMs },
    { from: "VLED.fall90", to: "VLED.fall10", minMs: VLED.fallMs },
    { from: "VDD.rise90", to: "HPD.on", minMs: link.type === "edp" ? panel.hpdDelayMs : 0 },
  ];
}
