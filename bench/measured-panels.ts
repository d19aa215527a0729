import { findProfile } from "../core/profile/library.js";
import type { Profile } from "../core/profile/schema.js";

/** The figures in docs/figures.md are of these. Another panel or order changes what every seed draws. */
const MEASURED_IDS = ["B101EW05-V3", "B101EW05-V7", "B116XW02-V0", "B131HW02-V0", "B140RW01-V1"];

export function measuredProfiles(): Profile[] {
  return MEASURED_IDS.map(findProfile);
}
