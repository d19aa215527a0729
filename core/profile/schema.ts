import { z } from "zod";
import { EDGE_NAMES, INVERTIBLE_LINES, LINES } from "./edges.js";

export const PROFILE_FORMAT_VERSION = 1;
const MAX_GAPS = 48;

const amount = z.number().nonnegative();
const percent = z.number().min(0).max(100);
const count = z.int().positive();
const milliseconds = z.number().min(0).max(60_000);
const sentence = z.string().min(1).max(500);

interface Bounds {
  min?: number | undefined;
  typ?: number | undefined;
  max?: number | undefined;
}

function ascending<T extends z.ZodType<Bounds>>(schema: T): T {
  return schema.refine(
    ({ min, typ, max }) =>
      [min, typ, max]
        .filter((value) => value !== undefined)
        .every((value, at, all) => value >= (all[at - 1] ?? value)),
    "min, typ and max must not decrease",
  );
}

/** As many of min, typ and max as the datasheet prints. */
const figures = ascending(z.strictObject({ min: amount, typ: amount, max: amount }).partial()).meta(
  {
    id: "figures",
  },
);
const span = ascending(z.strictObject({ min: z.number(), max: z.number() })).meta({ id: "span" });

function range(value: z.ZodNumber): z.ZodType<Bounds & { min: number; max: number }> {
  return ascending(z.strictObject({ min: value, typ: value.optional(), max: value }));
}

const edge = z.enum(EDGE_NAMES).meta({ id: "edge" });

export const gapSchema = z.strictObject({
  from: edge,
  to: edge,
  minMs: milliseconds.optional(),
  typMs: milliseconds
    .optional()
    .describe("Only shown. The sequencer takes each step as soon as it may."),
  maxMs: milliseconds.optional(),
  label: z.string().min(1).max(40).optional().describe("The datasheet's name, such as T3."),
  severity: z
    .enum(["limit", "caution"])
    .describe("The sequencer keeps both. A broken limit fails a check; a broken caution warns."),
  confidence: z
    .enum(["printed", "inferred", "weak", "borrowed", "assumed", "generic"])
    .describe(
      "How sure the two edges are. printed: the datasheet shows them. inferred or weak: it prints " +
        "only the figure. borrowed: from a standard. assumed: a careful reading of our own. " +
        "generic: a cautious figure that is not from this panel's datasheet.",
    ),
  note: sentence.optional(),
});

const link = z.discriminatedUnion("type", [
  z
    .strictObject({
      type: z.literal("lvds"),
      channels: z.int().min(1).max(4),
      dataPairs: z.int().min(3).max(5).describe("In each channel."),
      bitsPerColor: count,
      dataMapping: z
        .enum(["jeida-18", "jeida-24", "vesa-24"])
        .optional()
        .describe(
          "Three pairs are jeida-18. A fourth carries bits 0 and 1 of each colour in jeida-24, and " +
            "bits 6 and 7 in vesa-24.",
        ),
      commonModeVolts: figures.optional(),
      thresholdMv: amount.optional(),
      swingMv: figures.optional(),
    })
    .refine(
      ({ dataMapping, dataPairs }) =>
        !dataMapping || dataPairs === (dataMapping === "jeida-18" ? 3 : 4),
      {
        path: ["dataMapping"],
        error: "must be jeida-18 with 3 dataPairs, and jeida-24 or vesa-24 with 4",
      },
    ),
  z.strictObject({
    type: z.literal("edp"),
    lanes: z.int().min(1).max(4),
    laneGbps: amount.optional(),
    bitsPerColor: count,
  }),
]);

const SWAPPED = "are VDD and VLED swapped?";

const ratings = z.strictObject({
  vdd: z.strictObject({
    volts: range(
      z
        .number()
        .min(1)
        .max(15, `the format allows at most 15 V; is this in millivolts, or ${SWAPPED}`),
    ),
    absoluteVolts: span,
    milliamps: figures.optional(),
    watts: figures.optional(),
    inrushMaxAmps: amount.optional(),
    rippleMaxMv: amount.optional(),
  }),
  vled: z
    .strictObject({
      volts: range(
        z
          .number()
          .min(3, `the format needs at least 3 V; ${SWAPPED}`)
          .max(
            36,
            "the format allows at most 36 V; is this the LED string's voltage, or in millivolts?",
          ),
      ),
      absoluteVolts: span.optional(),
      milliamps: figures.optional().describe("At the typical voltage, or else at 12 V."),
      watts: figures.optional(),
      inrushMaxAmps: amount.optional(),
    })
    .optional()
    .describe("Left out if the jig does not switch the backlight's supply."),
  totalWatts: figures.optional(),
  logicHighVolts: figures.optional(),
  logicLowMaxVolts: amount.optional(),
  operatingCelsius: span.optional(),
  storageCelsius: span.optional(),
  humidityPercent: span.optional(),
});

