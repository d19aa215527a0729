import { describe, expect, test } from "vitest";
import { cycleOfEdges } from "../../../core/profile/edges.js";
import { gapText } from "../../../core/profile/gap-text.js";
import { findProfile } from "../../../core/profile/library.js";
import { PANELS } from "../../profiles.js";
import { goodCycle, judge, pulses, samplesOf } from "./traces.js";

/** Two good cycles, but for one gap of the given length. */
function traceWith(profile, gap, lengthMs) {
  const cycle = cycleOfEdges(profile.sequence.order);
  const [first, second] = [goodCycle(), goodCycle(5000)];
  const wraps = cycle.indexOf(gap.to) < cycle.indexOf(gap.from);
  const shiftMs = (wraps ? first : second)[gap.from] + lengthMs - second[gap.to];
  const isRamp = gap.from.split(".")[0] === gap.to.split(".")[0] && !wraps;
  for (const edge of cycle.slice(cycle.indexOf(gap.to))) {
    // Shortening a gap moves only its own end, so that the edges before it may be overtaken.
    const moves =
      shiftMs > 0 ||
      wraps ||
      edge === gap.to ||
      (!isRamp && edge.slice(0, -2) === gap.to.slice(0, -2) && /\d$/.test(edge));
    if (moves) second[edge] += shiftMs;
  }
  return [...samplesOf(profile, first), ...samplesOf(profile, second)];
}

describe.each(PANELS)("%s", (panel) => {
  const profile = findProfile(panel);

  test("a good trace passes, with every gap measured", () => {
    const { checks, cycles } = judge(profile, [
      ...samplesOf(profile, goodCycle()),
      ...samplesOf(profile, goodCycle(3000)),
    ]);
    expect(cycles).toBe(2);
    expect(checks.filter((check) => check.gap && check.verdict !== "pass")).toEqual([]);
  });

  describe.each(profile.sequence.gaps.map((gap, index) => [gapText(gap), gap, index]))(
    "%s",
    (_, gap, index) => {
      const broken = gap.severity === "limit" ? "fail" : "warn";
      const checkAt = (lengthMs) => judge(profile, traceWith(profile, gap, lengthMs)).checks[index];
      // No ramp can take less than no time.
      const canBeShort = gap.minMs > 0 || gap.from !== "VDD.fall90";

      if (canBeShort)
        test("is broken 10 µs below its minimum, and kept at it", () => {
          const short = checkAt(gap.minMs - 0.01);
          expect(short).toMatchObject({ verdict: broken, breaches: 1, firstBreach: { cycle: 2 } });
          expect(short.measured.min).toBeCloseTo(gap.minMs - 0.01, 4);
          expect(checkAt(gap.minMs).verdict).toBe("pass");
        });

      if (gap.maxMs !== undefined)
        test("is broken 10 µs above its maximum, and kept at it", () => {
          const long = checkAt(gap.maxMs + 0.01);
          expect(long).toMatchObject({ verdict: broken, breaches: 1, firstBreach: { cycle: 2 } });
          expect(long.measured.max).toBeCloseTo(gap.maxMs + 0.01, 4);
          expect(checkAt(gap.maxMs).verdict).toBe("pass");
        });
    },
  );
});

describe("edges that are missing", () => {
  const profile = findProfile("B101EW05-V3");
  const without = (...edges) => ({
    ...goodCycle(),
    ...Object.fromEntries(edges.map((edge) => [edge, undefined])),
  });
  const only = (times) => samplesOf(profile, times);

  test("video that never comes breaks the maximum before it, and the gap after it", () => {
    const { check } = judge(profile, only(without("VIDEO.on", "VIDEO.off")));
    expect(check("VDD up to video on").firstBreach.cause).toBe("no video on within 50 ms");
    expect(check("video on to LED_EN high").firstBreach.cause).toBe("LED_EN high without video on");
  });

  test("PWM that never stops breaks its maximum, and is an input into a dead panel", () => {
    const { broken } = judge(profile, only(without("PWM.off")));
    expect(broken).toEqual(
      expect.arrayContaining([
        "LED_EN low to PWM stops",
        "PWM stops to VLED falling",
        "an input high while VDD is off",
      ]),
    );
  });

  test("a ramp that stops halfway fails", () => {
    const { check } = judge(profile, [[10, "VDD", 1.5]]);
    expect(check("VDD at 10 % to VDD up").verdict).toBe("fail");
  });

  test("a power-up that is called off passes if that is within the maximum", () => {
    const calledOff = (ms) =>
      judge(
        profile,
        only({ "VDD.rise10": 10, "VDD.rise90": 12, "VDD.fall90": ms, "VDD.fall10": ms + 2 }),
      );
    expect(calledOff(60).broken).toEqual([]);
    expect(calledOff(64).broken).toEqual(["VDD up to video on"]);
  });

  test("a VDD that dips and comes back, without its off time, fails", () => {
    const dip = [
      [10, "VDD", 0.5],
      [11, "VDD", 3.3],
      [20, "VIDEO", 1],
      [100, "VIDEO", 0],
      [110, "VDD", 1],
      [115, "VDD", 3.3],
      [120, "VIDEO", 1],
    ];
    expect(judge(profile, dip).check("VDD down to VDD at 10 %").firstBreach.cause).toBe(
      "VDD came back up without having gone down",
    );
  });

  test("a wire that is not in the trace leaves its gaps not measured", () => {
    const { check, broken } = judge(profile, only(goodCycle()), { wires: ["VDD", "LED_EN"] });
    expect(broken).toEqual([]);
    expect(check("VDD up to video on").verdict).toBe("not-measured");
    expect(check("VDD at 10 % to VDD up").verdict).toBe("pass");
  });

  test("an empty trace passes no gap", () => {
    expect(
      judge(profile, []).checks.filter((check) => check.gap && check.verdict !== "not-measured"),
    ).toEqual([]);
  });

  test("the off time counts from the start only of a trace that starts at boot", () => {
    const early = only(goodCycle(-200));
    expect(judge(profile, early).check("VDD down to VDD at 10 %").verdict).toBe("not-measured");
    expect(judge(profile, early, { startsAtBoot: true }).broken).toEqual([
      "VDD down to VDD at 10 %",
    ]);
  });

  test("PWM stops with its last pulse, not with its last period", () => {
    const train = pulses(920, [5, 5, 218]);
    const { check } = judge(profile, [...only(without("PWM.on", "PWM.off")), ...train]);
    expect(check("LED_EN low to PWM stops").measured).toMatchObject({ count: 1, min: 5.25 });
  });
});

test("a step's excess is over the tightest of its gaps", () => {
  const profile = findProfile("B140RW01-V1");
  // Video 18 - 5, VLED 280 - 200, PWM 18 - 10, and LED_EN 80 - 10.
  const { stepExcessMs } = judge(profile, samplesOf(profile, goodCycle()));
  expect(stepExcessMs).toEqual({ count: 4, min: 8, mean: 42.75, max: 80 });
});
