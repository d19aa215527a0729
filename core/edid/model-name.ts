/**
 * The name by which a person would look up a panel's datasheet. It is only for people: what the jig
 * checks before power is in identity.ts.
 */
import { BLOCK_BYTES } from "./blocks.js";
import { DESCRIPTOR_OFFSETS } from "./decode.js";
import { DESCRIPTOR_BYTES } from "./detailed-timing.js";
import { displayIdNameOf } from "./displayid.js";

export interface ModelName {
  model: string;
  /** The laptop maker's, if the model stands behind one. That leaves the model only 7 characters. */
  partNumber?: string;
}

const FREE_TEXT_TAG = 0xfe;
const NAME_TAG = 0xfc;
const TEXT_OFFSET = 5;
/** Five characters of part number, one byte of revision, and the model. */
const BEHIND_PART_NUMBER = /^([A-Z0-9][A-Z0-9 ]{4})([^])([^]+)$/;
/** A model starts with its diagonal, after a letter or two for its maker. */
const MODEL_START = /^[A-Z]{0,2}\d{3}[A-Z]/;
const WORDS = /^[A-Za-z0-9][\w .+'/-]*$/;

/** Undefined if the EDID has no legible text. */
export function findModelName(edid: Uint8Array): ModelName | undefined {
  const free = textsOf(edid, FREE_TEXT_TAG);
  // Older panels with a part number keep a table of brightness steps in the text behind it.
  const hasTable = free.slice(1).some((text) => /[^\n -~]/.test(text));
  const names = [
    ...free.toReversed().map((text) => behindPartNumber(text, hasTable) ?? plainName(text)),
    ...textsOf(edid, NAME_TAG).toReversed().map(plainName),
    ...extensionsOf(edid).map(displayIdNameOf).map(plainName),
  ].filter((name) => name !== undefined);
  // The others are the likes of "LG Display", "CSOT T9" and "Color LCD".
  return names.find(({ model }) => /\d\d/.test(model) && /[a-z]/i.test(model)) ?? names[0];
}

function textsOf(edid: Uint8Array, tag: number): string[] {
  const base = Buffer.alloc(BLOCK_BYTES);
  base.set(edid.subarray(0, BLOCK_BYTES));
  return DESCRIPTOR_OFFSETS.filter((at) => base.readUInt32BE(at) === tag).map((at) =>
    base.toString("latin1", at + TEXT_OFFSET, at + DESCRIPTOR_BYTES),
  );
}

function extensionsOf(edid: Uint8Array): Uint8Array[] {
  return Array.from({ length: Math.floor(edid.length / BLOCK_BYTES) - 1 }, (_, at) =>
    edid.subarray((at + 1) * BLOCK_BYTES, (at + 2) * BLOCK_BYTES),
  );
}

function behindPartNumber(text: string, hasTable: boolean): ModelName | undefined {
  const [, partNumber, revision = "", rest = ""] = BEHIND_PART_NUMBER.exec(text) ?? [];
  if (partNumber === undefined) return undefined;
  // A revision may happen to be a printable character, and the text then looks like any other.
  if (/[ -~]/.test(revision) && !(hasTable && MODEL_START.test(rest))) return undefined;
  const { model } = plainName(rest) ?? {};
  return model === undefined ? plainName(partNumber) : { model, partNumber };
}

/** Some makers pad with zeros, or put one where a space belongs. */
function plainName(text: string): ModelName | undefined {
  const [line = ""] = text.split("\n");
  const model = line.replaceAll("\0", " ").replace(/ +/g, " ").trim();
  return WORDS.test(model) ? { model } : undefined;
}
