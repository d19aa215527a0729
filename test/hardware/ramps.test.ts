import { expect, test } from "vitest";
import { figureOf } from "../../hardware/lookup.js";
import { AO3401A } from "../../hardware/parts/discretes.js";
import { capacitor, powerResistor, resistor } from "../../hardware/parts/passives.js";
import { CORNERS } from "../../hardware/spice/corner.js";
import {
  DISABLE_MS,
  brokenLimits,
  extremeRamps,
  measureRamp,
} from "../../hardware/spice/measure-ramps.js";
import { PANEL_MICROFARADS } from "../../core/circuit/panel-capacitance.js";
import { REFERENCE_CIRCUIT } from "../../core/circuit/reference.js";
import { RAILS } from "../../core/profile/edges.js";
import { builtInProfiles, findProfile } from "../../core/profile/library.js";
import { railsOf } from "../../core/profile/rating.js";
import { describeInNgspice } from "./ngspice.js";
import { withPart, withPins } from "./spoil.js";

const fullest = (rail, supplyVolts) => ({
  rail,
  supplyVolts,
  panelMicrofarads: PANEL_MICROFARADS[rail].max,
});

describeInNgspice("the rails' ramps", () => {
  test.each(
    builtInProfiles().flatMap((profile) => railsOf(profile).map((rail) => [rail, profile.id])),
  )("%s keeps the limits of the %s at every extreme", (rail, id) => {
    const ramps = extremeRamps(findProfile(id), rail);
    expect(brokenLimits(findProfile(id), rail, ramps)).toEqual([]);
    for (const { delayMs, riseMs, fallMs, peakAmps, exceeded } of ramps) {
      expect(exceeded).toEqual([]);
      expect(delayMs).toBeLessThan(2);
      expect(riseMs).toBeLessThan(10);
      expect(fallMs).toBeLessThan(10);
      expect(peakAmps).toBeLessThan(REFERENCE_CIRCUIT[rail].maxAmps);
    }
  });

  test.each([
    ["a rise too slow", "C5", capacitor(68), ["VDD.rise10 to VDD.rise90"]],
    ["a rise too fast", "C5", capacitor(1), ["VDD.rise10 to VDD.rise90", "inrush"]],
    ["a fall too slow", "R18", powerResistor(15), ["VDD.fall90 to VDD.fall10"]],
  ])("a wrong part is caught for %s", (_, reference, type, broken) => {
    const profile = findProfile("B101EW05-V3");
    const ramps = extremeRamps(profile, "VDD", withPart(reference, type));
    expect(brokenLimits(profile, "VDD", ramps)).toEqual(broken);
  });

  test.each(RAILS)("%s rises as the software's limits say, at both ends of its range", (rail) => {
    const limits = REFERENCE_CIRCUIT[rail];
    for (const supplyVolts of [limits.minVolts, limits.maxVolts]) {
      const [slow, typical, fast] = CORNERS.map((corner) =>
        measureRamp({ ...fullest(rail, supplyVolts), corner, stepMs: 0.02 }),
      );
      const riseMs = (0.8 * supplyVolts * limits.rampNanofarads) / limits.rampMicroamps;
      expect(typical.riseMs / riseMs).toBeCloseTo(1, 1);
      expect(slow.riseMs / riseMs).toBeCloseTo(1 + limits.rampTolerance, 1);
      expect(fast.riseMs / riseMs).toBeGreaterThan(1 - limits.rampTolerance);
      expect(typical.delayMs).toBeCloseTo(limits.delayMs, 1);
      const microfarads = PANEL_MICROFARADS[rail].max + limits.outputMicrofarads;
      const fallMs = (Math.log(9) * limits.dischargeOhms * microfarads) / 1000;
      expect(typical.fallMs / fallMs).toBeCloseTo(1, 1);
      expect(slow.fallMs / fallMs).toBeLessThan(1.1);
      expect([slow, typical, fast].flatMap(({ exceeded }) => exceeded)).toEqual([]);
    }
  });

  test.each([
    ["VDD", 3, 2],
    ["VLED", 10.8, 24 / 10.8],
  ])("the weakest %s switch starts at %s V into its greatest load", (rail, volts, amps) => {
    const run = { ...fullest(rail, volts), corner: "min", load: { amps } };
    const { dropVolts, inputDropVolts } = measureRamp(run);
    expect(dropVolts - inputDropVolts).toBeLessThan(0.06 * volts);
    // No worse than one of them at the datasheet's maximum, since two pairs are in series on VDD.
    expect(inputDropVolts / amps).toBeLessThan(figureOf(AO3401A, "onOhms", "max"));
    const sheets = withPart(rail === "VDD" ? "R17" : "R22", resistor(47_000));
    expect(measureRamp({ ...run, sheets }).dropVolts).toBeGreaterThan(volts / 2);
  });

  test.each(CORNERS)("VDD falls in time when USB power goes, at the corner %s", (corner) => {
    const run = { ...fullest("VDD", 2.35), corner, usbOffMs: DISABLE_MS };
    expect(measureRamp(run).fallMs).toBeLessThan(10);
  });

  test("a discharge that depends on USB power is caught", () => {
    const sheets = withPins("R19", { 1: "VSYS" });
    const run = { ...fullest("VDD", 2.35), sheets, usbOffMs: DISABLE_MS };
    expect(measureRamp(run).fallMs).toBeGreaterThan(10);
  });

  test.each([
    ["VDD", 3.3],
    ["VLED", 12],
  ])("the companion switches %s off against the controller", (rail, volts) => {
    for (const corner of CORNERS) {
      const run = { ...fullest(rail, volts), corner };
      const overruled = measureRamp({ ...run, overruleMs: DISABLE_MS });
      expect(overruled.fallMs / measureRamp(run).fallMs).toBeCloseTo(1, 1);
    }
  });
});
