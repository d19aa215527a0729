/** The waveforms around a breach, as the record holds them. docs/records.md describes each field. */
import type { ConnectorWire } from "../../../core/trace/trace.js";

export interface Excerpt {
  /** On the trace's clock. */
  fromMs: number;
  toMs: number;
  breaches: ExcerptBreach[];
  waveforms: Waveform[];
}

export interface ExcerptBreach {
  /** The index, in the record's checks, of the one whose first breach this is. */
  check: number;
  /** When a rail was at its extreme, or where PWM's period ends. */
  untilMs?: number;
}

/**
 * All but volts are 0 or 1. An envelope is 1 from PWM's first pulse to its last. A logged wire has
 * only the edges of the event log, and is both 0 and 1 for as long as an edge may have come.
 */
export type WaveformKind = "volts" | "level" | "envelope" | "logged";

export interface Waveform {
  wire: ConnectorWire;
  kind: WaveformKind;
  /** The least and the most in each of some equal parts of the excerpt, as column-text.ts writes them. */
  columns: string;
  /** PWM's longest run of like pulses in the excerpt. */
  pulses?: { hertz: number; highPercent: number };
  /** The samples are too slow for some PWM that the panel allows. */
  mayMissPulses?: true;
}
