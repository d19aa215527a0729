/** What a draft makes of an EDID. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { isSameModel, modelNameOf } from "../../../core/edid/identity.js";
import { parseEdid } from "../../../core/edid/parse.js";
import { isWarning } from "../../../core/profile/draft-warnings.js";
import { encodeProfile } from "../../../core/client/encode-profile.js";
import { profileFromEdid } from "../../../core/profile/from-edid.js";
import { findProfile } from "../../../core/profile/library.js";
import { edidOf } from "../../../core/profile/parse.js";
import { runPlan } from "../../../host/jig/run/run-plan.js";
import { findPlan } from "../../../host/plan/library.js";
import { VirtualJig } from "../../../sim/virtual-jig.js";
import { panelbench } from "../../cli.js";
import { corpus, edidOfBlocks, hasSamples, NEEDS_SAMPLES, SAMPLES } from "../../edids.js";
import {
  DISPLAY_ID_CASES,
  edidWithDisplayId,
  edidWithTexts,
  fixtureEdid,
  summed,
} from "../../made-up-edids.js";
import { scratchFile, scratchFolder } from "../../scratch.js";

const [TEXT, NAME] = [0xfe, 0xfc];
const BRIGHTNESS_TABLE = [TEXT, "+=LSy\x9d\xc9\xff\x02\x01\n"];
const draftOf = (edid, more = {}) =>
  profileFromEdid(edid, { vdd: { min: 3, max: 3.6 }, vled: { min: 7, max: 20 }, ...more });
const changed = (edid, bytes) => summed(Object.assign(Uint8Array.from(edid), bytes));

async function newPanel(edid) {
  const out = join(scratchFolder(), "mine.json");
  const supplies = ["--vdd", "3.3", "--vled", "12"];
  return {
    out,
    ...(await panelbench("panels", "new", "--edid", scratchFile(edid), ...supplies, "--out", out)),
  };
}

describe("its id", () => {
  test("is the model behind an OEM's part number, while the jig still checks the whole text", () => {
    const draft = draftOf(fixtureEdid("oem-part-number"));
    expect(draft).toMatchObject({ id: "B160QAN", name: "EXA B160QAN" });
    expect(draft.notes.join()).toContain("behind the part number A1B2C");
    expect(modelNameOf(edidOf(draft))).toBe("A1B2C?B160QAN");
  });

  test.each([
    ["a revision that is a line feed", "B156XY1", [TEXT, "ABCDE\nB156XY1"]],
    ["a brightness table behind it", "154XY1", [TEXT, "AB123\x00154XY1\n"], BRIGHTNESS_TABLE],
    ["a printable revision", "N141X3", [TEXT, "AB1238N141X3\n"], BRIGHTNESS_TABLE],
    ["a table but no part number", "B140XY01V0", [TEXT, "B140XY01V0\n"], BRIGHTNESS_TABLE],
    ["a part number alone", "AB123", [TEXT, "AB123\x80\0\0\0\0\0\0\0"]],
    ["the maker last", "EX156-A1", [TEXT, "EX156-A1\n"], [TEXT, "Color LCD\n"]],
    ["the model as its name", "EX156-A1", [TEXT, "FAB T9\n"], [NAME, "EX156-A1\n"]],
    ["zeros for spaces", "EX1210-V1", [TEXT, "EX1210\0V1\0\0\n"]],
    ["only words", "Color-LCD", [NAME, "Color LCD\n"]],
    ["no legible text", "EXA1070", BRIGHTNESS_TABLE],
    ["no text", "EXA1070"],
  ])("with %s is %s", (_, id, ...texts) => {
    expect(draftOf(edidWithTexts(...texts)).id).toBe(id);
  });

  test("may come from DisplayID, and is cut to what a profile holds", () => {
    const name = Buffer.from(`EX160${"X".repeat(95)}`).toString("hex");
    const edid = edidWithDisplayId(0x20, [0x20, 0, `${"00".repeat(11)}64${name}`]);
    expect(draftOf(edid).id).toBe("EX160".padEnd(32, "X"));
  });

  test.runIf(hasSamples)(
    `is a model's name wherever the corpus has an OEM's part number (${NEEDS_SAMPLES})`,
    () => {
      const oems = corpus().flatMap(([, dump]) => {
        const model = /^\w{5}\?(\w{5,7})$/.exec(modelNameOf(dump))?.[1];
        return model
          ? [[draftOf(parseEdid(dump, { allowMissingExtensions: true }).bytes).id, model]]
          : [];
      });
      expect(oems.length).toBeGreaterThan(40);
      expect(oems.filter(([id, model]) => id !== model)).toEqual([]);
    },
  );
});

describe("its picture", () => {
  test("comes from DisplayID if the base block has no timing", () => {
    const draft = draftOf(fixtureEdid("displayid-only"));
    expect(draft).toMatchObject({
      link: { type: "edp", lanes: 4 },
      video: { width: 2560, height: 1440, modes: [{ clockMhz: { typ: 667.9 } }] },
    });
    expect(() => encodeProfile(draft)).not.toThrow();
  });

  test("is DisplayID's preferred one if that is larger, but not any larger one", () => {
    const [, edid] = DISPLAY_ID_CASES[0];
    expect(draftOf(edid).video.width).toBe(2560);
    expect(draftOf(changed(edid, { 139: 0x04 })).video.width).toBe(1024);
  });

  test("has each mode of its size once, and a link for the fastest", () => {
    const timing = (clock) => `${clock}0008ff033f019f001300570222000b000200`;
    const edid = edidWithDisplayId(0x13, [0x03, 0, timing("ff13") + timing("ff27")]);
    const { link, video } = draftOf(edid);
    expect(video.modes.map(({ name }) => name)).toEqual(["60 Hz, 51.2 MHz", "120 Hz, 102.4 MHz"]);
    expect(link.channels).toBe(2);
  });
});

describe("an EDID without its extensions", () => {
  const whole = edidOfBlocks(3);

  test.each([1, 2])(
    "gives a draft of the same model from %i of 3 blocks, and says so",
    async (blocks) => {
      const { status, stdout, out } = await newPanel(whole.subarray(0, 128 * blocks));
      expect([status, stdout]).toEqual([
        0,
        expect.stringContaining(`lacks ${3 - blocks} extension`),
      ]);
      const edid = edidOf(findProfile(out));
      expect([edid.length, isSameModel(edid, whole)]).toEqual([128 * blocks, true]);
    },
  );

  test.each([
    ["a wrong checksum", whole.subarray(0, 128).with(30, 0), "has the checksum"],
    ["a part of a block", whole.subarray(0, 200), "block 1 is short"],
    ["no timing left", fixtureEdid("displayid-only").subarray(0, 128), "read the whole EDID"],
  ])("is refused with %s", async (_, edid, cause) => {
    expect(await newPanel(edid)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(cause),
    });
  });
});

describe("the warning of a CCFL", () => {
  const dated = (year, more = {}) => changed(edidWithTexts(), { 17: year - 1990, ...more });

  test.each([
    ["of 2010", dated(2010), "is dated 2010"],
    ["of 2011", dated(2011), undefined],
    ["of 2008 on eDP", dated(2008, { 20: 0x95 }), undefined],
    ["1.3 without a date", dated(1990, { 19: 3, 20: 0x80 }), "has no date"],
    ["1.4 without a date", dated(1990), undefined],
  ])("suits an EDID %s", (_, edid, words) => {
    expect(draftOf(edid).notes.filter(isWarning)).toEqual(
      words ? [expect.stringContaining(words)] : [],
    );
  });

  test("goes to the standard error", async () => {
    expect(await newPanel(dated(2005))).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/Warning: .* CCFL/),
    });
  });
});

test.runIf(hasSamples)(
  `the Hydis HV150UX2's draft keeps PWM within its 200 to 350 Hz (${NEEDS_SAMPLES})`,
  async () => {
    const profile = draftOf(
      parseEdid(readFileSync(`${SAMPLES}/field/panels/pwm-350hz-panel.hex`)).bytes,
    );
    const jig = await VirtualJig.create(profile, { companion: false });
    const { outcome, checks } = await runPlan(jig, { profile, plan: findPlan("incoming") });
    const { measured } = checks.find(({ name }) => name === "PWM frequency");
    expect([profile.id, outcome]).toEqual(["HV150UX2-100", "pass"]);
    expect([Math.round(measured.min), Math.ceil(measured.max)]).toEqual([200, 350]);
  },
);
