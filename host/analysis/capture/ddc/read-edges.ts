/** A capture's channels as edges. */
import type { CaptureSet } from "../capture-set.js";
import type { Channel, SampleSink } from "../capture.js";
import { SampleClock } from "../readers/sample-clock.js";
import type { EdgeSink } from "./glitch-filter.js";
import { UNKNOWN } from "./i2c-decoder.js";
import type { Line } from "./thresholds.js";

export class EdgeReader implements SampleSink {
  startNs = NaN;
  endNs = NaN;
  notes: string[] = [];
  private readonly clock = new SampleClock();
  private readonly levels: Uint8Array;

  constructor(
    private readonly set: CaptureSet,
    private readonly lines: readonly Line[],
    private readonly sink: EdgeSink,
  ) {
    this.levels = new Uint8Array(lines.length).fill(UNKNOWN);
  }

  async read(): Promise<void> {
    const channels = this.lines.map(({ channel }) => channel);
    this.notes = await this.set.read(channels, this);
  }

  tick(timeNs: number): void {
    if (timeNs === this.endNs) return;
    if (Number.isNaN(this.startNs)) this.startNs = timeNs;
    this.endNs = timeNs;
    this.clock.tick(timeNs);
  }

  value(slot: number, volts: number): void {
    const line = this.lines[slot] as Line;
    const level = volts > line.highVolts ? 1 : volts < line.lowVolts ? 0 : UNKNOWN;
    // A line in volts keeps its level between the thresholds, and over a sample that is missing.
    if (level === this.levels[slot] || (level === UNKNOWN && !line.isDigital)) return;
    this.levels[slot] = level;
    this.sink.edge(this.endNs, slot, level);
  }

  /** As its file states it, or else as the times so far show it. */
  sampleNsOf(channel: Channel): number {
    const { clock, set } = this;
    const timebase = set.parts.find(({ capture }) => capture.channels.includes(channel))?.capture
      .timebase;
    if (timebase?.kind === "stated") return timebase.sampleNs;
    if (timebase?.kind === "changes") return Math.max(timebase.tickNs, clock.gridPeriodNs());
    return clock.evenPeriodNs() ?? clock.gridPeriodNs();
  }
}
