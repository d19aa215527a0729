import { NS_PER_MS } from "../../core/trace/trace.js";
import type { Crossing } from "./crossing.js";
import type { CrossingTable } from "./crossing-table.js";
import { levelAfterRise, levelBeforeFall, SURELY_STEADY_NS } from "./level-search.js";
import type { LevelSearch } from "./level-search.js";
import type { RailEdges, RailLevel } from "./rail-edges.js";
import type { Settling } from "./settling.js";

/** Volts are in percent of the expected level throughout. */
export interface RailFigures {
  rated: { min: number; max: number };
  sigmaPercent: number;
  bandPercent: number;
  sampleNs: number;
  mayStartInFall: boolean;
}

export interface Load {
  /** Undefined if the trace does not show it. */
  isOn: boolean | undefined;
  /** When it last came on, and went off. */
  onNs: number;
  offNs: number;
}

/** "partial" is above 10 % but not on: on the way down, or stuck on the way up. */
type State = "off" | "rising" | "on" | "partial";

/** A level this close to the known one is the same. */
const SAME_PERCENT = 3;
/** A rail that is off must pass this share of its level to be rising, so that a hovering tail is no rise. */
const RISING_SHARE = 0.12;
/** A rise that has not reached the known level by then will not. */
const LONGEST_RISE_NS = 100 * NS_PER_MS;
/** A rail that is below 90 % for this long, at no level of its own, has fallen. */
const LONGEST_DIP_NS = 10_000 * NS_PER_MS;
/** A rail that is down for longer than this has been switched off. */
const LONGEST_BROWN_OUT_NS = 100 * NS_PER_MS;
/** So many samples in a row below a threshold are not noise. */
const SURELY_BELOW_SAMPLES = 8;
/** At one instant it can pass through each state and a few levels. The bound keeps noise from making a loop. */
const MOST_STEPS = 16;

/** Once its load has stopped, a rail below this has been switched off, even if it comes back. */
export function droppedBelow(level: number, ratedMin: number): number {
  // Well below its lowest level, so that the way from there shows whether it was one.
  return 0.75 * lowestLevelOf(level, ratedMin);
}

function lowestLevelOf(level: number, ratedMin: number): number {
  return Math.min(level / 2, ratedMin);
}

/**
 * Follows a rail through its states. Only a change of state is an edge.
 *
 * Its 10 % and 90 % are those of the level that it rises to, and of the level that it falls from. A dip
 * or a step between two levels has no edges; its volts are judged elsewhere. So a crossing of 90 % is
 * a fall only once the rail has gone on down.
 */
export class RailStates {
  private state: State = "rising";
  private sinceNs: number;
  private nowNs: number;
  private level: RailLevel = { percent: 100, doubt: 0 };
  /** The level of the last rise, which the next is expected to reach too. */
  private usualPercent = 100;
  /** The highest at which it has been steady during this rise. */
  private risenTo = 0;

  constructor(
    private readonly figures: RailFigures,
    private readonly load: Load,
    private readonly table: CrossingTable,
    private readonly settling: Settling,
    private readonly edges: RailEdges,
  ) {
    this.sinceNs = this.nowNs = edges.start.timeNs;
    if (figures.mayStartInFall) this.level.orFellNs = this.sinceNs;
  }

  seeSteady(percent: number): void {
    if (this.state === "rising") this.risenTo = Math.max(this.risenTo, percent);
    else if (this.state === "on" && percent > this.level.percent + this.sameness())
      this.takeLevel(percent);
  }

  advance(nowNs: number): void {
    this.table.nowNs = this.nowNs = nowNs;
    this.settle(false);
  }

  finish(): void {
    this.table.nowNs = Infinity;
    this.settle(true);
  }

  /** The earliest time of an edge that it may yet report. */
  undecidedFromNs(): number {
    const { state, table, sinceNs } = this;
    const { percent } = this.level;
    if (state === "rising") return sinceNs;
    const { high, burstNs, rose, fell } = table.at(state === "on" ? 0.9 * percent : percent / 10);
    if (state === "partial") return Math.min(burstNs, table.at(this.returnPercent()).burstNs);
    if (state === "on") return high ? burstNs : (fell?.timeNs ?? sinceNs);
    return high ? Math.max(rose?.timeNs ?? sinceNs, this.nowNs - SURELY_STEADY_NS) : burstNs;
  }

