/** What may be typed at the cursor in a profile or a plan, by their JSON schemas. */
import { planJsonSchema } from "../../plan/schema.js";
import { profileJsonSchema } from "../../../core/profile/json-schema.js";
import { cursorAt } from "./cursor.js";
import type { EditedFile, FieldPath, Span } from "./edited-file.js";
import { gapLineChoicesAt } from "./gap-cursor.js";

export interface Completion {
  label: string;
  /** Takes the place of `word`. */
  text: string;
  word: Span;
  isKey: boolean;
  description?: string | undefined;
}

/** The part of JSON Schema that ours use. */
interface Schema {
  $ref?: string;
  definitions?: Record<string, Schema>;
  anyOf?: Schema[];
  oneOf?: Schema[];
  allOf?: Schema[];
  type?: string | string[];
  properties?: Record<string, Schema>;
  required?: string[];
  items?: Schema;
  enum?: unknown[];
  const?: unknown;
  description?: string;
}

const SCHEMAS = { profile: profileJsonSchema() as Schema, plan: planJsonSchema() as Schema };

export function completionsAt(file: EditedFile, offset: number): Completion[] {
  return [...fieldCompletionsAt(file, offset), ...gapLineCompletionsAt(file, offset)];
}

export function gapLineCompletionsAt(file: EditedFile, offset: number): Completion[] {
  const found = gapLineChoicesAt(file, offset);
  return (
    found?.choices.map((text) => ({ label: text, text, word: found.word, isKey: false })) ?? []
  );
}

function fieldCompletionsAt(file: EditedFile, offset: number): Completion[] {
  const cursor = cursorAt(file, offset);
  if (!cursor) return [];
  const { path, otherKeys, word } = cursor;
  const root = SCHEMAS[file.kind];
  const schemas = schemasAt(root, path);
  const written = (value: unknown): string => (file.isJson ? JSON.stringify(value) : String(value));
  const colon = file.text[word.end] === ":" ? "" : ": ";
  const keys = (otherKeys ? keysOf(schemas, otherKeys) : []).map(([label, schema]) => {
    const { description } =
      [schema, ...alternativesOf(root, schema)].find((one) => one.description) ?? {};
    return { label, text: written(label) + colon, word, isKey: true, description };
  });
  // In YAML, the first key of an object cannot be told from a plain value.
  const mayBeValue = !otherKeys || (otherKeys.length === 0 && !file.isJson);
  const values = (mayBeValue ? schemas.flatMap(valuesOf) : []).map((value) => ({
    label: String(value),
    text: written(value),
    word,
    isKey: false,
  }));
  return [...new Map([...keys, ...values].map((one) => [one.text, one])).values()];
}

function schemasAt(root: Schema, path: FieldPath): Schema[] {
  return path.reduce(
    (schemas, key) =>
      schemas.flatMap(({ items, properties = {} }) => {
        const inner =
          typeof key === "number" ? items : Object.hasOwn(properties, key) && properties[key];
        return inner ? alternativesOf(root, inner) : [];
      }),
    alternativesOf(root, root),
  );
}

function alternativesOf(root: Schema, schema: Schema): Schema[] {
  const named = schema.$ref && root.definitions?.[schema.$ref.replace("#/definitions/", "")];
  const parts = named ? [named] : (schema.anyOf ?? schema.oneOf ?? schema.allOf);
  return parts ? parts.flatMap((part) => alternativesOf(root, part)) : [schema];
}

/** While an object may still be of several kinds, as a new step is, only the keys that decide are offered. */
function keysOf(schemas: readonly Schema[], otherKeys: readonly string[]): [string, Schema][] {
  const objects = schemas.filter(({ properties }) => properties);
  const fitting = objects.filter(({ properties = {} }) =>
    otherKeys.every((key) => key in properties),
  );
  const kinds = fitting.length > 0 ? fitting : objects;
  return kinds.flatMap(({ properties = {}, required = [] }) =>
    Object.entries(properties).filter(
      ([key]) => !otherKeys.includes(key) && (kinds.length === 1 || key === required[0]),
    ),
  );
}

function valuesOf(schema: Schema): unknown[] {
  if (schema.const !== undefined) return [schema.const];
  return schema.enum ?? (schema.type === "boolean" ? [true, false] : []);
}
