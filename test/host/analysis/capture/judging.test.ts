import { describe, expect, test } from "vitest";
import { board, checked, csv, CYCLE_MS, GOOD, lines, noisy, T3, vcd, WIRES } from "./captures.js";

const T1 = "VDD at 10 % to VDD up";
const T2 = "VDD up to video on";
const OFF_TIME = "VDD down to VDD at 10 %";
const LOGIC = ["VIDEO", "PWM", "LED_EN"];
const V7 = { panel: "B101EW05-V7" };
const CLEAN = { outcome: "pass", failed: [], warned: [] };

/** The wave, but for `volts` during `lengthMs`. */
const except = (wave, fromMs, lengthMs, volts) => (ms) =>
  ms >= fromMs && ms < fromMs + lengthMs ? volts : wave(ms);

function noisyBoard(sigma, { changes = {}, vdd = (wave) => wave, ...options } = {}) {
  const waves = board(changes);
  waves.VDD = vdd(waves.VDD);
  return Object.fromEntries(
    WIRES.map((wire, at) => {
      const scale = wire === "VLED" ? 12 / 3.3 : 1;
      const { seed = 1, step = 0 } = options;
      return [wire, noisy(waves[wire], sigma * scale, { seed: 5 * seed + at, step: step * scale })];
    }),
  );
}

describe("a rail's level", () => {
  test("sets its 10 % and 90 %", async () => {
    const result = await checked(csv(board({ vdd: 3.1, vled: 19 })));
    expect(result).toMatchObject(CLEAN);
    expect(result.mean(T1)).toBeCloseTo(2, 3);
    expect(result.mean("VLED at 10 % to VLED up")).toBeCloseTo(2, 3);
    expect(result.mean("VLED once settled")).toBe(19);
  });

  test.each([0.9, 2.5, 5, 33])("fails at %d V, even with no other channel", async (vdd) => {
    const result = await checked(csv({ VDD: board({ vdd }).VDD }));
    expect(result.check("VDD once settled")).toMatchObject({
      verdict: "fail",
      measured: { mean: vdd },
    });
    expect(result.mean(T1)).toBeCloseTo(2, 2);
  });

  test("is not that of a leak which lasts longer", async () => {
    const { VDD } = board();
    const result = await checked(
      csv({ VDD: (ms) => Math.max(0.6, VDD(ms)) }, { toMs: 1300, fromMs: 500 }),
    );
    expect(result.mean("VDD once settled")).toBe(3.3);
    expect(result.failed).toEqual(["VDD falling to VDD down"]);
  });

  test("makes no edges of the noise on a rail that never comes up", async () => {
    const result = await checked(csv({ VDD: noisy(() => 0, 0.1), LED_EN: noisy(() => 0, 0.2) }));
    expect(result).toMatchObject({ outcome: "fail", failed: [], cycles: { seen: 0 } });
    expect(result.cause).toMatch(/^nothing measured/);
    expect(result.notes).toContain("VDD never comes up.");
  });

  test("is not guessed for a VLED whose rise the capture cuts off", async () => {
    const { VLED } = board({ vled: 20, rampMs: 12 });
    const result = await checked(csv({ VLED }, { toMs: GOOD.vledOn + 9 }));
    expect(result.verdict("VLED at 10 % to VLED up")).toBe("not-measured");
  });
});

