import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { problemOf } from "../../../../core/edid/blocks.js";
import {
  buildEdid,
  decodeEdid,
  findProfile,
  judgeMode,
  modesOfEdid,
  parseEdid,
  parseModelines,
} from "../../../../host/index.js";
import { builtInProfiles } from "../../../../core/profile/library.js";
import { edidOf } from "../../../../core/profile/parse.js";
import { panelbench } from "../../../cli.js";
import { scratchFile, scratchFolder } from "../../../scratch.js";

const WXGA = "71.2 1280 1288 1298 1464 800 803 804 808 -hsync +vsync";
const FAST = "667.9 2560 2608 2640 2735 1440 1443 1449 1480 +hsync -vsync";
const WIDE = "938.25 5120 5168 5200 5280 2880 2883 2888 2962 +hsync -vsync";
const modesOf = (...lines) => lines.map((line) => parseModelines(line)[0].mode);
const build = (lines, more = {}) => buildEdid({ modes: modesOf(...lines), ...more });
const offered = ({ bytes }) => modesOfEdid(bytes).map(({ mode }) => mode);

describe("from a profile", () => {
  test.each(builtInProfiles())(
    "that of the $id offers only modes that the panel takes",
    (profile) => {
      const built = buildEdid({ profile });
      expect(problemOf(built.bytes)).toBeUndefined();
      expect(offered(built).map((mode) => judgeMode(profile, mode).outcome)).not.toContain("fail");
      expect(offered(built)[0].horizontal.active).toBe(profile.video.width);
    },
  );

  test("it keeps the identity, size and colours of the profile's own EDID", () => {
    const profile = findProfile("B116XW02-V0");
    const { manufacturer, productCode, sizeCm, chromaticity, gamma } = decodeEdid(edidOf(profile));
    const { bytes, notes } = buildEdid({ profile });
    expect(decodeEdid(bytes)).toMatchObject({
      manufacturer,
      productCode,
      sizeCm,
      chromaticity,
      gamma,
    });
    expect(notes).toEqual([expect.stringMatching(/placeholders: the model year 2020$/)]);
  });

  test("without an EDID it takes the typical figures, and says what it had to choose", () => {
    const profile = { ...findProfile("B140RW01-V1"), edid: undefined };
    const built = buildEdid({ profile });
    expect(offered(built)).toMatchObject([{ clockHz: 106e6, horizontal: { active: 1600 } }]);
    expect(decodeEdid(built.bytes).sizeCm).toBeUndefined();
    expect(built.notes.join("\n")).toMatch(
      /width are made up[^]*no physical size[^]*sRGB[^]*maker XXX/,
    );
    Object.assign(profile.video, { widthMm: 309.6, heightMm: 174.15 });
    const { descriptors } = decodeEdid(buildEdid({ profile }).bytes);
    expect(descriptors[0].timing).toMatchObject({ widthMm: 310, heightMm: 174 });
  });

  test("a clock is rounded to the side that the panel takes, and a mode beyond its limits is refused", () => {
    const profile = findProfile("B101EW05-V3");
    profile.video.modes[0].clockMhz.max = 71.209;
    expect(offered(build([WXGA.replace("71.2", "71.208")], { profile }))[0].clockHz).toBe(71.2e6);
    expect(() => build([WXGA.replace("71.2", "90")], { profile })).toThrow(
      "breaks the B101EW05-V3's limits on clock",
    );
  });
});

