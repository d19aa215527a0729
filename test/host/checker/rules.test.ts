import { expect, test } from "vitest";
import { judgeEdidFetch } from "../../../host/checker/edid-checks.js";
import { findProfile } from "../../../core/profile/library.js";
import { outcomeOf } from "../../../host/record/record.js";
import { gap, withGaps } from "../../profiles.js";
import { goodCycle, judge, pulses, samplesOf } from "./traces.js";

const v7 = findProfile("B101EW05-V7");
const b116 = findProfile("B116XW02-V0");
const plus = (profile, ...extra) => judge(profile, [...samplesOf(profile, goodCycle()), ...extra]);

/** A good cycle whose PWM starts with these settings, and goes on at 1 kHz and half duty. */
function withPwm(profile, ...settings) {
  const facts = Array.isArray(settings[0]) ? {} : settings.shift();
  const times = { ...goodCycle(), "PWM.on": undefined, "PWM.off": undefined };
  const train = pulses(920, ...settings, [1, 50, 1100]).filter(([ms]) => ms < 2020);
  return judge(profile, [...samplesOf(profile, times), ...train, [2020, "PWM", 0]], facts);
}

test.each(["VIDEO", "PWM", "LED_EN", "DCR_EN"])(
  "a 1 µs pulse on %s while VDD is off fails",
  (wire) => {
    const { check } = plus(v7, [100, wire, 1], [100.001, wire, 0]);
    expect(check("an input high while VDD is off")).toMatchObject({
      verdict: "fail",
      measured: { max: 0.001 },
    });
  },
);

test("DCR_EN on a panel without DCR fails", () => {
  expect(plus(b116, [1400, "DCR_EN", 1], [1500, "DCR_EN", 0]).broken).toEqual([
    "DCR_EN high on a panel without DCR",
  ]);
});

test("3.3 V on the B131HW02 fails, even if no video follows", () => {
  const profile = findProfile("B131HW02-V0");
  expect(judge(profile, [[10, "VDD", 3.3]]).broken).toContain("VDD at its highest");
});

test("a sag of VDD under video fails", () => {
  expect(plus(v7, [1200, "VDD", 2.99], [1210, "VDD", 3.3]).broken).toEqual(["VDD with video on"]);
});

test("the V7's VLED fails above 15 V, and warns if it moves while lit", () => {
  expect(plus(v7, [1200, "VLED", 13], [1210, "VLED", 12]).broken).toEqual([
    "VLED variation while lit",
  ]);
  expect(plus(v7, [1200, "VLED", 15.1], [1210, "VLED", 12]).check("VLED while lit").verdict).toBe(
    "fail",
  );
});

test.each([
  ["too fast", [0.999, 50, 20], ["PWM frequency"]],
  ["too slow", [10.1, 50, 6], ["PWM frequency"]],
  ["too dim", [1, 4.9, 20], ["PWM duty"]],
  ["changed too soon", [2, 30, 4], ["between PWM changes"]],
  ["at every limit", [10, 5, 5], []],
])("PWM that is %s", (_, setting, broken) => {
  expect(withPwm(v7, [1, 60, 10], setting).broken).toEqual(broken);
});

test("only the on-board PWM may stretch a period, once, between two settings", () => {
  const onBoard = { onBoardPwm: true };
  expect(withPwm(v7, onBoard, [10, 60, 10], [11, 2, 1])).toMatchObject({
    broken: [],
    stretchedPwmPeriods: 1,
  });
  expect(withPwm(v7, [10, 60, 10], [11, 2, 1]).broken).toContain("PWM frequency");
  expect(withPwm(v7, onBoard, [10, 60, 10], [11, 2, 1], [10.5, 2, 1]).broken).toContain(
    "PWM frequency",
  );
  expect(withPwm(v7, onBoard, [1, 60, 10], [14, 1, 1]).broken).toContain("PWM frequency");
  expect(withPwm(v7, onBoard, [1, 60, 10], [0.5, 50, 1]).broken).toContain("PWM frequency");
  expect(withPwm(v7, onBoard, [1, 60, 10], [1, 0.1, 1]).broken).toContain("PWM duty");
  expect(withPwm(v7, onBoard, [1, 60, 10], [0.01, 50, 1], [50, 100, 1]).broken).toContain(
    "PWM frequency",
  );
});

