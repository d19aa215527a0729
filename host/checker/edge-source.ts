import type { Level } from "../../core/profile/edges.js";
import { NS_PER_MS } from "../../core/trace/trace.js";

/** How much earlier or later than its stated time an edge may have come. Infinity is any time. */
export interface Doubt {
  earlyNs: number;
  lateNs: number;
  /** Set where the rest is an allowance for an unseen ramp: how closely the change itself was seen. */
  seenWithinNs?: number;
  /** An instrument that averages its samples may move the edge by this much more. */
  smearNs?: number;
}

/** Which way a rail was going, in a trace that starts between its 10 % and its 90 %. */
export type Heading = "up" | "down";

/** Reports a level's state, which is undefined from where the trace stops showing it. */
export type Found = (
  timeNs: number,
  level: Level,
  high: boolean | undefined,
  doubt?: Doubt,
  heading?: Heading,
) => void;

/** Finds the edges of one wire, which are known only some time after they came. */
export interface EdgeSource {
  /** A digital value is NaN if it is not known, and may have changed up to `unseenNs` earlier. */
  sample(timeNs: number, value: number, unseenNs: number): void;
  /** For a rail: whether what it feeds is running, or undefined if the trace does not show that. */
  setLoad?(timeNs: number, isLoaded: boolean | undefined): void;
  /** Returns the earliest time at which it may yet find an edge. */
  advance(nowNs: number): number;
  finish(): void;
}

export function seenLate(unseenNs: number): Doubt | undefined {
  return unseenNs > 0 ? { earlyNs: unseenNs, lateNs: 0 } : undefined;
}

/** The shortest and the longest that the time between two edges may have been. */
export function spanBoundsNs(
  from: { timeNs: number; doubt?: Doubt | undefined },
  to: { timeNs: number; doubt?: Doubt | undefined },
): [number, number] {
  const spanNs = to.timeNs - from.timeNs;
  return [
    spanNs - (from.doubt?.lateNs ?? 0) - (to.doubt?.earlyNs ?? 0),
    spanNs + (from.doubt?.earlyNs ?? 0) + (to.doubt?.lateNs ?? 0),
  ];
}

/** For a time to or from an edge whose ramp is unseen: how closely it was seen. Otherwise undefined. */
export function seenWithinMs(from: Doubt | undefined, to: Doubt | undefined): number | undefined {
  if ((from?.seenWithinNs ?? to?.seenWithinNs) === undefined) return undefined;
  const nsOf = (doubt: Doubt | undefined): number => doubt?.seenWithinNs ?? doubt?.earlyNs ?? 0;
  return Math.max(nsOf(from), nsOf(to)) / NS_PER_MS;
}
