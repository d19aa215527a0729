import { toMillivolts } from "../../../core/trace/trace.js";
import type { ConnectorWire } from "../../../core/trace/trace.js";
import { textOfColumns } from "./column-text.js";
import type { Column } from "./column-text.js";
import type { Waveform, WaveformKind } from "./excerpt.js";
import { SteadyPulses } from "./steady-pulses.js";

/** About one for each pixel of a report. It can be halved six times. */
const COLUMNS = 960;

export interface WireFacts {
  kind: WaveformKind;
  /** Samples that are further apart are a step, not two points on a ramp. */
  rampSampleNs?: number;
  /** Given for PWM whose pulses can be timed: the value above which it is high. */
  highAbove?: number | undefined;
  mayMissPulses?: boolean;
}

/** Gathers one wire's least and most in each column of a stretch of time, so that no sample is lost. */
export class WaveformBuilder {
  private readonly least = new Float64Array(COLUMNS).fill(Infinity);
  private readonly most = new Float64Array(COLUMNS).fill(-Infinity);
  private readonly columnNs: number;
  private readonly rampSampleNs: number;
  private readonly pulses: SteadyPulses | undefined;
  private lastNs = -Infinity;
  private lastLeast = NaN;
  private lastMost = NaN;

  constructor(
    readonly wire: ConnectorWire,
    private readonly facts: WireFacts,
    readonly fromNs: number,
    readonly toNs: number,
  ) {
    this.columnNs = (toNs - fromNs) / COLUMNS;
    this.rampSampleNs = facts.rampSampleNs ?? 0;
    this.pulses = facts.highAbove === undefined ? undefined : new SteadyPulses(facts.highAbove);
  }

  /** In order of time. The value or the range stands until the next, and NaN is not known. */
  add(timeNs: number, least: number, most = least): void {
    if (this.lastNs > this.toNs) return;
    if (timeNs >= this.fromNs) {
      if (!Number.isNaN(this.lastLeast)) this.fillUpTo(timeNs, least === most ? least : NaN);
      if (timeNs <= this.toNs) {
        this.widen(this.columnAt(timeNs), least, most);
        this.pulses?.add(timeNs, most);
      }
    }
    this.lastNs = timeNs;
    this.lastLeast = least;
    this.lastMost = most;
  }

  /** The trace shows the wire until `endNs`. Undefined if it shows none of this stretch. */
  finish(endNs: number): Waveform | undefined {
    this.add(Math.max(endNs, this.lastNs), NaN);
    const columns = Array.from(this.least, (least, at): Column => {
      const most = this.most[at] as number;
      return least <= most ? [toMillivolts(least), toMillivolts(most)] : undefined;
    });
    if (!columns.some(Boolean)) return undefined;
    const pulses = this.pulses?.longest();
    return {
      wire: this.wire,
      kind: this.facts.kind,
      columns: textOfColumns(columns),
      ...(pulses ? { pulses } : {}),
      ...(this.facts.mayMissPulses ? { mayMissPulses: true } : {}),
    };
  }

  private fillUpTo(timeNs: number, value: number): void {
    const { lastNs, lastLeast, lastMost, fromNs, columnNs } = this;
    const spanNs = timeNs - lastNs;
    const isRamp = spanNs > 0 && spanNs <= this.rampSampleNs && lastLeast === lastMost;
    const slope = isRamp && !Number.isNaN(value) ? (value - lastLeast) / spanNs : 0;
    for (let at = this.columnAt(lastNs), last = this.columnAt(timeNs); at <= last; at++) {
      const startNs = fromNs + at * columnNs - lastNs;
      const first = slope * Math.max(0, startNs);
      const second = slope * Math.min(spanNs, startNs + columnNs);
      this.widen(at, lastLeast + Math.min(first, second), lastMost + Math.max(first, second));
    }
  }

  private columnAt(timeNs: number): number {
    return Math.max(0, Math.min(COLUMNS - 1, Math.floor((timeNs - this.fromNs) / this.columnNs)));
  }

  private widen(at: number, least: number, most: number): void {
    if (least < (this.least[at] as number)) this.least[at] = least;
    if (most > (this.most[at] as number)) this.most[at] = most;
  }
}
