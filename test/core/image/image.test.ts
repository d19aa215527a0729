import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadVm } from "../../../core/image/devicescript/load-vm.js";
import { CONTROLLER_BOARDS } from "../../../core/image/boards.js";
import { firmwarePath } from "../../../core/image/firmware.js";
import { makeImage } from "../../../core/image/make-image.js";
import { applyUf2, flashOf } from "../../../core/image/rp2040-flash.js";
import { panelbench } from "../../cli.js";
import { mockRuntime } from "../../runtimes.js";
import { scratchFile, scratchFolder } from "../../scratch.js";

/** The name of the program that the runtime's own code finds in a flash store, and starts. */
async function programIn(store, pages) {
  let nowMs = 1000;
  const vm = await loadVm(() => nowMs);
  const log = [];
  Object.assign(vm, {
    dmesg: (line) => log.push(line),
    sendPacket() {},
    flashSize: pages * 4096,
    flashLoad: () => store,
  });
  vm.devsInit();
  for (; nowMs < 3000; nowMs += 10) vm._jd_em_process();
  return log.join("\n").match(/start: (panelbench \w+)/)?.[1];
}

test.each([
  ["pico", 0xdc000],
  ["esp32s2", 0x8000],
  ["esp32s3", 0x9000],
])(
  "the %s image has the runtime, the board's pins and a program that starts",
  async (name, pinsOffset) => {
    const out = join(scratchFolder(), "new folder", "image");
    const runtime = mockRuntime(name);
    expect(
      (await panelbench("image", "--board", name, "--runtime", scratchFile(runtime), "--out", out))
        .status,
    ).toBe(0);
    const bytesOf = (file) => Buffer.from(name === "pico" ? flashOf(file) : file);
    const flash = bytesOf(readFileSync(out));
    expect(flash.subarray(0, 0x3000)).toEqual(bytesOf(runtime).subarray(0, 0x3000));
    expect(flash.toString("latin1", pinsOffset, pinsOffset + 0x1000)).toMatch(
      /^DCFG[^]*sPin\.VDD_EN/,
    );
    expect(flash.includes("devNetwork")).toBe(name !== "pico");
    const { storeAddress, baseAddress, storePages } = CONTROLLER_BOARDS[name];
    const store = flash.subarray(storeAddress - baseAddress);
    expect(store.includes(readFileSync(firmwarePath(name)))).toBe(true);
    expect(await programIn(store, storePages)).toBe(`panelbench ${name}`);
  },
);

test("a Pico image overwrites both copies of the store's directory, and an update neither", async () => {
  const runtime = scratchFile(mockRuntime("pico"));
  const sectors = async (update) =>
    applyUf2(await makeImage("pico", { runtime, update }), new Uint8Array(2 ** 21)).filter(
      (offset) => offset >= 0xe0000,
    );
  const whole = await sectors(false);
  expect(whole.slice(0, 5)).toEqual([0xe0000, 0xe1000, 0xe2000, 0xe3000, 0xe4000]);
  expect(await sectors(true)).toEqual(whole.slice(4));
});

test("the companion's image is its UF2", async () => {
  const out = join(scratchFolder(), "companion.uf2");
  expect((await panelbench("image", "--board", "companion", "--out", out)).status).toBe(0);
  expect(readFileSync(out)).toEqual(readFileSync("companion/companion.uf2"));
});

test.each([
  ["pico", "is not a UF2 file", "<html>Not Found</html>"],
  ["pico", "is not a UF2 file", ""],
  ["pico", "is not a UF2 file", mockRuntime("esp32s2")],
  ["pico", "is cut short", mockRuntime("pico").slice(0, 5120)],
  ["pico", "is damaged at byte 1024", mockRuntime("pico").with(1024, 0)],
  ["pico", "not for the flash of a Raspberry Pi Pico", mockRuntime("pico").with(28, 0x11)],
  ["pico", "wrong checksum", mockRuntime("pico").with(40, 0)],
  ["pico", "is not a DeviceScript runtime", readFileSync("companion/companion.uf2")],
  ["pico", "runs bytecode 2.15, but the firmware is 2.16", mockRuntime("pico", { minor: 15 })],
  ["pico", "are zeroed", mockRuntime("pico", { alter: (flash) => flash.fill(0, 0x2000, 0x3000) })],
  ["esp32s2", "is not a flash image for the ESP32-S2", mockRuntime("pico")],
  ["esp32s2", "but for the ESP32-S3 (--board esp32s3)", mockRuntime("esp32s3")],
  ["esp32s3", "runs bytecode 2.15", mockRuntime("esp32s3", { minor: 15 })],
  ["companion", "the companion has no runtime", ""],
])("a wrong runtime for the %s is refused: %s", async (board, cause, content) => {
  const out = join(scratchFolder(), "image");
  const { status, stderr } = await panelbench(
    "image",
    "--board",
    board,
    "--runtime",
    scratchFile(content),
    "--out",
    out,
  );
  expect([status, existsSync(out)]).toEqual([2, false]);
  expect(stderr).toContain(cause);
});