describe("noise", () => {
  test.each([
    ["of 30 mV", 0.03, 0],
    ["of 100 mV", 0.1, 0],
    ["with an ADC's steps of 80 mV", 0.05, 0.08],
    ["that only flickers by a step of 200 mV", 0.03, 0.2],
  ])("%s breaks nothing", async (_, sigma, step) => {
    const result = await checked(csv(noisyBoard(sigma, { step }), { stepMs: 0.02 }), V7);
    expect(result).toMatchObject({ ...CLEAN, cycles: { seen: 1 } });
    for (const name of [T1, T2, "VDD at its highest", "VDD at its lowest", "VDD with video on"])
      expect(result.verdict(name), name).toBe("pass");
    expect(result.check(T1).measured.count).toBe(1);
    expect(result.mean("PWM frequency")).toBeCloseTo(800, 0);
  });

  test("makes a ramp neither longer nor shorter", async () => {
    const errors = [];
    for (let seed = 1; seed <= 12; seed++) {
      const VDD = noisy(board({ rampMs: 8 }).VDD, 0.08, { seed });
      errors.push((await checked(csv({ VDD }, { stepMs: 0.005, toMs: 60 }))).mean(T1) - 6.4);
    }
    // The first or the last crossings would be out by 0.6 ms.
    expect(Math.abs(errors.reduce((sum, error) => sum + error) / errors.length)).toBeLessThan(0.03);
    expect(Math.max(...errors.map(Math.abs))).toBeLessThan(0.15);
  });

  test.each([
    ["one sample at 4.4 V", 500, 0.02, 4.4, "VDD at its highest"],
    ["3.7 V for 5 ms", 500, 5, 3.7, "VDD at its highest"],
    ["2.9 V for 5 ms", 500, 5, 2.9, "VDD with video on"],
    ["-0.45 V for 2 ms", 720, 2, -0.45, "VDD at its lowest"],
  ])("does not hide %s", async (_, fromMs, lengthMs, volts, name) => {
    const vdd = (wave) => except(wave, fromMs, lengthMs, volts);
    const result = await checked(csv(noisyBoard(0.08, { vdd }), { stepMs: 0.02 }));
    expect(result.failed).toContain(name);
  });

  test("does not hide a ramp that is too slow", async () => {
    const result = await checked(csv(noisyBoard(0.08, { changes: { rampMs: 15 } })));
    expect(result.failed).toContain(T1);
  });

  test("is not what a ripple is, that is there only while the rail is on", async () => {
    const { VDD } = board();
    const rippling = (ms) => VDD(ms) * (1 + 0.11 * Math.sin(ms * 9));
    const result = await checked(csv({ VDD: noisy(rippling, 0.005) }));
    expect(result.failed).toContain("VDD at its highest");
  });

  test("that drowns the thresholds leaves the rail's gaps not measured", async () => {
    const result = await checked(csv({ ...board(), VDD: noisy(board().VDD, 0.3) }));
    expect(result.failed).toEqual([]);
    expect(result.unmeasured).toEqual(expect.arrayContaining([T1, T2]));
    expect(result.notes).toContain("VDD is too noisy");
  });
});

test("a capture so long that its survey skims is still judged in every sample", async () => {
  const { VDD, VIDEO } = noisyBoard(0.03, { changes: { vdd: 3.1, vddOn: 540, videoOn: 560 } });
  const text = csv({ VDD: except(VDD, 600.1, 0.001, 4.2), VIDEO }, { stepMs: 0.002 });
  const result = await checked(text);
  expect(result).toMatchObject({ durationMs: 749.998, capture: { sampleMs: 0.002 } });
  expect(result.failed).toEqual(["VDD at its highest", "VDD with video on"]);
  expect(result.mean("VDD once settled")).toBeCloseTo(3.1, 1);
  expect(result.mean(T1)).toBeCloseTo(2, 1);
  await expect(checked(`${text}0.75,?,0\n`)).rejects.toThrow("line 375002:");
});

describe("control lines in volts", () => {
  test.each([1.8, 3.3, 5, 12])(
    "are read at %d V, and held to the profile's high level",
    async (logic) => {
      const result = await checked(csv(board({ logic })));
      expect(result.mean(T3)).toBe(275);
      const isAllowed = logic === 3.3 || logic === 5;
      expect(result.failed).toEqual(isAllowed ? [] : ["PWM when high", "LED_EN when high"]);
    },
  );

  test("have no check of their level if the profile gives none", async () => {
    const result = await checked(csv(board({ logic: 1.8 })), { panel: "B116XW02-V0" });
    expect(result.check("LED_EN when high")).toBeUndefined();
  });
});

describe("slow sampling", () => {
  const slow = (changes, stepMs) => {
    const { VDD, VIDEO, LED_EN } = board(changes);
    return checked(csv({ VDD, VIDEO, LED_EN }, { stepMs }));
  };

  test("takes samples 2 ms apart for points on a ramp", async () => {
    const result = await slow({ rampMs: 8 }, 2);
    expect(result.check(T1)).toMatchObject({ verdict: "pass", measured: { mean: 6.4 } });
  });

  test("neither passes nor fails a ramp that lies between two samples", async () => {
    const result = await slow({ vddOn: 21, rampMs: 0.1 }, 5);
    expect(result.verdict(T1)).toBe("not-measured");
    expect(result.notes).toContain(`${T1} reads 4 ms, but may be anything from 0 to 5;`);
    expect((await slow({ vddOn: 21.1, rampMs: 0.1 }, 0.25)).verdict(T1)).toBe("fail");
  });

  test.each([
    [194, "fail", "fail"],
    [201, "not-measured", "fail"],
    [203, "not-measured", "pass"],
    [208, "pass", "pass"],
  ])(
    "every 3 ms, a T3 of %d ms is %s, and the capture a %s",
    async (lengthMs, verdict, outcome) => {
      // Both edges are seen at the next multiple of 3 ms, which here makes 195, 198, 201 and 207 ms.
      const ledOn = { 194: 240, 201: 243, 203: 246, 208: 252 }[lengthMs];
      const result = await slow({ ledOn, rampMs: 6 }, 3);
      expect([result.verdict(T3), result.outcome]).toEqual([verdict, outcome]);
    },
  );

  test("does not count the sample in which video and VDD both change as one under load", async () => {
    const result = await slow({ vddOn: 41, videoOn: 44.5, videoOff: 696, vddOff: 697 }, 5);
    expect(result.check("VDD with video on").measured).toMatchObject({ min: 3.3, max: 3.3 });
  });

  test("takes times that a spreadsheet has rounded at their printed worth", async () => {
    const text = csv(board()).replace(/^[\d.]+/gm, (time) => Number(time).toExponential(2));
    expect((await checked(text)).capture.sampleMs).toBe(1);
  });
});

