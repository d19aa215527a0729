import type { WaveformBuilder } from "./waveform-builder.js";
import type { WireHistory } from "./wire-history.js";

interface Range {
  timeNs: number;
  least: number;
  most: number;
}

/** What tells a rail that stands still from one that moves. */
export interface RailBounds {
  quietVolts: number;
  rating: { min: number; max: number };
}

/** For a rail, 10 s of the companion's recording, or some cycles of ramps. */
const KEPT = { railSamples: 2048, edges: 256 };

/**
 * A rail's voltage is judged when its load stops, which may be hours after a glitch. So its older
 * samples are kept too, with those of a quiet stretch joined into one range.
 */
export class ValueHistory implements WireHistory {
  private readonly recent: Range[] = [];
  private readonly older: Range[] = [];
  private readonly builders: WaveformBuilder[] = [];
  private readonly kept: number;

  constructor(private readonly rail?: RailBounds) {
    this.kept = rail ? KEPT.railSamples : KEPT.edges;
  }

  get isFull(): boolean {
    return this.recent.length >= 2 * this.kept;
  }

  add(timeNs: number, least: number, most: number): void {
    this.recent.push({ timeNs, least, most });
  }

  attach(builder: WaveformBuilder): void {
    play(this.older, builder);
    this.builders.push(builder);
  }

  makeRoom(): void {
    const { older, kept } = this;
    const ranges = this.recent.splice(0, kept);
    for (const builder of this.builders) play(ranges, builder);
    for (const range of ranges) if (!this.join(older.at(-1), range)) older.push(range);
    older.splice(0, older.length - kept);
  }

  finish(): void {
    for (const builder of this.builders) play(this.recent, builder);
  }

  /** Never across a limit, which would move the time at which the rail crossed it. */
  private join(last: Range | undefined, next: Range): boolean {
    if (!last || !this.rail) return false;
    const { quietVolts, rating } = this.rail;
    const [least, most] = [Math.min(last.least, next.least), Math.max(last.most, next.most)];
    const crosses = (limit: number): boolean => least <= limit && most >= limit && least < most;
    if (most - least > quietVolts || crosses(rating.min) || crosses(rating.max)) return false;
    last.least = least;
    last.most = most;
    return true;
  }
}

function play(ranges: readonly Range[], builder: WaveformBuilder): void {
  for (const { timeNs, least, most } of ranges) builder.add(timeNs, least, most);
}
