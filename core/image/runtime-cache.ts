/** Keeps each downloaded runtime, and beside it the SHA-256 that it came with. */
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { basename, join } from "node:path";
import { naming } from "../errors.js";
import { readSmallFile } from "../files/read-file.js";
import { writeWholeFile } from "../files/write-file.js";
import { sha256Of } from "./bytes.js";

export function cachePath(url: string): string {
  const folder = process.env.XDG_CACHE_HOME || join(homedir(), ".cache");
  return join(folder, "panelbench", ...url.split("/").slice(-2));
}

/** Nothing, for a file that was cached by a version that recorded none. */
export function recordedSha256(path: string): string | undefined {
  const record = recordPath(path);
  if (!existsSync(record)) return undefined;
  const text = Buffer.from(naming(record, () => readSmallFile(record, 1))).toString();
  return text.trim().split(/\s/)[0]?.toLowerCase();
}

/** Says whether it could. The record goes first, so that no file is left without one. */
export function keepInCache(path: string, file: Uint8Array): boolean {
  try {
    // In the form that `sha256sum --check` reads.
    writeWholeFile(recordPath(path), Buffer.from(`${sha256Of(file)}  ${basename(path)}\n`));
    if (!existsSync(path)) writeWholeFile(path, file);
    return true;
  } catch {
    return false;
  }
}

function recordPath(path: string): string {
  return `${path}.sha256`;
}
