import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { gradeReadings } from "../../../../host/analysis/optical/grade.js";
import { templateOf } from "../../../../host/analysis/optical/template.js";
import { findProfile } from "../../../../core/profile/library.js";
import { caveatOf } from "../../../../host/report/facts.js";
import { htmlOf } from "../../../../host/report/html.js";
import { junitOf } from "../../../../host/report/junit.js";
import { panelbench, readRecord } from "../../../cli.js";
import { PANELS } from "../../../profiles.js";
import { scratchFile, scratchFolder } from "../../../scratch.js";
import { filledIn, graded } from "./sheets.js";

const [V3, V7, B116, B131] = PANELS;

const checkOf = (record, name) => record.checks.find((check) => check.name === name);
const figureOf = (record, name) => checkOf(record, name).measured.mean;
const gradedRows = (rows, profile) =>
  gradeReadings(scratchFile(`Reading,Value\n${rows}`), { profile });

test("each figure follows the datasheet's definition", () => {
  const record = graded(V3, { "crosstalk down with": 77.6 });
  expect(record.checks.filter(({ verdict }) => verdict !== "pass")).toEqual([]);
  expect(caveatOf(record)).toBeUndefined();
  expect(figureOf(record, "luminance, 5-point average")).toBe(336);
  expect(figureOf(record, "uniformity, 5 points")).toBe(1.090909);
  expect(figureOf(record, "uniformity, 13 points")).toBe(1.2);
  expect(figureOf(record, "contrast")).toBe(1200);
  expect(figureOf(record, "crosstalk")).toBe(3);
  expect(figureOf(record, "response time")).toBe(23.5);
});

test("the V7 averages 9 points, and the B131HW02 averages 5 but compares 9", () => {
  const dim = { "white grid top": 240 };
  expect(figureOf(graded(V7, dim), "luminance, 9-point average")).toBe(323.333333);
  expect(figureOf(graded(B131, dim), "luminance, 5-point average")).toBe(336);
  expect(figureOf(graded(B131, dim), "uniformity, 9 points")).toBe(1.5);
});

test.each([
  [V3, "white edge bottom", 240, 239.9, "uniformity, 13 points"],
  [V3, "white quarter top left", 288, 287.9, "uniformity, 5 points"],
  [V3, "black centre", 0.36, 0.361, "contrast"],
  [V3, "crosstalk up with", 83.2, 83.3, "crosstalk"],
  [V3, "crosstalk left with", 76.8, 76.7, "crosstalk"],
  [V3, "fall time", 29.5, 29.6, "response time"],
  [V3, "viewing angle down", 80, 79, "viewing angle down"],
  [V3, "white x", 0.343, 0.3431, "white x"],
  [V3, "blue y", 0.095, 0.0949, "blue y"],
  [V7, "crosstalk B up with", 84, 84.1, "crosstalk B"],
  [V7, "flicker", -20, -19.9, "flicker"],
])("%s: %s passes at %d and fails at %d", (panel, row, inside, outside, name) => {
  expect(graded(panel, { [row]: inside }).outcome).toBe("pass");
  expect(graded(panel, { [row]: outside })).toMatchObject({
    outcome: "fail",
    cause: `broken: ${name}`,
  });
});

test("the B131HW02's rise fails by itself, though rise and fall together pass", () => {
  const record = graded(B131, { "rise time": 6.5 });
  expect(checkOf(record, "rise time").verdict).toBe("fail");
  expect(checkOf(record, "response time").verdict).toBe("pass");
});

test("a set that lacks a point is not measured, and the pass says so", () => {
  const record = graded(V3, { "white edge left": "" });
  expect(checkOf(record, "uniformity, 13 points").verdict).toBe("not-measured");
  expect(checkOf(record, "uniformity, 13 points").measured).toBeUndefined();
  expect(record.readings.missing).toEqual([
    { check: "uniformity, 13 points", rows: ["white edge left"] },
  ]);
  expect(caveatOf(record)).toContain("1 of the 18 limits was not");
  expect(junitOf(record)).toContain("Missing: white edge left.");
});

test.each([
  [{ "white edge left": "", "white edge top": 200 }, "uniformity, 13 points"],
  [{ "crosstalk up with": "", "crosstalk down with": 90 }, "crosstalk"],
  [{ "rise time": "", "fall time": 36 }, "response time"],
])("emptying a row does not hide a bad one beside it: %j", (changes, name) => {
  const record = graded(V3, changes);
  expect(checkOf(record, name).verdict).toBe("not-measured");
  expect(record).toMatchObject({ outcome: "fail", cause: expect.stringContaining(name) });
});

