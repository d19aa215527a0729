/** What a `launch` request takes. The extension's manifest gets its schema from here too. */
import { z } from "zod";
import { FAULT_NAMES } from "../../../sim/fault-names.js";
import { IMPERFECTIONS } from "../../../sim/parts/imperfections.js";
import type { Imperfections } from "../../../sim/parts/imperfections.js";
import { CONTROLLER_NAMES } from "../../../core/image/board-names.js";
import { MAX_CYCLES } from "../../plan/schema.js";
import { MAX_LABEL_CHARS } from "../../record/labels.js";

const text = z.string().min(1);
const part = (words: string): z.ZodDefault<z.ZodBoolean> =>
  z.boolean().default(true).describe(`False simulates a jig without ${words}.`);

function imperfection(name: keyof Imperfections, words: string): z.ZodOptional<z.ZodNumber> {
  const { max, isWhole } = IMPERFECTIONS[name];
  return (isWhole ? z.number().int() : z.number()).min(0).max(max).optional().describe(words);
}

/** An editor adds fields of its own, which are dropped. */
export const launchSchema = z.object({
  panel: text.describe("A panel's id, or the path of a profile."),
  plan: text
    .optional()
    .describe(
      "A built-in plan's name, or a path. Without one, the jig is driven from the live page.",
    ),
  circuit: text.optional().describe("The circuit to simulate: reference, rev-a, or a path."),
  out: text.optional().describe("A folder for the record, the reports and the traces."),
  fault: z.enum(FAULT_NAMES).optional().describe("Gives the simulated jig this fault."),
  companion: part("the companion"),
  monitors: part("the two INA226s"),
  isolator: part("the isolator for the panel's EDID ROM"),
  cycles: z.int().min(1).max(MAX_CYCLES).optional().describe("How often the plan's steps are run."),
  serial: text.max(MAX_LABEL_CHARS).optional().describe("The serial number for the plan's record."),
  board: z.enum(CONTROLLER_NAMES).optional().describe("The controller to simulate."),
  adcNoise: imperfection("adcNoise", "The ADCs' noise in counts, as a standard deviation."),
  adcOffset: imperfection("adcOffset", "What the ADCs read at 0 V, in counts."),
  riseNs: imperfection("riseNs", "The rise time of the I2C and DDC wires."),
  seed: imperfection("seed", "Draws the parts' errors and noise."),
  uptimeDays: imperfection("uptimeDays", "The age of the jig's clocks at the start."),
  stopOnEntry: z.boolean().optional().describe("Stops at the firmware's first instruction."),
  noDebug: z.boolean().optional().describe("Ignores breakpoints."),
});

export type LaunchArguments = z.infer<typeof launchSchema>;
