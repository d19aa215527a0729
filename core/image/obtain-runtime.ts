/** Gets the published DeviceScript runtime: from the user's file, the cache or its release. */
import { existsSync } from "node:fs";
import { InputError, messageOf, naming } from "../errors.js";
import { readSmallFile } from "../files/read-file.js";
import type { ControllerName } from "./board-names.js";
import { CONTROLLER_BOARDS } from "./boards.js";
import { sha256Of } from "./bytes.js";
import { cachePath, keepInCache, recordedSha256 } from "./runtime-cache.js";
import { checkRuntime, MAX_IMAGE_KB } from "./runtime.js";

const DOWNLOAD_MS = 60_000;

export interface RuntimeChoice {
  /** The path of the published runtime, instead of downloading it. */
  runtime?: string | undefined;
  /** The only SHA-256 to accept, in lower case. */
  runtimeSha256?: string | undefined;
}

export interface Runtime {
  file: Uint8Array;
  sha256: string;
  /** Where it came from, in words for the user. */
  origin: string;
}

type Check = (file: Uint8Array) => void;

export async function obtainRuntime(
  board: ControllerName,
  bytecode: Uint8Array,
  { runtime: path, runtimeSha256: pinned }: RuntimeChoice,
): Promise<Runtime> {
  const check: Check = (file) => {
    if (pinned !== undefined && sha256Of(file) !== pinned)
      throw new InputError(`has the SHA-256 ${sha256Of(file)}, but --runtime-sha256 is ${pinned}`);
    checkRuntime(board, file, bytecode);
  };
  if (path !== undefined)
    return runtimeOf(
      naming(path, () => read(path, check)),
      path,
    );

  const url = CONTROLLER_BOARDS[board].runtimeUrl;
  const cached = cachePath(url);
  if (existsSync(cached)) return fromCache(cached, check);
  const file = await download(url);
  naming(url, () => check(file));
  // Without a cache, it is only downloaded again next time.
  keepInCache(cached, file);
  return runtimeOf(file, `${url} (downloaded now)`);
}

function runtimeOf(file: Uint8Array, origin: string): Runtime {
  return { file, sha256: sha256Of(file), origin };
}

function read(path: string, check: Check): Uint8Array {
  const file = readSmallFile(path, MAX_IMAGE_KB);
  check(file);
  return file;
}

function fromCache(path: string, check: Check): Runtime {
  const recorded = recordedSha256(path);
  let file: Uint8Array;
  try {
    file = read(path, (found) => {
      if (recorded !== undefined && sha256Of(found) !== recorded) {
        throw new InputError(
          `has changed since it was downloaded: its SHA-256 is ${sha256Of(found)}, ` +
            `but ${recorded || "none"} is recorded`,
        );
      }
      check(found);
    });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(
      `${path}: ${error.message}.\nDelete that file to download it again, or pass another with --runtime FILE.`,
    );
  }
  if (recorded !== undefined) return runtimeOf(file, `${path} (cached, and unchanged)`);
  const sequel = keepInCache(path, file) ? "; it has one from now on" : "";
  return runtimeOf(file, `${path} (cached without a SHA-256 to compare${sequel})`);
}

async function download(url: string): Promise<Uint8Array> {
  try {
    const response = await fetch(url, { signal: AbortSignal.timeout(DOWNLOAD_MS) });
    if (!response.ok) throw new Error(`HTTP status ${response.status}`);
    return new Uint8Array(await response.arrayBuffer());
  } catch (error) {
    throw new InputError(
      `the DeviceScript runtime could not be downloaded (${messageOf((error as Error).cause ?? error)}).\n` +
        `If this machine is offline, fetch this file on another, and pass it with --runtime FILE:\n  ${url}`,
    );
  }
}
