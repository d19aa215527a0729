import type { RailName } from "../profile/edges.js";

/**
 * What a panel has on each rail. The datasheets do not say, so these are our own estimates. The simulator's
 * panel has the typical figure, and the reference circuit is checked at both extremes.
 */
export const PANEL_MICROFARADS: Record<RailName, { min: number; typ: number; max: number }> = {
  VDD: { min: 4.7, typ: 22, max: 100 },
  VLED: { min: 2.2, typ: 10, max: 47 },
};
