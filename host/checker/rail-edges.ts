import type { RailName } from "../../core/profile/edges.js";
import type { Passage } from "./crossing.js";
import type { CrossingTable, PassageKind } from "./crossing-table.js";
import type { Doubt, Found, Heading } from "./edge-source.js";

/** The level that a rail's 10 % and 90 % are taken from. Volts are in percent throughout. */
export interface RailLevel {
  percent: number;
  /** How far the true level may be from it. */
  doubt: number;
  /** The rail may never have stood there, and then began to fall at this time. */
  orFellNs?: number | undefined;
}

export interface EdgeSampling {
  /** 0 if the times are exact. */
  sampleNs: number;
  /** How far past a threshold one sample must be to show by itself on which side the rail is. */
  bandPercent: number;
  /** How far noise, steps and offset may move the rail as a whole. */
  marginPercent: number;
}

type Share = 10 | 90;

/** How much flatter than on its other side a ramp may be on one side of a threshold. */
const UNEVEN_RATIO = 2;
/** A rail that has gone this far since the start was going that way then. */
const HEADING_PERCENT = 10;

/** Reports on which side of its 10 % and its 90 % a rail is, with the time and the doubt of each edge. */
export class RailEdges {
  private readonly reported: Partial<Record<Share, boolean | undefined>> = {};
  private readonly lastEdgeNs = { 10: -Infinity, 90: -Infinity };

  constructor(
    private readonly rail: RailName,
    private readonly table: CrossingTable,
    private readonly sampling: EdgeSampling,
    readonly start: { timeNs: number; percent: number },
    private readonly found: Found,
  ) {}

  /** Undefined until it has been reported. */
  isHigh(share: Share): boolean | undefined {
    return this.reported[share];
  }

  /** Whether the first sample was further from this threshold than its noise. */
  startsClearOf(percent: number): boolean {
    return Math.abs(this.start.percent - percent) >= this.sampling.bandPercent;
  }

  /** It is an edge if the trace shows one, and otherwise the state from which the trace goes on. */
  report(share: Share, high: boolean, level: RailLevel, nowNs: number): void {
    const { start, reported, found } = this;
    if (reported[share] === high) return;
    const name = `${this.rail}>${share}` as const;
    const percent = (level.percent * share) / 100;
    // Ringing may take it back below 90 %, but it was up from the first time.
    const kind = !high ? "fell" : share === 90 ? "firstRose" : "rose";
    const passage = this.table.passage(percent, kind, this.lastEdgeNs[share]);
    const isFirst = reported[share] === undefined;
    // Noise may put the first sample on the wrong side of 90 %, but no rail starts below 0 V.
    const isShown =
      passage && (!isFirst || (high && (share === 10 || this.startsClearOf(percent))));
    reported[share] = high;
    if (isShown) this.lastEdgeNs[share] = passage.timeNs;
    if (isFirst)
      found(start.timeNs, name, isShown ? !high : high, undefined, this.startHeading(nowNs));
    if (isShown) found(passage.timeNs, name, high, this.doubtOf(passage, kind, share, level));
    else if (!isFirst) for (const state of [undefined, high]) found(nowNs, name, state);
  }

  /** For a trace that starts in a sag, whose end is no rise. */
  startOn(): void {
    for (const share of [10, 90] as const) {
      this.reported[share] = true;
      this.found(this.start.timeNs, `${this.rail}>${share}`, true);
    }
  }

  forget(share: Share, timeNs: number): void {
    if (this.reported[share] !== undefined) this.found(timeNs, `${this.rail}>${share}`, undefined);
    this.reported[share] = undefined;
  }

  private startHeading(nowNs: number): Heading | undefined {
    const { start, table } = this;
    const away = Math.max(HEADING_PERCENT, 2 * this.sampling.bandPercent);
    if (start.percent > away && table.at(start.percent - away).fell) return "down";
    const movedNs = table.at(start.percent + away).firstRose?.timeNs ?? Infinity;
    return movedNs < (start.timeNs + nowNs) / 2 ? "up" : undefined;
  }

  /** An edge may lie wherever the rail was as close to the threshold as the instrument may be out. */
  private doubtOf(
    { timeNs, earliestNs, latestNs }: Passage,
    kind: PassageKind,
    share: Share,
    { percent, doubt, orFellNs = Infinity }: RailLevel,
  ): Doubt | undefined {
    const { sampleNs, marginPercent } = this.sampling;
    if (sampleNs === 0) return undefined;
    const threshold = (percent * share) / 100;
    const margin = (marginPercent + (doubt * share) / 100) * (kind === "fell" ? -1 : 1);
    const { rose, fell } = this.table.at(threshold);
    const sinceNs = { rose: fell, fell: rose, firstRose: undefined }[kind]?.timeNs ?? -Infinity;
    const before = this.table.passage(threshold - margin, kind, sinceNs);
    const after = this.table.passage(threshold + margin, kind, sinceNs);
    const earlierNs =
      before && before.timeNs <= latestNs ? Math.max(0, earliestNs - before.earliestNs) : Infinity;
    const laterNs =
      after && after.timeNs >= earliestNs ? Math.max(0, after.latestNs - latestNs) : Infinity;
    // One side may be unseen, or lost in the noise of a level. The other then stands in for it.
    const shorterNs = Math.min(earlierNs, laterNs);
    const mostNs = sampleNs + (shorterNs < Infinity ? UNEVEN_RATIO * shorterNs : 0);
    const fromNs = earliestNs - Math.min(earlierNs, mostNs);
    return {
      earlyNs: timeNs - (share === 90 ? Math.min(fromNs, orFellNs) : fromNs),
      lateNs: latestNs + Math.min(laterNs, mostNs) - timeNs,
      smearNs: sampleNs / 2,
    };
  }
}
