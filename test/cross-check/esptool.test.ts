/** The real esptool, of any version: it makes the files that we read, and writes the ones that we make. */
import { execFile, execFileSync, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { makeImage } from "../../core/image/make-image.js";
import { codeOf } from "../../core/image/runtime.js";
import { ESP32_CHIPS, mockCode, mockPartitionTable, mockRuntime, words } from "../runtimes.js";
import { scratchFile, scratchFolder } from "../scratch.js";
import { MockBootLoader } from "./esp32-boot-loader.js";

const installed = !spawnSync("esptool", ["version"]).error;
/** Where each chip has constants in flash, code in flash, and variables. */
const ADDRESSES = {
  esp32: [0x3f40_0020, 0x400d_0020, 0x3ffb_0000],
  esp32s2: [0x3f00_0020, 0x4008_0020, 0x3ffc_0000],
  esp32s3: [0x3c00_0020, 0x4200_0020, 0x3fc9_0000],
  esp32c3: [0x3c00_0020, 0x4200_0020, 0x3fc9_0000],
};

function esptool(chip, ...args) {
  return execFileSync("esptool", ["--chip", chip, ...args], { encoding: "utf8", stdio: "pipe" });
}

/** An ELF file with a section for each [address, bytes], and last the table of their one name. */
function elfOf(chip, sections) {
  const contents = [...sections, [0, Buffer.from("\0.text\0\0")]];
  const machine = chip === "esp32c3" ? 0xf3 : 0x5e;
  const [headerBytes, entryBytes] = [52, 40];
  // Older versions want a program header, though they use only the sections.
  const programHeader = Buffer.alloc(32);
  const entriesAt = headerBytes + programHeader.length;
  let offset = entriesAt + entryBytes * contents.length;
  const entries = contents.map(([address, bytes]) => {
    offset += bytes.length;
    return words(1, address ? 1 : 3, 0, address, offset - bytes.length, bytes.length, 0, 0, 4, 0);
  });
  const halves = (low, high) => low + high * 2 ** 16;
  return Buffer.concat([
    Buffer.concat([Buffer.from("\x7fELF\x01\x01\x01")], 16),
    words(
      halves(2, machine),
      1,
      sections[0][0],
      headerBytes,
      entriesAt,
      0,
      halves(headerBytes, 32),
    ),
    words(halves(1, entryBytes), halves(contents.length, sections.length)),
    programHeader,
    ...entries,
    ...contents.map(([, bytes]) => bytes),
  ]);
}

/** Made in the steps of the runtime's own build: two programs from ELF files, merged with a table. */
function mergedByEsptool(chip, variableBytes = 100) {
  const folder = scratchFolder();
  const [constants, code, variables] = ADDRESSES[chip];
  const program = (name, sections) => {
    esptool(chip, "elf2image", "-o", join(folder, name), scratchFile(elfOf(chip, sections)));
    return join(folder, name);
  };
  const loader = program("loader.bin", [[variables, Buffer.alloc(variableBytes, 1)]]);
  const application = program("application.bin", [
    [constants, mockCode(0x2000)],
    [code, Buffer.alloc(0x1234, 0xc0)],
    [variables, Buffer.alloc(variableBytes, 0xdb)],
  ]);
  const [base, merged] = [String(ESP32_CHIPS[chip].base), join(folder, "merged.bin")];
  const table = scratchFile(mockPartitionTable());
  const parts = [base, loader, "0x8000", table, "0x10000", application];
  esptool(chip, "merge_bin", "-o", merged, "--target-offset", base, ...parts);
  return readFileSync(merged);
}

/** Over a socket, which has no RTS to reset a chip with. Some versions must be told not to try. */
async function flash(board, bootLoader, image) {
  const server = createServer({ noDelay: true }, (socket) => {
    socket.on("error", () => {});
    bootLoader.serve(socket, socket);
  }).listen(0, "127.0.0.1");
  onTestFinished(() => server.close());
  await once(server, "listening");
  const port = `socket://127.0.0.1:${server.address().port}`;
  const args = ["flash", "--board", board, "--image", scratchFile(image), "--port", port];
  const settings = scratchFile("[esptool]\ncustom_reset_sequence = W0\n");
  const env = { ...process.env, ESPTOOL_CFGFILE: settings };
  return new Promise((resolve) =>
    execFile(process.execPath, ["bin/panelbench.js", ...args], { env }, (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, output: stdout + stderr }),
    ),
  );
}

const imageFor = (board, runtime = mockRuntime(board)) =>
  makeImage(board, { runtime: scratchFile(runtime) });

describe.runIf(installed || process.env.REQUIRE_ESPTOOL)("esptool", () => {
  describe.each(["esp32s2", "esp32s3"])("for the %s", (board) => {
    const { base } = ESP32_CHIPS[board];

    test("makes a runtime that we take, and flashes our image of it without a warning", async () => {
      const image = await imageFor(board, mergedByEsptool(board));
      const bootLoader = new MockBootLoader(board);
      const { status, output } = await flash(board, bootLoader, image);
      expect(status, output).toBe(0);
      expect(output).toContain("Hash of data verified");
      expect(output).not.toMatch(/deprecated/i);
      expect(bootLoader.flash.subarray(base, base + image.length).equals(image)).toBe(true);
    });

    test("finds the application in our image valid, and damaged once we do", async () => {
      const image = await imageFor(board, mergedByEsptool(board));
      const verdicts = () => {
        const application = scratchFile(image.subarray(0x10000 - base));
        return esptool(board, "image_info", application).match(/\b(in)?valid\b/g);
      };
      expect(verdicts()).toEqual(["valid", "valid"]);
      image[0x10100 - base] ^= 1;
      expect(verdicts()).toEqual(["invalid", "invalid"]);
      expect(() => codeOf("bin", image)).toThrow("its application has a wrong checksum");
      image[0x10101 - base] ^= 1;
      expect(verdicts()).toEqual(["valid", "invalid"]);
      expect(() => codeOf("bin", image)).toThrow("its application has a wrong SHA-256");
    });
  });

  test.each([4, 8, 12, 16])("pads a segment of %s bytes as we expect", (bytes) => {
    const file = mergedByEsptool("esp32s3", bytes);
    expect(codeOf("bin", file)).toBe(file);
  });

  test.each([
    ["esp32", "is for the original ESP32"],
    ["esp32c3", "is for an ESP32-C3"],
  ])("makes a file for the %s, which we name", (chip, words) => {
    expect(() => codeOf("bin", mergedByEsptool(chip))).toThrow(words);
  });

  test("writes nothing to another chip than --board's", async () => {
    const bootLoader = new MockBootLoader("esp32s3");
    const { status, output } = await flash("esp32s2", bootLoader, await imageFor("esp32s2"));
    expect([status, output]).toEqual([3, expect.stringMatching(/This chip is ESP32-S3/)]);
    expect(bootLoader.flash.every((byte) => byte === 0xff)).toBe(true);
  });

  test("fails if the flash does not hold what was written", async () => {
    const bootLoader = Object.assign(new MockBootLoader("esp32s2"), { stuckAt: 0x10000 });
    const { status, output } = await flash("esp32s2", bootLoader, await imageFor("esp32s2"));
    expect([status, output]).toEqual([3, expect.stringContaining("MD5 of file does not match")]);
  });
});
