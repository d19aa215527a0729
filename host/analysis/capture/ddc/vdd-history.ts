/** When VDD was up, to place each read of the EDID in the power sequence. */
import type { LevelChange } from "../../../checker/edge-finder.js";
import type { VddAtRead } from "../../../record/ddc-traffic.js";
import { NS_PER_MS } from "../../../../core/trace/trace.js";

/** Bounds the memory. Reads after so many are not placed. */
const MOST_EDGES = 100_000;

/** Gathers the checker's edges of VDD at 90 %. */
export class VddHistory {
  /** Before the first edge. */
  startsUp = false;
  readonly edges: { atMs: number; isUp: boolean }[] = [];
  /** The time in which no edge is left out. */
  fromMs = Infinity;
  toMs = Infinity;

  see({ level, timeNs, high, initial, isLost }: LevelChange): void {
    const atMs = timeNs / NS_PER_MS;
    if (level !== "VDD>90" || atMs > this.toMs) return;
    if (isLost || this.edges.length === MOST_EDGES) this.toMs = atMs;
    else if (initial) [this.fromMs, this.startsUp] = [atMs, high];
    else this.edges.push({ atMs, isUp: high });
  }
}

export function vddAt(history: VddHistory, atMs: number): VddAtRead | undefined {
  const { startsUp, edges, fromMs, toMs } = history;
  if (atMs < fromMs || atMs > toMs) return undefined;
  const before = edges.findLast((edge) => edge.atMs <= atMs);
  const after = edges.find((edge) => edge.atMs > atMs);
  const tidy = (ms: number): number => Number(ms.toFixed(6));
  return {
    isUp: before?.isUp ?? startsUp,
    ...(before ? { sinceMs: tidy(atMs - before.atMs) } : {}),
    ...(after ? { untilMs: tidy(after.atMs - atMs) } : {}),
  };
}
