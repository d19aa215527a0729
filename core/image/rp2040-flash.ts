/** The RP2040's flash as a UF2 file holds it, and as its boot ROM expects to find it. */
import { blockSize, decodeBlock, encodeBlock, UF2Flags } from "uf2";
import type { UF2BlockData } from "uf2";
import { InputError } from "../errors.js";
import { hex } from "./bytes.js";

export const FLASH_ADDRESS = 0x1000_0000;
/** A Pico's. */
export const FLASH_BYTES = 2 * 1024 * 1024;
export const SECTOR_BYTES = 4096;
export const BOOT2_BYTES = 256;

const FAMILY_ID = 0xe48bff56;
/** The only payload size that the boot ROM takes. */
export const PAGE_BYTES = 256;

/** CRC-32/MPEG-2 of a second-stage loader, which the boot ROM wants in its last four bytes. */
export function boot2Checksum(flash: Uint8Array): number {
  let crc = 0xffffffff;
  for (const byte of flash.subarray(0, BOOT2_BYTES - 4)) {
    crc ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc & 0x80000000 ? 0x04c11db7 : 0);
  }
  return crc >>> 0;
}

/**
 * Packs the sectors that begin at `offsets`. Always whole ones: the boot ROM may fail to erase
 * before a sector that a file with holes fills only in part (erratum RP2040-E14).
 */
export function packUf2(flash: Uint8Array, offsets: readonly number[]): Uint8Array {
  const pagesPerSector = SECTOR_BYTES / PAGE_BYTES;
  const totalBlocks = offsets.length * pagesPerSector;
  const file = new Uint8Array(totalBlocks * blockSize);
  for (let blockNumber = 0; blockNumber < totalBlocks; blockNumber++) {
    const sector = offsets[Math.floor(blockNumber / pagesPerSector)] ?? 0;
    const offset = sector + (blockNumber % pagesPerSector) * PAGE_BYTES;
    const payload = new Uint8Array(PAGE_BYTES).fill(0xff);
    payload.set(flash.subarray(offset, offset + PAGE_BYTES));
    const block = encodeBlock({
      flags: UF2Flags.familyIDPresent,
      flashAddress: FLASH_ADDRESS + offset,
      payload,
      blockNumber,
      totalBlocks,
      boardFamily: FAMILY_ID,
    });
    file.set(block, blockNumber * blockSize);
  }
  return file;
}

/** The offsets of the sectors that hold bytes `start` to `end`. */
export function sectorsOf(start: number, end: number): number[] {
  const first = Math.floor(start / SECTOR_BYTES);
  return Array.from(
    { length: Math.ceil(end / SECTOR_BYTES) - first },
    (_, at) => (first + at) * SECTOR_BYTES,
  );
}

/** Writes a UF2 to flash as the boot ROM does, erasing each sector that it touches. Returns those. */
export function applyUf2(file: Uint8Array, flash: Uint8Array): number[] {
  const erased = new Set<number>();
  for (const [offset, payload] of pagesOf(file)) {
    const sector = offset - (offset % SECTOR_BYTES);
    if (!erased.has(sector)) flash.fill(0xff, sector, sector + SECTOR_BYTES);
    erased.add(sector);
    flash.set(payload, offset);
  }
  return [...erased].sort((a, b) => a - b);
}

/** What a UF2 writes, by offset in the flash. It must have each of its blocks once, and in order. */
export function pagesOf(file: Uint8Array): Map<number, Uint8Array> {
  const pages = new Map<number, Uint8Array>();
  const { totalBlocks } = blockAt(file, 0);
  for (let start = 0; start < file.length; start += blockSize) {
    const damaged = (how: string): Error => new InputError(`is damaged at byte ${start}: ${how}`);
    if (pages.size === totalBlocks) throw damaged(`it goes on after its ${totalBlocks} blocks`);
    if (start + blockSize > file.length) break;
    const block = blockAt(file, start);
    const offset = block.flashAddress - FLASH_ADDRESS;
    if (block.blockNumber !== pages.size)
      throw damaged(`block ${block.blockNumber} is where block ${pages.size} belongs`);
    if (block.totalBlocks !== totalBlocks) throw damaged("its blocks disagree on their number");
    if (pages.has(offset)) throw damaged(`a second block is for ${hex(block.flashAddress)}`);
    pages.set(offset, block.payload);
  }
  if (pages.size < totalBlocks)
    throw new InputError(`is cut short: it has ${file.length} of ${totalBlocks * blockSize} bytes`);
  return pages;
}

/** The boot ROM skips a block that fails any of these checks, and then waits for it for ever. */
function blockAt(file: Uint8Array, start: number): UF2BlockData {
  const block = uf2BlockAt(file, start);
  if (!block)
    throw new InputError(start === 0 ? "is not a UF2 file" : `is damaged at byte ${start}`);
  const { boardFamily, flags, flashAddress, payload } = block;
  const offset = flashAddress - FLASH_ADDRESS;
  const isForPico = boardFamily === FAMILY_ID && offset >= 0 && offset < FLASH_BYTES;
  if (!isForPico && start === 0)
    throw new InputError("is a UF2 file, but not for the flash of a Raspberry Pi Pico");
  const isTaken = flags & UF2Flags.familyIDPresent && !(flags & UF2Flags.notMainFlash);
  if (!isForPico || !isTaken || payload.length !== PAGE_BYTES || offset % PAGE_BYTES !== 0)
    throw new InputError(`is damaged at byte ${start}: the boot ROM would skip this block`);
  return block;
}

export function uf2BlockAt(file: Uint8Array, start: number): UF2BlockData | undefined {
  try {
    return decodeBlock(file.subarray(start, start + blockSize));
  } catch {
    return undefined;
  }
}

/** A blank flash chip after the UF2 has been written to it. */
export function flashOf(file: Uint8Array): Uint8Array {
  const flash = new Uint8Array(FLASH_BYTES).fill(0xff);
  applyUf2(file, flash);
  return flash;
}

export function checkBootable(flash: Uint8Array): void {
  if (
    Buffer.from(flash.subarray(0, BOOT2_BYTES)).readUInt32LE(BOOT2_BYTES - 4) !==
    boot2Checksum(flash)
  ) {
    throw new InputError("would not boot: its second-stage loader has a wrong checksum");
  }
}