test("a warm-up, a reading without a limit and a typical figure pass nothing", () => {
  const record = gradedRows("warm-up,30\nflicker,-40\nred x,0.6", findProfile(B116));
  expect(record.cause).toMatch(/^nothing measured/);
  expect(record.readings.notes.at(-1)).toMatch(/no limit for them: flicker, red x/);
  const typical = { ...findProfile(V3), optical: { contrast: { typ: 500 } } };
  expect(gradedRows("white centre,300\nblack centre,0.3", typical).cause).toMatch(
    /no optical limits/,
  );
  expect(() => templateOf(typical)).toThrow(/no optical limits/);
});

test("too short a warm-up warns", () => {
  const record = graded(V3, { "warm-up": 29 });
  expect([record.outcome, checkOf(record, "warm-up").verdict]).toEqual(["pass", "warn"]);
});

test.each(PANELS)(
  "%s's template has just the rows that its limits need, and no formula",
  (panel) => {
    const { readings } = graded(panel);
    expect(readings.missing).toEqual([]);
    expect(readings.notes.join()).not.toContain("no limit");
    expect(templateOf(findProfile(panel))).not.toMatch(/(?:^|[,;\t])\s*"?[=+@-]/m);
  },
);

test("the reports keep chromaticity's decimals, and users' text as text", () => {
  const path = scratchFile(filledIn(V3, { "white x": 0.3512 }), "a&b.csv");
  const record = gradeReadings(path, { profile: findProfile(V3), serial: "<i>" });
  for (const report of [htmlOf(record), junitOf(record)]) {
    expect(report).toMatch(/0\.3512[^]*0\.3290/);
    expect(report).not.toMatch(/<i>|a&b|undefined|cycle \d/);
  }
  expect(htmlOf(record)).toContain("−0.0082");
});

test("the map says in words which points are too dim, and which are missing", () => {
  const spotOf = (changes, name) =>
    new RegExp(`<title>${name}</title>.*`).exec(htmlOf(graded(V3, changes)))[0];
  expect(spotOf({ "white edge top": 216 }, "white edge top")).toMatch(/>216<.*>60 % LOW</);
  expect(spotOf({ "white edge top": 216 }, "white edge left")).toMatch(/>300<.*>83 %</);
  expect(spotOf({ "white edge top": "" }, "white edge top")).toContain(">missing<");
});

test("the command prints a template, and exits 1 for it empty, 0 filled in and 2 for bad input", async () => {
  const optical = (...args) => panelbench("optical", "--panel", V3, ...args);
  const template = (await optical()).stdout;
  expect((await optical("--template")).stdout).toBe(template);
  expect(await optical(scratchFile(template))).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("nothing measured"),
  });
  expect(await optical(scratchFile(filledIn(V3)))).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^white x +limit +0\.2830\.\.0\.3430 +0\.3127 +pass$/m),
  });
  expect(await optical(scratchFile(filledIn(V3, { "black centre": 0 })))).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("line 16: black centre: 0 is outside"),
  });
  expect((await optical("--json")).status).toBe(2);
});

test("--out writes the record that --json prints, and replaces neither a trace nor the readings", async () => {
  const folder = scratchFolder();
  const flags = ["--panel", V3, "--out", folder, "--json", "--serial", "A1", "--station", "dark"];
  writeFileSync(join(folder, "wires.vcd"), "");
  const { stdout } = await panelbench("optical", scratchFile(filledIn(V3)), ...flags);
  expect(readRecord(folder)).toEqual(JSON.parse(stdout));
  expect(readRecord(folder)).toMatchObject({ evidence: "readings", serial: "A1", station: "dark" });
  expect(existsSync(join(folder, "wires.vcd"))).toBe(true);
  const path = join(folder, "junit.xml");
  writeFileSync(path, filledIn(V3));
  expect((await panelbench("optical", path, ...flags)).stderr).toContain(
    "would replace the readings",
  );
  expect(readFileSync(path, "utf8")).toBe(filledIn(V3));
});

test("an empty cell does not hide that the other points are far too dim", () => {
  const dim = [...filledIn("B101EW05-V3").matchAll(/^(white [^,]+),3\d\d,/gm)].map(([, row]) => [
    row,
    20,
  ]);
  const record = graded("B101EW05-V3", { ...Object.fromEntries(dim), "white centre": "" });
  expect(record).toMatchObject({ outcome: "fail", cause: expect.stringContaining("luminance") });
});
