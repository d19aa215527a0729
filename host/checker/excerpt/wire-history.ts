import type { WaveformBuilder } from "./waveform-builder.js";

/**
 * The recent past of one wire, in bounded memory. It plays each value to the builders before it
 * forgets it, so a builder that is attached late still gets what led up to its breach.
 */
export interface WireHistory {
  /** It is time to call `makeRoom`. */
  readonly isFull: boolean;
  add(timeNs: number, least: number, most: number): void;
  attach(builder: WaveformBuilder): void;
  makeRoom(): void;
  /** Plays all the rest. */
  finish(): void;
}
