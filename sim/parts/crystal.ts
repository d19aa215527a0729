import type { Random } from "./random.js";

/** The tolerance and the drift over temperature of a usual crystal, together. */
const TOLERANCE = 60e-6;

/** A chip's own idea of time. */
export interface Crystal {
  /** Its nanoseconds in one true nanosecond. */
  rate: number;
  /** What its timer reads as the jig is switched on. */
  startNs: number;
}

export const EXACT_CRYSTAL: Crystal = { rate: 1, startNs: 0 };

export function drawCrystal(random: Random, startNs = 0): Crystal {
  return { rate: 1 + random.within(TOLERANCE), startNs };
}
