import { describe, expect, test } from "vitest";
import { figureOf } from "../../hardware/lookup.js";
import { PICO } from "../../hardware/parts/modules.js";
import { resistor } from "../../hardware/parts/passives.js";
import { CORNERS } from "../../hardware/spice/corner.js";
import * as levels from "../../hardware/spice/measure-levels.js";
import { REFERENCE_CIRCUIT } from "../../core/circuit/reference.js";
import { RAILS } from "../../core/profile/edges.js";
import { describeInNgspice } from "./ngspice.js";
import { withPart, withPins, without } from "./spoil.js";

const { allLines, edidSupply, lineVolts, pwmPinVolts, sourceHpdVolts } = levels;
const [LOW, HIGH] = [figureOf(PICO, "inputLowVolts"), figureOf(PICO, "inputHighVolts")];
/** What a USB port's 500 mA leave for it, beside two boards and a wide margin. */
const SHORT_MILLIAMPS = 150;
const ALL_HIGH = allLines("A1", "high");
const OVERRULED = { ...ALL_HIGH, ...allLines("A2", "low") };

describeInNgspice("steady levels", () => {
  describe.each(CORNERS)("at the corner %s", (corner) => {
    const board = { corner };

    test("a high line has 2.5 V across 10k in the panel, whichever board drives it", () => {
      const guarded = { ...allLines("A1", "low"), ...allLines("A2", "high") };
      for (const drives of [ALL_HIGH, guarded])
        expect(Math.min(...lineVolts(board, drives, 10_000))).toBeGreaterThanOrEqual(2.5);
    });

    test("the lines are low while both boards are in reset, or the companion overrules", () => {
      expect(Math.max(...lineVolts(board, {}))).toBeLessThan(0.05);
      expect(Math.max(...lineVolts(board, OVERRULED))).toBeLessThan(0.4);
    });

    test("the companion's PWM pin shows a short at the connector", () => {
      expect(pwmPinVolts(board, "high", 0).driver).toBeLessThan(LOW);
    });

    test("the companion's PWM_SENSE shows a connector that is stuck high, which its PWM pin does not", () => {
      const stuck = pwmPinVolts(board, "low", 2.5);
      expect(stuck.sense).toBeGreaterThan(HIGH);
      expect(stuck.driver).toBeLessThan(LOW);
      expect(pwmPinVolts(board, "low").sense).toBeLessThan(LOW);
    });

    test("the HPD of a panel on 2.35 V is read", () => {
      expect(levels.hpdPinVolts(board, 2.25)).toBeGreaterThan(HIGH);
    });

    test("hot-plug detect has HDMI's levels, and is low in reset and without USB", () => {
      expect(sourceHpdVolts(board, "high", 4.7, 10_000)).toBeGreaterThan(2.4);
      expect(sourceHpdVolts(board, "high", 5.3, 1e9)).toBeLessThan(5.3);
      for (const state of ["low", "open", "unpowered"])
        expect(sourceHpdVolts(board, state, 5.3, 1e9)).toBeLessThan(0.4);
    });

    test("the firmware can sense the isolator without powering the ROM", () => {
      const { enableVolts, romVolts, busVolts } = edidSupply(board, "pull-up", "rom");
      expect(enableVolts).toBeLessThan(LOW);
      expect(Math.max(romVolts, busVolts)).toBeLessThan(0.05);
    });

    test("the EDID supply gives a ROM 3.0 to 3.6 V, and a short on it leaves 3.3 V standing", () => {
      expect(edidSupply(board, "high", "rom").romVolts).toBeGreaterThan(3);
      expect(edidSupply(board, "high", "idle rom").romVolts).toBeLessThan(3.6);
      expect(edidSupply(board, "high", "short").loadMilliamps).toBeLessThan(SHORT_MILLIAMPS);
      expect(edidSupply(board, "high", "short").lowest3v3Volts).toBeGreaterThan(3.15);
    });

    test.each(RAILS)("%s's divider is true up to the rail's limit, and quick", (rail) => {
      const { maxVolts, divider } = REFERENCE_CIRCUIT[rail];
      const { ratio, timeConstantUs } = levels.adcResponse(board, rail, maxVolts);
      expect(ratio / divider).toBeCloseTo(1, 2);
      expect(timeConstantUs).toBeLessThan(25);
    });

    test("28 V at VDD's divider is clamped", () => {
      expect(levels.adcResponse(board, "VDD", 28).pinVolts).toBeLessThan(3.6);
    });

    test("without USB, neither the supplies nor the source feed the boards or the panel", () => {
      expect(levels.unpoweredVolts(board)).toBeLessThan(0.05);
    });
  });

  test("the logic level is the one in the software's limits", () => {
    expect(lineVolts({}, ALL_HIGH, 100_000)[2]).toBeCloseTo(REFERENCE_CIRCUIT.logicVolts, 1);
  });

  describe("a spoilt circuit is caught", () => {
    test("when the companion cannot overrule", () => {
      const board = { sheets: withPart("R11", resistor(47)) };
      expect(Math.max(...lineVolts(board, OVERRULED))).toBeGreaterThan(LOW);
    });

    test("when a short on PWM is hidden", () => {
      expect(pwmPinVolts({ sheets: without("D8") }, "high", 0).driver).toBeGreaterThan(HIGH);
    });

    test("when the EDID supply has no limit", () => {
      const board = { sheets: withPart("R40", resistor(1, "1210")) };
      expect(edidSupply(board, "high", "short").loadMilliamps).toBeGreaterThan(SHORT_MILLIAMPS);
    });

    test("when the ROM is fed from 3.3 V", () => {
      const board = { sheets: withPins("R40", { 1: "EDID_3V3" }) };
      expect(edidSupply(board, "high", "rom").romVolts).toBeLessThan(3);
    });

    test("when PWM_SENSE is on the wrong side of the resistor", () => {
      const board = { sheets: withPins("R57", { 2: "PWM" }) };
      expect(pwmPinVolts(board, "low", 3.3).sense).toBeLessThan(LOW);
    });

    test("when hot-plug detect's transistor is the wrong way round", () => {
      const board = { sheets: withPins("Q10", { D: "SOURCE_5V", S: "PLUG_5V" }) };
      expect(sourceHpdVolts(board, "low", 5, 1e9)).toBeGreaterThan(2.4);
    });

    test("when the source feeds the companion", () => {
      const sheets = withPins("Q7", { D: "DDC_SDA_FET", S: "SOURCE_SDA" });
      expect(levels.unpoweredVolts({ sheets })).toBeGreaterThan(0.2);
    });
  });
});
