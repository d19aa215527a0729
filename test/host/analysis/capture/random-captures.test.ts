import { expect, test } from "vitest";
import { tallyDraws } from "../../../../bench/random-captures/tally.js";

test.each([0, 2500, 5000, 7500])(
  "of 2,500 random captures from seed %d, no good board fails, and no breach that is shown passes",
  async (first) => {
    const { errors, good, bad, gaps } = await tallyDraws(first, 2500);
    expect(errors).toEqual([]);
    expect(bad.shown).toBeGreaterThan(100);

    // Refusing to judge is no cure. docs/figures.md has the counts.
    expect(gaps.judged).toBeGreaterThan(6000);
    expect(gaps.missed).toBeLessThan(gaps.judged / 1000);
    expect(gaps["too-close"]).toBeLessThan(gaps.judged / 5);
    expect(good.inconclusive).toBeLessThan(good.pass / 100);
  },
);