describe("from modes", () => {
  test("one that fits is all of a 128-byte EDID", () => {
    const built = build([WXGA, WXGA]);
    expect([built.bytes.length, offered(built)]).toEqual([128, modesOf(WXGA)]);
  });

  test("a clock above 655 MHz goes in DisplayID, and the base block's made-up mode is named", () => {
    const built = build([FAST]);
    expect(offered(built)).toEqual(modesOf(FAST.replace("667.9", "333.95"), FAST));
    expect(built.notes.join("\n")).toMatch(/above 655.35 MHz\n.*made up.* 333.95 2560/);
  });

  test("with a second mode that fits, none is made up", () => {
    const built = build([WIDE, WXGA]);
    expect(offered(built)).toEqual(modesOf(WXGA, WIDE));
    expect(decodeEdid(built.bytes).features).not.toContain("first timing is native");
    expect(built.notes.join()).not.toContain("made up");
  });

  test("no mode is made up that the panel does not take", () => {
    const profile = findProfile("B131HW02-V0");
    profile.link.laneGbps = undefined;
    profile.video = {
      width: 2560,
      height: 1440,
      modes: [{ name: "fast", clockMhz: { min: 600 } }],
    };
    expect(() => build([FAST], { profile })).toThrow(/above 655.35 MHz, and the nearest .* breaks/);
  });

  test("a rounded clock and a chosen polarity are noted", () => {
    const { notes } = build(["71.204 1280 1288 1298 1464 800 803 804 808"]);
    expect(notes.join("\n")).toMatch(/71.204 MHz is rounded to 71.2 MHz\n.*no polarity/);
  });

  const many = Array.from({ length: 24 }, (_, at) => WXGA.replace("71.2", 50 + at));
  test.each([
    [[], {}, "at least one mode"],
    [[WIDE], {}, /active size of 5120 is above 4095; add a second mode/],
    [["9 480 482 523 525 272 274 284 286"], {}, "9 MHz is below 10 MHz"],
    [[`${WXGA} interlace`], {}, "mode 1: it is interlaced"],
    [[WXGA, WXGA.replace("1288", "1280")], {}, "mode 2: its horizontal front porch is 0"],
    [[WXGA, "500 1280 41280 41290 41300 800 803 804 808"], {}, "no EDID can hold it"],
    [many, {}, "room for only 21"],
    [[WXGA], { maker: "A1" }, "three capital letters"],
    [[WXGA], { productCode: 0x10000 }, "0 to 65535"],
    [[WXGA], { name: "fourteen chars" }, "1 to 13 ASCII"],
    [[WXGA], { sizeMm: { width: 3000, height: 200 } }, "10 to 2550 mm"],
    [[WXGA], { bitsPerColor: 7 }, "only 6, 8"],
  ])("what no valid EDID can say is refused: case %#", (lines, more, cause) => {
    expect(() => build(lines, more)).toThrow(cause);
  });
});

describe("the command", () => {
  test("writes, and prints in each form, the same bytes", async () => {
    const out = join(scratchFolder(), "panel.bin");
    const facts = "--size 344x194 --name EX1 --maker exa --product 12ab --link edp --bits 10".split(
      " ",
    );
    const command = ["build-edid", "--modeline", FAST, "--modeline", WXGA, ...facts];
    const json = JSON.parse((await panelbench(...command, "--json", "--out", out)).stdout);
    expect(json).toMatchObject({
      manufacturer: "EXA",
      productCode: 0x12ab,
      sizeCm: { width: 34, height: 19 },
      input: { bitsPerColor: 10, link: "DisplayPort" },
      hex: readFileSync(out, "hex"),
      notes: expect.arrayContaining([expect.stringContaining("reads DisplayID")]),
    });
    for (const form of [[], ["--hex"]]) {
      const { stdout, stderr } = await panelbench(...command, ...form);
      expect(Buffer.from(parseEdid(Buffer.from(stdout)).bytes)).toEqual(readFileSync(out));
      expect(stderr).toContain("note: no colours are known");
    }
  });

  test("needs a source, and does not replace it", async () => {
    const panel = scratchFile(JSON.stringify(findProfile("B116XW02-V0")), "mine.json");
    for (const [flags, cause] of [
      [[], "needs --panel, --modeline or both"],
      [["--panel", panel, "--out", panel], "would replace the profile"],
      [["--panel", panel, "--size", "15.6"], "WIDTHxHEIGHT"],
    ])
      expect(await panelbench("build-edid", ...flags)).toMatchObject({
        status: 2,
        stderr: expect.stringContaining(cause),
      });
  });
});
