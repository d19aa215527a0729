import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { InputError } from "../../../../core/errors.js";
import { findProfile } from "../../../../core/profile/library.js";
import { edidOf } from "../../../../core/profile/parse.js";
import { deviceTreeOf } from "../../../../host/analysis/video/device-tree.js";
import { exportedModes } from "../../../../host/analysis/video/export-modes.js";
import { judgeMode } from "../../../../host/analysis/video/judge.js";
import { readModes } from "../../../../host/analysis/video/read-modes.js";
import { modelineOf } from "../../../../host/analysis/video/write-modeline.js";
import { panelbench } from "../../../cli.js";
import { scratchFile } from "../../../scratch.js";

const V3 = "B101EW05-V3";
const FIGURES = "68.93 1280 1328 1360 1408 800 803 809 816";
const MODE = `${FIGURES} -hsync -vsync`;
const CHOICE = { edid: edidOf(findProfile(V3)), size: { width: 1280, height: 800 } };
const hasDtc = spawnSync("dtc", ["--version"]).status === 0;

const pathOf = (name) => `test/fixtures/modes/${name}`;
const sample = (name) => readFileSync(pathOf(name), "utf8");
const XRANDR = sample("xrandr-two-outputs.txt");
const ONE_MODE = sample("mode-xrandr-verbose.txt");
const PI = sample("mode-hdmi-timings.txt");
const OVERLAY = sample("overlay-config.txt");
const TREE = sample("display-timings.dts");
const PROPERTIES = `clock-frequency = <68930000>;
hactive = <1280>; hfront-porch = <48>; hsync-len = <32>; hback-porch = <48>;
vactive = <800>; vfront-porch = <3>; vsync-len = <6>; vback-porch = <7>;`;
const NODE = `panel-timing {\n${PROPERTIES}\n};`;