  /** The level at which it is on or off, if nothing is undecided. */
  restingPercent(): number | undefined {
    const { state } = this;
    const percent = state === "on" ? this.level.percent : state === "off" ? 0 : undefined;
    return this.undecidedFromNs() === Infinity ? percent : undefined;
  }

  private settle(hasEnded: boolean): void {
    for (let steps = 0; steps < MOST_STEPS && this.step(hasEnded); steps++);
  }

  /** Returns whether something has changed. */
  private step(hasEnded: boolean): boolean {
    const { state, table, nowNs } = this;
    const { percent } = this.level;
    if (state === "on") return !table.isAbove(0.9 * percent) && this.stepBelowLevel(hasEnded);
    if (state === "rising" && this.startsInSag()) {
      this.edges.startOn();
      return this.enter("on", this.sinceNs);
    }
    if (state === "rising") return (hasEnded || this.hasStoppedRising()) && this.endRise();
    if (state === "off") {
      const isRising = table.confirmAbove(RISING_SHARE * percent);
      return isRising && this.enter("rising", table.at(percent / 10).rose?.earliestNs ?? nowNs);
    }
    if (!table.isAbove(percent / 10)) {
      this.edges.report(10, false, this.level, nowNs);
      return this.enter("off", nowNs);
    }
    const { firstRose, high } = table.at(this.returnPercent());
    const isBack = (firstRose !== undefined && high) || table.isAbove(0.9 * percent);
    return isBack && this.enter("rising", firstRose?.earliestNs ?? this.sinceNs);
  }

  /** A rail whose load is running when the trace starts has been up before. */
  private startsInSag(): boolean {
    const { edges, load, table } = this;
    const { timeNs, percent } = edges.start;
    const isLoaded = load.isOn === true && load.onNs <= timeNs + this.figures.sampleNs;
    const isLive = percent > 10 && edges.startsClearOf(10) && table.isAbove(10);
    return isLoaded && isLive && edges.isHigh(10) === undefined;
  }

  private hasStoppedRising(): boolean {
    const { table, risenTo, sinceNs } = this;
    const { percent } = this.level;
    const { start } = this.edges;
    const risingNs = this.nowNs - sinceNs;
    if (sinceNs === start.timeNs && start.percent > 0.9 * percent) return true;
    if (!table.isAbove(percent / 10) || risingNs > SURELY_STEADY_NS) return true;
    if (!this.settling.isSteady) return false;
    const isAtLevel = risenTo > percent - this.sameness() && table.isAbove(0.9 * percent);
    const isInUse = this.load.isOn === true && this.isRated(risenTo);
    return isAtLevel || isInUse || risingNs > LONGEST_RISE_NS;
  }

  private endRise(): true {
    const { table, edges, risenTo, sinceNs, nowNs } = this;
    const { start } = edges;
    // A trace that starts on a slow tail seems steady at first, but then goes down.
    const hasRisen = start.percent < 0.9 * risenTo || sinceNs > start.timeNs;
    if (risenTo > 0 && (hasRisen || table.isAbove(0.9 * risenTo))) this.takeLevel(risenTo);
    const { percent } = this.level;
    const top = table.at(0.9 * percent);
    const isUp = top.high || top.firstRose !== undefined;
    const paused = isUp ? levelAfterRise(table, this.search(this.figures.rated.min)) : undefined;
    const level = paused === undefined ? this.level : this.foundLevel(paused);
    const wasOn = isUp || (start.percent > percent / 10 && edges.startsClearOf(percent / 10));
    const isOff = !wasOn && !table.isAbove(percent / 10) && edges.isHigh(10) === undefined;
    edges.report(10, !isOff, level, nowNs);
    edges.report(90, isUp, level, nowNs);
    if (!isUp) return this.enter(isOff ? "off" : "partial", sinceNs);
    this.usualPercent = percent;
    return this.enter("on", top.firstRose?.timeNs ?? sinceNs);
  }

