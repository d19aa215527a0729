import { z } from "zod";
import { MAX_EDID_BYTES } from "../../core/edid/blocks.js";
import { QUANTITY_NAMES } from "./quantities.js";

export const PLAN_FORMAT_VERSION = 1;
export const MAX_CYCLES = 1_000_000;

const DAY_MS = 86_400_000;
export const MAX_WAIT_MS = 7 * DAY_MS;

const name = z
  .string()
  .min(1)
  .max(100)
  .refine((text) => !/\p{Cc}/u.test(text), "must be one line of text");
const onOrOff = z
  .union([z.enum(["on", "off"]), z.boolean()], "expected on or off")
  .meta({ id: "onOrOff" });
const edidByte = z
  .int()
  .min(0)
  .max(
    MAX_EDID_BYTES - 1,
    `the jig serves an EDID of at most ${MAX_EDID_BYTES} bytes, counted from 0`,
  );
const quantity = z.enum(QUANTITY_NAMES).meta({ id: "quantity" });
const feature = z.enum(["dcr", "lvds", "edp", "edid", "vled", "pwm"]).meta({ id: "feature" });
export type Feature = z.infer<typeof feature>;
const condition = z
  .union(
    [feature, z.array(feature).min(1)],
    `expected one or a list of ${feature.options.join(", ")}`,
  )
  .meta({ id: "condition", description: "The step is left out for a panel without all of these." });

function step<Shape extends z.ZodRawShape>(
  shape: Shape,
): z.ZodObject<Shape & { if: z.ZodOptional<typeof condition> }, z.core.$strict> {
  return z.strictObject({ ...shape, if: condition.optional() });
}

const ownLimits = z.strictObject({
  of: quantity,
  min: z.number().optional(),
  max: z.number().optional(),
  name: name.optional(),
  severity: z.enum(["limit", "caution"]).optional(),
});

/** Each kind of step, by the key that names it. A repeat's own steps are checked one by one. */
export const STEPS = {
  power: step({ power: onOrOff }),
  waitMs: step({
    waitMs: z.number().min(0).max(MAX_WAIT_MS),
  }),
  brightness: step({
    brightness: z
      .union([z.number().min(0).max(100), z.literal("lowest")], "expected 0 to 100, or lowest")
      .describe("In percent. 0 turns the backlight off and leaves the panel on."),
    scale: z.enum(["linear", "cie1931", "duty"]).optional(),
    fadeMs: z.int().min(0).max(65_535, "the firmware fades for at most 65535 ms").optional(),
  }),
  frequencyHz: step({
    frequencyHz: z.union(
      [z.int().positive(), z.enum(["lowest", "highest", "default"])],
      "expected a whole number, lowest, highest or default",
    ),
  }),
  dcr: step({ dcr: onOrOff }),
  identify: step({
    identify: z.literal(true).describe("Read the panel's own EDID ROM. The panel must be off."),
  }),
  measure: step({
    measure: z
      .union(
        [
          z.literal("ratings"),
          quantity,
          ownLimits,
          z
            .array(z.union([quantity, ownLimits]))
            .min(1)
            .max(32),
        ],
        `expected ratings, or one or a list of ${QUANTITY_NAMES.join(", ")} or {of, min, max, name, severity}`,
      )
      .describe("A bare name has the profile's limits; ratings is all that have any."),
    optional: z
      .boolean()
      .optional()
      .describe(
        "Leave out what the profile has no limit for, and do without a monitor that the jig lacks.",
      ),
  }),
  edid: step({
    edid: z.string().min(1).max(1000).describe("profile, or a file's path from the plan's folder."),
    allowBad: z.boolean().optional().describe("Serve a file with a bad checksum or a short block."),
    badChecksum: z
      .union([z.boolean(), z.int().min(0)], "expected true, or a block's number")
      .optional(),
    truncateAt: edidByte.min(1).optional().describe("From this byte on, the source reads 0xFF."),
    nackAt: edidByte.optional().describe("From this byte on, the source gets no answer."),
  }),
  ddc: step({ ddc: onOrOff }),
  hotPlug: step({
    hotPlug: z
      .enum(["plug", "unplug", "pulse"])
      .describe("The video source's hot-plug detect: follow DDC, stay low, or go low for 110 ms."),
  }),
  expectRead: step({
    expectRead: z.union(
      [z.literal("whole"), z.strictObject({ from: edidByte, to: edidByte })],
      "expected whole, or {from, to} with the first and last byte",
    ),
    times: z.int().min(0).max(100).optional().describe("At least so often; 0 for not at all."),
    withinMs: z.int().min(1).max(DAY_MS).optional(),
    name: name.optional(),
  }),
  repeat: step({ repeat: z.int().min(1).max(MAX_CYCLES), steps: z.array(z.unknown()).min(1) }),
};

const gapMs = z.number().min(0).max(60_000);

const sweep = z.strictObject({
  gap: name.describe("off-time, a gap's label such as T2, or its edges as VDD.rise90..VIDEO.on."),
  fromMs: gapMs.optional(),
  toMs: gapMs.optional(),
  points: z.int().min(2).max(100).default(8),
  tries: z.int().min(1).max(100).default(3).describe("Power-ups at each point."),
});

export const planSchema = z
  .strictObject({
    $schema: z.string().optional(),
    formatVersion: z.literal(PLAN_FORMAT_VERSION).default(PLAN_FORMAT_VERSION),
    name: name.optional(),
    description: z.string().max(500).optional(),
    cycles: z.int().min(1).max(MAX_CYCLES).default(1).describe("How often the steps are run."),
    steps: z.array(z.unknown()).min(1),
    sweep: sweep.optional().describe("After the cycles."),
  })
  .meta({ title: "panelbench plan" });

type Steps = { [Verb in keyof typeof STEPS]: z.infer<(typeof STEPS)[Verb]> };
export type StepOf<Verb extends keyof Steps> = Steps[Verb];
export type Step =
  Steps[Exclude<keyof Steps, "repeat">] | (Omit<Steps["repeat"], "steps"> & { steps: Step[] });
export type Sweep = z.infer<typeof sweep>;

export interface Plan extends Omit<z.infer<typeof planSchema>, "steps" | "$schema"> {
  name: string;
  steps: Step[];
  /** The bytes of each EDID file that a step names, in hex. */
  edidFiles: Record<string, string>;
}

export function planJsonSchema(): unknown {
  const { repeat, ...others } = STEPS;
  const steps: z.ZodType = z
    .array(z.union([...Object.values(others), repeat.extend({ steps: z.lazy(() => steps) })]))
    .min(1)
    .meta({ id: "steps" });
  const whole = planSchema.extend({ steps }).meta({ title: "panelbench plan" });
  return z.toJSONSchema(whole, { target: "draft-7", io: "input" });
}
