import { describe, expect, test } from "vitest";
import { Checker } from "../../../../host/checker/checker.js";
import { findProfile } from "../../../../core/profile/library.js";
import {
  board,
  checked,
  csv,
  lines,
  noisy,
  onlyChanges,
  sampled,
  T3,
  vcd,
  WIRES,
} from "./captures.js";

const CLEAN = { outcome: "pass", failed: [], warned: [] };

test.each([
  [80, 0.9],
  [25, 0.8],
])("PWM of %d Hz and a duty of %d is too slow, and no full duty", async (hertz, duty) => {
  const text = vcd(board({ hertz, duty, pwmOn: 290, pwmOff: 440 }), { digital: WIRES });
  expect((await checked(text)).failed).toContain("PWM frequency");
});

test.each([
  [[20, 20, 20, 20], "fail"],
  [[20, 35, 27, 50], "not-measured"],
])("in an exact trace, highs of %j ms leave PWM's frequency as %s", (highsMs, verdict) => {
  const checker = new Checker(findProfile("B101EW05-V3"), {
    railVolts: { VDD: 3.3, VLED: 12 },
    onBoardPwm: true,
    capture: { sampleNs: 0, rampSampleNs: 1e6, pwmMayAlias: false, missingWires: [], rails: {} },
  });
  let ms = 0;
  checker.change(0, "PWM", 0);
  for (const highMs of highsMs) {
    checker.change(++ms * 1e6, "PWM", 1);
    checker.change((ms += highMs) * 1e6, "PWM", 0);
  }
  const { checks } = checker.finish(ms * 1e6);
  expect(checks.find(({ name }) => name === "PWM frequency").verdict).toBe(verdict);
});

describe("PWM under slow samples", () => {
  test.each([
    [{ hertz: 100 }, "PWM frequency"],
    [{ hertz: 250, duty: 0.03 }, "PWM duty"],
  ])("is no pass at %o", async (changes, name) => {
    const result = await checked(csv(board(changes), { stepMs: 0.04 }));
    expect(result).toMatchObject({ outcome: "fail", failed: [] });
    expect(result.cause).toMatch(`reading outside the limit: ${name}, which may be aliasing`);
  });

  test("may stand right at a limit", async () => {
    expect(await checked(csv(board({ hertz: 200 })))).toMatchObject(CLEAN);
  });
});

describe("the limits that meet at a missing wire", () => {
  test("are joined, after the profile's own", async () => {
    const { VDD, LED_EN } = board({ ledOn: 66 });
    const { failed, checks, profile, timing } = await checked(csv({ VDD, LED_EN }));
    expect(failed).toEqual(["VDD up to LED_EN high"]);
    const index = profile.sequence.gaps.length;
    expect(checks[index]).toMatchObject({ min: 200, max: undefined, gap: { label: "T2+T3" } });
    expect(timing.spans).toContainEqual({ gap: index, fromMs: 22.25, toMs: 66 });
  });

  test("keep VLED before LED_EN without PWM", async () => {
    const { VLED, LED_EN } = board({ vledOn: 360 });
    const result = await checked(csv({ VLED, LED_EN }, { digital: WIRES }));
    expect(result.failed).toContain("VLED up to LED_EN high");
  });

  test("are joined across two such wires", async () => {
    const { VDD, LED_EN } = board({ vdd: 2.5, ledOn: 50 });
    const result = await checked(csv({ VDD, LED_EN }), { panel: "B131HW02-V0" });
    expect(result.failed).toContain("VDD up to LED_EN high");
  });
});

describe("without VIDEO, a VDD that sags", () => {
  const { VDD, LED_EN } = board();
  const sagging = (fromMs, toMs) => (ms) =>
    Math.min(VDD(ms), ms > fromMs && ms < toMs ? 2.98 : 3.3);

  test("fails while lit", async () => {
    const result = await checked(csv({ VDD: sagging(340, 360), LED_EN }));
    expect(result.failed).toEqual(["VDD while lit"]);
    expect(result.verdict("VDD with video on")).toBe("not-measured");
  });

  test("has settled where it stays longest", async () => {
    const result = await checked(csv({ VDD: sagging(50, 750) }));
    expect(result.failed).toEqual(["VDD once settled"]);
  });
});

