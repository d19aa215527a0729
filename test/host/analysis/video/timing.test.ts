import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { findProfile } from "../../../../core/profile/library.js";
import { edidOf } from "../../../../core/profile/parse.js";
import { modesOfEdid } from "../../../../host/analysis/video/edid-modes.js";
import { judgeMode } from "../../../../host/analysis/video/judge.js";
import { parseModelines } from "../../../../host/analysis/video/parse-modeline.js";
import { modelineOf } from "../../../../host/analysis/video/write-modeline.js";
import { panelbench } from "../../../cli.js";
import { PANELS } from "../../../profiles.js";
import { scratchFile } from "../../../scratch.js";

const [V3, V7, B116, B131, B140] = PANELS;

function judge(profile, modeline) {
  return judgeMode(profile, parseModelines(modeline)[0].mode);
}

function failures({ checks }) {
  return checks.filter(({ verdict }) => verdict === "fail").map(({ name }) => name);
}

/** The V3's EDID with one extension block that starts with these bytes. */
function extended(bytes) {
  const edid = new Uint8Array(256);
  edid.set(edidOf(findProfile(V3)));
  edid.set(bytes, 128);
  edid[126] = 1;
  edid[127]--;
  edid[255] = -bytes.reduce((sum, byte) => sum + byte, 0);
  return edid;
}

describe("judging a mode", () => {
  test.each(PANELS)("%s's own EDID keeps its datasheet", (panel) => {
    const profile = findProfile(panel);
    const outcomes = modesOfEdid(edidOf(profile)).map(
      ({ mode }) => judgeMode(profile, mode).outcome,
    );
    expect(outcomes).toEqual(panel === B131 ? ["pass", "pass"] : ["pass"]);
  });

  test.each([
    [V3, "85 1280 1288 1298 1320 800 803 804 808", []],
    [V3, "85.001 1280 1288 1298 1320 800 803 804 808", ["clock"]],
    [V3, "64 1280 1288 1298 1319 800 803 804 1024", ["H total", "H blank", "V total", "V blank"]],
    [V3, "70 1272 1288 1298 1400 801 803 804 816", ["width", "height"]],
    [V3, "70 1280 1288 1298 1400 800 803 804 816 interlace", ["interlace or doublescan"]],
    [V3, "70 1280 1288 1298 1400 800 803 804 816 doublescan", ["interlace or doublescan"]],
    [B116, "59.9 1366 1414 1446 1494 768 771 777 803", ["refresh rate"]],
    [B116, "72 1366 1366 1366 1366 768 771 777 803", ["H blanking"]],
    [B140, "160 1600 1664 1706 2048 900 903 906 912", []],
    [B140, "53 1600 1664 1706 1930 900 903 906 912", ["clock, each channel"]],
    [B140, "106 1600 1664 1706 2050 900 903 906 912", ["H total, each channel"]],
    [B140, "106 1600 1664 1706 1931 900 903 906 912", ["H total left over by 2 channels"]],
    [
      B131,
      "162.84 1920 1927 1934 2481 1080 1083 1094 1095",
      ["H front porch", "H sync", "V back porch"],
    ],
    [B131, "165 1920 1952 1984 2450 1080 1083 1086 1095", ["line time", "frame time"]],
  ])("%s with %s breaks %j", (panel, modeline, broken) => {
    const judgement = judge(findProfile(panel), modeline);
    expect(failures(judgement)).toEqual(broken);
    expect(judgement.outcome).toBe(broken.length > 0 ? "fail" : "pass");
  });

  test.each([
    ["162.84", 2481, 1095, "60 Hz", true],
    ["118.75", 2169, 1095, "50 Hz", true],
    ["99.91", 2281, 1095, "40 Hz", true],
    // 18.974 µs and 21.429 µs, which the datasheet prints as 18.97 and 21.43.
    ["115", 2182, 1100, "50 Hz", true],
    ["105", 2250, 1092, "40 Hz", true],
    ["121", 2169, 1095, "50 Hz", false],
    ["148.5", 2450, 1125, "60 Hz", false],
    ["99.91", 2169, 1095, "40 Hz", false],
  ])("the B131HW02 at %s MHz and %i x %i is held to %s", (mhz, hTotal, vTotal, name, fits) => {
    const modeline = `${mhz} 1920 1952 1984 ${hTotal} 1080 1083 1086 ${vTotal}`;
    expect(judge(findProfile(B131), modeline).panelMode).toEqual({ name, fits });
  });

  test("an eDP link carries only so much, and says so if its rate is unknown", () => {
    const profile = findProfile(B131);
    const modeline = "162.84 1920 1952 1984 2481 1080 1083 1086 1095";
    profile.link.laneGbps = 2.43;
    expect(failures(judge(profile, modeline))).toEqual(["eDP payload"]);
    delete profile.link.laneGbps;
    expect(judge(profile, modeline).open).toEqual(["eDP payload (no limit)"]);
  });

  test("a typical figure is no limit, and is not passed either", () => {
    const { checks, open } = judge(findProfile(V7), "90 1280 1288 1298 1440 800 803 804 808");
    expect(checks.find(({ name }) => name === "clock")).toMatchObject({
      verdict: "not-measured",
      typical: 71.1,
    });
    expect(open).toContain("clock (no limit)");
  });
});

