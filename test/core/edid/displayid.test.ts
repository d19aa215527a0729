import { expect, test } from "vitest";
import { decodeEdid } from "../../../core/edid/decode.js";
import { edidFields } from "../../../core/edid/fields.js";
import { modesOfEdid } from "../../../host/analysis/video/edid-modes.js";
import { modelineOf } from "../../../host/analysis/video/write-modeline.js";
import { Random } from "../../../sim/parts/random.js";
import { panelbench } from "../../cli.js";
import { DISPLAY_ID_CASES, edidWithDisplayId } from "../../made-up-edids.js";

const ONLY = "test/fixtures/edids/displayid-only.hex";
const TIMING = "013a00847f07170157802b0037042c0003000400";
const extraModes = (edid) =>
  modesOfEdid(edid)
    .slice(1)
    .map(({ mode }) => modelineOf(mode).replace(/.*" /, ""));

test.each(DISPLAY_ID_CASES)("a timing of type %s is read", (type, edid, figures) => {
  expect(extraModes(edid)).toEqual([figures]);
  expect(decodeEdid(edid).blocks[1].timings).toMatchObject([
    { format: `DisplayID type ${type}`, isPreferred: true },
  ]);
});

test("type VII may have longer timings, and from revision 2 on prefers none", () => {
  const edid = edidWithDisplayId(0x20, [0x22, 0x12, `${TIMING}00${TIMING}00`]);
  const timing = { clockKhz: 14_850, horizontal: { active: 1920 }, isPreferred: false };
  expect(decodeEdid(edid).blocks[1].timings).toMatchObject([timing, timing]);
});

test("an interlaced timing keeps its whole frame", () => {
  const edid = edidWithDisplayId(0x13, [0x03, 0, TIMING.replace("84", "94")]);
  expect(extraModes(edid)).toEqual([
    "148.50 1920 2008 2052 2200 1080 1084 1089 1125 +hsync -vsync interlace",
  ]);
  expect(edidFields(edid).at(-1)[1]).toContain("1920x1080i at 120.00 Hz");
});

test("other data blocks are passed over, and one that overruns its section is ignored", () => {
  const edid = edidWithDisplayId(0x13, [0x7f, 0, "aabbcc"], [0x03, 0, TIMING], [0x03, 0, TIMING]);
  expect(extraModes(edid)).toHaveLength(2);
  edid[130] -= 1;
  expect(extraModes(edid)).toHaveLength(1);
});

test("any bytes in a data block can be shown", () => {
  const random = new Random(1, "DisplayID");
  const byte = () => Math.floor(128 + random.within(128));
  const rows = Array.from({ length: 200 }, (_, at) => {
    const payload = Buffer.from(Array.from({ length: byte() % 119 }, byte)).toString("hex");
    return edidFields(edidWithDisplayId(0x13, [[0x03, 0x04, 0x13, 0x22][at % 4], byte(), payload]));
  }).flat();
  expect(rows.filter(([name]) => name.includes("timing")).length).toBeGreaterThan(200);
  expect(rows.filter(([, value]) => /NaN|undefined|Infinity/.test(value))).toEqual([]);
});

test("edid shows a DisplayID mode, and timing judges it", async () => {
  expect((await panelbench("edid", ONLY)).stdout).toMatch(
    /Block 1, timing 1 +2560x1440 at 165.00 Hz, 667.90 MHz, DisplayID type I, preferred\n +H: front 48/,
  );
  expect(await panelbench("timing", "--panel", "B131HW02-V0", "--edid", ONLY)).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/width +1920 +2560 +pixels +FAIL/),
  });
});
