/** The JSON Schema of a profile as it is written, with its short forms. */
import { z } from "zod";
import { GAP_LINE_EXAMPLE } from "./gap-line.js";
import { gapSchema, profileSchema } from "./schema.js";

export function profileJsonSchema(): unknown {
  const { name, sequence, video, edid } = profileSchema.shape;
  const line = z
    .string()
    .describe(`A gap on one line, such as "${GAP_LINE_EXAMPLE}" or "..., 200.. ms, caution".`);
  const gap = z.union([
    gapSchema.partial({ severity: true, confidence: true }),
    line,
    z.record(z.string(), line).meta({
      minProperties: 1,
      maxProperties: 1,
      propertyNames: { not: { enum: Object.keys(gapSchema.shape) } },
    }),
  ]);
  const edidText = z
    .string()
    .describe("A file's path from the profile's folder, or the EDID as one text.");
  const asWritten = profileSchema.extend({
    name: name.optional().describe("The id, if not given."),
    sequence: sequence.extend({
      confidence: gapSchema.shape.confidence
        .optional()
        .describe("For each limit that gives none. inferred, if not given."),
      gaps: withItems(sequence.shape.gaps, gap),
    }),
    video: video.extend({
      modes: withItems(video.shape.modes, video.shape.modes.element.partial({ name: true }))
        .optional()
        .describe(video.shape.modes.description ?? ""),
    }),
    edid: z.union([edid.unwrap(), edidText]).optional(),
  });
  const whole = z.toJSONSchema(asWritten.meta({ title: "panelbench profile" }), {
    target: "draft-7",
  });
  return JSON.parse(JSON.stringify(whole), (_, part: unknown) => withRangeText(part));
}

/** It keeps the limits on the list's length. */
function withItems(list: z.ZodArray, element: z.ZodType): z.ZodArray {
  return list.clone({ ...list.def, element });
}

function withRangeText(part: unknown): unknown {
  const { description, ...object } = (part ?? {}) as z.core.JSONSchema.ObjectSchema;
  if (!object.properties?.min) return part;
  const text = {
    type: "string",
    description: object.properties.typ ? "min..typ..max, or min..max." : "min..max.",
  };
  const typical = object.required ? [] : [{ type: "number", description: "The typical figure." }];
  return { ...(description ? { description } : {}), anyOf: [object, text, ...typical] };
}
