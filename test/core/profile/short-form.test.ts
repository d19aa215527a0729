import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { completionsAt } from "../../../host/editor/language/completions.js";
import { editedFile } from "../../../host/editor/language/edited-file.js";
import { problemsOf } from "../../../host/editor/language/problems.js";
import { parseGapLine } from "../../../core/profile/gap-line.js";
import { findProfile } from "../../../core/profile/library.js";
import { edidOf, parseProfile } from "../../../core/profile/parse.js";
import { readDropped } from "../../../host/ui/profile-catalog.js";
import { panelbench } from "../../cli.js";
import { manualExample } from "../../manual/markdown.js";
import { scratchFile } from "../../scratch.js";

const EXAMPLE = manualExample("profiles", "yaml");
const T2 = "T2: VDD.rise90 to VIDEO.on, 0..50";

const read = (text, name = "mine.yaml") => findProfile(scratchFile(text, name));

function changed(from, to) {
  expect(EXAMPLE).toContain(from);
  return EXAMPLE.replace(from, to);
}

test("the manual's example passes a run without a warning", async () => {
  const { status, stdout } = await panelbench("run", "--panel", scratchFile(EXAMPLE, "mine.yaml"));
  expect(stdout).toMatch(/T7/);
  expect(stdout).not.toContain("warning:");
  expect(status).toBe(0);
}, 30_000);

test("a built-in panel's short form has its ratings and gaps, in as many lines as the manual says", () => {
  const path = "test/fixtures/profiles/short-form.yaml";
  const [short, long] = [findProfile(path), findProfile("B116XW02-V0")];
  for (const field of ["link", "ratings", "backlight", "sequence", "optical", "connector", "edid"])
    expect(short[field]).toEqual(long[field]);
  const lines = readFileSync(path, "utf8").trimEnd().split("\n").length;
  expect(readFileSync("docs/profiles.md", "utf8")).toContain(`takes ${lines} lines`);
});

describe("a gap's line", () => {
  test.each([
    ["0..50", { minMs: 0, maxMs: 50 }],
    ["200..", { minMs: 200 }],
    ["..10 ms", { maxMs: 10 }],
    ["1 .. 2 .. 3ms", { minMs: 1, typMs: 2, maxMs: 3 }],
    ["0.5 - 10", { minMs: 0.5, maxMs: 10 }],
    ["200\t250\t–", { minMs: 200, typMs: 250 }],
    [">= 1.1 s", { minMs: 1100 }],
    ["≤ 470 µs", { maxMs: 0.47 }],
    ["9.. us, Weak, caution", { minMs: 0.009, severity: "caution", confidence: "weak" }],
    ["5..; see: page 3, top; or 4", { minMs: 5, note: "see: page 3, top; or 4" }],
  ])("reads %s", (times, fields) => {
    expect(parseGapLine(`LED T2: vdd.RISE90 to VIDEO.on, ${times}`)).toEqual({
      ...{ label: "LED T2", from: "VDD.rise90", to: "VIDEO.on" },
      ...fields,
    });
  });

  test("reads in JSON as the manual prints it, and claims no diagram unless told to", () => {
    const profile = read(EXAMPLE);
    profile.sequence.gaps = manualExample("profiles", "text").trim().split("\n");
    const { gaps } = read(JSON.stringify(profile), "mine.json").sequence;
    expect(gaps.map(({ severity, confidence }) => `${severity} ${confidence}`)).toEqual([
      "limit inferred",
      "limit inferred",
      "limit printed",
      "caution assumed",
    ]);
  });

  test("takes the sequence's confidence if it is a limit", () => {
    const { gaps } = read(EXAMPLE).sequence;
    expect([gaps[0].confidence, gaps.at(-1).confidence]).toEqual(["printed", "assumed"]);
  });

  test("is refused at once when it is very long", () => {
    for (const filler of [" ", "1", ".", ", "]) {
      const line = `T: VDD.rise90 to VIDEO.on, 1${filler.repeat(100_000)}x`;
      expect(() => parseGapLine(line)).toThrow("expected");
    }
  });
});

