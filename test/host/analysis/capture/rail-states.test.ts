import { describe, expect, test } from "vitest";
import { findProfile } from "../../../../core/profile/library.js";
import { runPlan } from "../../../../host/jig/run/run-plan.js";
import { VirtualJig } from "../../../../sim/virtual-jig.js";
import { board, checked, csv, CYCLE_MS, GOOD, noisy } from "./captures.js";
import { goodCycle, judge, samplesOf } from "../../checker/traces.js";

const CLEAN = { outcome: "pass", failed: [], warned: [] };
const T6 = "VDD falling to VDD down";
const T11 = "PWM stops to VLED falling";
const T12 = "VLED at 10 % to VLED up";
const STEP = { stepMs: 0.2 };

/** The wave, times `share` for a while. */
const scaled = (wave, fromMs, toMs, share) => (ms) =>
  wave(ms) * (ms >= fromMs && ms < toMs ? share : 1);
/** The wave until `fromMs`, and then a capacitor's discharge. */
const decaying = (wave, fromMs, tauMs) => (ms) =>
  ms < fromMs ? wave(ms) : wave(fromMs - 0.001) * Math.exp((fromMs - ms) / tauMs);
const edgesOf = ({ timing }, rail) => timing.edges.filter(({ level }) => level.startsWith(rail));