/** Each mode as a modeline's figures and flags. */
const read = (text, choice: object = CHOICE) =>
  readModes(text, choice).modes.map(({ mode }) => modelineOf(mode).replace(/^.*" /, ""));
const notesOf = (text) => readModes(text, CHOICE).notes.join("\n");
const refuses = (text, message) => {
  expect(() => read(text)).toThrow(InputError);
  expect(() => read(text)).toThrow(message);
};

describe("a modeline with stray punctuation", () => {
  test.each([
    `Modeline "a" ${MODE};`,
    `Modeline: "a", ${MODE.replaceAll(" ", ", ")}.`,
    MODE.replaceAll(" ", ","),
    MODE.replaceAll(" ", ";"),
    `| ${MODE.replaceAll(" ", " | ")} |`,
    `"${MODE}"`,
    `(${MODE})`,
    `[${MODE}]`,
    `MODE="a ${MODE}"`,
    `Try \`Modeline "a" ${MODE}\`.`,
    `1. Add this\nModeline "a" ${MODE}\n2) Restart X; 3 times`,
    `**Modeline "a" ${MODE}**`,
    `[code]Modeline &quot;a&quot; ${MODE}[/code]`,
    `\`\`\`sh\n${MODE}\n\`\`\``,
    `> > Modeline "a" ${FIGURES}\n> > -hsync -vsync`,
    `echo "Modeline \\"a\\" ${MODE}" >> /etc/X11/xorg.conf`,
    `echo 'Modeline "a" ${MODE}' | sudo tee -a xorg.conf`,
    `xrandr --newmode a ${MODE} 2>/dev/null && xrandr --addmode LVDS-1 a`,
    `Modeline "a" ${FIGURES.replace(" ", " MHz ")} (-hsync -vsync)`,
    `Modeline 1280x800_60,00 ${MODE.replace(".", ",")}`,
    `[ 2.1] [drm:drm_mode_debug_printmodeline] Modeline "1280x800": 60 68930 ${FIGURES.slice(6)} 0x48 0xa`,
    `[drm] Modeline 31:"1280x800" 60 68930 ${FIGURES.slice(6)} 0x48 0xa`,
  ])("is read from %j", (text) => {
    expect(read(text)).toEqual([MODE]);
  });

  test.each([
    `${MODE} (interlace)`,
    `${MODE}, "interlace"`,
    `Modeline "a" ${MODE}\n> Interlace`,
    `"1280x800i": 120 68930 ${FIGURES.slice(6)} 0x40 0x1a`,
  ])("keeps the interlace of %j", (text) => {
    expect(read(text)).toEqual([`${MODE} interlace`]);
  });

  test("is read twice from a line of two commands", () => {
    expect(read(`xrandr --newmode a ${MODE}; xrandr --newmode b ${FIGURES}`)).toEqual([
      MODE,
      FIGURES,
    ]);
  });

  test.each([
    [`Modeline ${FIGURES.replace(/[ .]/g, ",")}`, /has 10 numbers/],
    [`Modeline ${FIGURES.replace(".", ", ")}`, /has 10 numbers/],
    [`Modeline "a" ${FIGURES}...`, /has 8 numbers/],
    [FIGURES.replace("1280", "1,280"), /whole number/],
    [`# echo "Modeline a ${MODE}"`, /holds no modeline/],
    [`"a": 60 68930 ${FIGURES.slice(6)} 0x40 0x100a`, /double or halve the clock/],
  ])("is refused as %j", refuses);
});

describe("xrandr --verbose", () => {
  const withoutEdid = XRANDR.replace(/^\t\t[0-9a-f]{32}\n/gm, "");

  test("gives the current mode of the output that has the panel's EDID", () => {
    expect(read(XRANDR)).toEqual([MODE]);
    expect(notesOf(XRANDR)).toMatch(/Only the current mode .* of 3[^]*not judged: eDP-1\./);
  });

  test("gives the built-in output if it alone has the panel's size", () => {
    expect(read(withoutEdid.replace("eDP-1", "DP-2").replace("HDMI-1", "LVDS-1"))).toEqual([MODE]);
  });

  test("gives the output that the user names", () => {
    expect(read(XRANDR, { ...CHOICE, output: "edp-1" })[0]).toMatch(/^148.50 1920/);
    expect(() => read(XRANDR, { output: "DP-1" })).toThrow(/no connected output DP-1/);
  });

  test("gives the preferred mode of an output that is off, and every mode of a bare list", () => {
    const off = XRANDR.replace(" 1280x800+1920+0 (0x48) normal", "").replace("*current\n", "\n");
    expect(read(off)).toEqual(["71.20 1280 1288 1298 1464 800 803 804 808 -hsync -vsync"]);
    const list = off.slice(off.indexOf("  1280x800 (")).replace(" +preferred", "");
    expect(read(list).map((mode) => mode.endsWith("doublescan"))).toEqual([false, false, true]);
  });

  test.each([
    ["as it is", ONE_MODE],
    ["on one line", ONE_MODE.replace(/\s+/g, " ")],
    ["in a mail", ONE_MODE.replace(/^/gm, "> ")],
    ["wrapped", ONE_MODE.replaceAll(" total", "\ntotal").replace(" -VSync", "\n-VSync")],
  ])("gives one mode %s", (_, text) => {
    expect(read(text)).toEqual([MODE]);
  });

  test.each([
    [withoutEdid, /eDP-1, HDMI-1, and does not show which .* --output/],
    [XRANDR.slice(0, XRANDR.indexOf("  1280x800 (0x48)")), /lacks the timing of HDMI-1's current/],
    [ONE_MODE.slice(0, ONE_MODE.indexOf("v:")), /cut short/],
    [ONE_MODE.slice(ONE_MODE.indexOf("h:")), /lacks the line above/],
    [ONE_MODE.replace("1408", "1480"), /says 48.96 kHz, but .* 46.57/],
    [ONE_MODE.replace("816", "861"), /says 60.00 Hz/],
    ["LVDS-1 connected 1280x800+0+0 (normal left)\n   1280x800  60.00*+", /xrandr --verbose/],
  ])("is refused in case %#", refuses);
});

describe("a Raspberry Pi's settings", () => {
  test.each([
    PI,
    sample("config.txt"),
    PI.replace("hdmi", "dpi").replace("=", " = "),
    `vcgencmd ${PI.trim().replace("=", " ").replace(" 60 ", " 60.0 ")} > /dev/null`,
  ])("give the mode in case %#", (text) => {
    expect(read(text)).toEqual([FIGURES]);
    expect(notesOf(text)).toBe("");
  });

  test("give the overlay's parameters, and not the next overlay's", () => {
    expect(read(OVERLAY)).toEqual([MODE]);
  });

  test("give every timing that some Pi would use", () => {
    const text = `[pi3]\n${PI}[pi4]\n${PI.replace("60 0", "60 1")}`;
    expect(read(text)).toEqual([FIGURES, `${FIGURES} interlace`]);
  });

  test("bring a note if the rate is not the clock's, or another mode is selected", () => {
    expect(notesOf(PI.replace(" 60 ", " 50 "))).toMatch(/says 50 Hz, but .* 60.00 Hz/);
    expect(notesOf(`hdmi_mode=82\n${PI}`)).toMatch(/only with mode 87/);
  });

  test.each([
    [PI.replace("0000 5", ""), /has 16 fields, but needs 17/],
    [PI.replace("68930000", "68930"), /give it in Hz/],
    [PI.replace("68930000", "68.93"), /"68.93" for pixel_freq/],
    [PI.replace("1280 0 48", "1280 48 0"), /h_sync_polarity is 48/],
    [PI.replace("0 60", "2 60"), /pixel_rep is 2/],
    [`hdmi_cvt=1280 800 60 5 0 0 1\n#${PI}`, /no hdmi_timings.* in force/],
    [OVERLAY.replace(",vbp=7", ""), /lacks vbp/],
    [OVERLAY.replace("# The", "[pi5]\n#"), /holds only under \[pi5\]/],
    [OVERLAY.replace(/\n(?:#.*\n)?dtparam=/g, ","), /only 98 characters of line 2/],
  ])("are refused in case %#", refuses);
});

describe("a device tree", () => {
  const decompiled = (source) => {
    const dtc = (input, from, to) =>
      spawnSync("dtc", ["-q", "-I", from, "-O", to], { input }).stdout;
    return dtc(dtc(source, "dts", "dtb"), "dtb", "dts").toString();
  };

  test("gives its native mode, with typical figures and later changes", () => {
    expect(read(TREE)).toEqual([MODE]);
    expect(notesOf(TREE)).toMatch(/Only the native-mode[^]*only the typical/);
    expect(read(TREE.replace(/native-mode.*/, ""))).toHaveLength(2);
  });

  test.each([
    ["a node", NODE],
    ["bare properties", PROPERTIES],
    ["a piece with open and stray braces", `};\n#include "a.h"\n&lvds { panel {\n${NODE}`],
    ["an overlay", `${NODE} __overrides__ { hactive = <&timing>, "hactive:0"; };`],
    ["a disabled twin", `a { status = "disabled"; ${NODE.replace("800", "600")} }; b { ${NODE} };`],
    [
      "a deleted flag",
      `t: ${NODE.replace("{", "{ interlaced;")} &t { /delete-property/ interlaced; };`,
    ],
    ["a modeline in a comment", `/* Modeline "a" 1 2 3 4 5 6 7 8 9 */ ${NODE}`],
  ])("is read from %s", (_, text) => {
    expect(read(text)).toEqual([FIGURES]);
  });

  test("keeps its flags, and two pasted nodes of one name", () => {
    const text = NODE.replace("{", "{ interlaced; hsync-active = <1>;") + NODE;
    expect(read(text)).toEqual([`${FIGURES} +hsync interlace`, FIGURES]);
  });

  test.each([V3, "B140RW01-V1"])("that export writes for the %s reads back", (panel) => {
    const profile = findProfile(panel);
    const [{ mode }] = readModes(deviceTreeOf(profile).source).modes;
    expect(mode).toEqual(exportedModes(profile)[0].mode);
  });

  test.skipIf(!hasDtc)("is read as dtc decompiles it, even a clock that looks like text", () => {
    expect(read(decompiled(TREE))).toEqual([MODE]);
    const text = decompiled(`/dts-v1/; / { ${NODE.replace("68930000", "0x09414200")} };`);
    expect(read(text)).toEqual([FIGURES.replace("68.93", "155.27168")]);
  });

  test.each([
    [NODE.slice(0, -2), /cut short/],
    [NODE.replace("vsync-len = <6>;", ""), /lacks vsync-len/],
    [NODE.replace("<7>;", "<7>"), /line 4 has "vback-porch = <7>"/],
    [NODE.replace("<7>;", "<7>; de-active = <1> interlaced;"), /de-active on line 4/],
    [NODE.replace("<48>", "<HFP>"), /hfront-porch on line 3 is "<HFP>"/],
    [NODE.replace("<48>", "<(40 + 8)>"), /give plain numbers/],
    [NODE.replace("<48>", '"480"'), /give plain numbers/],
    [NODE.replace("<48>", "<8 48>"), /one figure, or three/],
    [NODE.replace("<48>", "<48 8 100>"), /in the order/],
    [NODE.replace("{", "{ hactive = <1024>;"), /given twice/],
    [NODE.replace("{", "{ doubleclk;"), /doubleclk/],
    [NODE.replace("68930000", "68930"), /give it in Hz/],
    [`#ifdef WIDE\n${NODE}\n#endif`, /under an #if/],
    [`${NODE} &elsewhere { hactive = <1024>; };`, /&elsewhere .* lacks clock-frequency/],
    [TREE.replace("<&wxga>", "<&xga>"), /points at "&xga"/],
    [deviceTreeOf(findProfile("B131HW02-V0")).source, /without a panel-timing/],
  ])("is refused in case %#", refuses);
});

test("a text that is cut anywhere gives its own figures or an InputError", () => {
  for (const text of [ONE_MODE, PI, OVERLAY, NODE]) {
    for (let end = 0; end < text.length; end++) {
      let modes;
      try {
        modes = read(text.slice(0, end));
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        continue;
      }
      // An overlay's last figure has nothing behind it to show that it is whole.
      if (!/frequency=\d+$/.test(text.slice(0, end))) expect(modes[0]).toContain(FIGURES);
    }
  }
});

test.each(["1 ", "1\n", "(", '"', "/*", '"\\', " ", "a{", "1,", "> ", "dtparam=", "(0x1) 1MHz\n"])(
  "a long run of %j is refused quickly",
  (piece) => {
    const started = performance.now();
    for (const start of ["", "panel-timing {"])
      expect(() => read(start + piece.repeat(60_000 / piece.length))).toThrow(InputError);
    expect(performance.now() - started).toBeLessThan(4000);
  },
);

describe("the timing command", () => {
  const timing = (...flags) => panelbench("timing", "--panel", V3, "--modeline", ...flags);

  test("takes a file or its text", async () => {
    const file = await timing(pathOf("mode-xrandr-verbose.txt"));
    expect(file).toMatchObject({ status: 0, stdout: expect.stringContaining(MODE) });
    expect((await timing(PI)).status).toBe(0);
  });

  test("takes --output, and gives its notes as JSON", async () => {
    const { status, stdout } = await timing(
      pathOf("xrandr-two-outputs.txt"),
      "--output",
      "eDP-1",
      "--json",
    );
    expect(status).toBe(1);
    expect(JSON.parse(stdout).notes).toEqual([expect.stringContaining("HDMI-1")]);
  });

  test.each([
    [() => "confg.txt", /confg.txt: cannot be read/],
    [() => scratchFile(Buffer.from("d00dfeed0000", "hex")), /decompile it/],
    [() => scratchFile(" ".repeat(1024 * 1024 + 1)), /larger than the limit of 1024 KB/],
  ])("refuses the file in case %#", async (path, message) => {
    expect(await timing(path())).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
  });
});

test.each([
  [776, "pass"],
  [775, "fail"],
])("a real B116XW02 V0 has 776 lines, so %i is a %s", (lines, outcome) => {
  const [{ mode }] = readModes(`65.5 1366 1390 1406 1406 768 770 774 ${lines}`).modes;
  expect(judgeMode(findProfile("B116XW02-V0"), mode).outcome).toBe(outcome);
});