test.each([
  [", 0..50", ", 50", "sequence.gaps[1]: expected the times as min..max"],
  [", 0..50", ", 0...5", "sequence.gaps[1]: expected the times"],
  [", 0..50", ", 0 - 50 60", "sequence.gaps[1]: expected the times"],
  [", 0..50", ", 0..1,000", "sequence.gaps[1]: write figures without commas"],
  [", 0..50", ", 0..50, limit, caution", "is both limit and caution"],
  [", 0..50", ", 0..50, sure", "or a note after a semicolon"],
  [", 0..50", ", 0..61 s", "maxMs: the format allows at most 60000, found 61000"],
  [", 0..50", " 0..50", "expected two edges, a comma and the times"],
  ["to VIDEO.on", "to VIDEO", "the edges VIDEO.on, VIDEO.off, found"],
  ["3.0..3.3..3.6", "3.3", "ratings.vdd.volts: expected min..max or min..typ..max"],
  ["3.0..3.3..3.6", "3.0..3.6 V", "without units"],
  ["-0.3..4.0", "-0.3..3..4", "absoluteVolts: expected min..max,"],
  ["3.0..3.3..3.6", "7..20", "at most 15 V, found 20; is this in millivolts, or are VDD and VLED"],
  ["# edid", "connector: { 0: NC }\n#", "connector.0: the format numbers pins from 1 to 99"],
  ["# edid", "connector: { 1: NC, '1': VDD }\n#", "keys must be unique"],
  ["# edid", "name: ''\n#", "name: the format needs at least 1 character, not 0"],
  ["Example datasheet", "Example: datasheet", "in quotes"],
  ["id: ", "id:\u00a0", "line 2 has a no-break space"],
  ["formatVersion", "```yaml\nformatVersion", "remove the ``` lines"],
  ["type: lvds", "type: LVDS", "link.type: expected 'lvds' | 'edp'"],
])("%s typed as %s is refused", (from, to, message) => {
  expect(() => read(changed(from, to))).toThrow(message);
});

test("YAML keeps a text that looks like something else", () => {
  const edid = Buffer.from(edidOf(findProfile("B116XW02-V0")));
  const lines = edid.toString("hex").match(/.{8}/g);
  const profile = read(
    `%YAML 1.1\n---\n${changed("EX101WS1", "007").replace("T1:", "1.10:").replace("T2:", "on:")}` +
      `notes:\n  - true\n  - >\n    Folded.\nconnector: { 1: 3.30, 2: on, 3: null }\nedid: [${lines}]`,
  );
  expect(profile).toMatchObject({ id: "007", name: "007", notes: ["true", "Folded."] });
  expect(profile.sequence.gaps.slice(0, 2).map(({ label }) => label)).toEqual(["1.10", "on"]);
  expect(profile.connector).toEqual({ 1: "3.30", 2: "on", 3: "null" });
  expect(Buffer.from(edidOf(profile))).toEqual(edid);
});

test("a profile is the same under any name, dropped on the page, and parsed again", () => {
  const profile = read(EXAMPLE);
  expect(read(changed("refreshHz: 60", 'refreshHz: "60"'), "mine.txt")).toEqual(profile);
  expect(read(`// JSON\n${JSON.stringify(profile)}`)).toEqual(profile);
  expect(readDropped("mine.yml", Buffer.from(EXAMPLE, "utf16le"))).toEqual(profile);
  expect(parseProfile(profile)).toEqual(profile);
});

describe("in the editor", () => {
  const marks = (text) =>
    problemsOf(editedFile("mine.yaml", text)).map(({ start, end, isWarning }) => [
      text.slice(start, end),
      isWarning ? "warning" : "error",
    ]);

  test("a problem is marked at its line", () => {
    expect(marks(EXAMPLE)).toEqual([]);
    expect(marks(changed(T2, `${T2}x`))).toEqual([[`${T2}x`, "error"]]);
    expect(marks(changed("..250..300", "..0.3"))).toEqual([["milliamps: ..0.3", "warning"]]);
    const clash = "VDD.rise90 to VIDEO.on, 60..";
    expect(marks(changed(T2, `${T2}\n    - ${clash}`))).toEqual([
      [T2, "error"],
      [clash, "error"],
    ]);
  });

  test.each([
    ["a.yaml", "sequence:\n  gaps:\n    - T2: VDD.rise90 to VI|", "to VIDEO.on"],
    ["a.yaml", "sequence:\n  gaps:\n    - |", "- VDD.rise10"],
    ["a.yaml", "sequence:\n  gaps:\n    - PWM.on to LED_EN.on, 5.., c|", "5.., caution"],
    ["a.yaml", "sequence:\n  gaps:\n    - from: |", "from: PWM.on"],
    ["a.yaml", "ratings:\n  vdd:\n    volts:\n      |", "  typ: "],
    ["a.json", '{"sequence": {"gaps": ["T2: VDD.rise90 to |"]}}', 'to VIDEO.on"]'],
    ["a.json", '{"sequence": {"gaps": ["V|"]}}', '["VDD.rise10"]'],
  ])("%s completes %j", (name, marked, expected) => {
    const text = marked.replace("|", "");
    const results = completionsAt(editedFile(`panels/${name}`, text), marked.indexOf("|")).map(
      ({ text: typed, word }) => text.slice(0, word.start) + typed + text.slice(word.end),
    );
    expect(results).toContainEqual(expect.stringContaining(expected));
  });
});
