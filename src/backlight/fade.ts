import { lightnessOf, luminanceOf } from "./brightness";

/** A move between two shares of the duty range, in even steps of luminance or of lightness. */
export class Fade {
  private startMs = -1;

  constructor(
    private readonly from: number,
    readonly to: number,
    private readonly perceptual: boolean,
    readonly durationMs: number,
  ) {}

  /** The fade's time starts at the first call, which is when the panel is lit. */
  shareAt(nowMs: number): number {
    if (this.startMs < 0) this.startMs = nowMs;
    if (this.isOver(nowMs)) return this.to;
    const done = (nowMs - this.startMs) / this.durationMs;
    if (!this.perceptual) return this.from + (this.to - this.from) * done;
    const from = lightnessOf(this.from);
    return luminanceOf(from + (lightnessOf(this.to) - from) * done);
  }

  isOver(nowMs: number): boolean {
    return this.startMs >= 0 && nowMs - this.startMs >= this.durationMs;
  }
}
