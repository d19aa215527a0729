import { readFileSync } from "node:fs";
import { packagePath } from "../package-files.js";
import type { BoardName, ControllerName } from "./board-names.js";
import { hex } from "./bytes.js";

/** The last release of both runtimes. It runs the bytecode of the pinned compiler, 2.16. */
const RUNTIME_RELEASE = "v2.16.1";

export interface ControllerBoard {
  format: "uf2" | "bin";
  runtimeUrl: string;
  /** The flash address of the file's first byte. */
  baseAddress: number;
  /** Where the runtime looks for the board's pins, and the room that it leaves for them. */
  configAddress: number;
  configBytes: number;
  /** Where the runtime keeps its settings and the program. */
  storeAddress: number;
  storePages: number;
  /** What else `devs binpatch` needs to know of the chip. */
  arch: object;
}

function releaseUrl(repository: string, file: string): string {
  return `https://github.com/microsoft/${repository}/releases/download/${RUNTIME_RELEASE}/${file}`;
}

/** The ESP32s share a partition table, and differ in where the ROM looks for the boot loader. */
function esp32Board(id: string, baseAddress: number, ioPins: string): ControllerBoard {
  const offset = hex(baseAddress);
  return {
    format: "bin",
    runtimeUrl: releaseUrl("devicescript-esp32", `devicescript-${id}-${id}_bare-${offset}.bin`),
    baseAddress,
    configAddress: 0x9000,
    configBytes: 0x2000,
    storeAddress: 0x1c_0000,
    storePages: 64,
    arch: { id, binFlashOffset: offset, pins: { io: ioPins, analogIn: "1-10" } },
  };
}

export const CONTROLLER_BOARDS = {
  pico: {
    format: "uf2",
    runtimeUrl: releaseUrl("devicescript-pico", "devicescript-rp2040-pico.uf2"),
    baseAddress: 0x1000_0000,
    configAddress: 0x100d_c000,
    configBytes: 0x4000,
    storeAddress: 0x100e_0000,
    storePages: 32,
    arch: { id: "rp2040", pins: { io: "0-29", analogIn: "26-29" } },
  },
  esp32s2: esp32Board("esp32s2", 0x1000, "0-18,21,33-45"),
  esp32s3: esp32Board("esp32s3", 0, "0-18,21,33-48"),
} as const satisfies Record<ControllerName, ControllerBoard>;

export function formatOf(board: BoardName): ControllerBoard["format"] {
  return board === "companion" ? "uf2" : CONTROLLER_BOARDS[board].format;
}

export function boardFilePath(board: ControllerName): string {
  return packagePath("boards", `panelbench_${board}.board.json`);
}

interface BoardFile {
  devName: string;
  /** Each pin's number, by the name of its job. */
  pins: Record<string, number>;
}

export function readBoardFile(board: ControllerName): BoardFile {
  return JSON.parse(readFileSync(boardFilePath(board), "utf8")) as BoardFile;
}

export function pinsOf(board: ControllerName): BoardFile["pins"] {
  return readBoardFile(board).pins;
}
