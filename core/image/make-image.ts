import {
  copyFileSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { runDevs } from "./devicescript/run-devs.js";
import { InputError } from "../errors.js";
import type { BoardName, ControllerName } from "./board-names.js";
import { boardFilePath, CONTROLLER_BOARDS } from "./boards.js";
import { hex } from "./bytes.js";
import { companionPath, firmwarePath } from "./firmware.js";
import { obtainRuntime } from "./obtain-runtime.js";
import type { Runtime, RuntimeChoice } from "./obtain-runtime.js";
import { directoryBytes, programStore } from "./program-store.js";
import { applyUf2, FLASH_BYTES, packUf2, sectorsOf } from "./rp2040-flash.js";

export interface ImageOptions extends RuntimeChoice {
  /** Leaves out the sectors in which a jig keeps its profile and EDID. */
  update?: boolean | undefined;
}

/** One flashable file: the runtime, the board's configuration and our program. */
export async function makeImage(
  name: BoardName,
  options: ImageOptions,
  onRuntime?: (runtime: Runtime) => void,
): Promise<Uint8Array> {
  const { update } = options;
  if (update && name !== "pico") throw new InputError("--update is for the pico board only");
  if (name === "companion") {
    if ((options.runtime ?? options.runtimeSha256) !== undefined)
      throw new InputError(
        "the companion has no runtime; leave out --runtime and --runtime-sha256",
      );
    return readFileSync(companionPath());
  }
  const board = CONTROLLER_BOARDS[name];
  const bytecode = readFileSync(firmwarePath(name));
  const runtime = await obtainRuntime(name, bytecode, options);
  onRuntime?.(runtime);
  const configured = await configure(name, runtime.file);
  const store = await programStore(bytecode, board.storePages);
  const start = board.storeAddress - board.baseAddress;
  const end = start + store.length;

  const flash = new Uint8Array(board.format === "uf2" ? FLASH_BYTES : end).fill(0xff);
  if (board.format === "bin") {
    flash.set(configured.subarray(0, start));
    flash.set(store, start);
    return flash;
  }
  const runtimeSectors = applyUf2(configured, flash).filter((offset) => offset < start);
  flash.set(store, start);
  const storeSectors = sectorsOf(start + (update ? directoryBytes(board.storePages) : 0), end);
  return packUf2(flash, [...runtimeSectors, ...storeSectors]);
}

/** `devs bundle` always downloads the latest runtime, so only the step that writes the pins is used. */
async function configure(name: ControllerName, runtime: Uint8Array): Promise<Uint8Array> {
  const { format, arch, configAddress } = CONTROLLER_BOARDS[name];
  const folder = mkdtempSync(join(tmpdir(), "panelbench-"));
  try {
    writeFileSync(join(folder, "runtime"), runtime);
    writeFileSync(
      join(folder, "arch.json"),
      JSON.stringify({ ...arch, dcfgOffset: hex(configAddress) }),
    );
    copyFileSync(boardFilePath(name), join(folder, "jig.board.json"));
    mkdirSync(join(folder, "out"));
    const patch = ["binpatch", `--${format}`, "runtime", "--outdir", "out", "jig.board.json"];
    await runDevs(folder, patch);
    const made = readdirSync(join(folder, "out")).find((file) => file.endsWith(format));
    if (!made) throw new Error("devs binpatch wrote no image");
    return readFileSync(join(folder, "out", made));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
