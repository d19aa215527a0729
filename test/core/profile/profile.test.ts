import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { encodeProfile } from "../../../core/client/encode-profile.js";
import { readProfile } from "../../../core/profile/file.js";
import { builtInProfiles, findProfile } from "../../../core/profile/library.js";
import { parseProfile } from "../../../core/profile/parse.js";
import { scheduleOf } from "../../../core/profile/schedule.js";
import { BUILT_IN, gap, withGaps } from "../../profiles.js";
import { scratchFile } from "../../scratch.js";

function messageFor(profile) {
  try {
    encodeProfile(parseProfile(profile));
  } catch (error) {
    expect(error.name).toBe("InputError");
    return error.message;
  }
  throw new Error("the profile was accepted");
}

test("the built-in profiles are in order, with the default simulated panel first", () => {
  expect(builtInProfiles().map(({ id }) => id)).toEqual(BUILT_IN);
});

test.each(["b116xw02-v0", "B116XW02 V0", "b116XW02_v0", "panels/B116XW02-V0.json"])(
  "%s names a panel",
  (name) => {
    expect(findProfile(name).id).toBe("B116XW02-V0");
  },
);

test("an unknown id is answered with the known ones", () => {
  expect(() => findProfile("B101EW05")).toThrow(BUILT_IN.join(", "));
});

test.each([
  ["ratings.vdd.volts.max: is missing", (p) => delete p.ratings.vdd.volts.max],
  [
    'ratings.vled.volts.min: expected number, received string, found "6"',
    (p) => (p.ratings.vled.volts.min = "6"),
  ],
  ["ratings.vdd.volts: min, typ and max must not decrease", (p) => (p.ratings.vdd.volts.typ = 5)],
  ["ratings.vdd.volts.max: 4.5 is above the absolute", (p) => (p.ratings.vdd.volts.max = 4.5)],
  ['sequence.gaps[1]: Unrecognized key: "maxMS"', (p) => (p.sequence.gaps[1].maxMS = 5)],
  ["sequence.gaps[2].to: expected one of", (p) => (p.sequence.gaps[2].to = "BL.on")],
  [
    "sequence.gaps[1].minMs: the format needs at least 0, found -1",
    (p) => (p.sequence.gaps[1].minMs = -1),
  ],
  [
    "sequence.gaps[1]: T2 (VDD up to video on, 60..50 ms) has minMs above",
    (p) => (p.sequence.gaps[1].minMs = 60),
  ],
  ["needs minMs or maxMs", (p) => delete p.sequence.gaps[2].minMs],
  ["uses HPD.on, which this panel does not have", (p) => (p.sequence.gaps[1].to = "HPD.on")],
  ["runs against sequence.order", (p) => p.sequence.gaps.push(gap("PWM.on", "VIDEO.on", 1))],
  [
    "whose length the user decides",
    (p) => p.sequence.gaps.push(gap("LED_EN.on", "LED_EN.off", 1, 9)),
  ],
  ["needs an off time", (p) => (p.sequence.gaps = p.sequence.gaps.slice(0, 3))],
  ["sequence.order: expected VDD, then", (p) => p.sequence.order.reverse()],
  ["sequence.order: must have DCR_EN", (p) => (p.dcr = {})],
  ["edid: block 0 has the checksum", (p) => (p.edid[3] = p.edid[4])],
  [
    "backlight.pwmHz: the jig makes 80 to 50000 Hz",
    (p) => (p.backlight.pwmHz = { min: 10, max: 60 }),
  ],
  ["is slower than the 40 ms", (p) => Object.assign(p.sequence.gaps[0], { minMs: 50, maxMs: 200 })],
  [
    "backlight.dutyPercent: at 20000 Hz the jig's duty has steps of 2 %",
    (p) => (p.backlight.dutyPercent = { min: 33, max: 34 }),
  ],
  ["id: must be 1 to 32", (p) => (p.id = 'a"`b')],
  ["formatVersion: is 2, but this panelbench reads up to 1", (p) => (p.formatVersion = 2)],
])("a wrong profile is told: %s", (message, spoil) => {
  const profile = findProfile("B140RW01-V1");
  spoil(profile);
  expect(messageFor(profile)).toContain(message);
});

