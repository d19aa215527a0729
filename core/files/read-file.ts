import { closeSync, openSync, readSync } from "node:fs";
import { InputError, messageOf } from "../errors.js";

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file or folder",
  EISDIR: "it is a folder, not a file",
  EACCES: "permission is denied",
  ENOTDIR: "a part of its path is not a folder",
  EEXIST: "it is a file, not a folder",
  ENOSPC: "the disk is full",
};

export function fileErrorCause(error: unknown): string {
  return CAUSES[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error);
}

/** Reads no more than the limit, so that a huge file or an endless device is refused at once. */
export function readSmallFile(path: string, limitKb: number): Uint8Array {
  const buffer = new Uint8Array(limitKb * 1024 + 1);
  let length = 0;
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    for (let count = -1; count !== 0 && length < buffer.length; length += count) {
      count = readSync(descriptor, buffer, length, buffer.length - length, null);
    }
  } catch (error) {
    throw new InputError(`cannot be read: ${fileErrorCause(error)}`);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  if (length === buffer.length) throw new InputError(`is larger than the limit of ${limitKb} KB`);
  return buffer.slice(0, length);
}
