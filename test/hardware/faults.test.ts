import { expect, test } from "vitest";
import { figureOf, partsOf } from "../../hardware/lookup.js";
import { PICO } from "../../hardware/parts/modules.js";
import { resistor } from "../../hardware/parts/passives.js";
import { SHEETS } from "../../hardware/reference.js";
import { SIGNAL_GROUPS, measureFault } from "../../hardware/spice/measure-faults.js";
import { exceeded } from "../../hardware/spice/ratings.js";
import { REFERENCE_CIRCUIT } from "../../core/circuit/reference.js";
import { describeInNgspice } from "./ngspice.js";
import { withPart, without } from "./spoil.js";

const NETS = SIGNAL_GROUPS.flatMap(({ nets }) => nets);
const HIGHEST_VOLTS = REFERENCE_CIRCUIT.VLED.maxVolts;

test("the faults are tried on every signal of every connector", () => {
  const power = ["GND", "VDD", "VLED", "VDD_TERMINAL", "VLED_TERMINAL"];
  const leaving = partsOf(SHEETS)
    .filter(({ type }) => type.kind === "connector")
    .flatMap(({ pins }) => Object.values(pins))
    .filter((net) => !power.includes(net));
  expect(NETS.toSorted()).toEqual(leaving.toSorted());
});

describeInNgspice("a short, 12 V and VLED's highest voltage", () => {
  test.each([...NETS, "PANEL_PWM PANEL_LED_EN PANEL_DCR_EN"])("on %s harm nothing", (nets) => {
    for (const corner of ["min", "max"]) {
      const fault = measureFault({ corner }, nets.split(" "), [0, 12, HIGHEST_VOLTS]);
      expect(exceeded(fault.stresses)).toEqual([]);
      expect(fault.lowest3v3Volts).toBeGreaterThan(3.15);
      // Less than the board uses cannot lift its 3.3 V.
      expect(fault.backfeedMilliamps).toBeLessThan(figureOf(PICO, "ownMilliamps", "min") / 2);
    }
  });

  test.each([
    ["no clamp diode", without("D10"), "PANEL_DCR_EN", "A2 pinOverSupplyVolts"],
    ["no regulator on the clamp", without("U5"), "PANEL_DCR_EN", "A2 pinOverSupplyVolts"],
    ["a small resistor", withPart("R36", resistor(820)), "PANEL_DCR_EN", "R36 watts"],
    ["too little resistance on DDC", withPart("R49", resistor(33)), "SOURCE_SDA", "Q7 watts"],
  ])("a circuit with %s is caught", (_, sheets, net, rating) => {
    expect(exceeded(measureFault({ sheets, corner: "max" }, [net], [21]).stresses)).toContain(
      rating,
    );
  });
});
