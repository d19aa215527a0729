/** Writes out what a file may abbreviate or leave out. What is wrong otherwise is left for the schema. */
import type { z } from "zod";
import { InputError } from "../errors.js";
import { plainLine } from "../files/control-characters.js";
import { foundText, parseWith, refuseWith } from "../files/schema-issues.js";
import { fieldOf, isRange, isText, needsBothEnds } from "./field-kinds.js";
import { gapLineOf, parseGapLine } from "./gap-line.js";
import { parseFigure, parseRange } from "./range-text.js";
import type { Figures } from "./range-text.js";
import { gapSchema, profileSchema } from "./schema.js";

type Fields = Record<string, unknown>;

export function longFormOf(written: unknown): unknown {
  if (!isFields(written)) return written;
  const problems: string[] = [];
  const { name = written.id, sequence } = written;
  const whole = { ...written, name, sequence: longSequence(sequence, problems) };
  const long = longValue(whole, profileSchema, "", problems) as Fields;
  if (problems.length > 0) refuseWith(problems);
  // A wrong id is not to be reported as a wrong name too.
  if (written.name === undefined && !profileSchema.shape.id.safeParse(name).success)
    long.name = "unnamed";
  return { ...long, video: longVideo(long.video) };
}

function isFields(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function longSequence(sequence: unknown, problems: string[]): unknown {
  if (!isFields(sequence)) return sequence;
  const { confidence = "inferred", gaps, ...rest } = sequence;
  const ofLimits = parseWith(gapSchema.shape.confidence, confidence, "sequence.confidence");
  if (isFields(gaps)) problems.push('sequence.gaps: expected a list; start each gap with "- "');
  if (!Array.isArray(gaps)) return { ...rest, gaps };
  const longGaps = gaps.map((written: unknown, index) => {
    try {
      const line = gapLineOf(written);
      const gap = line === undefined ? written : parseGapLine(line);
      if (!isFields(gap)) return gap;
      const { severity = "limit" } = gap;
      // Nobody has said that the diagram shows these edges, so the default does not claim it.
      const { confidence = severity === "caution" ? "assumed" : ofLimits } = gap;
      return { ...gap, severity, confidence };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problems.push(`sequence.gaps[${index}]: ${error.message}`);
      return undefined;
    }
  });
  return { ...rest, gaps: longGaps };
}

function longValue(
  value: unknown,
  schema: z.core.$ZodType | undefined,
  field: string,
  problems: string[],
): unknown {
  if (!schema || field === "edid") return value;
  if (isText(schema)) return typeof value === "string" ? plainLine(value) : value;
  if (isRange(schema) && (typeof value === "string" || typeof value === "number")) {
    const typ = typeof value === "string" ? parseFigure(value) : value;
    const range = typ === undefined ? parseRange(String(value)) : { typ };
    if (range && isWhole(schema, range)) return range;
    problems.push(`${field}: expected ${rangeText(schema)}, without units${foundText(value)}`);
    return undefined;
  }
  const longAt = (key: string | number, inner: unknown): unknown => {
    const place = typeof key === "number" ? `${field}[${key}]` : `${field && `${field}.`}${key}`;
    return longValue(inner, fieldOf(schema, key), place, problems);
  };
  if (Array.isArray(value)) return value.map((item, index) => longAt(index, item));
  if (!isFields(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, one]) => [key, longAt(key, one)]));
}

function isWhole(schema: z.core.$ZodType, range: Figures): boolean {
  if (range.typ !== undefined && !fieldOf(schema, "typ")) return false;
  return !needsBothEnds(schema) || (range.min !== undefined && range.max !== undefined);
}

function rangeText(schema: z.core.$ZodType): string {
  if (!fieldOf(schema, "typ")) return "min..max";
  return needsBothEnds(schema)
    ? "min..max or min..typ..max"
    : "a typical figure, min..max, min.., ..max or min..typ..max";
}

function longVideo(video: unknown): unknown {
  if (!isFields(video)) return video;
  const { modes = [] } = video;
  return { ...video, modes: Array.isArray(modes) ? modes.map(namedMode) : modes };
}

function namedMode(mode: unknown, index: number): unknown {
  if (!isFields(mode) || mode.name !== undefined) return mode;
  const hz = isFields(mode.refreshHz) ? mode.refreshHz.typ : undefined;
  return { ...mode, name: typeof hz === "number" ? `${hz} Hz` : `#${index + 1}` };
}
