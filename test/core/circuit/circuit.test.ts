import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { decodeCircuit, encodeCircuit } from "../../../core/circuit/encode.js";
import { findCircuit } from "../../../core/circuit/file.js";
import { jigRangesOf } from "../../../core/circuit/jig-ranges.js";
import { parseCircuit } from "../../../core/circuit/parse.js";
import { riseMsOf, usualLoadOf } from "../../../core/circuit/ramps.js";
import { InputError } from "../../../core/errors.js";
import { findProfile } from "../../../core/profile/library.js";
import { circuitWith } from "../../circuits.js";
import { manualExample } from "../../manual/markdown.js";
import { gap, PANELS, withGaps } from "../../profiles.js";
import { scratchFile } from "../../scratch.js";

const [reference, revA] = [findCircuit("reference"), findCircuit("rev-a")];
const field = (name) => findProfile(`test/fixtures/profiles/${name}.json`);

function rated(ratings) {
  const profile = findProfile("B140RW01-V1");
  for (const [name, value] of Object.entries(ratings))
    profile.ratings[name] = { ...profile.ratings[name], ...value };
  return profile;
}

function refusalOf(profile, circuit) {
  try {
    jigRangesOf(profile, circuit);
  } catch (error) {
    expect(error).toBeInstanceOf(InputError);
    return error.message;
  }
}

