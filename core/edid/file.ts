import { existsSync } from "node:fs";
import { parseEdid } from "./parse.js";
import type { EdidChoice, FoundEdid } from "./parse.js";
import { naming } from "../errors.js";
import { readSmallFile } from "../files/read-file.js";

/** A log can be long. */
export const MAX_EDID_FILE_KB = 4096;

/** `FILE#2` is the second of several. */
export function numberedPath(name: string): { path: string; number: number | undefined } {
  const [, path = name, number] = existsSync(name) ? [] : (/^(.+)#(\d+)$/s.exec(name) ?? []);
  return { path, number: number === undefined ? undefined : Number(number) };
}

export function findEdidInFile(name: string, given: EdidChoice = {}): FoundEdid {
  const { path, number } = numberedPath(name);
  const choice = { number, ...given };
  return naming(path, () => parseEdid(readSmallFile(path, MAX_EDID_FILE_KB), choice));
}
