import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { makeImage } from "../../../core/image/make-image.js";
import { findUf2Drive } from "../../../core/image/uf2-drive.js";
import { panelbench } from "../../cli.js";
import { mockRuntime } from "../../runtimes.js";
import { scratchFile, scratchFolder } from "../../scratch.js";

function mockDrive(board = "RPI-RP2") {
  const drive = scratchFolder();
  writeFileSync(join(drive, "INFO_UF2.TXT"), `UF2 Bootloader v3.0\nBoard-ID: ${board}\n`);
  return drive;
}

test("an RP2040's image is copied to its drive", async () => {
  const drive = mockDrive();
  expect((await panelbench("flash", "--board", "companion", "--drive", drive)).status).toBe(0);
  expect(readFileSync(join(drive, "panelbench.uf2"))).toEqual(
    readFileSync("companion/companion.uf2"),
  );
});

test("nothing is written to another board's drive, and no other board's image to the drive", async () => {
  const [other, drive] = [mockDrive("nRF52840"), mockDrive()];
  expect(await panelbench("flash", "--board", "companion", "--drive", other)).toMatchObject({
    status: 3,
    stderr: expect.stringContaining("BOOTSEL"),
  });
  expect(
    (
      await panelbench(
        "flash",
        "--board",
        "pico",
        "--image",
        scratchFile(mockRuntime("esp32s2")),
        "--drive",
        drive,
      )
    ).status,
  ).toBe(2);
  expect([...readdirSync(other), ...readdirSync(drive)]).toEqual(["INFO_UF2.TXT", "INFO_UF2.TXT"]);
});

test("an image goes only to the board that it was made for", async () => {
  const runtime = scratchFile(mockRuntime("pico"));
  const pico = scratchFile(await makeImage("pico", { runtime }));
  const flash = (board, image) =>
    panelbench("flash", "--board", board, "--image", image, "--drive", mockDrive());
  for (const image of ["companion/companion.uf2", runtime])
    expect((await flash("pico", image)).stderr).toContain("was not made by");
  expect((await flash("companion", pico)).stderr).toContain("not the companion's");
  expect((await flash("pico", pico)).status).toBe(0);
  expect((await flash("companion", "companion/companion.uf2")).status).toBe(0);
});

test("the one RP2040 among the drives is found, and of two none is guessed", () => {
  const [one, two] = [mockDrive(), mockDrive()];
  expect(findUf2Drive(undefined, [scratchFolder(), one])).toBe(one);
  expect(() => findUf2Drive(undefined, [one, two])).toThrow("choose one board with --drive");
  expect(() => findUf2Drive(undefined, [])).toThrow("no RPI-RP2 drive is mounted");
});

test("an RP2350's drive is named for what it is, unless an RP2040 is there too", async () => {
  const [rp2350, rp2040] = [mockDrive("RP2350"), mockDrive()];
  const { status, stderr } = await panelbench("flash", "--board", "companion", "--drive", rp2350);
  expect([status, readdirSync(rp2350)]).toEqual([3, ["INFO_UF2.TXT"]]);
  expect(stderr).toMatch(/drive of a Pico 2.*does not support/);
  expect(() => findUf2Drive(undefined, [scratchFolder(), rp2350])).toThrow("drive of a Pico 2");
  expect(findUf2Drive(undefined, [rp2350, rp2040])).toBe(rp2040);
});

describe.skipIf(process.platform === "win32")("an ESP32", () => {
  const ECHO = 'printf "<%s>" "$@"; [ -s "$8" ]';
  const mockEsptool = (version, script = ECHO) =>
    `#!/bin/sh\n[ "$1" = version ] && printf 'esptool v${version}\\n${version}\\n' && exit 0\n${script}\n`;

  /** Runs with a PATH that holds nothing but the mock tools. */
  function flash(board, tools) {
    const folder = scratchFolder();
    for (const [name, script] of Object.entries(tools))
      writeFileSync(join(folder, name), script, { mode: 0o755 });
    const runtime = scratchFile(mockRuntime(board));
    const args = ["flash", "--board", board, "--runtime", runtime, "--port", "a b; $(c)"];
    return spawnSync(process.execPath, ["bin/panelbench.js", ...args], {
      encoding: "utf8",
      env: { PATH: folder },
    });
  }

  test.each([
    ["esp32s2", "4.5.1", "<no_reset><write_flash><0x1000>"],
    ["esp32s3", "5.1.0", "<no-reset><write-flash><0x0>"],
    ["esp32s3", "unknown", "<no_reset><write_flash><0x0>"],
  ])("is written in the words of its esptool: %s, version %s", (board, version, words) => {
    const { status, stdout } = flash(board, { esptool: mockEsptool(version) });
    expect(status).toBe(0);
    expect(stdout).toContain(`<--chip><${board}><--port=a b; $(c)><--after>${words}`);
  });

  test("is not given to an esptool that is too old for it", () => {
    const esptool = mockEsptool("3.1", "exit 2");
    expect(flash("esp32s3", { esptool })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("esptool 3.1 does not know the esp32s3, which needs 3.2"),
    });
    expect(flash("esp32s3", { esptool, "esptool.py": mockEsptool("4.7.0") }).status).toBe(0);
  });

  test.each([
    [3, "BOOT", { esptool: mockEsptool("4.7.0", "exit 2") }],
    [3, "stopped by SIGTERM", { esptool: mockEsptool("4.7.0", "kill $$") }],
    [2, "pip install esptool", {}],
  ])("exits %s if esptool fails or is missing: %s", (status, words, tools) => {
    expect(flash("esp32s2", tools)).toMatchObject({
      status,
      stderr: expect.stringContaining(words),
    });
  });
});
