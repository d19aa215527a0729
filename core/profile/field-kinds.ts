/** What the schema expects at a place in a profile. */
import { z } from "zod";
import { profileSchema } from "./schema.js";

type Schema = z.core.$ZodType;

/** Undefined for a key that it does not have. */
export function fieldOf(schema: Schema | undefined, key: string | number): Schema | undefined {
  if (schema instanceof z.ZodUnion)
    return schema.options.map((option) => fieldOf(option, key)).find(Boolean);
  if (schema instanceof z.ZodArray) return typeof key === "number" ? schema.element : undefined;
  if (schema instanceof z.ZodRecord) return schema.valueType;
  if (!(schema instanceof z.ZodObject) || !Object.hasOwn(schema.shape, key)) return undefined;
  const field = schema.shape[key] as Schema;
  return field instanceof z.ZodOptional ? field.unwrap() : field;
}

export function isRange(schema: Schema | undefined): boolean {
  return fieldOf(schema, "min") !== undefined;
}

export function isText(schema: Schema | undefined): boolean {
  return schema instanceof z.ZodString;
}

/** There, YAML's `007` or `1e3` is not a number. */
export function isTextAt(path: readonly (string | number)[]): boolean {
  return path[0] === "edid" || isText(path.reduce<Schema | undefined>(fieldOf, profileSchema));
}

/** Of a range: whether both min and max must be given. */
export function needsBothEnds(range: Schema): boolean {
  return !z.safeParse(range, {}).success;
}
