/** What a sweep has found. */
import type { Measured } from "../checker/check.js";
import type { Gap } from "../../core/profile/schema.js";

export interface SweepPoint {
  askedMs: number;
  /** On the wires. It is never less than the jig and the other limits allow. */
  measuredMs?: Measured;
  insideDatasheet: boolean;
  cameUp: boolean;
  /** How it was seen not to. */
  cause?: string;
}

export interface Margin {
  gap: Gap;
  tries: number;
  /** In the order in which they were tried. */
  points: SweepPoint[];
  /** Of a sweep that ran to its end: the furthest measured value that came up, and the nearest that did not. */
  comesUpAtMs?: number;
  failsAtMs?: number;
}
