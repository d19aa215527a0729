import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../../../core/errors.js";
import { findProfile } from "../../../../core/profile/library.js";
import { exportedModes } from "../../../../host/analysis/video/export-modes.js";
import { parseModelines } from "../../../../host/analysis/video/parse-modeline.js";
import { modelineOf, modelinesOf } from "../../../../host/analysis/video/write-modeline.js";
import { PANELS } from "../../../profiles.js";

const FIGURES = "83.50  1280 1352 1480 1680  800 803 809 831";
const MODE = {
  clockHz: 83_500_000,
  horizontal: { active: 1280, frontPorch: 72, sync: 128, backPorch: 200, syncIsPositive: false },
  vertical: { active: 800, frontPorch: 3, sync: 6, backPorch: 22, syncIsPositive: true },
  interlaced: false,
  doubleScan: false,
};

const modesOf = (text) => parseModelines(text).map(({ mode }) => mode);

describe("reading a modeline", () => {
  test.each([
    [
      "cvt",
      `# 1280x800 59.81 Hz (CVT 1.02MA) hsync: 49.70 kHz; pclk: 83.50 MHz\nModeline "1280x800_60.00"   ${FIGURES} -hsync +vsync\n`,
    ],
    [
      "gtf",
      `\r\n  # 1280x800 @ 60.00 Hz (GTF)\r\n  Modeline "a"  ${FIGURES}  -HSync +Vsync\r\n\r\n`,
    ],
    ["xrandr", `$ xrandr --newmode "1280x800_60.00" ${FIGURES} -hsync +vsync`],
    ["xrandr with a number for a name", `xrandr --newmode 800 ${FIGURES} -hsync +vsync`],
    [
      "xorg.conf",
      `Section "Monitor"\n\tIdentifier "LVDS"\n\tModeLine "my #1 mode" ${FIGURES} -HSync +VSync # it's fine\nEndSection`,
    ],
    [
      "Xorg.0.log",
      `[    21.337] (II) modeset(0): Printing probed modes for output LVDS-1\n[    21.337] (II) modeset(0): Modeline "1280x800"x59.8   ${FIGURES} -hsync +vsync (49.7 kHz eP)`,
    ],
    ["bare figures", `${FIGURES} -hsync +vsync`],
    ["a bare name", `1280x800_60.00 ${FIGURES} -hsync +vsync`],
    ["a web page", `\ufeffModeline\u00a0“my mode” ${FIGURES.replace(".", ",")} –hsync +VSYNC`],
    ["a wrapped command", `xrandr --newmode 'a b' \\\n ${FIGURES} \\\n -hsync +vsync`],
  ])("takes it from %s", (_, text) => {
    expect(modesOf(text)).toEqual([MODE]);
  });

  test.each([
    ["Interlace", "interlaced"],
    ["\n  INTERLACE", "interlaced"],
    ["DoubleScan", "doubleScan"],
    ["hskew 4 vscan 2", "doubleScan"],
  ])("keeps the flag %j", (flag, field) => {
    expect(modesOf(`Modeline "a" ${FIGURES} -hsync +vsync ${flag}`)).toEqual([
      { ...MODE, [field]: true },
    ]);
  });

  test.each([
    ["# only a comment", /holds no modeline/],
    ["83.5 1280 1352 1480 1680 800 803 809", /has 8 numbers, but needs 9/],
    [`${FIGURES} 7`, /has 10 numbers/],
    ["83.5 1280 72 128 200 800 3 6 22", /horizontal .* not the porches/],
    ["83.5 1280 1352 1480 1680 800 803 809 831.5", /vertical .* whole number/],
    ["83500 1280 1352 1480 1680 800 803 809 831", /give it in MHz/],
    ["0 1280 1352 1480 1680 800 803 809 831", /above 0/],
    [`${FIGURES} interlase`, /"interlase" is no flag/],
    [`${FIGURES} +hsync -hsync`, /keep one/],
    [`Modeline ${FIGURES}\nModeline "b" 1 2`, /^modeline 2: has 2 numbers/],
  ])("refuses %j, and says why", (text, message) => {
    expect(() => parseModelines(text)).toThrow(InputError);
    expect(() => parseModelines(text)).toThrow(message);
  });

  test("gives a mode or an InputError for any text", () => {
    const words = `Modeline "a" ${FIGURES} -hsync +vsync`.split(/ +/);
    const noise = fc.oneof(
      fc.string({ unit: "binary" }),
      fc.constantFrom(...words, "\n", "#", '"', "vscan", "9".repeat(400)),
    );
    const damaged = fc
      .tuple(fc.nat(words.length), fc.nat(2), fc.array(noise, { maxLength: 2 }))
      .map(([at, dropped, added]) => words.toSpliced(at, dropped, ...added).join(" "));
    const seen = { modes: 0, errors: 0 };
    const property = fc.property(fc.oneof(noise, damaged), (text) => {
      let modes;
      try {
        modes = modesOf(text);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        seen.errors++;
        return;
      }
      seen.modes++;
      expect(modesOf(modes.map(modelineOf).join("\n"))).toEqual(modes);
    });
    fc.assert(property, { seed: 11, numRuns: 3000 });
    expect(Math.min(seen.modes, seen.errors)).toBeGreaterThan(100);
  });
});

describe("an exported modeline", () => {
  test("reads back to the same mode", () => {
    const axis = fc.record({
      active: fc.integer({ min: 1, max: 8000 }),
      frontPorch: fc.nat(2000),
      sync: fc.nat(2000),
      backPorch: fc.nat(2000),
      syncIsPositive: fc.constantFrom(true, false, undefined),
    });
    const anyMode = fc.record({
      clockHz: fc.integer({ min: 1, max: 2e9 }),
      horizontal: axis,
      vertical: axis,
      interlaced: fc.boolean(),
      doubleScan: fc.boolean(),
    });
    const property = fc.property(anyMode, (mode) => {
      expect(modesOf(modelineOf(mode))).toEqual([mode]);
    });
    fc.assert(property, { seed: 12, numRuns: 1000 });
  });

  test.each(PANELS)("of %s is not changed by the profile's names", (panel) => {
    const profile = findProfile(panel);
    const modes = exportedModes(profile).map(({ mode }) => mode);
    profile.name = `"x"\nModeline ${FIGURES}\r${FIGURES}`;
    for (const mode of profile.video.modes) mode.name += "\nModeline";
    expect(modesOf(modelinesOf(profile))).toEqual(modes);
  });

  test("has each of the B131HW02's rates, with the typical figures where its EDID lacks one", () => {
    expect(modelinesOf(findProfile("B131HW02-V0")).match(/^Modeline.*/gm)).toEqual([
      'Modeline "1920x1080_59.94" 162.84 1920 1952 1984 2481 1080 1083 1086 1095 -hsync -vsync',
      'Modeline "1920x1080_40.00" 99.91 1920 1952 1984 2281 1080 1083 1086 1095 -hsync -vsync',
      'Modeline "1920x1080_50.00" 118.75 1920 1952 1984 2169 1080 1083 1086 1095 -hsync -vsync',
    ]);
  });

  test("never breaks the profile's limits", () => {
    const profile = findProfile("B140RW01-V1");
    profile.video.modes[0].clockMhz = { min: 55, typ: 56 };
    expect(modelinesOf(profile).match(/^Modeline.*/gm)).toEqual([
      'Modeline "1600x900_63.63" 112.00 1600 1664 1706 1930 900 903 906 912 -hsync -vsync',
    ]);
    profile.video.modes[0].clockMhz = { min: 55 };
    expect(() => modelinesOf(profile)).toThrow(/no mode within its own limits/);
  });
});
