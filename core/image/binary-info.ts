/** What the Pico SDK records in a program about the program itself, as picotool reads it. */
import { InputError } from "../errors.js";
import { BOOT2_BYTES, FLASH_ADDRESS } from "./rp2040-flash.js";

export interface BinaryInfo {
  /** Where code and constants end in the flash, and the initial values of variables follow. */
  codeEnd: number;
  programEnd: number | undefined;
  /** The SDK's name of the board, such as pico_w. */
  board: string | undefined;
}

/** Two markers around three pointers, in the 256 bytes after the second-stage loader. */
const HEADER = { start: 0x7188ebf2, end: 0xe71aa390, listAt: 4, listEndAt: 8, endAt: 16 };
const SEARCH_BYTES = 256;
const ENTRY = { tagAt: 2, idAt: 4, valueAt: 8, bytes: 12 };
const RASPBERRY_PI_TAG = 0x5052;
const IDS = { programEnd: 0x68f465de, board: 0xb63cffbb };

/** Nothing, for a program that was built without the SDK. */
export function binaryInfoOf(flash: Buffer): BinaryInfo | undefined {
  const header = findHeader(flash);
  if (header === undefined) return undefined;
  const follow = (pointerAt: number): number => {
    const offset = flash.readUInt32LE(pointerAt) - FLASH_ADDRESS;
    if (offset >= 0 && offset + ENTRY.bytes <= flash.length) return offset;
    throw new InputError("is damaged: its binary information points outside the flash");
  };

  const codeEnd = follow(header + HEADER.listAt);
  const listEnd = follow(header + HEADER.listEndAt);
  const info: BinaryInfo = { codeEnd, programEnd: undefined, board: undefined };
  for (let pointerAt = codeEnd; pointerAt < listEnd; pointerAt += 4) {
    // An entry may be a variable, whose address is in RAM. Neither of the two wanted here is.
    if (flash.readUInt32LE(pointerAt) >>> 28 === 2) continue;
    const entry = follow(pointerAt);
    if (flash.readUInt16LE(entry + ENTRY.tagAt) !== RASPBERRY_PI_TAG) continue;
    const id = flash.readUInt32LE(entry + ENTRY.idAt);
    if (id === IDS.programEnd) info.programEnd = follow(entry + ENTRY.valueAt);
    if (id === IDS.board) {
      const text = follow(entry + ENTRY.valueAt);
      info.board = flash.toString("latin1", text, flash.indexOf(0, text));
    }
  }
  return info;
}

function findHeader(flash: Buffer): number | undefined {
  for (let at = BOOT2_BYTES; at < BOOT2_BYTES + SEARCH_BYTES; at += 4) {
    const [start, end] = [flash.readUInt32LE(at), flash.readUInt32LE(at + HEADER.endAt)];
    if (start === HEADER.start && end === HEADER.end) return at;
  }
  return undefined;
}
