/** The device-tree compiler, on our exports. It is optional unless REQUIRE_TOOLS is set, as in CI. */
import { execFileSync, spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { findProfile } from "../../core/profile/library.js";
import { deviceTreeOf } from "../../host/analysis/video/device-tree.js";
import { lacking, PANELS } from "../profiles.js";
import { scratchFile } from "../scratch.js";

const installed = ["dtc", "fdtget"].every((tool) => !spawnSync(tool, ["--version"]).error);

/** Compiles without a warning, and gives fdtget on the result. */
function compile(profile) {
  const source = scratchFile(deviceTreeOf(profile).source, "panel.dts");
  const blob = `${source}.dtb`;
  const { status, stderr } = spawnSync("dtc", ["-O", "dtb", "-o", blob, source], {
    encoding: "utf8",
  });
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  const get = (...args) => execFileSync("fdtget", [blob, ...args], { encoding: "utf8" }).trim();
  const numbers = (node, ...names) =>
    get("-t", "u", ...names.flatMap((name) => [node, name]))
      .split(/\s+/)
      .map(Number);
  return { get, numbers };
}

describe.runIf(installed || process.env.REQUIRE_TOOLS)("dtc and fdtget", () => {
  test("read back the backlight of a panel that lacks some lines, or has them active low", () => {
    const without = (lines, activeLow) => {
      const profile = lacking(findProfile("B140RW01-V1"), lines);
      profile.backlight.activeLow = activeLow;
      return compile(profile);
    };
    const enabled = without(["VLED", "PWM"], ["LED_EN"]);
    expect(enabled.get("/backlight", "compatible")).toBe("gpio-backlight");
    expect(enabled.numbers("/backlight", "gpios").slice(1)).toEqual([2, 1]);
    expect(enabled.get("-l", "/")).not.toMatch(/vled|pwm/);
    const dimmed = without(["LED_EN"], ["PWM"]);
    expect(dimmed.numbers("/backlight", "pwms")[3]).toBe(1);
    expect(dimmed.get("-p", "/backlight")).not.toContain("enable-gpios");
    expect(without(["PWM", "LED_EN"]).get("-p", "/panel")).not.toContain("backlight");
  });

  test("read back the size of a panel without an EDID", () => {
    const profile = { ...findProfile("B140RW01-V1"), edid: undefined };
    expect(() => deviceTreeOf(profile)).toThrow("give video.widthMm");
    Object.assign(profile.video, { widthMm: 309.6, heightMm: 174.15 });
    expect(compile(profile).numbers("/panel", "width-mm", "height-mm")).toEqual([310, 174]);
  });

  test.each([
    ["B101EW05-V3", [3_300_000, 13_000, 513_000], [144, 144], 500_000],
    ["B101EW05-V7", [3_300_000, 13_000, 313_000], [150, 200], 3_162_278],
    ["B116XW02-V0", [3_300_000, 13_000, 413_000], [200, 200], 5_000_000],
    ["B131HW02-V0", [2_500_000, 13_000, 513_000], [50, 50], 2_236_068],
    ["B140RW01-V1", [3_300_000, 18_000, 413_000], [200, 200], 5_000_000],
  ])("read back %s's supply and backlight", (panel, vdd, delaysMs, periodNs) => {
    const { numbers } = compile(findProfile(panel));
    expect(
      numbers(
        "/regulator-panel-vdd",
        "regulator-max-microvolt",
        "startup-delay-us",
        "off-on-delay-us",
      ),
    ).toEqual(vdd);
    expect(numbers("/backlight", "post-pwm-on-delay-ms", "pwm-off-delay-ms")).toEqual(delaysMs);
    expect(numbers("/backlight", "pwms")[2]).toBe(periodNs);
    expect(numbers("/backlight", "brightness-levels").at(-1)).toBe(periodNs);
  });

  test.each([
    ["B101EW05-V3", "jeida-18", [71_200_000, 1280, 8, 10, 166, 800, 3, 1, 4]],
    ["B101EW05-V7", "vesa-24", [69_820_000, 1280, 8, 10, 142, 800, 3, 1, 4]],
    ["B116XW02-V0", "jeida-18", [72_000_000, 1366, 48, 32, 48, 768, 3, 6, 26]],
    ["B140RW01-V1", "jeida-18", [106_000_000, 1600, 64, 42, 224, 900, 3, 3, 6]],
  ])("read back %s's data mapping and timing", (panel, mapping, timing) => {
    const { get, numbers } = compile(findProfile(panel));
    const names = ["h", "v"].flatMap((axis) =>
      ["active", "front-porch", "sync-len", "back-porch"].map((part) => axis + part),
    );
    expect(get("/panel", "data-mapping")).toBe(mapping);
    expect(numbers("/panel/panel-timing", "clock-frequency", ...names)).toEqual(timing);
  });

  test("find a port for each of two channels", () => {
    const { get } = compile(findProfile("B140RW01-V1"));
    expect(get("-p", "/panel/ports/port@0")).toContain("dual-lvds-odd-pixels");
    expect(get("-p", "/panel/ports/port@1")).toContain("dual-lvds-even-pixels");
  });

  test("find an eDP panel on the AUX bus, with only what its binding takes", () => {
    const { get, numbers } = compile(findProfile("B131HW02-V0"));
    const panel = "/board-edp/aux-bus/panel";
    expect(get("-p", panel).split("\n")).toEqual([
      "compatible",
      "power-supply",
      "backlight",
      "hpd-absent-delay-ms",
    ]);
    expect(get("-l", panel)).toBe("port");
    expect(numbers(panel, "hpd-absent-delay-ms")).toEqual([200]);
  });

  test.each(PANELS)("%s's opening comment names each stand-in that the tree refers to", (panel) => {
    const [header, tree] = deviceTreeOf(findProfile(panel)).source.split("/dts-v1/;");
    expect(new Set(header.match(/&board_\w+/g))).toEqual(new Set(tree.match(/&board_\w+/g)));
  });

  test("leave a profile's name and labels as text", () => {
    const text = 'é "; a = "\\ **// /*/ };\n/include/ "b"';
    const [lvds, edp] = ["B101EW05-V3", "B131HW02-V0"].map((panel) => {
      const profile = findProfile(panel);
      profile.name = text;
      for (const gap of profile.sequence.gaps) gap.label = text;
      for (const mode of profile.video.modes) mode.name += "*/";
      return compile(profile);
    });
    expect(lvds.get("-t", "s", "/panel", "label")).toBe(text.replace("\n", " "));
    expect(edp.get("/board-edp/aux-bus/panel", "compatible")).toBe("edp-panel");
  });
});
