import { NS_PER_MS } from "../../core/trace/trace.js";

/** When a rail passed a threshold, and the earliest and latest that this may have been. */
export interface Passage {
  timeNs: number;
  earliestNs: number;
  latestNs: number;
}

/** A rail that stays on one side for both of these has crossed, even by less than its noise. */
const QUIET_NS = NS_PER_MS;
const QUIET_SAMPLES = 32;

/**
 * Keeps when a rail last crossed one threshold.
 *
 * Noise makes it cross many times. Such a burst is one passage if it ends on the other side, and lies
 * where the time spent too early on the new side equals that spent too long on the old one. Unlike
 * the first or the last crossing, that favours neither direction.
 */
export class Crossing {
  /** When the present burst began. */
  burstNs = Infinity;
  rose: Passage | undefined;
  fell: Passage | undefined;
  /** The first rise since this was last cleared. */
  firstRose: Passage | undefined;
  private side: boolean;
  private lastNs = 0;
  private oldSideNs = 0;
  private earlyNs = 0;
  private lateNs = 0;
  private quietNs = QUIET_NS;
  /** A steep crossing is sure once a second sample has followed it. */
  private confirmedNs = Infinity;

  /** `high` is the side on which the last burst ended. */
  constructor(public high: boolean) {
    this.side = high;
  }

  /**
   * The rail has crossed at `atNs`, between the samples at `fromNs` and `toNs`. With `isSteep`, it has
   * just come from further away than noise reaches.
   */
  cross(atNs: number, fromNs: number, toNs: number, isSteep: boolean): void {
    this.advance(atNs);
    const isFirst = this.burstNs === Infinity;
    this.confirmedNs = isFirst && isSteep ? toNs + (toNs - fromNs) : Infinity;
    if (isFirst) {
      this.burstNs = atNs;
      this.oldSideNs = 0;
      this.earlyNs = atNs - fromNs;
    } else if (this.side === this.high) {
      this.oldSideNs += atNs - this.lastNs;
    }
    this.side = !this.side;
    this.lastNs = atNs;
    this.lateNs = toNs - atNs;
    this.quietNs = Math.max(QUIET_NS, QUIET_SAMPLES * (toNs - fromNs));
  }

  advance(nowNs: number): void {
    if (this.burstNs === Infinity) return;
    if (nowNs >= this.confirmedNs || nowNs - this.lastNs > this.quietNs) this.endBurst();
  }

  endBurst(): void {
    const { burstNs, lastNs, oldSideNs, side } = this;
    this.burstNs = Infinity;
    if (side === this.high) return;
    this.high = side;
    const timeNs = burstNs + oldSideNs;
    const blurNs = Math.min(oldSideNs, lastNs - timeNs);
    const [earliestNs, latestNs] = [timeNs - this.earlyNs - blurNs, timeNs + this.lateNs + blurNs];
    const passage = { timeNs, earliestNs, latestNs };
    if (side) this.firstRose ??= passage;
    if (side) this.rose = passage;
    else this.fell = passage;
  }
}
