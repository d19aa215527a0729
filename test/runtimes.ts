/** Not runtimes, but all that is checked of one: the chip's structures, and the empty program's header. */
import { createHash } from "node:crypto";
import { BOOT2_BYTES, boot2Checksum, packUf2, sectorsOf } from "../core/image/rp2040-flash.js";

const FLASH = 0x1000_0000;
/** Offsets in the Pico's. Code and constants end at `variables`. */
export const PICO_LAYOUT = { vectors: 0x100, info: 0x1d4, variables: 0x4000, end: 0x5f80 };
export const ESP32_CHIPS = {
  esp32: { id: 0, base: 0x1000 },
  esp32s2: { id: 2, base: 0x1000 },
  esp32c3: { id: 5, base: 0 },
  esp32s3: { id: 9, base: 0 },
  esp32c6: { id: 13, base: 0 },
};

export function mockRuntime(board, options = {}) {
  return board === "pico" ? mockPicoRuntime(options) : mockEsp32Runtime(board, options);
}

export function words(...values) {
  const bytes = Buffer.alloc(4 * values.length);
  values.forEach((value, at) => bytes.writeUInt32LE(value, 4 * at));
  return bytes;
}

export function mockCode(bytes, minor = 16) {
  const code = Buffer.alloc(bytes, 0x5a);
  code.set([0x44, 0x65, 0x76, 0x53, 0x0a, 0x6e, 0x29, 0xf1, 0, 0, minor, 2], 0x1000);
  return code;
}

/** `alter` may change the flash before it is packed. */
function mockPicoRuntime({ minor, sdkBoard = "pico", alter = () => {} }) {
  const { vectors, info, variables, end } = PICO_LAYOUT;
  const flash = mockCode(end, minor);
  flash.writeUInt32LE(boot2Checksum(flash), BOOT2_BYTES - 4);
  flash.set(words(0x2004_2000, ...Array(47).fill(FLASH + 0x201)), vectors);
  flash.set(words(0x7188ebf2, FLASH + variables, FLASH + variables + 8, 0, 0xe71aa390), info);
  flash.set(words(FLASH + 0x300, FLASH + 0x30c), variables);
  flash.set(words(0x5052_0005, 0x68f465de, FLASH + end), 0x300);
  flash.set(words(0x5052_0006, 0xb63cffbb, FLASH + 0x318), 0x30c);
  flash.write(`${sdkBoard}\0`, 0x318);
  alter(flash);
  return packUf2(flash, sectorsOf(0, flash.length));
}

function mockEsp32Runtime(board, { minor, hasDigest = true, table = mockPartitionTable() }) {
  const { id, base } = ESP32_CHIPS[board];
  const application = esp32Program(id, hasDigest, [mockCode(0x2000, minor), Buffer.alloc(36, 7)]);
  const file = Buffer.alloc(0x10000 - base + application.length, 0xff);
  file.set(esp32Program(id, hasDigest, [Buffer.alloc(0x400, 0x33)]));
  file.set(table, 0x8000 - base);
  file.set(application, 0x10000 - base);
  return file;
}

function esp32Program(chipId, hasDigest, segments) {
  const header = Buffer.alloc(24);
  header.set([0xe9, segments.length]);
  header.writeUInt16LE(chipId, 12);
  header[23] = Number(hasDigest);
  const body = Buffer.concat([
    header,
    ...segments.flatMap((data) => [words(0x3ffe_0000, data.length), data]),
  ]);
  const program = Buffer.concat([body, Buffer.alloc(16 - (body.length % 16))]);
  program[program.length - 1] = Buffer.concat(segments).reduce((sum, byte) => sum ^ byte, 0xef);
  const digest = createHash("sha256").update(program).digest();
  return hasDigest ? Buffer.concat([program, digest]) : program;
}

export function mockPartitionTable({ storeAddress = 0x1c0000, hasMd5 = true } = {}) {
  const entry = (type, subtype, address, bytes) =>
    Buffer.concat([Buffer.from([0xaa, 0x50, type, subtype]), words(address, bytes)], 32);
  const entries = Buffer.concat([
    entry(0x8a, 0, 0x9000, 0x2000),
    entry(0, 0, 0x10000, 0x1b0000),
    entry(0x8a, 1, storeAddress, 0x40000),
  ]);
  const marker = Buffer.alloc(16, 0xff).fill(0xeb, 0, 2);
  const md5 = createHash("md5").update(entries).digest();
  return hasMd5 ? Buffer.concat([entries, marker, md5]) : entries;
}
