import { expect, test } from "vitest";
import { parseCircuit } from "../../../core/circuit/parse.js";
import { parsePlan } from "../../../host/plan/parse.js";
import { encodeProfile } from "../../../core/client/encode-profile.js";
import { builtInProfiles, findProfile } from "../../../core/profile/library.js";
import { parseProfile } from "../../../core/profile/parse.js";
import { warningsOf } from "../../../core/profile/find-mistakes.js";
import { panelbench } from "../../cli.js";
import { scratchFile } from "../../scratch.js";

/** Of a panel with two LVDS channels, 1600 by 900. */
function spoilt(spoil) {
  const profile = findProfile("B140RW01-V1");
  spoil(profile, profile.video.modes[0]);
  return parseProfile(profile);
}

const fileOf = (spoil) => scratchFile(JSON.stringify(spoilt(spoil)));

function swapSupplies({ ratings: { vdd, vled } }) {
  Object.assign(vdd, { volts: "5..6", absoluteVolts: "0..7" });
  vled.volts = "3..3.6";
}

test("no built-in profile has a likely mistake", () => {
  expect(builtInProfiles().flatMap(warningsOf)).toEqual([]);
});

test("nor has a datasheet whose blanking is 40 clocks off", () => {
  const profile = findProfile("B101EW05-V3");
  profile.video.modes[0].hBlank.typ = 168;
  expect(warningsOf(profile)).toEqual([]);
});

test.each([
  [/hTotal: 165 is below the 800 active clocks; is it the blanking/, (_, m) => (m.hTotal = 165)],
  [/hTotal: 830 is below the 1600 .* more LVDS channels/, (p) => (p.link.channels = 1)],
  [/hTotal: 1930 .* for all 2 LVDS channels/, (_, m) => (m.hTotal = 1930)],
  [/vTotal: 8 is below the 900 active lines/, (_, m) => (m.vTotal = "8..12..")],
  [/hBlank: the typ of 330 and 800 active make 1130/, (_, m) => (m.hBlank = 330)],
  [/vBlank: the typ of 912/, (_, m) => (m.vBlank = 912)],
  [/clockMhz: .* in kHz\? That would be 53$/, (_, m) => (m.clockMhz = 53_000)],
  [/clockMhz: .* in Hz\? That would be 53$/, (_, m) => (m.clockMhz = 53e6)],
  [/clockMhz: the typical totals need 52.8 MHz/, (_, m) => (m.clockMhz = 106)],
  [/edid: is for 1366x768, .* another panel/, (p) => (p.edid = findProfile("B116XW02-V0").edid)],
  [/edid: .* swapped/, (p) => (p.video = { width: 900, height: 1600 })],
  [/edid: .* one LVDS channel/, (p) => (p.video = { width: 800, height: 900 })],
  [/vdd.volts: .* swapped/, swapSupplies],
  [/vdd.milliamps: .* in amps/, (p) => (p.ratings.vdd.milliamps = "..0.36..0.47")],
  [/vled.watts: .* in milliwatts/, (p) => (p.ratings.vled.watts = "..4070")],
  [/inrushMaxAmps: .* in milliamps/, (p) => (p.ratings.vdd.inrushMaxAmps = 2000)],
  [/pwmHz: .* in kHz/, (p) => (p.backlight.pwmHz = "1..20")],
  [
    /dutyPercent: .* a fraction/,
    (p) => ((p.backlight.dutyPercent = "0.05..1"), delete p.backlight.cautions),
  ],
  [/bitsPerColor: .* whole pixel/, (p) => (p.link.bitsPerColor = 18)],
  [/gaps\[0\]: .* in seconds/, (p) => (p.sequence.gaps = ["VDD.fall10 to VDD.rise10, 1.."])],
])("the profile opens, with one warning: %s", (warning, spoil) => {
  expect(warningsOf(spoilt(spoil))).toEqual([expect.stringMatching(warning)]);
});

test("swapped supplies are refused before power", () => {
  expect(() => encodeProfile(spoilt(swapSupplies))).toThrow("are the two swapped?");
});

test("panels and run warn and go on, but timing does not blame the mode", async () => {
  const path = fileOf((_, mode) => (mode.clockMhz = "50000..80000"));
  const shown = await panelbench("panels", path, "--json");
  expect(JSON.parse(shown.stdout).id).toBe("B140RW01-V1");
  const ran = await panelbench("run", "--panel", path, "--no-companion");
  const timed = await panelbench("timing", "--panel", path);
  for (const text of [shown.stderr, ran.stdout, timed.stderr]) expect(text).toContain("in kHz?");
  expect([shown.status, ran.status, timed.status]).toEqual([0, 0, 2]);
}, 30_000);

test.each([
  ["cycles: the format needs at least 1, found 0", () => parsePlan({ cycles: 0, steps: [1] })],
  ["steps: the format needs at least 1 item, not 0", () => parsePlan({ steps: [] })],
  ["the firmware fades for at most", () => parsePlan({ steps: [{ brightness: 1, fadeMs: 7e4 }] })],
  [
    "logicVolts: the format allows at most 5.5, found 12",
    () => parseCircuit({ formatVersion: 1, base: "reference", logicVolts: 12 }),
  ],
  ["min: the format needs more than 0", () => spoilt((p) => (p.backlight.dutyPercent.min = 0))],
])("a limit says whose it is: %s", (message, parse) => {
  expect(parse).toThrow(message);
});
