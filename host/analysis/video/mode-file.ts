import { existsSync } from "node:fs";
import { InputError } from "../../../core/errors.js";
import { decodeAnyText } from "../../../core/files/encoding.js";
import { readSmallFile } from "../../../core/files/read-file.js";

/** A whole board's device tree fits. */
const MAX_MODE_FILE_KB = 1024;
const COMPILED_TREE_MAGIC = Buffer.from("d00dfeed", "hex");

/** No mode is one word without a comma, so such a word is taken for a file even if there is none. */
export function isModeFile(textOrPath: string): boolean {
  return existsSync(textOrPath) || /^(?=.*[a-z/])[^\s,;|=#]{1,400}$/i.test(textOrPath);
}

export function readModeFile(path: string): string {
  const bytes = readSmallFile(path, MAX_MODE_FILE_KB);
  if (COMPILED_TREE_MAGIC.equals(bytes.subarray(0, COMPILED_TREE_MAGIC.length)))
    throw new InputError("is a compiled device tree; decompile it with dtc -I dtb -O dts");
  return decodeAnyText(bytes);
}