describe("an EDID's extension blocks", () => {
  test("give CTA-861 timings, with interlace as whole frames", () => {
    const timing = Buffer.from("011d8018711c1620582c2500c48e2100009e", "hex");
    expect(modelineOf(modesOfEdid(extended([2, 3, 4, 0, ...timing]))[1].mode)).toBe(
      'Modeline "1920x1080_30.00" 74.25 1920 2008 2052 2200 1080 1084 1094 1125 +hsync +vsync interlace',
    );
  });

  test("give DisplayID timings", () => {
    const timing = Buffer.from("013a00847f07170157802b0037042c0003000400", "hex");
    expect(
      modelineOf(modesOfEdid(extended([0x70, 0x13, 23, 0, 0, 3, 0, 20, ...timing]))[1].mode),
    ).toBe(
      'Modeline "1920x1080_60.00" 148.50 1920 2008 2052 2200 1080 1084 1089 1125 +hsync -vsync',
    );
  });
});

describe("the commands", () => {
  test("timing passes the profile's EDID, and names what is open or has no timing", async () => {
    const { status, stdout } = await panelbench("timing", "--panel", B131);
    expect(status).toBe(0);
    expect(stdout).toMatch(/fits the panel's 60 Hz mode[^]*fits the panel's 40 Hz mode/);
    expect(stdout).toContain("Not judged, having no detailed timing: 1920x1080 at 60 Hz");
    expect((await panelbench("timing", "--panel", V7)).stdout).toContain(
      "leaves open: clock (no limit)",
    );
  });

  test("timing fails an EDID if one of its modes fails", async () => {
    const edid = extended([2, 3, 4, 0, ...edidOf(findProfile(B116)).subarray(54, 72)]);
    const { status, stdout } = await panelbench(
      "timing",
      "--panel",
      V3,
      "--edid",
      scratchFile(edid),
      "--json",
    );
    expect(status).toBe(1);
    expect(JSON.parse(stdout)).toMatchObject({
      outcome: "fail",
      modes: [{ outcome: "pass" }, { outcome: "fail" }],
    });
  });

  test.each([[[]], [[{ name: "60 Hz", clockMhz: { typ: 71.2 } }]]])(
    "timing does not pass a profile whose modes are %j",
    async (modes) => {
      const profile = findProfile(V3);
      profile.video.modes = modes;
      const { status, stdout } = await panelbench(
        "timing",
        "--panel",
        scratchFile(JSON.stringify(profile)),
      );
      expect(status).toBe(1);
      expect(stdout).toMatch(/^NOT JUDGED/m);
    },
  );

  test.each([
    [["--modeline", ""], /--modeline: holds no modeline/],
    [["--modeline", "1", "--edid", "a"], /cannot be used with/],
  ])("timing refuses %j", async (flags, message) => {
    expect(await panelbench("timing", "--panel", V3, ...flags)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
  });

  test("export prints modelines that timing passes", async () => {
    const { stdout } = await panelbench("export", B131, "--format", "modeline");
    expect((await panelbench("timing", "--panel", B131, "--modeline", stdout)).stdout).toMatch(
      /^PASS .* 3 of 3/m,
    );
  });

  test("export writes a tree, and warns of the limits that it does not keep", async () => {
    const out = scratchFile("");
    const { status, stderr } = await panelbench("export", V3, "--format", "dts", "--out", out);
    expect(status).toBe(0);
    expect(stderr.match(/does not keep T\d/g)).toEqual(["does not keep T3", "does not keep T4"]);
    expect(readFileSync(out, "utf8")).toContain("/dts-v1/;");
  });

  test("export does not write over the profile", async () => {
    const text = JSON.stringify(findProfile(V3));
    const path = scratchFile(text);
    expect((await panelbench("export", path, "--format", "dts", "--out", path)).status).toBe(2);
    expect(readFileSync(path, "utf8")).toBe(text);
  });
});

test.each([
  ["B116XW02-V0", "500 1366 1367 1368 1369 768 770 775 810"],
  ["B101EW05-V7", "7 1280 1300 1332 1440 800 802 804 808"],
])("an absurd clock that the %s's datasheet leaves open is no pass", (panel, modeline) => {
  const [{ mode }] = parseModelines(modeline);
  expect(judgeMode(findProfile(panel), mode).outcome).toBe("not-judged");
});
