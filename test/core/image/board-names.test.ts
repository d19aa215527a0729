import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { BOARD_NAMES, boardName } from "../../../core/image/board-names.js";
import { panelbench } from "../../cli.js";
import { mockRuntime, words } from "../../runtimes.js";
import { scratchFile, scratchFolder } from "../../scratch.js";

const parse = boardName(BOARD_NAMES);

function uf2Of(family) {
  const file = mockRuntime("pico");
  file.set(words(family), 28);
  return file;
}

test("a board may be named as it is printed", () => {
  expect(["ESP32-S3", "esp32_s2", "Pico"].map(parse)).toEqual(["esp32s3", "esp32s2", "pico"]);
});

test.each([
  ["pico2", /Pico 2.*no runtime/],
  ["Pico 2 W", /Pico 2/],
  ["rp2350", /RP2350/],
  ["pico_w", /Pico W.*radio/],
  ["esp32", /original ESP32.*resets it/],
  ["ESP32-C3", /ESP32-C3.*16 pins/],
  ["esp32c6", /C, H or P series/],
])("%s is refused with a reason, and the boards to use instead", (name, reason) => {
  expect(() => parse(name)).toThrow(reason);
  expect(() => parse(name)).toThrow("Allowed choices are pico, esp32s2, esp32s3, companion.");
});

test("any other name gets only the choices of the command at hand", () => {
  for (const name of ["companion", "uno", "constructor", ""])
    expect(() => boardName(["pico", "esp32s2"])(name)).toThrow(
      /^Allowed choices are pico, esp32s2\.$/,
    );
});

test("image and flash exit 2 for an unsupported board, and their help lists the others", async () => {
  const folder = scratchFolder();
  const runtime = ["--runtime", scratchFile(mockRuntime("pico"))];
  for (const [command, ...target] of [
    ["image", "--out", join(folder, "image")],
    ["flash", "--drive", folder],
  ]) {
    const { status, stderr } = await panelbench(command, "--board", "pico2", ...runtime, ...target);
    expect([status, stderr]).toEqual([2, expect.stringContaining("does not support")]);
    expect((await panelbench(command, "--help")).stdout).toContain('"esp32s3"');
  }
});

test.each([
  ["pico", "a Pico 2", uf2Of(0xe48bff57)],
  ["esp32s3", "a Pico 2", uf2Of(0xe48bff59)],
  ["pico", "a Pico W", mockRuntime("pico", { sdkBoard: "pico_w" })],
  ["esp32s2", "the original ESP32", mockRuntime("esp32")],
  ["esp32s3", "an ESP32-C3", mockRuntime("esp32c3")],
  ["pico", "an ESP32-C3", mockRuntime("esp32c3")],
  ["esp32s3", "an ESP32 of the C, H or P series", mockRuntime("esp32c6")],
])(
  "with --board %s, a runtime or an image for %s is refused as such",
  async (board, title, content) => {
    const [file, out] = [scratchFile(content), join(scratchFolder(), "absent")];
    for (const args of [
      ["image", "--runtime", file, "--out", out],
      ["flash", "--image", file, board === "pico" ? "--drive" : "--port", out],
    ]) {
      const { status, stderr } = await panelbench(...args, "--board", board);
      expect([status, existsSync(out)]).toEqual([2, false]);
      expect(stderr).toMatch(
        new RegExp(`is for ${title}.*, which panelbench does not support: \\w`),
      );
    }
  },
);
