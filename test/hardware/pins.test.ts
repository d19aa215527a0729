/** Holds the circuit against the pins that the two firmwares use. */
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { SHEETS } from "../../hardware/reference.js";
import { pinsOf } from "../../core/image/boards.js";
import { COMPANION_PINS } from "../../sim/chip/companion-board.js";

const PARTS = SHEETS.flatMap(({ parts }) => parts);
const POWER_PINS = ["VSYS", "3V3", "GND"];
/** The board's own LED, and a pin that must stay open. */
const UNWIRED = ["STATUS", "WAKE"];

const partOf = (reference) => PARTS.find((part) => part.reference === reference);
const signalsOf = (reference) =>
  Object.keys(partOf(reference).pins).filter((pin) => !POWER_PINS.includes(pin));
function netOf(name) {
  const [reference, pin] = name.split(".");
  return partOf(reference).pins[pin];
}

/** Ground and the supplies, through which everything would reach everything. */
const COMMON = ["A1.GND", "A1.VSYS", "A1.3V3", "A2.3V3", "U5.K", "U6.VOUT", "J4.VEDID"].map(netOf);

/** From which pin to which a part passes a signal on. */
function pathsThrough({ type, pins }) {
  const both = (one, other) => [
    [one, other],
    [other, one],
  ];
  if (type.kind === "resistor") return both(1, 2);
  if (type.kind === "schottky") return [["A", "K"]];
  // The transistors behind a supply's terminals pass the supply on.
  if (type.label === "AO3401A") return both("D", "S");
  // A level shifter has its gate on a supply. Any other transistor is driven by its gate.
  if (pins.G) return COMMON.includes(pins.G) ? both("D", "S") : [["G", "D"]];
  if (pins.SDAIN) return [...both("SDAIN", "SDAOUT"), ...both("SCLIN", "SCLOUT")];
  return [
    ["EN", "VOUT"],
    ["UVLO", "OUT"],
  ];
}

/** The pins of the boards and the connectors that a signal on this pin reaches. */
function reachedFrom(name) {
  const nets = new Set([netOf(name)]);
  for (const net of nets)
    for (const part of PARTS)
      for (const [from, to] of pathsThrough(part))
        if (part.pins[from] === net && part.pins[to] && !COMMON.includes(part.pins[to]))
          nets.add(part.pins[to]);
  return PARTS.filter(({ type }) => type.kind === "module" || type.kind === "connector")
    .flatMap(({ reference, pins }) => Object.keys(pins).map((pin) => `${reference}.${pin}`))
    .filter((pin) => pin !== name && nets.has(netOf(pin)));
}

test.each(["pico", "esp32s2", "esp32s3"])("A1 has the pins of the %s's board file", (board) => {
  expect([...signalsOf("A1"), ...UNWIRED].sort()).toEqual(Object.keys(pinsOf(board)).sort());
});

test("A2 has the pins of the companion's source and of the simulator", () => {
  const defined = readFileSync("companion/pins.h", "utf8").match(/(?<=#define PIN_)\w+/g);
  expect(signalsOf("A2").sort()).toEqual(defined.sort());
  expect(signalsOf("A2").sort()).toEqual(Object.keys(COMPANION_PINS).sort());
});

/**
 * From where each signal starts, to all that it must reach.
 * A rail's enable reaches the ADCs through that rail. A transistor's drain reaches the supply of its pull-up.
 */
const ROUTES = {
  "A1.VDD_EN": ["A2.VDD_EN", "J3.VDD", "A1.VDD_ADC", "A2.VDD_ADC", "J1.VDD"],
  "A1.VLED_EN": ["A2.VLED_EN", "J3.VLED", "A1.VLED_ADC", "A2.VLED_ADC", "J2.VLED"],
  "A1.VIDEO_EN": ["A2.VIDEO_EN", "J5.VIDEO_EN"],
  "A1.PWM": ["A2.PWM", "J4.PWM", "A2.PWM_SENSE"],
  "A1.LED_EN": ["A2.LED_EN", "J4.LED_EN"],
  "A1.DCR_EN": ["A2.DCR_EN", "J4.DCR_EN"],
  "A1.SDA": ["A2.LINK_SDA", "J4.EDID_SDA"],
  "A1.SCL": ["A2.LINK_SCL", "J4.EDID_SCL"],
  "J4.HPD": ["A1.HPD", "A2.HPD"],
  "J3.VDD": ["A1.VDD_ADC", "A2.VDD_ADC"],
  "J3.VLED": ["A1.VLED_ADC", "A2.VLED_ADC"],
  "A2.DDC_SDA": ["J6.SDA"],
  "A2.DDC_SCL": ["J6.SCL"],
  "A2.SOURCE_HPD": ["J6.HPD", "J6.5V"],
};

test.each(Object.entries(ROUTES))("%s reaches %j, and no other pin", (from, pins) => {
  expect(reachedFrom(from).sort()).toEqual(pins.toSorted());
});

test("VEDID_EN switches the supply that reaches the EDID ROM's pin", () => {
  expect(netOf("U6.ON")).toBe(netOf("A1.VEDID_EN"));
  expect(netOf("U9.EN")).toBe(netOf("U6.VOUT"));
  const feed = PARTS.find(({ pins }) => pins.K === netOf("J4.VEDID")).pins.A;
  const resistors = PARTS.filter(({ type }) => type.kind === "resistor");
  expect(resistors.map(({ pins }) => Object.values(pins).sort())).toContainEqual(
    [netOf("U9.OUT"), feed].sort(),
  );
});

test.each(["POWER_BTN", "DIM_BTN"])("%s has a button to ground", (pin) => {
  const buttons = PARTS.filter(({ type }) => type.kind === "button");
  expect(buttons.map(({ pins }) => Object.values(pins).sort())).toContainEqual(
    [netOf(`A1.${pin}`), netOf("A1.GND")].sort(),
  );
});

test("every signal of the two boards is in one of the tests above", () => {
  const tested = [Object.entries(ROUTES), "A1.VEDID_EN", "A1.POWER_BTN", "A1.DIM_BTN"].flat(3);
  const signals = ["A1", "A2"].flatMap((board) => signalsOf(board).map((pin) => `${board}.${pin}`));
  expect(signals.filter((pin) => !tested.includes(pin))).toEqual([]);
});