test.each([
  ["VLED (V)", "VLED while lit"],
  ["VLED", "LED_EN high while VLED is off"],
])("a dead rail in the column %s fails", async (heading, name) => {
  const { VDD, VIDEO, LED_EN } = board();
  expect((await checked(csv({ VDD, VIDEO, [heading]: () => 0, LED_EN }))).failed).toContain(name);
});

describe("a CSV of changes in volts", () => {
  const changes = (waves) =>
    lines(`Time (ms),${Object.keys(waves)}`, onlyChanges(sampled(waves)).map(String));
  const written = (...rise) =>
    lines(
      "Time (ms),VDD (V),VIDEO,LED_EN",
      "0,0,0,0",
      rise,
      "130,3.3,1,0",
      "450,3.3,1,1",
      "900,3.3,1,1",
    );

  test("is judged as its samples are", async () => {
    const result = await checked(changes(board({ duty: 1 })));
    expect(result).toMatchObject(CLEAN);
    expect(result.mean("VDD at 10 % to VDD up")).toBeCloseTo(2, 3);
    expect((await checked(changes(board({ duty: 1, videoOff: 590, vddOff: 610 })))).failed).toEqual(
      ["LED_EN low to video off"],
    );
  });

  test("has steps, unless a row marks the start of a ramp", async () => {
    const result = await checked(written("100,3.3,0,0"));
    expect(result).toMatchObject(CLEAN);
    expect(result.mean(T3)).toBe(320);
    expect(await checked(written("100,0,0,0", "102,3.3,0,0"))).toMatchObject(CLEAN);
    expect((await checked(written("70,0,0,0", "102,3.3,0,0"))).outcome).toBe("fail");
  });

  test("is not what noisy samples with a hole are", async () => {
    const { VDD, VIDEO, LED_EN } = board();
    const rows = sampled({ VDD: noisy(VDD, 0.02), VIDEO, LED_EN });
    const kept = rows.filter(([ms]) => ms < 200 || ms > 330).map(String);
    const result = await checked(lines("Time (ms),VDD,VIDEO,LED_EN", kept));
    expect(result.verdict(T3)).toBe("not-measured");
  });
});

test("an off time from the start, or a joined gap, is not enough for a pass", async () => {
  const { VDD, LED_EN } = board();
  const offTime = await checked(csv({ VDD }, { fromMs: 750, toMs: 1400, digital: WIRES }));
  const joined = await checked(csv({ VDD, LED_EN }, { digital: WIRES }));
  expect(offTime.verdict("VDD down to VDD at 10 %")).toBe("pass");
  expect(joined.verdict("VDD up to LED_EN high")).toBe("pass");
  for (const { cause } of [offTime, joined]) expect(cause).toMatch(/^nothing measured/);
});

describe("a capture that starts inside a gap", () => {
  const from = (fromMs, toMs, changes, options = {}) => {
    const { VDD, VIDEO } = board(changes);
    return checked(csv({ VDD, VIDEO }, { fromMs, toMs }), options);
  };

  test.each([
    ["VDD up to video on", 30, 750, { videoOn: 100 }],
    ["VDD up to video on", 30, 95, { videoOn: 100 }],
    ["video off to VDD falling", 610, 750, { videoOff: 600 }],
  ])("fails %s from %d to %d ms", async (name, fromMs, toMs, changes) => {
    expect((await from(fromMs, toMs, changes)).failed).toEqual([name]);
  });

  test("does not measure it if the rest is within the maximum", async () => {
    const result = await from(60, 750, { videoOn: 100 });
    expect(result.verdict("VDD up to video on")).toBe("not-measured");
  });

  test("does not fail a panel that may wait for video without end", async () => {
    const result = await from(30, 750, { vdd: 2.5, videoOn: 900 }, { panel: "B131HW02-V0" });
    expect(result.failed).toEqual([]);
  });
});

test.each([
  [20.7, "fail"],
  [5.8, "fail"],
  [19, "pass"],
])("a VLED that is always on at %d V, with 0.6 V of ripple, is a %s", async (volts, outcome) => {
  const VLED = (ms) => volts + 0.6 * Math.sin(ms * 12.2);
  expect((await checked(csv({ ...board(), VLED }))).outcome).toBe(outcome);
});

test("a note is given once, though a limit and a caution share it", async () => {
  const text = csv(board({ pwmOn: 285, hertz: 2000 }), { digital: WIRES });
  const { notes } = await checked(text, { panel: "B116XW02-V0" });
  expect(notes.match(/Too close to call: VLED up to PWM starts/g)).toHaveLength(1);
});
