import { assert } from "@devicescript/core";
import { describe, test } from "@devicescript/test";
import { lightnessOf, luminanceOf } from "../../../src/backlight/brightness";
import { fitHighTicks, fitPeriodTicks } from "../../../src/backlight/pwm-ticks";
import { Rail, RailPhase } from "../../../src/sequence/rail";

/** Reads a rising rail once a millisecond, and returns the time that it gives for "up". */
function upAtMs(mvAt: (ms: number) => number): number {
  const rail = new Rail(300, 0);
  rail.switchedOn(5500, 21000, 0);
  for (let ms = 0; rail.phase === RailPhase.Rising; ms++)
    rail.update(Math.round(mvAt(ms)), ms, ms + 1);
  return rail.trouble ? -1 : rail.sinceMs;
}

describe("a rail", () => {
  test("is not up before 90 % of a straight ramp, however slow", () => {
    [1, 3, 12, 40, 70].forEach((fullMs) => {
      const upMs = upAtMs((ms) => 21000 * Math.min(1, ms / fullMs));
      assert(upMs >= 0.9 * fullMs && upMs <= fullMs + 1, `${fullMs}: ${upMs}`);
    });
  });

  test("is not up before 90 % of an exponential ramp", () => {
    [0.3, 1, 2, 4.5, 12, 20].forEach((tauMs) => {
      const upMs = upAtMs((ms) => 21000 * (1 - Math.exp(-ms / tauMs)));
      assert(upMs >= tauMs * Math.log(10), `${tauMs}: ${upMs}`);
    });
  });

  test("comes up in spite of 2 % of noise", () => {
    const upMs = upAtMs((ms) => 6000 * Math.min(1, ms / 4) * (ms & 1 ? 1.02 : 0.98));
    assert(upMs >= 4 && upMs <= 7, `${upMs}`);
  });

  test("that settles below its rating times out", () => {
    assert(upAtMs(() => 4000) === -1);
  });
});

describe("the CIE 1931 curve", () => {
  test("gives 18.42 % for a lightness of 50, and inverts on both sides of its knee", () => {
    assert(Math.abs(luminanceOf(0.5) - 0.1842) < 0.0001);
    [0, 0.03, 0.08, 0.081, 0.5, 1].forEach((lightness) => {
      assert(Math.abs(lightnessOf(luminanceOf(lightness)) - lightness) < 0.0001, `${lightness}`);
    });
  });
});

describe("rounding to ticks", () => {
  test("goes into the range where the nearest tick is outside it", () => {
    assert(fitPeriodTicks(1000, 19000, 200, 19000) === 53);
    assert(fitPeriodTicks(1000, 150, 150, 1000) === 6666);
    assert(fitHighTicks(49, 500, 500, 10000) === 3);
    assert(fitHighTicks(50, 9500, 500, 9500) === 47);
  });
});
