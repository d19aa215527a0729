import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../../core/errors.js";
import { firmwarePath } from "../../../core/image/firmware.js";
import { checkImageIsFor } from "../../../core/image/image-kind.js";
import { makeImage } from "../../../core/image/make-image.js";
import { flashOf, packUf2, sectorsOf } from "../../../core/image/rp2040-flash.js";
import { checkRuntime } from "../../../core/image/runtime.js";
import {
  ESP32_CHIPS,
  mockPartitionTable,
  mockRuntime,
  PICO_LAYOUT,
  words,
} from "../../runtimes.js";
import { scratchFile } from "../../scratch.js";

const bytecode = readFileSync(firmwarePath("pico"));
const CONFIG_MAGIC = Buffer.from("DCFG\n\x9b\xb4\xca", "latin1");

function verdict(board, file) {
  try {
    checkRuntime(board, file, bytecode);
    return "valid";
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}

function patched(file, offset, bytes) {
  const copy = Buffer.from(file);
  copy.set(bytes, offset);
  return copy;
}

describe("a Pico's runtime", () => {
  const { vectors, info, variables, end } = PICO_LAYOUT;
  const valid = mockRuntime("pico");
  const blocks = Array.from({ length: valid.length / 512 }, (_, at) =>
    valid.subarray(512 * at, 512 * (at + 1)),
  );
  const renumbered = (list) =>
    Buffer.concat(list.map((block, at) => patched(block, 20, words(at, list.length))));
  const filled = (byte, start, length) =>
    mockRuntime("pico", { alter: (flash) => flash.fill(byte, start, start + length) });
  const withWord = (offset, word) =>
    mockRuntime("pico", { alter: (flash) => flash.writeUInt32LE(word, offset) });
  const withConfig = (bytes) => {
    const flash = flashOf(valid);
    flash.set(bytes, 0xdc000);
    return packUf2(flash, [...sectorsOf(0, end), 0xdc000]);
  };

  test.each([
    ["4096 bytes of its program are zeroed at 0x10002000", filled(0, 0x2000, 4096)],
    ["512 bytes of its program are erased at 0x10002001", filled(0xff, 0x2001, 512)],
    ["2048 bytes of its program are zeroed at 0x10004100", filled(0, variables + 0x100, 2048)],
    ["4096 bytes of its program are erased at 0x10004f80", filled(0xff, end - 4096, 4096)],
    ["block 8 is where block 7 belongs", Buffer.concat(blocks.toSpliced(7, 1))],
    ["block 6 is where block 7 belongs", Buffer.concat(blocks.with(7, blocks[6]))],
    [
      "block 9 is where block 8 belongs",
      Buffer.concat(blocks.with(8, blocks[9]).with(9, blocks[8])),
    ],
    ["lacks the block for 0x10000700", renumbered(blocks.toSpliced(7, 1))],
    ["lacks the block for 0x10005000", renumbered(blocks.slice(0, 0x50))],
    ["a second block is for 0x10000600", renumbered(blocks.toSpliced(7, 0, blocks[6]))],
    ["goes on after its 96 blocks", Buffer.concat([valid, valid])],
    ["is cut short: it has 49151 of 49152 bytes", valid.subarray(0, -1)],
    ["its blocks disagree on their number", patched(valid, 512 + 24, words(97))],
    ["at byte 512: the boot ROM would skip", patched(valid, 512 + 8, words(0x2001))],
    ["at byte 512: the boot ROM would skip", patched(valid, 512 + 12, words(0x1000_0104))],
    ["at byte 512: the boot ROM would skip", patched(valid, 512 + 16, words(128))],
    ["is damaged at byte 512", patched(valid, 512 + 16, words(4096))],
    ["entry 0 of its vector table is 0x0", withWord(vectors, 0)],
    ["entry 1 of its vector table is 0x10000200", withWord(vectors + 4, 0x1000_0200)],
    ["entry 21 of its vector table is 0x10100001", withWord(vectors + 84, 0x1010_0001)],
    ["binary information points outside the flash", withWord(variables, 0)],
    ["no valid configuration is at 0x100dc000", withConfig(Buffer.alloc(256))],
    ["no valid configuration is at 0x100dc000", withConfig([])],
  ])("is refused: %s", (cause, file) => {
    expect(verdict("pico", file)).toContain(cause);
  });

  test.each([
    ["a table of constants that is mostly zero", filled(0, 0x2000, 511)],
    ["a large variable that is mostly zero", filled(0, variables + 0x100, 2047)],
    ["a handler in RAM", withWord(vectors + 84, 0x2000_0101)],
    ["nothing in a reserved vector", withWord(vectors + 16, 0)],
    ["no binary information, and padding after its end", withWord(info, 0)],
    ["binary information in RAM", withWord(variables + 4, 0x2000_0100)],
    [
      "a last sector that is not whole",
      renumbered([...blocks, patched(blocks[1], 12, words(0x1000_6000))]),
    ],
    ["another board's configuration", withConfig([...CONFIG_MAGIC, ...words(1000)])],
  ])("may have %s", (_, file) => {
    expect(verdict("pico", file)).toBe("valid");
  });
});

describe.each(["esp32s2", "esp32s3"])("an %s's runtime", (board) => {
  const valid = mockRuntime(board);
  const at = (address) => address - ESP32_CHIPS[board].base;
  const withTable = (options) => mockRuntime(board, { table: mockPartitionTable(options) });

  test.each([
    ["its boot loader has a wrong checksum", patched(valid, 100, [0])],
    ["its boot loader has a wrong SHA-256", patched(valid, 12, [5])],
    ["its application has a wrong checksum", patched(valid, at(0x10100), [0])],
    ["its application has a wrong SHA-256", patched(valid, at(0x10100), Buffer.alloc(0x800))],
    ["its application has no valid header", patched(valid, at(0x10000), Buffer.alloc(24, 0xff))],
    ["its partition table has a wrong MD5", patched(valid, at(0x8008), [1])],
    ["its partition table has no valid end", patched(valid, at(0x8020), [0])],
    ["has no partition table at 0x8000", patched(valid, at(0x8000), Buffer.alloc(0x1000, 0xff))],
    ["a partition at 0x1c0000", withTable({ storeAddress: 0x200000 })],
    ["cut short: it has no partition table", valid.subarray(0, 0x4000)],
    ["its application goes past the end of the file", valid.subarray(0, -1)],
    [
      "are for different chips",
      patched(valid, at(0x10000), mockRuntime("esp32c3").subarray(0x10000)),
    ],
    [
      "no valid configuration is at 0x9000",
      patched(valid, at(0x9000), [...CONFIG_MAGIC, ...words(0x8000)]),
    ],
  ])("is refused: %s", (cause, file) => {
    expect(verdict(board, file)).toContain(cause);
  });

  test.each([
    ["no digests", mockRuntime(board, { hasDigest: false })],
    ["no MD5", withTable({ hasMd5: false })],
    ["padding after its end", Buffer.concat([valid, Buffer.alloc(4096, 0xff)])],
    [
      "another board's configuration",
      patched(valid, at(0x9000), [...CONFIG_MAGIC, ...words(1000)]),
    ],
  ])("may have %s", (_, file) => {
    expect(verdict(board, file)).toBe("valid");
  });

  test("is refused for any one bit of its application", () => {
    const offsets = fc.integer({ min: at(0x10000), max: valid.length - 1 });
    fc.assert(
      fc.property(offsets, fc.nat(7), (offset, bit) => {
        // The header's own word that there is a digest is the one bit that nothing covers.
        fc.pre(offset !== at(0x10017) || bit !== 0);
        const file = patched(valid, offset, [valid[offset] ^ (1 << bit)]);
        expect(verdict(board, file)).toMatch(/damaged/);
      }),
    );
  });

  test("makes an image that is refused once its firmware is cut off", async () => {
    const image = await makeImage(board, { runtime: scratchFile(valid) });
    expect(() => checkImageIsFor(board, image)).not.toThrow();
    for (const length of [image.length - 1, at(0x100000)])
      expect(() => checkImageIsFor(board, image.subarray(0, length))).toThrow("is cut short");
  });
});

test.each(["pico", "esp32s2"])("the %s's runtime is refused wherever it is cut", (board) => {
  const valid = mockRuntime(board);
  fc.assert(
    fc.property(fc.nat(valid.length - 1), (length) => {
      expect(verdict(board, valid.subarray(0, length))).toMatch(/^is (cut short|not a)/);
    }),
  );
});
