/** The manual's pin tables are what people solder from, so they are held against the sources. */
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { boardFilePath, pinsOf } from "../../../core/image/boards.js";
import { findProfile } from "../../../core/profile/library.js";
import { COMPANION_PINS } from "../../../sim/chip/companion-board.js";
import { PANELS } from "../../profiles.js";

const OUTPUTS = ["VDD_EN", "VIDEO_EN", "VLED_EN", "LED_EN", "DCR_EN", "PWM"];
const tables = ["docs/building.md", "docs/pins.md"]
  .map((path) => readFileSync(path, "utf8"))
  .join("\n")
  .match(/(^\|.*\n)+/gm)
  .map((table) =>
    table
      .trim()
      .split("\n")
      .map((row) =>
        row
          .split("|")
          .slice(1, -1)
          .map((cell) => cell.trim().replaceAll("`", "")),
      ),
  );

/** [first cell, cell] for each filled row of a column. */
function column(corner, heading) {
  const [head, , ...rows] = tables.find(
    ([first]) => first[0] === corner && first.includes(heading),
  );
  return rows.map((row) => [row[0], row[head.indexOf(heading)]]).filter(([, cell]) => cell !== "");
}
const numbered = (cells) => Object.fromEntries(cells.map(([name, pin]) => [name, Number(pin)]));

test.each([
  ["pico", "Pico"],
  ["esp32s2", "ESP32-S2"],
  ["esp32s3", "ESP32-S3"],
])(
  "the %s's pins are the manual's, each has one job, and every output starts low",
  (board, heading) => {
    const pins = pinsOf(board);
    expect(numbered(column("Controller", heading))).toEqual(pins);
    expect(new Set(Object.values(pins)).size).toBe(Object.keys(pins).length);
    const { sPin } = JSON.parse(readFileSync(boardFilePath(board), "utf8"));
    expect(OUTPUTS.map((name) => sPin[name])).toEqual(OUTPUTS.map(() => 0));
  },
);

test("the ESP32-S2 uses no pin for strapping, USB, flash, JTAG or the boot log", () => {
  const reserved = (pin) => [0, 19, 20].includes(pin) || (pin >= 26 && pin <= 32) || pin >= 39;
  expect(Object.values(pinsOf("esp32s2")).filter(reserved)).toEqual([]);
});

test("the ESP32-S3 uses none of those, and no pin of the PSRAM", () => {
  const reserved = (pin) => [0, 3, 19, 20].includes(pin) || pin >= 26;
  expect(Object.values(pinsOf("esp32s3")).filter(reserved)).toEqual([]);
});

test.each(["esp32s2", "esp32s3"])("the %s has the Pico's jobs, and its Wi-Fi off", (board) => {
  expect(Object.keys(pinsOf(board)).sort()).toEqual(Object.keys(pinsOf("pico")).sort());
  expect(JSON.parse(readFileSync(boardFilePath(board), "utf8")).devNetwork).toBe(true);
});

test("the companion's pins are the same in its source, the simulator and the manual", () => {
  const defined = [
    ...readFileSync("companion/pins.h", "utf8").matchAll(/#define PIN_(\w+) (\d+)/g),
  ];
  expect(numbered(defined.map((match) => match.slice(1)))).toEqual(COMPANION_PINS);
  expect(numbered(column("Companion", "Pico"))).toEqual(COMPANION_PINS);
});

test.each(PANELS)("the manual has every pin of the %s's connector as its profile does", (panel) => {
  const kindOf = (name) =>
    /EDID/.test(name) ? "EDID" : /(D\d|CLK)[+-]$/.test(name) ? "LVDS" : /^[A-Z_]+/.exec(name)[0];
  const inManual = column("Pins", panel).flatMap(([pins, kind]) =>
    pins.split(", ").map((pin) => [pin, kind]),
  );
  const inProfile = Object.entries(findProfile(panel).connector).map(([pin, name]) => [
    pin,
    kindOf(name),
  ]);
  expect(inManual.sort(([a], [b]) => a - b)).toEqual(inProfile);
});