describe("gaps that cannot all be met are refused, and they alone are named", () => {
  const bystander = gap("LED_EN.off", "VIDEO.off", 200, undefined, "Z");
  const named = (gaps) =>
    [...messageFor(withGaps([bystander, ...gaps])).matchAll(/^ {2}(\w) /gm)].map(
      ([, label]) => label,
    );

  test("minima that add up to more than a maximum", () => {
    const gaps = [
      gap("VLED.rise90", "PWM.on", 30, undefined, "A"),
      gap("PWM.on", "LED_EN.on", 30, undefined, "B"),
      gap("VIDEO.on", "LED_EN.on", 0, 50, "C"),
    ];
    expect(named(gaps)).toEqual(["A", "B", "C"]);
  });

  test("two overlapping maxima that cannot span a minimum", () => {
    const gaps = [
      gap("VIDEO.on", "PWM.on", 0, 100, "A"),
      gap("VLED.rise90", "LED_EN.on", 0, 100, "B"),
      gap("VIDEO.on", "LED_EN.on", 201, undefined, "C"),
    ];
    expect(named(gaps)).toEqual(["A", "B", "C"]);
  });

  test("a window too narrow for the jig, though the profile is valid", () => {
    const narrow = gap("VDD.rise90", "VIDEO.on", 10, 12, "A");
    expect(parseProfile(withGaps([narrow])).id).toBe("CUSTOM");
    expect(named([narrow])).toEqual(["A"]);
  });
});

test("a maximum holds its first edge back, also when the backlight is lit again", () => {
  const { waits } = scheduleOf(
    withGaps([gap("LED_EN.off", "LED_EN.on", 900), gap("PWM.on", "LED_EN.on", 0, 200)]),
  );
  const held = waits.find(({ after, step }) => after === "LED_EN.off" && step === 3);
  expect(held.ms).toBeGreaterThan(700);
  expect(held.ms).toBeLessThan(900);
});

test("HPD is given up on when waiting longer would break a maximum", () => {
  const gaps = [gap("VDD.rise90", "HPD.on", 0, 200), gap("HPD.on", "VIDEO.on", 100)];
  const timeoutMs = (...more) =>
    scheduleOf(withGaps([...gaps, ...more], { base: "B131HW02-V0" })).hpdTimeoutMs;
  expect([timeoutMs(), timeoutMs(gap("VDD.rise90", "VIDEO.on", 0, 150))]).toEqual([200, 45]);
});

describe("a profile file", () => {
  const text = readFileSync("panels/B101EW05-V7.json", "utf8");
  const utf16 = (string) => Buffer.from(string, "utf16le");

  test.each([
    ["a byte-order mark", `\ufeff${text}`],
    ["CRLF", text.replaceAll("\n", "\r\n")],
    ["UTF-16", utf16(`\ufeff${text}`)],
    ["big-endian UTF-16 and no mark", utf16(text).swap16()],
    ["a comment and a trailing comma", `// mine\n${text.replace(/\]\n\}/, "],\n}")}`],
  ])("reads the same with %s", (_, content) => {
    expect(readProfile(scratchFile(content))).toEqual(findProfile("B101EW05-V7"));
  });

  test.each([
    ["is empty", ""],
    ["line 2, column 8 is not JSON: value expected", '{\n  "a": }'],
    ['line 3, column 1 repeats the key "a"', '{\n"a": 1,\n"a": 2}'],
    ["line 2 is not UTF-8", Buffer.from('{\n"name": "\xb5s"}', "latin1")],
    ["is nested too deeply", "[".repeat(100_000)],
    ["is larger than the limit of 256 KB", " ".repeat(300_000)],
    ["the profile: expected object", "[]"],
  ])("is refused by name when it %s", (message, content) => {
    const path = scratchFile(content);
    expect(() => readProfile(path)).toThrow(`${path}: ${message}`);
  });
});