describe.each([
  ["without noise", (wave) => wave],
  ["with noise and 8 bits", (wave, volts) => noisy(wave, volts / 100, { step: volts / 100 })],
])("%s", (_, seen) => {
  const waves = board({ hertz: 400, duty: 0.5 });
  const withRail = (rail, wave, others = waves, options = STEP) =>
    checked(csv({ ...others, [rail]: seen(wave, rail === "VDD" ? 3.3 : 12) }, options));

  test.each([
    ["dips by 15 % as the light starts", 321, 331, 0.85],
    ["dips to 6 V", 321, 331, 0.5],
    ["droops while lit", GOOD.ledOn, GOOD.ledOff, 0.85],
    ["steps down for good", 340, Infinity, 0.8],
    ["steps up for good", 340, Infinity, 1.6],
    ["steps up before the light", 290, Infinity, 1.6],
  ])("a VLED that %s has its four edges, at their times", async (_, fromMs, toMs, share) => {
    const result = await withRail("VLED", scaled(waves.VLED, fromMs, toMs, share));
    expect(result).toMatchObject(CLEAN);
    expect(edgesOf(result, "VLED").map(({ atMs }) => atMs)).toEqual(
      [270.25, 272.25, 450.25, 452.25].map((ms) => expect.closeTo(ms, 0.5)),
    );
  });

  test("a step does not hide a VLED that goes off too soon", async () => {
    const early = board({ hertz: 400, duty: 0.5, vledOff: 422 });
    const result = await withRail("VLED", scaled(early.VLED, 340, Infinity, 0.8), early);
    expect(result.failed).toEqual([T11]);
  });

  test.each([
    ["VDD", 0.83, 500, 5, "VDD with video on"],
    ["VDD", 0.83, 330, 300, "VDD with video on"],
    ["VDD", 0.83, 100, Infinity, "VDD with video on"],
    ["VDD", 0.3, 500, 30, "VDD with video on"],
    ["VDD", 0.8, 28, 14, "VDD in a dip"],
    ["VDD", 0, 500, 30, "VDD with video on"],
    ["VDD", 0.3, GOOD.videoOn, 8, "VDD with video on"],
    ["VDD", 0, GOOD.videoOn, 8, "VDD with video on"],
    ["VDD", 0.3, GOOD.videoOff - 5, 10, "VDD with video on"],
    ["VDD", 0.3, 30, 8, "VDD in a dip"],
    ["VLED", 0.3, GOOD.ledOn, 8, "VLED while lit"],
    ["VLED", 0.3, 350, 20, "VLED while lit"],
  ])("%s at %d of its level from %d ms for %d ms is one finding", async (...args) => {
    const [rail, share, fromMs, lengthMs, name] = args;
    const result = await withRail(rail, scaled(waves[rail], fromMs, fromMs + lengthMs, share));
    expect([result.failed, result.warned]).toEqual([[name], []]);
    expect(result.check(name).firstBreach).toMatchObject({
      cycle: 1,
      atMs: expect.closeTo(fromMs, -0.5),
    });
  });

  test("a brown-out is found with no channel but VDD, and where the record ends in it", async () => {
    const VDD = scaled(waves.VDD, 500, 520, 0.8);
    expect((await withRail("VDD", VDD, {})).failed).toEqual(["VDD in a dip"]);
    const cut = await withRail("VDD", VDD, waves, { ...STEP, toMs: 518 });
    expect(cut.failed).toEqual(["VDD with video on"]);
  });

  test("a record that starts in a brown-out has no rise", async () => {
    const window = { ...STEP, fromMs: 330 };
    const result = await withRail("VDD", scaled(waves.VDD, 320, 360, 0.8), waves, window);
    expect(result.failed).toEqual(["VDD with video on"]);
    expect(result.verdict(T6)).toBe("pass");
  });

  test("a deep dip is found on a VDD that is barely within its rating", async () => {
    const low = board({ vdd: 3.06 });
    expect((await withRail("VDD", scaled(low.VDD, 30, 38, 0.65), low)).failed).toEqual([
      "VDD in a dip",
    ]);
  });

  test.each([0.75, 0.51])(
    "a fall that steps to %d, and then decays, began at the step",
    async (share) => {
      const VLED = scaled(decaying(waves.VLED, 390, 500), 390, Infinity, share);
      const result = await withRail("VLED", VLED);
      expect(result.failed).toEqual([T11]);
      expect(edgesOf(result, "VLED")[2].atMs).toBeCloseTo(390, 0);
    },
  );

  test("a VLED that rises from the tail of an unseen fall has no slow rise", async () => {
    const VLED = (ms) => Math.max(3.6 * Math.exp(-ms / 700), waves.VLED(ms));
    const result = await withRail("VLED", VLED, waves, { ...STEP, toMs: 340 });
    expect(result).toMatchObject(CLEAN);
    expect(result.verdict(T12)).toBe("not-measured");
  });

  test("a record that starts on too slow a rise fails that gap", async () => {
    const { VLED } = board({ vledOn: 200, rampMs: 60 });
    const result = await withRail("VLED", VLED, waves, { ...STEP, fromMs: 215 });
    expect(result.failed).toEqual([T12]);
  });

  test("a VLED that goes off too soon is found just after the record starts", async () => {
    const window = { ...STEP, fromMs: 347 };
    const result = await withRail("VLED", decaying(waves.VLED, 350, 200), waves, window);
    expect(result.failed).toEqual([T11]);
  });

  test("VLED that is switched off while lit is no mere dip, however slow its tail", async () => {
    const result = await withRail("VLED", decaying(waves.VLED, 350, 200));
    expect(result.failed).toEqual([T11]);
    expect(edgesOf(result, "VLED")[2].atMs).toBeCloseTo(350 + 200 * Math.log(1 / 0.9), -1);
  });

  test.each([30, 300, 1000])(
    "a VLED with a tail of %d ms has the level from before",
    async (tauMs) => {
      const window = { ...STEP, fromMs: 380 };
      const result = await withRail("VLED", decaying(waves.VLED, 450, tauMs), waves, window);
      expect(result.failed).toEqual([]);
      expect(result.mean("VLED once settled")).toBeCloseTo(12, 0);
      const wantedMs = 450 + tauMs * Math.log(1 / 0.9) - 418.75;
      expect(Math.abs(result.mean(T11) / wantedMs - 1)).toBeLessThan(0.15);
    },
  );

  test("a VLED that comes back before its tail has ended is timed anew", async () => {
    const soon = board({ hertz: 400, duty: 0.5, pwmOn: 275 });
    const tail = decaying(waves.VLED, 450, 800);
    const VLED = (ms) => Math.max(tail(ms), ms > CYCLE_MS ? waves.VLED(ms) : 0);
    const PWM = (ms) => (ms < CYCLE_MS ? waves : soon).PWM(ms);
    const result = await withRail(
      "VLED",
      VLED,
      { ...waves, PWM },
      { ...STEP, toMs: CYCLE_MS + 400 },
    );
    expect(result.failed).toEqual(["VLED up to PWM starts"]);
    expect(result.check(T12).measured.count).toBe(1);
  });

  test.each([
    [20, [T6]],
    [150, [T6]],
    [3, []],
  ])("a fall of VDD with a time constant of %d ms, cut off, fails %j", async (tauMs, failed) => {
    const window = { ...STEP, fromMs: 600, toMs: tauMs > 10 ? 740 : 704 };
    const result = await withRail("VDD", decaying(waves.VDD, 690, tauMs), waves, window);
    expect(result.failed).toEqual(failed);
    expect(result.verdict("video off to VDD falling")).toBe("pass");
  });

  test("a record that starts on too slow a fall fails that gap", async () => {
    const window = { ...STEP, fromMs: 705, toMs: 740 };
    const result = await withRail("VDD", decaying(waves.VDD, 690, 30), waves, window);
    expect(result.failed).toEqual([T6]);
  });

  test("each cycle has its own level", async () => {
    const window = { ...STEP, toMs: CYCLE_MS + 750 };
    const result = await withRail("VLED", scaled(waves.VLED, 1000, Infinity, 0.7), waves, window);
    expect(result).toMatchObject(CLEAN);
    const near = expect.closeTo(2, 0.5);
    expect(result.check(T12).measured).toMatchObject({ count: 2, min: near, max: near });
  });
});

