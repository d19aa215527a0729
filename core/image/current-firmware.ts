/** The simulator's firmware as `src/` now stands, with what a debugger needs to know of it. */
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  renameSync,
  rmSync,
} from "node:fs";
import { join, relative, resolve } from "node:path";
import type { DebugInfo } from "./devicescript/debug-info.js";
import { runDevs } from "./devicescript/run-devs.js";
import { InputError, JigError, messageOf } from "../errors.js";
import { packagePath } from "../package-files.js";
import { debugInfoPath, FIRMWARE_TARGETS } from "./firmware.js";

export interface Firmware {
  bytecode: Uint8Array;
  debugInfo: DebugInfo;
}

export interface CompileProblem {
  /** Absolute. */
  path: string;
  /** Both from 1. */
  line: number;
  column: number;
  message: string;
}

export class CompileError extends InputError {
  constructor(
    printed: string,
    readonly problems: CompileProblem[],
  ) {
    super(`the firmware does not compile:\n${printed}`);
  }
}

const PROJECT = ["src", "services", "boards", "devsconfig.json", "package.json"];
const WORK_FOLDER = packagePath(".devicescript");
const LAST_COMPILED = join(WORK_FOLDER, "simulator-dbg.json");
/** A long message goes on in indented lines. */
const PROBLEM = /^(.+?)\((\d+)(?:,(\d+))?\): (?:error )?(.*(?:\n {2}.*)*)/gm;

/** An installed package has no `src/`, and so always gives the firmware that it came with. */
export async function currentFirmware(
  options: { onCompile?: () => void; signal?: AbortSignal } = {},
): Promise<Firmware> {
  const built = readDebugInfo(debugInfoPath());
  let debugInfo = built;
  if (existsSync(packagePath(FIRMWARE_TARGETS.simulator)) && !isCurrent(built)) {
    debugInfo = existsSync(LAST_COMPILED) ? readDebugInfo(LAST_COMPILED) : built;
    if (!isCurrent(debugInfo)) {
      options.onCompile?.();
      debugInfo = await compile(options.signal);
    }
  }
  return { bytecode: Buffer.from(debugInfo.binary.hex, "hex"), debugInfo };
}

function readDebugInfo(path: string): DebugInfo {
  return JSON.parse(readFileSync(path, "utf8")) as DebugInfo;
}

/** The debug information holds the text of every source. */
function isCurrent({ sources }: DebugInfo): boolean {
  return sources.every(({ path, text }) => {
    const file = packagePath(path);
    return existsSync(file) && readFileSync(file, "utf8") === text;
  });
}

/** In a copy of the project, because the compiler has one output file, and another may be at work. */
async function compile(signal: AbortSignal | undefined): Promise<DebugInfo> {
  mkdirSync(WORK_FOLDER, { recursive: true });
  const copy = mkdtempSync(join(WORK_FOLDER, "compiling-"));
  try {
    for (const name of PROJECT) cpSync(packagePath(name), join(copy, name), { recursive: true });
    await runDevs(copy, ["build", FIRMWARE_TARGETS.simulator], signal).catch((error: unknown) => {
      throw compileErrorOf(messageOf(error), copy);
    });
    const written = join(copy, ".devicescript", "bin", "bytecode-dbg.json");
    const debugInfo = readDebugInfo(written);
    renameSync(written, LAST_COMPILED);
    return debugInfo;
  } finally {
    rmSync(copy, { recursive: true, force: true });
  }
}

function compileErrorOf(printed: string, copy: string): Error {
  const found = [...printed.matchAll(PROBLEM)];
  if (found.length === 0) return new JigError(printed);
  const problems = found.map(([, path = "", line, column = 1, message = ""]) => ({
    path: packagePath(relative(copy, resolve(copy, path))),
    line: Number(line),
    column: Number(column),
    message,
  }));
  return new CompileError(found.map(([text]) => text).join("\n"), problems);
}
