import type { RailName } from "../../core/profile/edges.js";
import { NS_PER_MS } from "../../core/trace/trace.js";
import type { DigitalRailFacts } from "./capture-facts.js";
import type { EdgeSource, Found } from "./edge-source.js";

/** An analyser's input chatters as a ramp passes its threshold. Changes this close are one burst. */
const CHATTER_NS = NS_PER_MS;
const CHATTER_SAMPLES = 2.5;

/**
 * The edges of a rail on a digital channel. Its one threshold lies somewhere between 10 % and 90 %,
 * so the ramp began up to its whole length earlier, and ended up to its whole length later.
 */
export class DigitalRail implements EdgeSource {
  private high: boolean | undefined;
  private side = false;
  private firstNs = Infinity;
  private lastNs = 0;
  private unseenNs = 0;
  private readonly chatterNs: number;

  constructor(
    private readonly rail: RailName,
    private readonly ramps: DigitalRailFacts,
    sampleNs: number,
    private readonly found: Found,
  ) {
    this.chatterNs = Math.max(CHATTER_NS, CHATTER_SAMPLES * sampleNs);
  }

  sample(timeNs: number, value: number, unseenNs: number): void {
    if (Number.isNaN(value)) {
      this.finish();
      this.high = undefined;
      for (const percent of [10, 90] as const)
        this.found(timeNs, `${this.rail}>${percent}`, undefined);
    } else if (this.high === undefined) {
      this.side = value !== 0;
      this.edge(timeNs, timeNs, this.side);
    } else if ((value !== 0) !== this.side) {
      this.side = !this.side;
      this.firstNs = Math.min(this.firstNs, timeNs);
      this.lastNs = timeNs;
      this.unseenNs = unseenNs;
    }
  }

  advance(nowNs: number): number {
    if (this.firstNs !== Infinity && nowNs - this.lastNs > this.chatterNs) this.finish();
    return this.firstNs;
  }

  finish(): void {
    const { firstNs, lastNs, side } = this;
    if (firstNs === Infinity) return;
    this.firstNs = Infinity;
    if (side !== this.high) return this.edge(firstNs, lastNs, side);
    // No ramp ends where it began, so this was a dip or a spike.
    this.edge(firstNs, firstNs, !side);
    this.edge(lastNs, lastNs, side);
  }

  private edge(firstNs: number, lastNs: number, high: boolean): void {
    const { rail, ramps } = this;
    this.high = high;
    const atNs = Math.round((firstNs + lastNs) / 2);
    const [earlyNs, lateNs] = [atNs - firstNs + this.unseenNs, lastNs - atNs];
    const seenWithinNs = earlyNs;
    const rampNs = high ? ramps.riseNs : ramps.fallNs;
    this.found(atNs, `${rail}>${high ? 10 : 90}`, high, {
      earlyNs: earlyNs + rampNs,
      lateNs,
      seenWithinNs,
    });
    this.found(atNs, `${rail}>${high ? 90 : 10}`, high, {
      earlyNs,
      lateNs: lateNs + rampNs,
      seenWithinNs,
    });
  }
}
