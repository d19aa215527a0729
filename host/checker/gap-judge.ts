import { EDGES, isRamp } from "../../core/profile/edges.js";
import type { Level } from "../../core/profile/edges.js";
import { gapSpanText } from "../../core/profile/gap-text.js";
import type { Gap } from "../../core/profile/schema.js";
import { NS_PER_MS } from "../../core/trace/trace.js";
import type { Check, Place } from "./check.js";
import { DoubtingTally } from "./doubting-tally.js";
import type { LevelChange } from "./edge-finder.js";
import { seenWithinMs, spanBoundsNs } from "./edge-source.js";
import type { Doubt } from "./edge-source.js";
import type { LevelHistory } from "./level-history.js";

/** What a level that is low at the start has been before: just high, or low for an unknown time. */
export type TraceStart = "at-boot" | "anywhere";

interface Edge extends Place {
  doubt?: Doubt | undefined;
  /** It stands for an edge that came at some time before the trace. */
  isBefore?: boolean;
}

/**
 * Measures one gap each time its closing edge comes. It is shown each change before the history is.
 *
 * Two edges the same way have an order, so there are two more ways to break their gap: the closing
 * edge comes first, which measures as a negative time, or it does not come within the maximum.
 */
export class GapJudge {
  readonly tally: DoubtingTally;
  /** One of the measurements is only a lower bound, from the start of the trace. */
  countedFromStart = false;
  /** One of them lies between two edges that the trace shows. */
  sawBothEdges = false;
  private readonly from;
  private readonly to;
  /** The opening edge, while the closing one is outstanding. */
  private opened: Edge | undefined;
  /** The closing edge, if it came before the opening one. */
  private early: Edge | undefined;
  private wasOpeningInDoubt = false;
  /** Since when a capture has stood between the two edges, if it began there. */
  private midway: Edge | undefined;
  /** It began on this ramp, and not on the one that goes the other way. */
  private isOnThisRamp = false;

  constructor(
    readonly gap: Gap,
    private readonly history: LevelHistory,
    private readonly start: TraceStart | undefined,
    private readonly onSpan: (fromNs: number, toNs: number) => void,
    /** The maximum of the gap that spans the same state of the levels, going the other way. */
    private readonly reverseMaxMs = Infinity,
  ) {
    const { from, to, label, confidence, severity } = gap;
    this.from = EDGES[from];
    this.to = EDGES[to];
    this.tally = new DoubtingTally({
      name: gapSpanText(gap),
      severity,
      unit: "ms",
      min: gap.minMs ?? 0,
      max: gap.maxMs,
      gap: { from, to, label, confidence },
    });
  }

  /** Returns the gap's length in milliseconds if this change closes it. */
  see(change: LevelChange, place: Place): number | undefined {
    const { from, to } = this;
    const edge: Edge = { cycle: place.cycle, timeNs: place.timeNs, doubt: change.doubt };
    if (this.start === "anywhere") this.followMidway(change, edge);
    if (change.isLost) {
      if (change.level !== from.level && change.level !== to.level) return undefined;
      this.early = undefined;
      this.giveUpOnClosing(edge);
      return undefined;
    }
    if (change.initial) {
      const offTime = !from.rising && to.rising && change.level === from.level && !change.high;
      if (offTime && this.start) this.opened = { ...edge, isBefore: this.start === "anywhere" };
      return undefined;
    }
    if (change.level === to.level && change.high === to.rising) return this.close(edge);

    if (this.skipsOffTime(change)) {
      this.tally.breach(place, { cause: `${to.line} came back up without having gone down` });
    } else if (change.level === from.level && change.high === from.rising) {
      this.open(edge);
    } else if (from.rising === to.rising) {
      if (change.level === to.level) this.giveUpOnOpening();
      // A power-up that is called off owes no further edges, if it is called off in time.
      const calledOff = from.rising && !change.high && change.level !== "HPD";
      if (change.level === from.level || calledOff) this.giveUpOnClosing(edge);
    }
    return undefined;
  }

  finish(endNs: number): Check {
    this.giveUpOnOpening();
    this.giveUpOnClosing({ timeNs: endNs });
    const { midway, gap, to } = this;
    const otherMaxMs = this.isOnThisRamp ? 0 : to.rising ? this.reverseMaxMs : Infinity;
    if (midway && this.outlasts(midway, { timeNs: endNs }, otherMaxMs))
      this.tally.breach(midway, { cause: `no ${to.words} within ${gap.maxMs} ms` });
    return this.tally.result();
  }