describe("sampled PWM", () => {
  const pwm = (changes, stepMs, options = V7) => {
    const { PWM, LED_EN } = board(changes);
    const window = { stepMs, fromMs: 250, toMs: 470, digital: LOGIC };
    return checked(csv({ PWM, LED_EN }, window), options);
  };

  test("is one setting, though each period jitters by a sample", async () => {
    const result = await pwm({ hertz: 997 }, 0.01);
    expect(result).toMatchObject(CLEAN);
    expect(result.check("PWM frequency").measured.count).toBe(1);
    expect(result.mean("PWM frequency")).toBeCloseTo(997, 0);
    expect(result.mean("PWM duty")).toBeCloseTo(40, 0);
  });

  test.each([
    [{ hertz: 1003 }, "PWM frequency", "fail"],
    [{ hertz: 90 }, "PWM frequency", "fail"],
    [{ hertz: 1000 }, "PWM frequency", "not-measured"],
    [{ duty: 0.03 }, "PWM duty", "fail"],
  ])("at %o has its %s as %s", async (changes, name, verdict) => {
    expect((await pwm(changes, 0.01)).verdict(name)).toBe(verdict);
  });

  test.each([9900, 9990, 13_000])("at %d Hz and 10 kS/s is not measured", async (hertz) => {
    const result = await pwm({ hertz, ledOff: 410, pwmOff: 440 }, 0.1, {});
    expect(result.failed).toEqual([]);
    expect(result.unmeasured).toEqual(expect.arrayContaining(["PWM frequency", "PWM duty"]));
  });

  test("whose pulses fall between the samples is not measured", async () => {
    const result = await pwm({ hertz: 130, duty: 0.01 }, 0.1);
    expect(result.verdict("PWM frequency")).toBe("not-measured");
  });

  test("jitters by a sample of 24 MHz in a list of changes that does not say so", async () => {
    const seconds = (ms) => (Math.ceil(ms * 24_000) / 24e6).toFixed(9);
    const rows = Array.from({ length: 200 }, (_, at) => [
      `${seconds(at * 1.0000071)},1`,
      `${seconds(at * 1.0000071 + 0.5)},0`,
    ]);
    const result = await checked(lines("Time [s],PWM", rows.flat()), V7);
    expect(result.verdict("PWM frequency")).toBe("pass");
  });
});

describe("a rail on a digital channel", () => {
  const digital = (waves) => checked(vcd(waves, { digital: WIRES }));

  test("has its ramps and volts not measured, and its other gaps judged", async () => {
    const result = await digital(board());
    expect(result).toMatchObject(CLEAN);
    expect(result.unmeasured).toEqual(
      expect.arrayContaining([
        T1,
        "VDD falling to VDD down",
        "VDD at its highest",
        "VDD once settled",
      ]),
    );
    expect(result.check(T2)).toMatchObject({ verdict: "pass", measured: { mean: 23.8 } });
  });

  test.each([
    [25, "not-measured", "pass"],
    [75, "not-measured", "fail"],
    [85, "fail", "fail"],
  ])("with video on at %d ms is %s, and the capture a %s", async (videoOn, verdict, outcome) => {
    const { VDD, VIDEO } = board({ videoOn });
    const result = await digital({ VDD, VIDEO });
    expect([result.verdict(T2), result.outcome]).toEqual([verdict, outcome]);
  });

  test("may chatter on its ramps, but not dip", async () => {
    const waves = board();
    const chattering = (ms) => waves.VDD(ms) + 0.6 * (-1) ** Math.round(ms * 10);
    expect(await digital({ ...waves, VDD: chattering })).toMatchObject({
      ...CLEAN,
      cycles: { seen: 1 },
    });
    const dipping = await digital({ ...waves, VDD: except(waves.VDD, 500, 0.2, 0) });
    expect(dipping.failed).toContain(OFF_TIME);
  });
});

