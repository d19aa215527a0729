import type { SampleSink } from "../../analysis/capture/capture.js";

/** The least and the greatest value of each stretch of a channel, from its start to its end. */
export type Preview = [min: number, max: number][];

/** A preview has between half as many stretches and this many. */
const MOST_STRETCHES = 256;

/** Sketches channels in one pass. Their length is not known, so the stretches double as needed. */
export class PreviewSink implements SampleSink {
  private readonly previews: Preview[];
  private readonly values: number[];
  private startNs = NaN;
  private stretchNs = 1;
  private stretchEndNs = -Infinity;
  private count = 0;

  constructor(channels: number) {
    this.previews = Array.from({ length: channels }, () => []);
    this.values = this.previews.map(() => NaN);
  }

  tick(timeNs: number): void {
    if (timeNs < this.stretchEndNs) return;
    if (this.count === 0) this.startNs = timeNs;
    while (timeNs >= this.startNs + MOST_STRETCHES * this.stretchNs) this.halveCount();
    for (; this.startNs + this.count * this.stretchNs <= timeNs; this.count++)
      this.values.forEach((value, slot) =>
        this.previews[slot]?.push(Number.isNaN(value) ? [Infinity, -Infinity] : [value, value]),
      );
    this.stretchEndNs = this.startNs + this.count * this.stretchNs;
  }

  value(slot: number, value: number): void {
    const range = (this.previews[slot] as Preview)[this.count - 1];
    this.values[slot] = value;
    if (!range || !Number.isFinite(value)) return;
    if (value < range[0]) range[0] = value;
    if (value > range[1]) range[1] = value;
  }

  /** A stretch with no known value has a least above its greatest. */
  result(): Preview[] {
    return this.previews;
  }

  private halveCount(): void {
    this.previews.forEach((preview, slot) => {
      const held = this.values[slot] as number;
      const joined: Preview = [];
      for (let at = 0; at < preview.length; at += 2) {
        const [min, max] = preview[at] as Preview[number];
        const [nextMin, nextMax] =
          preview[at + 1] ?? (Number.isNaN(held) ? [min, max] : [held, held]);
        joined.push([Math.min(min, nextMin), Math.max(max, nextMax)]);
      }
      this.previews[slot] = joined;
    });
    this.count = Math.ceil(this.count / 2);
    this.stretchNs *= 2;
  }
}