const backlight = z.strictObject({
  driver: z
    .enum(["panel", "jig"])
    .describe(
      "With jig, VLED, PWM and LED_EN go to a driver on the jig, and their ranges are its.",
    ),
  activeLow: z
    .array(z.enum(INVERTIBLE_LINES))
    .optional()
    .describe(
      "The inputs that light the panel when they are low. Edges and duty are of the active level.",
    ),
  pwmHz: range(z.number().min(1).max(1_000_000)).optional(),
  dutyPercent: range(percent.gt(0)).optional(),
  ledMilliamps: figures.optional().describe("Through each LED."),
  ledAbsoluteMaxMilliamps: amount.optional(),
  ledBarVolts: figures.optional(),
  ledLifeHours: amount.optional(),
  cautions: z
    .strictObject({
      startDuty: z
        .strictObject({ abovePercent: percent, holdMs: milliseconds })
        .describe("Duty stays above this from the start of PWM until holdMs after LED_EN rises."),
      changeSpacingPeriods: z.int().min(1).max(100).describe("Each PWM setting lasts this long."),
      steadyVledPercent: percent.describe("VLED varies by no more than this while lit."),
    })
    .partial()
    .optional(),
});

const mode = z.strictObject({
  name: z.string().min(1).max(40),
  ...z
    .object({
      refreshHz: figures,
      clockMhz: figures,
      hTotal: figures,
      hBlank: figures,
      vTotal: figures,
      vBlank: figures,
      lineUs: figures,
      frameMs: figures,
    })
    .partial().shape,
});

const porches = z.strictObject({ sync: amount, frontPorch: amount, backPorch: amount });

const video = z.strictObject({
  width: count,
  height: count,
  widthMm: amount.optional().describe("Of the picture. Needed only without an EDID."),
  heightMm: amount.optional(),
  undriven: z.enum(["black", "white"]).optional(),
  dataEnableOnly: z.boolean().optional(),
  modes: z.array(mode).max(16).describe("Clock and horizontal figures are for one LVDS channel."),
  minimumClocks: porches.optional(),
  minimumLines: porches.optional(),
  typicalClocks: porches.optional(),
  typicalLines: porches.optional(),
  maximumClocks: porches.optional(),
  maximumLines: porches.optional(),
});

const chromaticity = z.strictObject({ x: span, y: span }).meta({ id: "chromaticity" });

const optical = z
  .strictObject({
    warmUpMinutes: amount,
    luminanceNits: figures,
    luminancePoints: z
      .literal([1, 5, 9, 13])
      .describe("How many points are averaged; 5 if not given. 1 is the centre alone."),
    uniformity: z.array(z.strictObject({ points: z.literal([5, 9, 13]), maxRatio: amount })).max(3),
    contrast: figures,
    responseMs: figures.describe("Rise and fall together."),
    riseMs: figures.describe("White to black."),
    fallMs: figures.describe("Black to white."),
    crosstalkMaxPercent: amount,
    crosstalkBMaxPercent: amount.describe("By a second method, if the datasheet has one."),
    flickerMaxDb: z.number(),
    viewingMinDegrees: z.strictObject({ left: amount, right: amount, up: amount, down: amount }),
    white: chromaticity,
    red: chromaticity,
    green: chromaticity,
    blue: chromaticity,
  })
  .partial();

export const profileSchema = z.strictObject({
  $schema: z.string().optional(),
  formatVersion: z.literal(PROFILE_FORMAT_VERSION),
  id: z
    .string()
    .regex(/^[A-Za-z0-9][\w.-]{0,31}$/, "must be 1 to 32 letters, digits, dots or dashes"),
  name: z.string().min(1).max(100),
  source: sentence.describe("Where the figures come from."),
  notes: z.array(sentence).max(32).optional(),
  link,
  ratings,
  backlight: backlight.optional(),
  dcr: z
    .strictObject({ dutyIndexPercent: span, blackPowerRatio: z.number().min(0).max(1) })
    .partial()
    .optional()
    .describe("Present only if the panel has a DCR_EN pin."),
  sequence: z.strictObject({
    order: z.array(z.enum(LINES)).describe("The order up. The order down is its reverse."),
    gaps: z.array(gapSchema).min(1).max(MAX_GAPS),
  }),
  video,
  optical: optical.optional(),
  connector: z
    .record(
      z.string().regex(/^[1-9]\d?$/, "the format numbers pins from 1 to 99"),
      z.string().min(1).max(40),
    )
    .optional()
    .describe("What each pin carries, by its number."),
  edid: z
    .array(z.string())
    .optional()
    .describe("Lines of text in any form that holds an EDID. Left out if the panel has none."),
});

export type Profile = z.infer<typeof profileSchema>;
export type Gap = z.infer<typeof gapSchema>;