describe("cycles", () => {
  test("are each judged, and the first broken one is kept for drawing", async () => {
    const [good, bad] = [board(), board({ videoOn: 80 })];
    const VIDEO = (ms) => (ms > CYCLE_MS && ms < 2 * CYCLE_MS ? bad : good).VIDEO(ms);
    const result = await checked(vcd({ ...good, VIDEO }, { toMs: 3 * CYCLE_MS, digital: LOGIC }));
    expect(result).toMatchObject({ failed: [T2], cycles: { seen: 3 }, timing: { cycle: 2 } });
    expect(result.check(T2)).toMatchObject({
      measured: { count: 3 },
      firstBreach: { cycle: 2, atMs: 1380 },
    });
    expect(result.check(OFF_TIME).measured).toMatchObject({ count: 2, min: 618 });
  });

  test("fail if they come too soon after one another", async () => {
    const result = await checked(vcd(board({ cycleMs: 1100 }), { toMs: 1900, digital: LOGIC }));
    expect(result.failed).toEqual([OFF_TIME]);
  });

  test.each([
    [900, "not-measured"],
    [800, "pass"],
  ])("have a first off time, from %d ms, that is %s", async (fromMs, verdict) => {
    const result = await checked(csv({ VDD: board().VDD }, { fromMs, toMs: 1400 }));
    expect(result.verdict(OFF_TIME)).toBe(verdict);
  });

  // On each ramp, in a pulse, between two pulses, and just before and after each edge.
  const CUTS_MS = [21, 30, 271, 290, 305.2, 305.8, 350.2, 350.8, 410, 425, 451, 460, 690, 701];

  test.each(CUTS_MS)("may be cut at %d ms, on either side", async (cutMs) => {
    for (const window of [{ fromMs: cutMs }, { toMs: cutMs }]) {
      const result = await checked(csv(board(), window), V7);
      expect([...result.failed, ...result.warned]).toEqual([]);
    }
  });

  test("take no pulse in the middle of PWM for its start", async () => {
    const result = await checked(csv(board(), { fromMs: 305.8 }));
    expect(result.verdict("PWM starts to LED_EN high")).toBe("not-measured");
    expect(result.verdict("LED_EN low to PWM stops")).toBe("pass");
  });

  test("take no last pulse of the capture for PWM's stop, or its failure to stop", async () => {
    const result = await checked(csv(board({ pwmOff: 575, vledOff: 590 }), { toMs: 585 }));
    expect(result.verdict("LED_EN low to PWM stops")).toBe("not-measured");
  });
});

describe("what is not there", () => {
  test.each([
    ["in volts", () => 12, []],
    ["sagging", except(() => 19, 200, 300, 11.5), []],
    ["on a digital channel", () => 12, ["VLED"]],
  ])("a VLED that is always on, %s, breaks nothing", async (_, VLED, digital) => {
    const result = await checked(csv({ ...board(), VLED }, { digital }));
    expect(result).toMatchObject(CLEAN);
    const gaps = result.checks.filter(({ gap, name }) => gap && name.includes("VLED"));
    expect(new Set(gaps.map(({ verdict }) => verdict))).toEqual(new Set(["not-measured"]));
    expect(result.notes).toContain("VLED is on throughout");
  });

  test("a VLED that is always on is still held to its rating", async () => {
    expect((await checked(csv({ ...board(), VLED: () => 19 }), V7)).failed).toContain(
      "VLED while lit",
    );
  });

  test("a VLED that is always off fails", async () => {
    expect((await checked(csv({ ...board(), VLED: () => 0 }))).failed).toContain(
      "VLED up to PWM starts",
    );
  });

  test("a missing channel leaves its checks not measured", async () => {
    const { VDD, LED_EN } = board();
    const result = await checked(csv({ VDD, LED_EN }));
    expect(result).toMatchObject(CLEAN);
    expect(result.unmeasured).toEqual(
      expect.arrayContaining([T2, T3, "VDD with video on", "PWM duty"]),
    );
    expect(result.notes).toContain("No channel was found for VLED, VIDEO, PWM, DCR_EN.");
  });

  test("a panel that is lit throughout is no pass", async () => {
    const result = await checked(csv(board(), { fromMs: 330, toMs: 390 }));
    expect(result).toMatchObject({ outcome: "fail", failed: [] });
    expect(result.cause).toMatch(/^nothing measured/);
  });

  test("an edge that came while its wire was unknown is not measured", async () => {
    const text = vcd(board(), { digital: LOGIC }).replace("#45000 1%", "#30000 x%\n#200000 1%");
    const result = await checked(text);
    expect(result.failed).toEqual([]);
    expect(result.unmeasured).toEqual(expect.arrayContaining([T2, T3]));
    expect(result.notes).toContain("VIDEO is unknown in places, first at 30 ms");
  });

  test("an input that is high while VDD is off fails, even for one sample", async () => {
    const waves = board();
    const result = await checked(csv({ ...waves, DCR_EN: except(() => 0, 10, 0.05, 3.3) }));
    expect(result.failed).toEqual(["an input high while VDD is off"]);
  });
});
