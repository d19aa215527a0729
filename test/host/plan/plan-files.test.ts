import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../../core/errors.js";
import { findPlan } from "../../../host/plan/library.js";
import { parsePlan } from "../../../host/plan/parse.js";
import { scriptOf } from "../../../host/plan/script.js";
import { findProfile } from "../../../core/profile/library.js";
import { edidOfBlocks } from "../../edids.js";
import { PANELS } from "../../profiles.js";
import { scratchFile } from "../../scratch.js";

const ON = { power: "on" };
const read = (content, name = "mine.yaml") => findPlan(scratchFile(content, name));
const fit = (plan, panel = "B101EW05-V3", options = {}) =>
  scriptOf(parsePlan(Array.isArray(plan) ? { steps: plan } : plan), {
    profile: findProfile(panel),
    ...options,
  });

describe("a plan's file", () => {
  const yaml = "steps:\n  - power: on # lit\n  - waitMs: 5\n";
  const json = '// lit\n{"steps": [{"power": "on"}, {"waitMs": 5},]}';

  test.each([
    ["YAML", yaml, "mine.yml"],
    [
      "YAML from Notepad",
      Buffer.from(`\ufeff${yaml.replaceAll("\n", "\r\n")}`, "utf16le"),
      "mine.yaml.txt",
    ],
    ["JSON with a comment", json, "mine.json"],
    ["JSON without an extension", json, "mine"],
  ])("may be %s", (_, content, name) => {
    expect(read(content, name)).toMatchObject({
      formatVersion: 1,
      name: expect.stringMatching(/^mine/),
      cycles: 1,
      steps: [ON, { waitMs: 5 }],
    });
  });

  test("names EDID files from its own folder, and keeps their bytes", () => {
    const path = scratchFile("steps: [{edid: two.bin}, {expectRead: whole}]", "plan.yaml");
    expect(() => findPlan(path)).toThrow(/two\.bin: cannot be read/);
    writeFileSync(join(dirname(path), "two.bin"), edidOfBlocks(2));
    expect(findPlan(path).edidFiles["two.bin"]).toHaveLength(512);
  });

  const bomb = [..."bcdefg"].map(
    (name, at) => `${name}: &${name} [${`*${"abcdef"[at]},`.repeat(9)}]`,
  );
  test.each([
    ["", "is empty"],
    ["steps:\n  - power: on\n - waitMs: 5", /is not YAML: .* line 3/],
    ["steps:\n  - power: on\n    power: off", /is not YAML: .*unique.* line 3/],
    ["steps: [{power: !!js/function x}]", "is not YAML"],
    ["steps: [{power: on}]\n---\nsteps: []", "multiple documents"],
    ["formatVersion: 2\nsteps: []", "reads up to 1"],
    ["cycles: 2", "steps: is missing"],
    ["steps: [{wait: 5}]", /steps\[0\]: a step has one of the keys .*waitMs.*; found wait$/],
    ["steps: [{power: on, waitMs: 5}]", "has both power and waitMs"],
    ["steps: [{power: maybe}]", 'steps[0].power: expected on or off, found "maybe"'],
    ["steps: [{power: on, volts: 5}]", 'Unrecognized key: "volts"'],
    ["steps: [{repeat: 2, steps: [{waitMs: -1}]}]", "steps[0].steps[0].waitMs"],
    ["steps: &a [{repeat: 2, steps: *a}]", "nest at most 6 deep"],
    [`a: &a [1]\n${bomb.join("\n")}`, "alias"],
    [`steps: ${"[".repeat(20_000)}`, /is not YAML|nested too deeply/],
    [`steps: [${"{waitMs: 1},".repeat(1001)}]`, "more than 1000 steps"],
    ["#".repeat(70_000), "limit of 64 KB"],
  ])("is refused, with the cause: %#", (content, cause) => {
    expect(() => read(content)).toThrow(InputError);
    expect(() => read(content)).toThrow(cause);
  });

  test("that is unknown is answered with the built-in ones", () => {
    expect(() => findPlan("smok")).toThrow("cycle, incoming, margin, smoke");
  });

  test("gives a plan or a clear error, whatever is typed into it", () => {
    const text =
      "steps:\n  - power: on\n  - repeat: 2\n    steps: [{measure: ratings}]\nsweep: {gap: T2}\n";
    const path = scratchFile("", "plan.yaml");
    const edit = fc.tuple(fc.nat(text.length), fc.nat(4), fc.string({ maxLength: 4 }));
    const property = fc.property(edit, ([at, cut, typed]) => {
      writeFileSync(path, text.slice(0, at) + typed + text.slice(at + cut));
      try {
        expect(findPlan(path).steps.length).toBeGreaterThan(0);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    });
    fc.assert(property, { seed: 5, numRuns: 500 });
  });
});

describe("a plan that is fitted to a panel", () => {
  test.each(PANELS)("may be any built-in one, for the %s", (panel) => {
    const demandsOf = (name) => [
      ...scriptOf(findPlan(name), {
        profile: findProfile(panel),
        outsideDatasheet: true,
      }).demands.keys(),
    ];
    const isLvds = findProfile(panel).link.type === "lvds";
    expect(demandsOf("smoke")).toEqual([]);
    expect(demandsOf("cycle")).toEqual(["VDD monitor", "VLED monitor"]);
    expect(demandsOf("incoming").includes("isolator")).toBe(isLvds);
    expect(demandsOf("margin")).toEqual(isLvds ? ["VDD monitor"] : []);
  });

  test.each([
    [[{ waitMs: 5 }], "neither powers"],
    [
      [ON, { brightness: 2, scale: "duty" }],
      "steps[1]: duty 2 % is outside the panel's 5 to 100 %",
    ],
    [[ON, { frequencyHz: 100 }], "outside the panel's 200 to 20000 Hz"],
    [[{ measure: "ratings" }], "the panel is off here"],
    [[ON, { brightness: 0 }, { measure: "vled.watts" }], "the backlight is off here"],
    [[ON, { measure: "vled.milliamps" }], "the profile has no limit for vled.milliamps"],
    [[ON, { measure: { of: "vdd.volts", min: 4, max: 3 } }], "min above max"],
    [[ON, { measure: { of: "vled.percent", max: 50 } }], "needs an earlier step"],
    [
      [ON, { measure: ["vdd.watts", { of: "vdd.watts", max: 1, name: "VDD power" }] }],
      "other limits",
    ],
    [[ON, { repeat: 2, steps: [{ measure: "ratings" }, { power: "off" }] }], "in its second pass"],
    [[ON, { identify: true }], "must be off"],
    [[ON, { brightness: 9 }, { measure: "vled.watts" }], "is at full brightness"],
    [
      [ON, { repeat: 2, steps: [{ measure: "ratings" }, { brightness: 9 }] }],
      "would check other things",
    ],
    [{ name: "a\nPASS", steps: [ON] }, "one line of text"],
    [[ON, { edid: "profile", badChecksum: 1 }], "at byte 255, but the EDID has 128"],
    [[ON, { edid: "profile", nackAt: 128 }], "at byte 128, but the EDID has 128"],
    [[{ ddc: "off" }, { expectRead: "whole", times: 0 }], "DDC is off here"],
    [[{ edid: "profile", nackAt: 8 }, { expectRead: { from: 0, to: 8 } }], "nothing is answered"],
    [{ steps: [ON], sweep: { gap: "off-time" } }, "give --outside-datasheet"],
    [{ steps: [ON], sweep: { gap: "T1" } }, /does not time T1.* it can sweep T2, T3/],
    [{ steps: [ON], sweep: { gap: "T99" } }, 'has no gap "T99"'],
  ])("is refused if it cannot be run, or could prove nothing: %#", (plan, cause) => {
    expect(() => fit(plan)).toThrow(cause);
  });

  test("leaves out the steps that are for other panels, and refuses them without their if", () => {
    const steps = [ON, { if: "dcr", dcr: "on" }, { if: "edp", waitMs: 1 }];
    const kindsFor = (panel) => fit(steps, panel).actions.map(({ kind }) => kind);
    expect(kindsFor("B101EW05-V3")).toEqual(["power", "dcr"]);
    expect(kindsFor("B131HW02-V0")).toEqual(["power", "wait"]);
    expect(() => fit([ON, { dcr: true }], "B131HW02-V0")).toThrow("has no DCR");
    expect(() => fit([{ identify: true }], "B131HW02-V0")).toThrow("no EDID ROM");
  });

  test("takes no dimmed reading for the rated power, and sweeps the backlight only if it can see it", () => {
    const names = fit([{ brightness: 9 }, ON, { measure: "ratings" }]).requirements.map(
      ({ name }) => name,
    );
    expect(names.filter((name) => name.includes("power"))).toEqual(["VDD power"]);
    const sweep = { gap: "PWM.on..LED_EN.on", fromMs: 50, toMs: 20 };
    expect([...fit({ steps: [ON], sweep }, "B131HW02-V0").demands.keys()]).toEqual([
      "VLED monitor",
    ]);
  });

  test("sweeps one gap: no rating changes, nor any other limit", () => {
    const profile = findProfile("B101EW05-V3");
    const { sweep } = fit({ steps: [ON], sweep: { gap: "t3" } }, profile.id, {
      outsideDatasheet: true,
    });
    const others = ({ sequence }) =>
      sequence.gaps.filter(({ severity, label }) => severity === "limit" && label !== "T3");
    expect(sweep.valuesMs).toEqual([240, 206, 171, 137, 103, 69, 34, 0]);
    for (const ms of sweep.valuesMs) {
      const trial = sweep.profileAt(ms);
      expect({ ...trial, sequence: others(trial) }).toEqual({
        ...profile,
        sequence: others(profile),
      });
    }
  });
});