describe("a circuit file", () => {
  test("changes only what it names of its base, and takes the file's name", () => {
    const path = scratchFile(
      "formatVersion: 1\nbase: rev-a\nVLED:\n  divider: 11\n",
      "bench2.yaml",
    );
    expect(findCircuit(path)).toEqual({
      ...revA,
      name: "bench2",
      VLED: { ...revA.VLED, divider: 11 },
    });
  });

  test("of format 1 still opens", () => {
    expect(findCircuit("test/fixtures/circuit-v1.yaml")).toMatchObject({
      name: "bench 4",
      logicVolts: 1.8,
      VDD: { shuntOhms: 0.1, divider: 3, limitAmps: null, rampCapacitor: "C_RAMP" },
      VLED: { maxVolts: 24, limitAmps: 2.5, limitMs: 20, switchName: "U4" },
    });
  });

  test("in the manual is valid", () => {
    expect(findCircuit(scratchFile(manualExample("circuit-file", "yaml"))).VDD.rampNanofarads).toBe(
      47,
    );
  });

  test.each([
    [{ VDD: { shunt: 0.1 } }, /VDD: Unrecognized key: "shunt"/],
    [{ logicVolt: 1.8 }, /Unrecognized key: "logicVolt"/],
    [{ VDD: { shuntOhms: 20 } }, /VDD.shuntOhms: the format allows at most 1, found 20/],
    [{ VDD: { maxAmps: "2 A" } }, /VDD.maxAmps: expected number/],
    [{ VDD: 3 }, /VDD: expected record/],
    [{ VLED: { divider: 4 } }, /VLED.divider: .* more than 3.3 V on the ADC's pin/],
    [{ VLED: { minVolts: 20 } }, /VLED.maxVolts: 18 is below minVolts/],
    [{ VDD: { dischargeOhms: 10 } }, /VDD.dischargeOhms: 10 is below minDischargeOhms/],
    [{ VDD: { limitMs: 5 } }, /VDD.limitMs: must be null/],
    [{ name: "a\nb" }, /name: must be one line/],
    [{ name: "Prüfstand Süd 12" }, /name: the jig stores at most 16 bytes/],
    [{ base: "rev-b" }, /base: expected one of "reference"|"rev-a"/],
    [{ formatVersion: 2 }, /reads up to 1/],
    [{ base: undefined }, /logicVolts: is missing\s+VDD.minVolts: is missing/],
  ])("with %j is refused", (changes, message) => {
    expect(() => parseCircuit({ formatVersion: 1, base: "rev-a", ...changes })).toThrow(message);
  });

  test("that does not exist names the built-in circuits", () => {
    expect(() => findCircuit("revb")).toThrow("the built-in circuits are reference and rev-a");
  });
});

describe("as the jig stores it", () => {
  test.each([reference, revA, findCircuit("test/fixtures/circuit-v1.yaml")])(
    "$name comes back whole",
    (circuit) => expect(decodeCircuit(encodeCircuit(circuit))).toEqual(circuit),
  );

  test("a file's name is cut to fit, between two characters", () => {
    const circuit = findCircuit(
      scratchFile("formatVersion: 1\nbase: rev-a", "Prüfstand im Süden.yaml"),
    );
    expect(decodeCircuit(encodeCircuit(circuit)).name).toBe("Prüfstand im S");
  });

  test("the longest names fit one Jacdac report", () => {
    const [long, short] = ["x".repeat(16), "y".repeat(10)];
    const rail = { switchName: long, rampCapacitor: short, dischargeResistor: short };
    const circuit = circuitWith({
      name: long,
      logicDriver: long,
      activeLow: ["PWM", "LED_EN"],
      VDD: rail,
      VLED: rail,
    });
    expect(encodeCircuit(circuit).length).toBeLessThanOrEqual(232);
  });

  test("a later encoding is the jig's error, and says what to do", () => {
    const later = encodeCircuit(revA).with(0, 2);
    expect(() => decodeCircuit(later)).toThrow(/its version is 2.*--circuit/);
  });
});

describe("what a circuit serves", () => {
  test.each(PANELS)("the reference serves the %s over its whole ratings", (id) => {
    const profile = findProfile(id);
    const { min, max } = profile.ratings.vled.volts;
    expect(jigRangesOf(profile)).toMatchObject(jigRangesOf(profile, reference));
    expect(jigRangesOf(profile, revA).VLED).toEqual({ min, max: Math.min(max, 18) });
  });

  test("a 22 W backlight trips only above its rating, and within the circuit's current", () => {
    const { tripVledWatts, VLED } = jigRangesOf(field("backlight-22w"), reference);
    expect(VLED).toEqual({ min: 10.8, max: 13.2 });
    expect(tripVledWatts).toBeGreaterThan(24);
    expect(tripVledWatts).toBeLessThanOrEqual(13.2 * reference.VLED.maxAmps);
  });

  test("a supply is kept high enough for the backlight's current to pass the switch", () => {
    expect(jigRangesOf(field("backlight-22w"), revA).VLED).toEqual({ min: 12, max: 13.2 });
  });

  test.each([
    [
      "1.8 V logic",
      field("logic-1v8"),
      {},
      /at most 1.95 V, but the controller drives them to 3.15 V.*level shifter.*logicVolts/,
    ],
    ["5 V logic", rated({ logicHighVolts: { min: 4 } }), {}, /at least 4 V, but the controller/],
    [
      "a 24 V backlight",
      rated({ vled: { volts: { min: 21.6, max: 26.4 } } }),
      {},
      /TPS22810 works from 2.7 to 18 V.*VLED.maxVolts/,
    ],
    [
      "a VDD below the switch's",
      findProfile("B131HW02-V0"),
      { VDD: { minVolts: 2.8 } },
      /TPS22918 works from 2.8.*VDD.minVolts/,
    ],
    [
      "too much current",
      rated({ vdd: { milliamps: { max: 2500 } } }),
      {},
      /VDD may draw 2.5 A, but TPS22918 carries 2 A.*VDD.maxAmps/,
    ],
    [
      "too much power",
      rated({ vled: { watts: { max: 40 } } }),
      {},
      /2.22 A \(40 W at 18 V\), but TPS22810 carries 2 A/,
    ],
    [
      "a current that the monitor cannot read",
      field("backlight-22w"),
      { VLED: { shuntOhms: 0.1 } },
      /INA226 reads up to 0.803 A.*at most 44 mΩ.*VLED.shuntOhms/,
    ],
    [
      "a fall faster than the least resistor gives",
      withGaps([gap("VLED.fall90", "VLED.fall10", 0, 1)]),
      {},
      /no usual value of QOD from its least, 265 Ω.*TPS22810 cannot/,
    ],
  ])("%s is refused, with the part and the cure", (_, profile, changes, message) => {
    expect(refusalOf(profile, circuitWith(changes, "rev-a"))).toMatch(message);
  });

  test("a logic level is judged by a lone typical figure too, and an inverted line by VDD", () => {
    expect(refusalOf(rated({ logicHighVolts: { typ: 1.8 } }), reference)).toContain(
      "at most 2.16 V",
    );
    expect(refusalOf(rated({ logicHighVolts: { typ: 3 } }), reference)).toBeUndefined();
    const inverted = rated({
      vdd: { volts: { min: 4.5, max: 5.5 } },
      logicHighVolts: { max: 3.6 },
    });
    inverted.backlight.activeLow = ["LED_EN"];
    expect(refusalOf(inverted, circuitWith({ activeLow: ["LED_EN"] }))).toContain(
      "takes LED_EN to VDD",
    );
  });

  test("a supply is kept where the rise has its limits", () => {
    const profile = withGaps([gap("VLED.rise10", "VLED.rise90", 1.5, 3)]);
    const { min, max } = jigRangesOf(profile, reference).VLED;
    const msAt = (volts) => riseMsOf(reference.VLED, usualLoadOf(profile, "VLED", volts));
    expect([msAt(min), msAt(max)]).toEqual([expect.closeTo(1.5), expect.closeTo(3)]);
  });

  test("the owner of a rev-a jig is told if that would serve the panel", () => {
    const quick = withGaps([gap("VDD.fall90", "VDD.fall10", 0, 5)]);
    expect(refusalOf(quick, reference)).toContain("--circuit rev-a");
    expect(refusalOf(field("logic-1v8"), reference)).not.toContain("rev-a");
  });

  test("every obstacle is named at once", () => {
    const profile = rated({
      vdd: { milliamps: { max: 2500 } },
      vled: { watts: { max: 40 } },
      logicHighVolts: { max: 2 },
    });
    expect(refusalOf(profile, revA)).toMatch(/VDD may draw.*\n.*VLED may draw.*\n.*logic inputs/);
  });

  test("a caution on a ramp refuses nothing", () => {
    const caution = { ...gap("VDD.rise10", "VDD.rise90", 20), severity: "caution" };
    expect(refusalOf(withGaps([caution]), reference)).toBeUndefined();
  });

  test("the value that a refusal suggests for a ramp is then accepted", () => {
    const edges = fc.constantFrom(["rise10", "rise90"], ["fall90", "fall10"]);
    const ms = fc.integer({ min: 2, max: 400 }).map((tenths) => tenths / 10);
    let suggestions = 0;
    const property = fc.property(
      fc.constantFrom("VDD", "VLED"),
      edges,
      ms,
      fc.constantFrom(1.2, 2, 20),
      (rail, [from, to], minMs, width) => {
        const profile = withGaps([gap(`${rail}.${from}`, `${rail}.${to}`, minMs, minMs * width)]);
        const [, name, value] =
          /declare \w+\.(\w+): ([\d.]+)/.exec(refusalOf(profile, reference) ?? "") ?? [];
        if (!name) return;
        suggestions++;
        expect(
          refusalOf(profile, circuitWith({ [rail]: { [name]: Number(value) } })),
        ).toBeUndefined();
      },
    );
    fc.assert(property, { seed: 1, numRuns: 200 });
    expect(suggestions).toBeGreaterThan(100);
  });
});

test("the manual describes every field", () => {
  const manual = readFileSync("docs/circuit-file.md", "utf8");
  const fields = [...Object.keys(reference), ...Object.keys(reference.VDD)];
  expect(fields.filter((name) => !manual.includes(`\`${name}\``))).toEqual([]);
});
