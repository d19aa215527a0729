/** Puts an image on an ESP32, with whichever esptool is installed. */
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError, JigError } from "../errors.js";
import type { Esp32Name } from "./board-names.js";
import { CONTROLLER_BOARDS } from "./boards.js";
import { hex } from "./bytes.js";

type CommandLine = [string, ...string[]];

interface Esptool {
  commandLine: CommandLine;
  /** Major and minor, unless it prints them in a form that is not known. */
  version: Version | undefined;
}

type Version = [major: number, minor: number];

const COMMAND_LINES: CommandLine[] = [
  ["esptool"],
  ["esptool.py"],
  ["python3", "-m", "esptool"],
  ["py", "-m", "esptool"],
];
/** The first that knows each chip. */
const OLDEST_VERSION: Record<Esp32Name, Version> = { esp32s2: [3, 0], esp32s3: [3, 2] };
/** Older versions take only `write_flash`. From this one on, that earns a warning. */
const HYPHENS_VERSION: Version = [5, 0];

export function flashWithEsptool(
  board: Esp32Name,
  image: Uint8Array,
  port: string | undefined,
): void {
  const { commandLine, version } = findEsptool(board);
  const [command, ...args] = commandLine;
  const joiner = version && !isBefore(version, HYPHENS_VERSION) ? "-" : "_";
  const folder = mkdtempSync(join(tmpdir(), "panelbench-"));
  try {
    const path = join(folder, "panelbench.bin");
    writeFileSync(path, image);
    args.push("--chip", board, ...(port === undefined ? [] : [`--port=${port}`]));
    // Older versions cannot reset a chip that BOOT put in its boot loader, and exit 1 if asked to.
    args.push("--after", `no${joiner}reset`);
    args.push(`write${joiner}flash`, hex(CONTROLLER_BOARDS[board].baseAddress), path);
    const { status, signal } = spawnSync(command, args, { stdio: "inherit" });
    if (signal) throw new JigError(`esptool was stopped by ${signal}; flash the board again`);
    if (status !== 0) {
      throw new JigError(
        `esptool ended with status ${status}, for the reason above. ` +
          "If it reached no chip, hold the BOOT (IO0) button while you plug the board in",
      );
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** A distribution's old esptool may come before the one that pip installed. */
function findEsptool(board: Esp32Name): Esptool {
  const oldest = OLDEST_VERSION[board];
  let problem = "esptool was not found; install it with: pip install esptool";
  for (const commandLine of COMMAND_LINES) {
    const [command, ...args] = commandLine;
    const { status, stdout } = spawnSync(command, [...args, "version"], { encoding: "utf8" });
    if (status !== 0) continue;
    const digits = /^(\d+)\.(\d+)/m.exec(stdout);
    const version: Version | undefined = digits
      ? [Number(digits[1]), Number(digits[2])]
      : undefined;
    if (!version || !isBefore(version, oldest)) return { commandLine, version };
    problem =
      `esptool ${version.join(".")} does not know the ${board}, which needs ${oldest.join(".")} ` +
      "or later; update it with: pip install --upgrade esptool";
  }
  throw new InputError(problem);
}

function isBefore([major, minor]: Version, [otherMajor, otherMinor]: Version): boolean {
  return major < otherMajor || (major === otherMajor && minor < otherMinor);
}
