/** A profile as a file. */
import { dirname, resolve } from "node:path";
import { BLOCK_BYTES, hexRows } from "../edid/blocks.js";
import { parseEdidText } from "../edid/parse.js";
import { InputError, naming } from "../errors.js";
import { findEdidInFile } from "../edid/file.js";
import { readSmallFile } from "../files/read-file.js";
import { plainLine } from "../files/control-characters.js";
import { decodeText } from "../files/encoding.js";
import { parseJson } from "../files/json.js";
import { isJsonFile, parseYaml } from "../files/yaml.js";
import { isTextAt } from "./field-kinds.js";
import { parseProfile } from "./parse.js";
import type { Profile } from "./schema.js";

export const MAX_PROFILE_KB = 256;

export function readProfile(path: string): Profile {
  return naming(path, () => profileAt(path, readSmallFile(path, MAX_PROFILE_KB)));
}

/** `content` stands for the file, which need not have been saved. */
export function profileAt(path: string, content: Uint8Array): Profile {
  return profileOfFile(path, content, (name) => findEdidInFile(resolve(dirname(path), name)).bytes);
}

/** `readEdid` is for a profile that names its EDID's file. */
export function profileOfFile(
  path: string,
  content: Uint8Array,
  readEdid: (name: string) => Uint8Array,
): Profile {
  const json = parseProfileText(path, decodeText(content));
  const { edid } = (json ?? {}) as { edid?: unknown };
  if (typeof edid !== "string") return parseProfile(json);
  const bytes = naming("edid", () =>
    isEdidText(edid) ? parseEdidText(edid) : readEdid(fileNameOf(edid)),
  );
  return parseProfile({ ...(json as object), edid: hexRows(bytes) });
}

/** JSON is taken under any name, and has comments that YAML would not read. */
export function parseProfileText(path: string, text: string): unknown {
  if (isJsonFile(path, text)) return parseJson(text);
  if (/^\s*[{[/]/.test(text)) {
    try {
      return parseJson(text);
    } catch (error) {
      if (!(error instanceof InputError) || !/\.ya?ml$/i.test(path)) throw error;
    }
  }
  return parseYaml(text, isTextAt);
}

/** An error would quote it. */
function fileNameOf(text: string): string {
  if (text === plainLine(text)) return text;
  throw new InputError(
    "is too short for an EDID, and has a character that is not for a file's name",
  );
}

/** No path is as long as the shortest form of an EDID, and has its header in it. */
function isEdidText(textOrPath: string): boolean {
  return textOrPath.length >= BLOCK_BYTES && /ff.{0,4}ff|255.{1,2}255|AP\/{7}/is.test(textOrPath);
}
