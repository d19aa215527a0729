/** Runs with ADCs far worse than a Pico's, judged as a real jig is. */
import { VirtualJig } from "../sim/virtual-jig.js";
import { gapErrors } from "./gap-error.js";
import { markdownTable } from "./markdown-table.js";
import { measuredProfiles } from "./measured-panels.js";

export const POOR_PARTS = { adcNoise: 6, adcOffset: 60 };
const CYCLES = 200;

export async function poorPartsFigures(): Promise<string> {
  const rows: string[][] = [];
  for (const [at, profile] of measuredProfiles().entries()) {
    const jig = await VirtualJig.create(profile, { companion: true, ...POOR_PARTS, seed: at + 1 });
    const { record, errors } = await gapErrors(jig, profile, CYCLES);
    rows.push([
      profile.id,
      record.outcome,
      `${record.cycles.completed}`,
      `${record.checks.filter(({ breaches }) => breaches > 0).length}`,
      Math.max(...errors.map(({ meanMs }) => meanMs)).toFixed(3),
      Math.max(...errors.map(({ worstMs }) => worstMs)).toFixed(3),
    ]);
  }
  const errors = ["Largest mean error of a gap, ms", "Worst single error, ms"];
  return markdownTable(["Panel", "Outcome", "Cycles", "Limits broken", ...errors], rows);
}
