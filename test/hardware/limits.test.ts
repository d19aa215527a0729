import { expect, test } from "vitest";
import { limitsOf } from "../../hardware/limits.js";
import { partsOf } from "../../hardware/lookup.js";
import { capacitor, resistor } from "../../hardware/parts/passives.js";
import { SHEETS } from "../../hardware/reference.js";
import { REFERENCE_CIRCUIT } from "../../core/circuit/reference.js";
import { circuitSchema } from "../../core/circuit/schema.js";
import { withPart } from "./spoil.js";

test("the software's reference circuit is what the parts give", () => {
  expect(REFERENCE_CIRCUIT).toEqual(circuitSchema.parse(limitsOf(SHEETS)));
});

test("the limits follow a changed part", () => {
  expect(limitsOf(withPart("C10", capacitor(47))).VLED).toMatchObject({
    rampNanofarads: 47,
    delayMs: 3.07,
  });
  expect(limitsOf(withPart("R17", resistor(82_000))).VDD.limitAmps).toBe(1);
});

test("the dividers and shunts are those that the firmware assumes", () => {
  expect(limitsOf(SHEETS)).toMatchObject({
    VDD: { divider: 2, shuntOhms: 0.02 },
    VLED: { divider: 16, shuntOhms: 0.02 },
  });
});

test("no reference is used twice, and no net has only one pin", () => {
  const parts = partsOf(SHEETS);
  expect(new Set(parts.map(({ reference }) => reference)).size).toBe(parts.length);
  const nets = parts.flatMap(({ pins }) => Object.values(pins));
  expect(nets.filter((net) => nets.indexOf(net) === nets.lastIndexOf(net))).toEqual([]);
});

test("a figure names a section only if its part names a datasheet", () => {
  const claims = partsOf(SHEETS).filter(
    ({ type }) => !type.datasheet && Object.values(type.figures).some(({ where }) => where),
  );
  expect(claims).toEqual([]);
});
