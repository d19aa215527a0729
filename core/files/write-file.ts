import { existsSync, mkdirSync, realpathSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { InputError } from "../errors.js";
import { fileErrorCause } from "./read-file.js";

/** Afterwards the file is either whole or as it was. */
export function writeWholeFile(path: string, content: Uint8Array): void {
  const draft = `${path}.partial`;
  let drafted = false;
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(draft, content);
    drafted = true;
    renameSync(draft, path);
  } catch (error) {
    if (drafted) rmSync(draft);
    throw new InputError(`${path}: cannot be written: ${fileErrorCause(error)}`);
  }
}

export function isSameFile(one: string, other: string): boolean {
  return (
    existsSync(one) && existsSync(other) && realpathSync.native(one) === realpathSync.native(other)
  );
}
