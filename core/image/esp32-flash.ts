/** An ESP32's flash as a merged file holds it: a boot loader, a partition table and an application. */
import { createHash } from "node:crypto";
import { InputError } from "../errors.js";
import { ESP32_NAMES } from "./board-names.js";
import type { Esp32Name } from "./board-names.js";
import { CONTROLLER_BOARDS } from "./boards.js";
import { bufferOf, hex } from "./bytes.js";

export const CHIP_IDS: Record<Esp32Name, number> = { esp32s2: 2, esp32s3: 9 };

/** The boot loader and the application are each a header, segments, a checksum and a digest. */
const HEADER = { magic: 0xe9, segmentsAt: 1, chipIdAt: 12, hasDigestAt: 23, bytes: 24 };
const MAX_SEGMENTS = 16;
const SEGMENT_HEADER = { lengthAt: 4, bytes: 8 };
const CHECKSUM_SEED = 0xef;
/** The checksum is the last byte of a block of this size. */
const CHECKSUM_ALIGNMENT = 16;
const DIGEST_BYTES = 32;

const TABLE = { address: 0x8000, bytes: 0xc00 };
const ENTRY = { typeAt: 2, addressAt: 4, md5At: 16, bytes: 32 };
const ENTRY_MAGIC = { partition: 0x50aa, md5: 0xebeb, end: 0xffff };
const APPLICATION_TYPE = 0;

interface Partition {
  type: number;
  address: number;
}

/** The chip that a file's boot loader is for, or nothing if it does not start as an ESP32's does. */
export function chipIdOf(file: Uint8Array): number | undefined {
  return file[0] === HEADER.magic ? checkProgram(bufferOf(file), "boot loader") : undefined;
}

/** Checks all that the chip's ROM and boot loader will. */
export function checkEsp32Flash(file: Uint8Array): void {
  const chipId = chipIdOf(file);
  const board = ESP32_NAMES.find((name) => CHIP_IDS[name] === chipId);
  if (!board) throw new InputError("is not a flash image for the ESP32-S2 or the ESP32-S3");
  const { baseAddress, storeAddress } = CONTROLLER_BOARDS[board];
  const from = (address: number): Buffer => bufferOf(file).subarray(address - baseAddress);
  const partitions = partitionsOf(from(TABLE.address));
  const application = partitions.find(({ type }) => type === APPLICATION_TYPE);
  if (!application || !partitions.some(({ address }) => address === storeAddress)) {
    throw new InputError(
      `is not a DeviceScript runtime: it needs an application, and a partition at ${hex(storeAddress)}`,
    );
  }
  if (checkProgram(from(application.address), "application") !== chipId)
    throw new InputError("is damaged: its application and its boot loader are for different chips");
}

/** Returns the id of the chip that it is for. */
function checkProgram(bytes: Buffer, part: string): number {
  const damaged = (how: string): Error => new InputError(`is damaged: its ${part} ${how}`);
  let end = 0;
  const take = (count: number): Buffer => {
    if (end + count > bytes.length)
      throw new InputError(`is cut short or damaged: its ${part} goes past the end of the file`);
    return bytes.subarray(end, (end += count));
  };

  const header = take(HEADER.bytes);
  const segments = header.readUInt8(HEADER.segmentsAt);
  const hasDigest = header.readUInt8(HEADER.hasDigestAt);
  if (header[0] !== HEADER.magic || segments === 0 || segments > MAX_SEGMENTS || hasDigest > 1)
    throw damaged("has no valid header");
  let checksum = CHECKSUM_SEED;
  for (let segment = 0; segment < segments; segment++) {
    const length = take(SEGMENT_HEADER.bytes).readUInt32LE(SEGMENT_HEADER.lengthAt);
    for (const byte of take(length)) checksum ^= byte;
  }
  if (take(CHECKSUM_ALIGNMENT - (end % CHECKSUM_ALIGNMENT)).at(-1) !== checksum)
    throw damaged("has a wrong checksum");
  const digest = createHash("sha256").update(bytes.subarray(0, end)).digest();
  if (hasDigest && !take(DIGEST_BYTES).equals(digest)) throw damaged("has a wrong SHA-256");
  return header.readUInt16LE(HEADER.chipIdAt);
}

function partitionsOf(table: Buffer): Partition[] {
  if (table.length < TABLE.bytes) throw new InputError("is cut short: it has no partition table");
  const partitions: Partition[] = [];
  for (let start = 0; start < TABLE.bytes; start += ENTRY.bytes) {
    const entry = table.subarray(start, start + ENTRY.bytes);
    const magic = entry.readUInt16LE();
    if (magic === ENTRY_MAGIC.partition) {
      partitions.push({
        type: entry.readUInt8(ENTRY.typeAt),
        address: entry.readUInt32LE(ENTRY.addressAt),
      });
    } else if (start === 0) {
      throw new InputError(
        `has no partition table at ${hex(TABLE.address)}: it is damaged, or only an application`,
      );
    } else if (magic === ENTRY_MAGIC.md5) {
      const md5 = createHash("md5").update(table.subarray(0, start)).digest();
      if (entry.subarray(ENTRY.md5At).equals(md5)) return partitions;
      throw new InputError("is damaged: its partition table has a wrong MD5");
    } else if (magic === ENTRY_MAGIC.end) {
      return partitions;
    } else break;
  }
  throw new InputError("is damaged: its partition table has no valid end");
}
