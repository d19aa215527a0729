import type { TimeSpan } from "../../checker/breach-span.js";
import type { LevelJudgement } from "../../checker/level-judge.js";
import { cycleEdgesOf } from "../../checker/timing-sketch.js";
import type { Timing } from "../../checker/timing-sketch.js";
import type { JigClient } from "../../../core/client/jig-client.js";
import type { JigStatus } from "../../../core/client/jig-status.js";
import type { EvidenceSource } from "../../record/run-record.js";

/** The latest power cycle, as far as it has come. Its `cycles` is its number. */
export type JudgedCycle = LevelJudgement | "too-long";

/** Follows a jig's power cycles by the best evidence that it has. */
export interface CycleWatch {
  readonly source: EvidenceSource;
  /** Where the time 0 of its cycles lies in the jig's waveforms. */
  readonly originNs: number;
  /** Told of each status as it comes. */
  see?(status: JigStatus): void;
  /** Fetches what is new, if that cannot delay a step of the sequence. */
  update(client: JigClient, status: JigStatus): Promise<void> | void;
  /** The same object until there is news. */
  judge(): JudgedCycle | undefined;
}

/** Each edge has the whole cycle judged again, so there is a limit. */
export const MOST_EDGES = 2000;

/** VDD has gone down again. */
export function isOver(judged: { timing?: Timing | undefined } | "too-long" | undefined): boolean {
  return typeof judged === "object" && endMsOf(judged.timing) < Infinity;
}

/** When VDD went down again, or else Infinity. */
export function endMsOf(timing: Timing | undefined): number {
  const last = timing?.edges.findLast(({ level }) => level === "VDD>10");
  return last?.high === false ? last.atMs : Infinity;
}

/** From VDD's rise to the latest edge. */
export function cycleSpanOf(timing: Timing | undefined): TimeSpan | undefined {
  const edges = timing ? cycleEdgesOf(timing) : [];
  const [first] = edges;
  return first && { fromMs: first.atMs, toMs: edges.at(-1)?.atMs ?? first.atMs };
}
