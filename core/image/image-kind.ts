/** Tells the images apart. On the wrong board, each would drive pins that are wired to other jobs. */
import { InputError } from "../errors.js";
import { isEsp32 } from "./board-names.js";
import type { BoardName } from "./board-names.js";
import { CONTROLLER_BOARDS, readBoardFile } from "./boards.js";
import { SECTOR_BYTES } from "./rp2040-flash.js";
import { codeFor, EMPTY_PROGRAM } from "./runtime.js";

export function checkImageIsFor(board: BoardName, image: Uint8Array): void {
  const code = codeFor(board, image);
  if (board === "companion") {
    if (code.includes(EMPTY_PROGRAM))
      throw new InputError("is a controller's image, not the companion's");
    return;
  }
  if (!code.includes(readBoardFile(board).devName))
    throw new InputError(`was not made by \`panelbench image --board ${board}\``);
  // Unlike a UF2, an ESP32's file does not say how long it is.
  const { baseAddress, storeAddress } = CONTROLLER_BOARDS[board];
  const storeBytes = baseAddress + image.length - storeAddress;
  if (isEsp32(board) && (storeBytes <= 0 || storeBytes % SECTOR_BYTES !== 0))
    throw new InputError("is cut short: it lacks some or all of the firmware");
}
