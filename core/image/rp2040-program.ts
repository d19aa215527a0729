/**
 * Looks for damage in an RP2040's program. Only its first 256 bytes have a checksum, so this finds
 * what no linker writes, and cannot find a changed byte.
 */
import { InputError } from "../errors.js";
import { binaryInfoOf } from "./binary-info.js";
import { unsupported } from "./board-names.js";
import { bufferOf, hex } from "./bytes.js";
import {
  BOOT2_BYTES,
  checkBootable,
  FLASH_ADDRESS,
  flashOf,
  PAGE_BYTES,
  pagesOf,
} from "./rp2040-flash.js";

const RAM = { start: 0x2000_0000, end: 0x2004_2000 };
const ERASED = 0xff;
/** Reset, NMI, HardFault, SVCall, PendSV, SysTick and the chip's 26 interrupts. */
const SDK_VECTORS = [1, 2, 3, 11, 14, 15, ...Array.from({ length: 26 }, (_, irq) => 16 + irq)];
/** All that the second-stage loader needs. A program without the SDK may keep the rest in RAM. */
const RESET_VECTOR = [1];
/**
 * A run of zeroed or erased bytes this long is damage. The longest in a runtime built from the source
 * are 153 bytes among its constants, and 875 among its variables, both in the C library.
 */
const BLANK_BYTES = { code: 512, variables: 2048 };

/** The flash that a UF2 file stands for, once nothing is seen to be wrong with it. */
export function checkedRp2040Flash(file: Uint8Array): Uint8Array {
  const flash = flashOf(file);
  checkBootable(flash);
  const bytes = bufferOf(flash);
  const info = binaryInfoOf(bytes);
  if (info?.board === "pico_w") throw new InputError(`is for ${unsupported("picow")}`);

  const pages = pagesOf(file);
  let written = 0;
  while (pages.has(written)) written += PAGE_BYTES;
  const end =
    info?.programEnd ?? flash.subarray(0, written).findLastIndex((byte) => byte !== ERASED) + 1;
  if (written < Math.max(end, info?.codeEnd ?? 0))
    throw new InputError(`is damaged: its program lacks the block for ${addressOf(written)}`);

  checkVectors(bytes, info ? SDK_VECTORS : RESET_VECTOR, end);
  checkNotBlank(flash, info?.codeEnd ?? 0, BLANK_BYTES.code);
  checkNotBlank(flash, end, BLANK_BYTES.variables);
  return flash;
}

function checkVectors(flash: Buffer, vectors: readonly number[], programEnd: number): void {
  const entry = (vector: number): number => flash.readUInt32LE(BOOT2_BYTES + 4 * vector);
  const isInRam = (address: number): boolean => address > RAM.start && address <= RAM.end;
  const isInProgram = (address: number): boolean =>
    address > FLASH_ADDRESS + BOOT2_BYTES && address < FLASH_ADDRESS + programEnd;
  // The address of Thumb code is odd.
  const isHandler = (address: number): boolean =>
    address % 2 === 1 && (isInProgram(address) || isInRam(address));
  const isStack = isInRam(entry(0)) && entry(0) % 4 === 0;
  const wrong = isStack ? vectors.find((vector) => !isHandler(entry(vector))) : 0;
  if (wrong !== undefined)
    throw new InputError(`is damaged: entry ${wrong} of its vector table is ${hex(entry(wrong))}`);
}

function checkNotBlank(flash: Uint8Array, end: number, limit: number): void {
  for (let start = 0, next = 1; start < end; start = next++) {
    const byte = flash[start];
    while (next < end && flash[next] === byte) next++;
    if (next - start < limit || (byte !== 0 && byte !== ERASED)) continue;
    const state = byte === 0 ? "zeroed" : "erased";
    throw new InputError(
      `is damaged: ${next - start} bytes of its program are ${state} at ${addressOf(start)}`,
    );
  }
}

function addressOf(offset: number): string {
  return hex(FLASH_ADDRESS + offset);
}
