/** Makes sure that a file is a valid DeviceScript runtime, and can run our firmware on the board. */
import { InputError } from "../errors.js";
import { isEsp32 } from "./board-names.js";
import type { BoardName, ControllerName } from "./board-names.js";
import { CONTROLLER_BOARDS, formatOf } from "./boards.js";
import type { ControllerBoard } from "./boards.js";
import { bufferOf, hex } from "./bytes.js";
import { checkEsp32Flash } from "./esp32-flash.js";
import { refuseOtherEsp32, refuseUnsupportedChip } from "./foreign-file.js";
import { pagesOf } from "./rp2040-flash.js";
import { checkedRp2040Flash } from "./rp2040-program.js";

export const MAX_IMAGE_KB = 8192;
/** The start of the empty program that every runtime holds: the magic numbers, and patch level 0. */
export const EMPTY_PROGRAM = Buffer.from("446576530a6e29f10000", "hex");
const VERSION_OFFSET = { minor: 10, major: 11 };
/** A board's configuration starts with this, and then its size. */
const CONFIG_MAGIC = Buffer.from("444346470a9bb4ca", "hex");

export function checkRuntime(name: ControllerName, file: Uint8Array, bytecode: Uint8Array): void {
  const board = CONTROLLER_BOARDS[name];
  const code = codeFor(name, file);
  const program = code.subarray(0, board.storeAddress - board.baseAddress).indexOf(EMPTY_PROGRAM);
  if (program < 0) throw new InputError("is not a DeviceScript runtime");
  const { major, minor } = VERSION_OFFSET;
  const [has, needs] = [code.subarray(program), bytecode];
  if (has[major] !== needs[major] || (has[minor] ?? 0) < (needs[minor] ?? 0)) {
    throw new InputError(
      `runs bytecode ${has[major]}.${has[minor]}, but the firmware is ${needs[major]}.${needs[minor]}`,
    );
  }
  checkConfig(board, file, code);
}

/** `devs binpatch` zeroes as many bytes as the old configuration claims, even if code is there. */
function checkConfig(board: ControllerBoard, file: Uint8Array, code: Buffer): void {
  const offset = board.configAddress - board.baseAddress;
  const config = code.subarray(offset, offset + board.configBytes);
  const magic = config.subarray(0, CONFIG_MAGIC.length);
  const isAbsent =
    board.format === "uf2" ? !pagesOf(file).has(offset) : magic.every((byte) => byte === 0xff);
  if (isAbsent) return;
  if (!magic.equals(CONFIG_MAGIC) || config.readUInt32LE(magic.length) > board.configBytes)
    throw new InputError(`is damaged: no valid configuration is at ${hex(board.configAddress)}`);
}

/** The flash that a file stands for, once it is known to be valid and for this board's chip. */
export function codeFor(board: BoardName, file: Uint8Array): Buffer {
  if (isEsp32(board)) {
    refuseUnsupportedChip(file);
    refuseOtherEsp32(board, file);
  }
  return bufferOf(codeOf(formatOf(board), file));
}

/** Likewise, for any supported chip whose files have this format. */
export function codeOf(format: ControllerBoard["format"], file: Uint8Array): Uint8Array {
  refuseUnsupportedChip(file);
  if (format === "uf2") return checkedRp2040Flash(file);
  checkEsp32Flash(file);
  return file;
}
