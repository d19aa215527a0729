import { describe, expect, test } from "vitest";
import { figureOf } from "../../hardware/lookup.js";
import { INA226 } from "../../hardware/parts/chips.js";
import { plugSupply, turnSupply } from "../../hardware/spice/measure-inputs.js";
import { measureRamp } from "../../hardware/spice/measure-ramps.js";
import { REFERENCE_CIRCUIT } from "../../core/circuit/reference.js";
import { RAILS } from "../../core/profile/edges.js";
import { findProfile } from "../../core/profile/library.js";
import { describeInNgspice } from "./ngspice.js";
import { withPins, without } from "./spoil.js";

const HIGHEST_VOLTS = REFERENCE_CIRCUIT.VLED.maxVolts;
const LOWEST_VOLTS = figureOf(INA226, "absoluteVolts", "min");

describeInNgspice("a supply's terminals", () => {
  describe.each(["min", "max"])("at the corner %s", (corner) => {
    const board = { corner };

    test.each([6.2, 12, HIGHEST_VOLTS])("keep %d V away from VDD's switch", (volts) => {
      const input = plugSupply(board, "VDD", volts);
      expect(input.exceeded).toEqual([]);
      expect(input.highestVolts).toBeLessThan(0.1);
    });

    test("cut VDD off as its supply is turned up", () => {
      const input = turnSupply(board, "VDD", 3.3, HIGHEST_VOLTS);
      expect(input.exceeded).toEqual([]);
      expect(input.highestVolts).toBeLessThan(6);
    });

    test.each(RAILS)("keep a reversed supply away from %s's monitor", (rail) => {
      const input = plugSupply(board, rail, -HIGHEST_VOLTS);
      expect(input.exceeded).toEqual([]);
      expect(input.lowestVolts).toBeGreaterThan(LOWEST_VOLTS);
    });

    test.each(RAILS)("pass the least and the highest supply of %s", (rail) => {
      const { minVolts, maxVolts } = REFERENCE_CIRCUIT[rail];
      for (const volts of [minVolts, maxVolts])
        expect(turnSupply(board, rail, volts, volts).lastVolts).toBeCloseTo(volts, 1);
    });
  });

  test("leave the B131HW02 inside its rating, from 2.5 V at its greatest current", () => {
    const { volts, watts } = findProfile("B131HW02-V0").ratings.vdd;
    const { dropVolts } = measureRamp({
      corner: "min",
      rail: "VDD",
      supplyVolts: 2.5,
      panelMicrofarads: 22,
      load: { amps: watts.max / volts.min },
    });
    expect(2.5 - dropVolts).toBeGreaterThan(volts.min);
  });

  describe("are caught", () => {
    test("without the detector", () => {
      expect(plugSupply({ sheets: without("U8") }, "VDD", 12).exceeded).toContain(
        "U1 absoluteVolts",
      );
    });

    test("without the damper", () => {
      expect(plugSupply({ sheets: without("C19") }, "VLED", -HIGHEST_VOLTS).exceeded).toContain(
        "Q16 drainVolts",
      );
    });

    test("with a transistor the wrong way round", () => {
      const sheets = withPins("Q16", { D: "VLED_SUPPLY", S: "VLED_TERMINAL" });
      expect(plugSupply({ sheets }, "VLED", -12).lowestVolts).toBeLessThan(LOWEST_VOLTS);
    });
  });
});
