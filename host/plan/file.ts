/** A plan as a file. */
import { dirname, parse as parsePath, resolve } from "node:path";
import { naming } from "../../core/errors.js";
import { findEdidInFile } from "../../core/edid/file.js";
import { readSmallFile } from "../../core/files/read-file.js";
import { decodeText } from "../../core/files/encoding.js";
import { parseYamlOrJson } from "../../core/files/yaml.js";
import { parsePlan } from "./parse.js";
import type { Plan } from "./schema.js";

export const MAX_PLAN_KB = 64;

export function readPlan(path: string): Plan {
  return naming(path, () => planAt(path, decodeText(readSmallFile(path, MAX_PLAN_KB))));
}

/** `text` stands for the file, which need not have been saved. */
export function planAt(path: string, text: string): Plan {
  return parsePlan(parseYamlOrJson(path, text), {
    name: parsePath(path).name,
    readEdid: (file, allowBad) =>
      findEdidInFile(resolve(dirname(path), file), { allowBad, allowBadBy: "allowBad: true" })
        .bytes,
  });
}
