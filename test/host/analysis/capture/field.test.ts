import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parseChannelMap } from "../../../../host/analysis/capture/channels/channel-map.js";
import { checkCapture } from "../../../../host/analysis/capture/check-capture.js";
import { findProfile } from "../../../../core/profile/library.js";

const FIXTURES = join(import.meta.dirname, "../../../fixtures/captures");
const CASES = JSON.parse(readFileSync(join(FIXTURES, "cases.json"), "utf8"));

function recordOf(name) {
  const { args } = CASES.find(({ args }) => args[1] === name);
  const option = (flag) => (args.includes(flag) ? args[args.indexOf(flag) + 1] : "");
  return checkCapture(
    args.slice(1, args.indexOf("--panel")).map((file) => join(FIXTURES, file)),
    { profile: findProfile(option("--panel")), map: parseChannelMap(option("--map")) },
  );
}

test.each(CASES)("$args.1 has its true verdict and gap", async (wanted) => {
  const { args, exit, gap, ms, toleranceMs, onlyFailing = [] } = wanted;
  const { outcome, checks } = await recordOf(args[1]);
  const { measured } = checks.find((check) => check.gap?.label === gap);
  expect(outcome).toBe(exit === 0 ? "pass" : "fail");
  expect(checks.filter(({ breaches }) => breaches).map(({ name }) => name)).toEqual(onlyFailing);
  expect(Math.abs(measured.mean - ms)).toBeLessThanOrEqual(toleranceMs);
});

test("the sag is found at its own time", async () => {
  const { checks } = await recordOf("bench-up-sag-2v75-30mv.csv");
  expect(checks.find(({ breaches }) => breaches).firstBreach.atMs).toBe(281);
});

test.each(["bench-up-pwm-20000hz-2ksps.csv", "bench-up-pwm-1khz-5pct.csv"])(
  "%s measures nothing of PWM, and says what rate would do",
  async (name) => {
    const { checks, capture } = await recordOf(name);
    const ofPwm = checks.filter((check) => /PWM (?!when)/.test(check.name));
    expect(new Set(ofPwm.map(({ verdict }) => verdict))).toEqual(new Set(["not-measured"]));
    expect(capture.notes.join("\n")).toMatch(/rate of 2 kS\/s is too low.* 800 kS\/s would do/);
  },
);

test("a VLED that decays for most of the record has the level from before", async () => {
  const { checks, timing } = await recordOf("bench-down-vled-tail300.csv");
  expect(checks.find(({ name }) => name === "VLED once settled").measured.mean).toBeCloseTo(12, 0);
  expect(timing.edges.filter(({ level }) => level.startsWith("VLED"))).toEqual([
    { level: "VLED>90", high: false, atMs: expect.closeTo(471.6, -1) },
  ]);
});
