/** A video mode as its source sends it: whole lines and whole frames, over all channels together. */
import { blankOf } from "../../../core/edid/encode-timing.js";

export interface ModeAxis {
  active: number;
  frontPorch: number;
  sync: number;
  backPorch: number;
  /** Absent if the source of the mode does not say. */
  syncIsPositive?: boolean | undefined;
}

export interface VideoMode {
  clockHz: number;
  horizontal: ModeAxis;
  vertical: ModeAxis;
  interlaced: boolean;
  doubleScan: boolean;
}

export interface NamedMode {
  /** Where it comes from, such as "detailed timing 1". */
  origin: string;
  mode: VideoMode;
  /** It is worked out from a profile's totals, so the place of a sync may be our choice. */
  isFromTotals?: true;
}

/** What a reader has made of a text. */
export interface ModeReading {
  modes: NamedMode[];
  /** What the user should know of how it was read, such as what was left out. */
  notes: string[];
}

export function totalOf(axis: ModeAxis): number {
  return axis.active + blankOf(axis);
}

export function refreshHzOf({ clockHz, horizontal, vertical }: VideoMode): number {
  const clocksInFrame = totalOf(horizontal) * totalOf(vertical);
  return clocksInFrame > 0 ? clockHz / clocksInFrame : 0;
}