test("a slow fall fails though the record ends within one sample's noise of 90 %", async () => {
  const { VDD, VIDEO } = board();
  const waves = { VDD: noisy(decaying(VDD, 690, 130), 0.1), VIDEO };
  expect((await checked(csv(waves, { ...STEP, fromMs: 600, toMs: 732 }))).failed).toEqual([T6]);
});

describe("in an exact trace", () => {
  const profile = findProfile("B101EW05-V3");

  test("a rail that is expected to stay at 0 V has no edges", () => {
    const railVolts = { VDD: 3.3, VLED: 0 };
    const { check } = judge(profile, samplesOf(profile, goodCycle(), railVolts), { railVolts });
    expect(check(T12).verdict).toBe("not-measured");
    expect(check("VLED while lit").verdict).toBe("fail");
  });

  test("a battery that runs down for an hour is no fall", () => {
    const late = goodCycle(3_600_000);
    const times = Object.fromEntries(
      Object.entries(goodCycle()).map(([edge, ms]) => [edge, ms < 2000 ? ms : late[edge]]),
    );
    const samples = samplesOf(profile, times).map(([ms, wire, value]) =>
      wire === "VLED" && ms > 2000 ? [ms, wire, 0.75 * value] : [ms, wire, value],
    );
    const sag = Array.from({ length: 300 }, (_, at) => [
      12_000 * (at + 1),
      "VLED",
      11.99 - at / 100,
    ]);
    const { broken, check } = judge(profile, [...samples, ...sag]);
    expect(broken).toEqual([]);
    expect(check(T11).measured.mean).toBeCloseTo(20, 1);
  });
});

describe.each(["wires", "jig"])("judged by the %s", (evidence) => {
  test.each([
    ["dips", [10.2, 12]],
    ["steps down", [10.2]],
  ])("a VLED that %s under load passes, cycle after cycle", async (_, levels) => {
    const profile = findProfile("B101EW05-V3");
    const jig = await VirtualJig.create(profile, { companion: true });
    const supply = (volts) => {
      jig.model.VLED.supplyVolts = volts;
      jig.wires.modelChanged.announce();
    };
    jig.wires.controls.LED_EN.watch((isLit) => {
      if (isLit)
        levels.forEach((volts, at) => jig.clock.after((5 + 30 * at) * 1e6, () => supply(volts)));
    });
    const record = await runPlan(jig, {
      profile,
      cycles: 2,
      ...(evidence === "jig" && { evidence }),
    });
    const check = (wanted) => record.checks.find(({ name }) => name === wanted);
    expect(record.checks.filter(({ breaches }) => breaches)).toEqual([]);
    expect(record.outcome).toBe("pass");
    expect(check(T12).measured.count).toBe(2);
    expect(check("VLED while lit").measured.min).toBeLessThan(10.4);
  });
});
