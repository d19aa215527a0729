import { describe, expect, test } from "vitest";
import { checkCapture } from "../../../../host/analysis/capture/check-capture.js";
import { findProfile } from "../../../../core/profile/library.js";
import { scratchFile } from "../../../scratch.js";
import { board, checked, csv, lines, noisy, T3 } from "./captures.js";

const CLEAN = { outcome: "pass", failed: [], warned: [] };
const T8 = "VLED up to PWM starts";
const T9 = "PWM starts to LED_EN high";
const SCREEN = { stepMs: 0.625 };

/** Each time twice, with the least and the most of 125 looks at the interval. */
function peakDetected(waves, { stepMs = 1, toMs = 750 } = {}) {
  const probes = Object.values(waves).map((wave, seed) => noisy(wave, 0.02, { seed, step: 0.01 }));
  const rows = Array.from({ length: toMs / stepMs }, (_, at) => {
    const seen = probes.map((probe) =>
      Array.from({ length: 125 }, (_, look) => probe((at + look / 124) * stepMs)),
    );
    const row = (pick) => [at * stepMs, ...seen.map((volts) => pick(...volts).toFixed(2))].join();
    return [row(Math.min), row(Math.max)];
  });
  return lines(`Time (ms),${Object.keys(waves).map((wire) => `${wire} (V)`)}`, rows.flat());
}

describe("on a screen record of 1,200 points", () => {
  const RATES = [200, 1000, 1599, 1601, 1650, 1700, 3200, 4790, 8000.2, 19_200.5, 20_000];

  test.each(RATES)("no allowed PWM of %d Hz fails", async (hertz) => {
    for (const duty of [0.05, 0.3, 0.5, 0.9, 1])
      expect(await checked(csv(board({ hertz, duty }), SCREEN)), `${duty}`).toMatchObject(CLEAN);
  });

  test("a PWM that is slow enough to follow has its gaps judged", async () => {
    const slow = { hertz: 200, duty: 0.5 };
    expect((await checked(csv(board(slow), SCREEN))).verdict(T8)).toBe("pass");
    expect((await checked(csv(board({ ...slow, pwmOn: 340 }), SCREEN))).failed).toEqual([T9]);
  });

  test("a pulse that is seen too early fails, whatever else was missed", async () => {
    const result = await checked(csv(board({ hertz: 1130, duty: 0.2, pwmOn: 250 }), SCREEN));
    expect(result.failed).toEqual([T8]);
  });

  test("a PWM that is never seen is not measured, unless no pulse could hide", async () => {
    const { LED_EN } = board();
    const dead = (stepMs, panel) =>
      checked(csv({ PWM: () => 0, LED_EN }, { stepMs, fromMs: 250, toMs: 350 }), { panel });
    expect((await dead(0.1, "B101EW05-V7")).verdict(T9)).toBe("not-measured");
    expect((await dead(0.1, "B101EW05-V7")).notes).toContain("40 kS/s would do");
    expect((await dead(0.025, "B101EW05-V7")).verdict(T9)).toBe("fail");
  });

  test("a PWM that the instrument has averaged to a level is not held to the logic level", async () => {
    const PWM = (ms) => 0.4 * board({ duty: 1 }).PWM(ms);
    const result = await checked(csv({ ...board(), PWM }, SCREEN));
    expect(result).toMatchObject(CLEAN);
    expect(result.verdict("PWM when high")).toBe("not-measured");
  });
});

describe("peak detect", () => {
  const fast = { hertz: 19_000, duty: 0.2 };

  test.each([1, 25])(
    "shows the start and stop of a fast PWM in intervals of %d ms",
    async (stepMs) => {
      const times = { ...fast, pwmOn: 330, ledOn: 390, ledOff: 400, pwmOff: 480, vledOff: 560 };
      const result = await checked(peakDetected(board(times), { stepMs }));
      expect(result.failed).toEqual([]);
      expect(Math.abs(result.mean(T9) - 60)).toBeLessThanOrEqual(stepMs);
      expect(result.verdict("PWM frequency")).toBe("not-measured");
      expect(result.notes).toContain("Read as peak detect");
    },
  );

  test("fails a fast PWM that comes after LED_EN", async () => {
    expect((await checked(peakDetected(board({ ...fast, pwmOn: 330 })))).failed).toEqual([T9]);
  });

  test("gives the true ramps and levels, and a slow PWM's frequency", async () => {
    const result = await checked(
      peakDetected(board({ rampMs: 6, hertz: 250, duty: 0.5 }), { stepMs: 0.5 }),
    );
    expect(result).toMatchObject(CLEAN);
    expect(result.mean("VDD at 10 % to VDD up")).toBeCloseTo(4.8, 1);
    expect(result.mean("VDD once settled")).toBeCloseTo(3.3, 1);
    expect(result.mean("LED_EN when high")).toBeCloseTo(3.3, 1);
    expect(result.mean("PWM frequency")).toBeCloseTo(250, -1);
  });

  test.each([
    ["VDD", 500.3, 2.4, ["VDD with video on"]],
    ["VDD", 500.3, 4.2, ["VDD at its highest", "VDD with video on"]],
    ["VDD", 30.3, 2.4, ["VDD in a dip"]],
    ["DCR_EN", 10.3, 3.3, ["an input high while VDD is off"]],
  ])("finds a spike of 20 µs on %s at %d ms, to %d V", async (wire, atMs, volts, failed) => {
    const waves = { ...board(fast), DCR_EN: () => 0 };
    const spiked = (ms) => (ms >= atMs && ms < atMs + 0.02 ? volts : waves[wire](ms));
    expect((await checked(peakDetected({ ...waves, [wire]: spiked }))).failed).toEqual(failed);
  });
});

describe("files at different rates", () => {
  const { VDD, VIDEO, LED_EN } = board({ videoOff: 698, vddOff: 700.2 });
  const joined = async (...texts) => {
    const paths = texts.map((text, at) => scratchFile(text, `${at}.csv`));
    const { checks } = await checkCapture(paths, { profile: findProfile("B101EW05-V3") });
    return (wanted) => checks.find(({ name }) => name === wanted);
  };

  test("each judge their own gaps as finely as they can", async () => {
    const check = await joined(
      csv({ VDD }, { stepMs: 0.05 }),
      csv({ VIDEO, LED_EN }, { stepMs: 6 }),
    );
    expect(check("VDD at 10 % to VDD up")).toMatchObject({
      verdict: "pass",
      measured: { mean: 2 },
    });
    expect(check(T3).verdict).toBe("pass");
    // VIDEO is seen high until 702 ms, when VDD is well on its way down.
    expect(check("VDD with video on")).toMatchObject({ verdict: "pass", measured: { min: 3.3 } });
  });

  test("leave a wire unknown once its file has ended", async () => {
    const check = await joined(csv({ VDD }), csv({ VIDEO }, { toMs: 400, digital: ["VIDEO"] }));
    expect(check("VDD up to video on").verdict).toBe("pass");
    expect(check("video off to VDD falling").verdict).toBe("not-measured");
    expect(check("an input high while VDD is off").verdict).toBe("pass");
  });
});