  /** The rail is on, but below its 90 %. That is a dip, a step, or the start of a fall. */
  private stepBelowLevel(hasEnded: boolean): boolean {
    const { table, load, nowNs } = this;
    const { percent, orFellNs } = this.level;
    const { rated } = this.figures;
    const hasDropped = this.isSwitchedOff(droppedBelow(percent, rated.min), hasEnded);
    const belowNs = nowNs - this.undecidedFromNs();
    const mustDecide = hasDropped || hasEnded || belowNs > LONGEST_DIP_NS;
    if (!mustDecide && belowNs < SURELY_STEADY_NS) return false;

    const fellNs = table.at(0.9 * percent).fell?.earliestNs ?? nowNs;
    const isOn = (level: number, fromNs: number): boolean =>
      level >= rated.min || load.isOn === true || load.offNs > fromNs;
    const lower = levelBeforeFall(
      table,
      this.search(lowestLevelOf(percent, rated.min)),
      nowNs,
      isOn,
    );
    if (lower && (lower.isSure || mustDecide)) {
      this.level = this.foundLevel(lower.percent);
      if (!lower.isSure) this.level.orFellNs = orFellNs ?? fellNs;
      return true;
    }
    if (!mustDecide) return false;
    if (hasDropped || !hasEnded || this.endsInFall()) {
      this.edges.report(90, false, this.level, nowNs);
      return this.enter("partial", fellNs);
    }
    this.edges.forget(90, fellNs);
    return false;
  }

  /** A rail that comes back at once, with its load running or yet to start, has only browned out. */
  private isSwitchedOff(dropped: number, hasEnded: boolean): boolean {
    const { table, load, nowNs, sinceNs } = this;
    const [low, bottom] = [table.at(dropped), table.at(this.level.percent / 10)];
    if (low.high) return false;
    const lasts = ({ fell }: Crossing): boolean =>
      hasEnded || nowNs - (fell?.timeNs ?? sinceNs) > LONGEST_BROWN_OUT_NS;
    if (load.isOn) return !bottom.high && lasts(bottom);
    const followsLoad = load.offNs > sinceNs && (low.fell?.latestNs ?? nowNs) >= load.offNs;
    return !bottom.high || load.isOn === undefined || followsLoad || lasts(low);
  }

  /** At the end of a trace, a rail without load is falling if it is lower than it could be while it is on. */
  private endsInFall(): boolean {
    const { table, load, nowNs } = this;
    const { rated, bandPercent, sampleNs } = this.figures;
    const top = 0.9 * this.level.percent;
    const leastOn = load.isOn === false ? top : Math.min(top, rated.min);
    const { high, fell } = table.at(leastOn);
    const isLong = !high && nowNs - (fell?.latestNs ?? nowNs) > SURELY_BELOW_SAMPLES * sampleNs;
    return !load.isOn && (isLong || !table.isAbove(leastOn - bandPercent));
  }

  private enter(state: State, sinceNs: number): true {
    this.state = state;
    this.sinceNs = sinceNs;
    this.risenTo = 0;
    this.settling.setRampStart(state === "rising" ? sinceNs : undefined);
    if (state === "off" || state === "partial") this.table.forgetFirstRises();
    // The tail of a fall from a higher level is still above 10 % of the usual one.
    const least = state === "off" ? this.level.percent : 0;
    if (state === "off" || state === "rising")
      this.level = { percent: Math.max(least, this.usualPercent), doubt: 0 };
    return true;
  }

  /** Only a level within the rating replaces the known one. A rise that stops short of that is unfinished. */
  private takeLevel(percent: number): void {
    const difference = Math.abs(percent - this.level.percent);
    if (difference <= this.sameness())
      this.level.doubt = Math.max(0, difference - this.figures.sigmaPercent / 2 - 0.5);
    else if (this.isRated(percent)) this.level = this.foundLevel(percent);
  }

  private foundLevel(percent: number): RailLevel {
    return { percent, doubt: 1 + this.figures.sigmaPercent };
  }

  private search(lowestPercent: number): LevelSearch {
    const { sigmaPercent, sampleNs } = this.figures;
    const { sinceNs, level } = this;
    return { lowestPercent, topPercent: level.percent, sigmaPercent, sampleNs, sinceNs };
  }

  /** A rail that has dropped is rising again once it passes this. */
  private returnPercent(): number {
    const { percent } = this.level;
    return 0.9 * Math.min(percent, Math.max(this.figures.rated.min, 0.7 * percent));
  }

  private sameness(): number {
    return SAME_PERCENT + 2 * this.figures.sigmaPercent;
  }

  private isRated(percent: number): boolean {
    const { min, max } = this.figures.rated;
    return percent >= min && percent <= max;
  }
}