test.each([
  [20, 60],
  [50, 80],
  [100, 1],
])(
  "PWM with a period of %d ms at %d percent is too slow, and no full duty or stop",
  (periodMs, percent) => {
    for (const facts of [{}, { onBoardPwm: percent < 80 }]) {
      expect(withPwm(v7, facts, [1, 50, 100], [periodMs, percent, 5]).broken).toContain(
        "PWM frequency",
      );
    }
  },
);

test("VDD below its absolute minimum fails", () => {
  expect(plus(v7, [100, "VDD", -0.4], [101, "VDD", 0]).broken).toEqual(["VDD at its lowest"]);
});

test("HPD may pulse under video, but not go", () => {
  const b131 = findProfile("B131HW02-V0");
  expect(
    plus(b131, [1200, "HPD", 0], [1201, "HPD", 1]).check("HPD low with video on").verdict,
  ).toBe("pass");
  expect(plus(b131, [1200, "HPD", 0], [1201, "HPD", 1]).broken).toEqual([]);
  expect(plus(b131, [1200, "HPD", 0], [1202.1, "HPD", 1]).broken).toContain(
    "HPD low with video on",
  );
  expect(plus(b131, [1200, "HPD", 0]).broken).toEqual(["HPD low with video on"]);
});

test("the B116XW02 warns at 5 % until 50 ms after LED_EN, and not later", () => {
  expect(withPwm(b116, [1, 6, 129], [1, 5, 9]).broken).toEqual(["PWM duty at the start"]);
  expect(withPwm(b116, [1, 6, 130], [1, 5, 9]).broken).toEqual([]);
});

test("an EDID fetch fails on a wrong byte, a short read, a hole in the log, or a late bit", () => {
  const edid = Uint8Array.of(1, 2, 3, 4);
  const good = { timeNs: 0, bytes: edid, lateBits: 0, reads: [{ address: 0, count: 4 }] };
  const verdicts = (fetch) =>
    judgeEdidFetch(edid, fetch)
      .map(({ verdict }) => verdict)
      .join();
  expect(verdicts(good)).toBe("pass,pass,pass");
  expect(verdicts({ ...good, bytes: edid.with(2, 9) })).toBe("fail,pass,pass");
  expect(verdicts({ ...good, bytes: edid.slice(0, 3) })).toBe("fail,pass,pass");
  expect(verdicts({ ...good, reads: [{ address: 1, count: 3 }] })).toBe("pass,fail,pass");
  expect(verdicts({ ...good, lateBits: 1 })).toBe("pass,pass,fail");
  expect(verdicts(undefined)).toBe("not-measured,not-measured,not-measured");
});

test("a run passes with a warning, and not with a broken or unmeasured limit", () => {
  const outcome = (samples) =>
    outcomeOf(judge(v7, samples, { startsAtBoot: true }).checks, undefined, ({ gap }) => gap)
      .outcome;
  expect(outcome(samplesOf(v7, { ...goodCycle(), "VLED.rise10": 700, "VLED.rise90": 702 }))).toBe(
    "pass",
  );
  expect(outcome(samplesOf(v7, { ...goodCycle(), "VIDEO.on": 660 }))).toBe("fail");
  expect(outcome([])).toBe("fail");
});

test("the duty before a stop is not held against the next start, where LED_EN leads PWM", () => {
  const enable = [
    [900, "LED_EN", 1],
    [1210, "LED_EN", 0],
    [1500, "LED_EN", 1],
  ];
  const samples = [
    ...enable,
    ...pulses(910, [1, 50, 100], [1, 5, 190]),
    ...pulses(1510, [1, 50, 100]),
  ];
  expect(judge(b116, samples).check("PWM duty at the start")).toMatchObject({
    verdict: "pass",
    measured: { min: 50 },
  });
});

test("an off time that ends at VDD's 90 % is kept by two good cycles", () => {
  const profile = withGaps([gap("VDD.fall10", "VDD.rise90", 400)]);
  const { checks } = judge(
    profile,
    [0, 3000].flatMap((ms) => samplesOf(profile, goodCycle(ms))),
  );
  expect(checks[1]).toMatchObject({ verdict: "pass", measured: { min: 1180 } });
});
