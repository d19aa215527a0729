import { describe, expect, test } from "vitest";
import { checksumFor, hexRows } from "../../../../core/edid/blocks.js";
import { findProfile } from "../../../../core/profile/library.js";
import { edidOf, parseProfile } from "../../../../core/profile/parse.js";
import { deviceTreeOf } from "../../../../host/analysis/video/device-tree.js";
import { linuxBacklightOf } from "../../../../host/analysis/video/linux-backlight.js";
import { linuxDelaysOf } from "../../../../host/analysis/video/linux-delays.js";
import { gap, PANELS, withGaps } from "../../../profiles.js";

function withLink(panel, changes) {
  const profile = findProfile(panel);
  return parseProfile({ ...profile, link: { ...profile.link, ...changes } });
}

describe("the data mapping", () => {
  test("follows from three pairs", () => {
    const profile = withLink("B116XW02-V0", { dataMapping: undefined });
    expect(deviceTreeOf(profile).source).toContain('data-mapping = "jeida-18";');
  });

  test("may be absent with four pairs, but is then not guessed", () => {
    const profile = withLink("B101EW05-V7", { dataMapping: undefined });
    expect(() => deviceTreeOf(profile)).toThrow(/link.dataMapping: .* vesa-24 if/);
  });

  test("must suit the number of pairs", () => {
    expect(() => withLink("B101EW05-V3", { dataMapping: "vesa-24" })).toThrow(/link.dataMapping/);
    expect(() => withLink("B101EW05-V7", { dataMapping: "jeida-18" })).toThrow(/link.dataMapping/);
  });

  test.each([
    [{ channels: 4 }, /link.channels/],
    [{ dataPairs: 5, dataMapping: undefined }, /link.dataPairs/],
  ])("is refused for %j", (changes, message) => {
    expect(() => deviceTreeOf(withLink("B140RW01-V1", changes))).toThrow(message);
  });
});

test.each([
  ["millimetres", [0, 144, 0x10], 256, 144],
  ["aspect ratio", [16, 9, 0], 260, 140],
])("the size is right where a timing holds the %s", (_, sizeBytes, widthMm, heightMm) => {
  const profile = findProfile("B116XW02-V0");
  const edid = Uint8Array.from(edidOf(profile));
  edid.set([26, 14], 21);
  edid.set(sizeBytes, 66);
  edid[127] = checksumFor(edid);
  const video = { ...profile.video, widthMm: undefined, heightMm: undefined };
  const { source } = deviceTreeOf(parseProfile({ ...profile, video, edid: hexRows(edid) }));
  expect(source).toMatch(new RegExp(`width-mm = <${widthMm}>;\\s+height-mm = <${heightMm}>;`));
});

describe("the delays", () => {
  test("keep a caution that is longer than the limit, and a period more", () => {
    const caution = { ...gap("PWM.on", "LED_EN.on", 60), severity: "caution" };
    expect(linuxDelaysOf(withGaps([gap("PWM.on", "LED_EN.on", 10), caution]), 5).postPwmOnMs).toBe(
      65,
    );
  });

  test("share a maximum that spans two of them", () => {
    const profile = withGaps([
      gap("VDD.rise90", "VIDEO.on", 30),
      gap("VIDEO.on", "LED_EN.on", 60),
      gap("VDD.rise90", "LED_EN.on", 0, 100),
    ]);
    expect(linuxDelaysOf(profile, 1)).toMatchObject({ vddStartupMs: 30, postPwmOnMs: 50 });
    expect(deviceTreeOf(profile).warnings).toEqual([
      expect.stringMatching(/video on to LED_EN high.* add 10 ms/),
    ]);
  });

  test("keep both ends of a narrow gap", () => {
    expect(linuxDelaysOf(withGaps([gap("LED_EN.off", "PWM.off", 90, 100)]), 1).pwmOffMs).toBe(91);
  });

  test.each([
    [[gap("VIDEO.on", "PWM.on", 200)], undefined, /no binding has a delay here/],
    [[gap("VIDEO.on", "VLED.rise10", 200)], undefined, /VLED is always on/],
    [[], ["VDD", "VIDEO", "VLED", "LED_EN", "PWM"], /always starts PWM first/],
  ])("warn of what Linux cannot do: %#", (gaps, order, message) => {
    expect(deviceTreeOf(withGaps(gaps, { order })).warnings).toEqual([
      expect.stringMatching(message),
    ]);
  });

  test("leave an off time to the board if the profile has no falling ramp", () => {
    expect(linuxDelaysOf(withGaps([]), 1).coverage).toMatchObject([{ status: "open" }]);
  });
});

describe("the backlight", () => {
  const narrow = findProfile("B116XW02-V0");
  narrow.backlight.dutyPercent = { min: 2, max: 80 };

  test.each([...PANELS.map(findProfile), narrow])("of $id stays within its ranges", (profile) => {
    const { pwmHz, dutyPercent, cautions } = profile.backlight;
    const { periodNs, levelsNs } = linuxBacklightOf(profile.backlight);
    const duties = levelsNs.slice(1).map((level) => (100 * level) / Math.max(...levelsNs));
    expect(1e9 / periodNs).toBeGreaterThan(pwmHz.min);
    expect(1e9 / periodNs).toBeLessThan(pwmHz.max);
    expect(duties).toEqual(duties.toSorted((a, b) => a - b));
    expect(duties[0]).toBeGreaterThan(
      Math.max(dutyPercent.min, cautions?.startDuty?.abovePercent ?? 0),
    );
    expect(duties.at(-1)).toBe(dutyPercent.max);
  });
});