  /**
   * A capture that starts between the edges shows only a least length, which can break a maximum.
   * But what is low at the start may never have been high, so unless the closing edge is a rise,
   * the wait must be too long for the way up and the way down alike.
   */
  private followMidway(change: LevelChange, edge: Edge): void {
    const { from, to, midway, history } = this;
    if (from.rising !== to.rising || (change.level !== from.level && change.level !== to.level))
      return;
    this.midway = undefined;
    if (change.isLost) return;
    if (change.initial) {
      const isHigh = (level: Level): boolean | undefined =>
        level === change.level ? change.high : history.isHigh(level);
      const heading = isRamp(this.gap) ? change.heading : undefined;
      this.isOnThisRamp = heading === (to.rising ? "up" : "down");
      if (heading && !this.isOnThisRamp) return;
      if (isHigh(from.level) === from.rising && isHigh(to.level) === !to.rising)
        this.midway = { ...edge, isBefore: true };
    } else if (midway && change.level === to.level) {
      // A rail may rise from the tail of its last fall.
      const isThisWay = this.isOnThisRamp || (to.rising && !isRamp(this.gap));
      if (this.outlasts(midway, edge, isThisWay ? 0 : this.reverseMaxMs))
        this.measure(midway, edge);
    }
  }

  private outlasts(start: Edge, end: Omit<Edge, "cycle">, otherMaxMs: number): boolean {
    const [leastNs] = spanBoundsNs(start, end);
    return leastNs > Math.max(this.gap.maxMs ?? Infinity, otherMaxMs) * NS_PER_MS;
  }

  /** A rail that falls from 90 % and recovers before 10 % has been cycled with no off time at all. */
  private skipsOffTime({ level, high }: LevelChange): boolean {
    const { from, to, history } = this;
    const isOffTime = from.level === `${to.line}>10` && !from.rising && to.rising;
    if (!isOffTime || !high || level !== `${to.line}>90`) return false;
    const leftTopNs = history.lastEdge(level, false)?.timeNs ?? -Infinity;
    return leftTopNs > (history.lastEdge(from.level, true)?.timeNs ?? -Infinity);
  }

  private open(edge: Edge): void {
    const { from, to } = this;
    if (this.early) {
      this.measure(edge, this.early);
      this.early = undefined;
    } else if (from.rising !== to.rising || this.history.isHigh(to.level) === !to.rising) {
      this.opened = edge;
    }
  }

  private close(edge: Edge): number | undefined {
    const { from, to, history } = this;
    let start: Omit<Edge, "cycle"> | undefined = this.opened;
    this.opened = undefined;
    if (from.rising === to.rising) {
      if (history.isHigh(from.level) === !from.rising) {
        this.early = edge;
        this.wasOpeningInDoubt = history.isInDoubt(from.level);
        return undefined;
      }
      // A backlight may be lit many times after one "video on".
      if (from.rising && !isRamp(this.gap)) start = history.lastEdge(from.level, true);
    }
    return start && this.measure(start, edge);
  }

  private measure(start: Omit<Edge, "cycle">, end: Edge): number | undefined {
    const { minMs = 0, maxMs } = this.gap;
    const [lowNs, highNs] = spanBoundsNs(start, end);
    // However coarse the samples, a ramp cannot end before it begins.
    const lowMs = Math.max(lowNs / NS_PER_MS, isRamp(this.gap) && lowNs < highNs ? 0 : -Infinity);
    const lengthMs = (end.timeNs - start.timeNs) / NS_PER_MS;
    if (start.isBefore) {
      const provesSomething = maxMs === undefined ? lowMs >= minMs : lowMs > maxMs;
      if (!provesSomething) return undefined;
      this.countedFromStart = true;
    }
    this.sawBothEdges ||= !start.isBefore;
    // It takes more to fail a gap than to pass it, since a file does not say how it was sampled.
    const smearMs = ((start.doubt?.smearNs ?? 0) + (end.doubt?.smearNs ?? 0)) / NS_PER_MS;
    this.tally.addBetween(
      lengthMs,
      lowMs - (lengthMs > (maxMs ?? Infinity) ? Math.min(smearMs, Math.max(0, lowMs)) : 0),
      highNs / NS_PER_MS + (lengthMs < minMs ? smearMs : 0),
      end,
      seenWithinMs(start.doubt, end.doubt),
    );
    this.onSpan(start.timeNs, end.timeNs);
    return lengthMs;
  }

  private giveUpOnOpening(): void {
    const { early, from, to, tally } = this;
    this.early = undefined;
    if (!early) return;
    if (this.wasOpeningInDoubt || early.doubt?.lateNs === Infinity) tally.addUnreadable();
    else tally.breach(early, { cause: `${to.words} without ${from.words}` });
  }

  private giveUpOnClosing(now: Omit<Edge, "cycle">): void {
    const { opened, gap } = this;
    this.opened = undefined;
    if (!opened || gap.maxMs === undefined) return;
    if (this.history.isInDoubt(this.to.level)) return this.tally.addUnreadable();
    const [waitedNs] = spanBoundsNs(opened, now);
    const seemingMs = (now.timeNs - opened.timeNs) / NS_PER_MS;
    if (waitedNs > gap.maxMs * NS_PER_MS)
      this.tally.breach(opened, { cause: `no ${this.to.words} within ${gap.maxMs} ms` });
    else if (seemingMs > gap.maxMs && opened.doubt)
      this.tally.addBetween(seemingMs, waitedNs / NS_PER_MS, Infinity, opened);
  }
}
