import { UNKNOWN } from "./i2c-decoder.js";
import type { BusSink } from "./i2c-decoder.js";

export interface EdgeSink {
  /** In order of time. */
  edge(timeNs: number, slot: number, level: number): void;
}

/** Drops the pulses of SCL (slot 0) and SDA (slot 1) that are too short, and joins edges of one time. */
export class GlitchFilter implements EdgeSink {
  private readonly scl = { level: UNKNOWN, next: UNKNOWN, nextNs: Infinity };
  private readonly sda = { level: UNKNOWN, next: UNKNOWN, nextNs: Infinity };

  constructor(
    private readonly glitchNs: number,
    private readonly sink: BusSink,
  ) {}

  edge(timeNs: number, slot: number, level: number): void {
    this.passBefore(timeNs - this.glitchNs);
    const line = slot === 0 ? this.scl : this.sda;
    line.next = level;
    line.nextNs = level === line.level ? Infinity : timeNs;
  }

  finish(): void {
    this.passBefore(Infinity);
  }

  private passBefore(limitNs: number): void {
    const { scl, sda } = this;
    for (let timeNs; (timeNs = Math.min(scl.nextNs, sda.nextNs)) < limitNs;) {
      if (scl.nextNs === timeNs) {
        scl.level = scl.next;
        scl.nextNs = Infinity;
      }
      if (sda.nextNs === timeNs) {
        sda.level = sda.next;
        sda.nextNs = Infinity;
      }
      this.sink.change(timeNs, scl.level, sda.level);
    }
  }
}
