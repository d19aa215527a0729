import { draw } from "./draw.js";
import type { GapResult } from "./draw.js";

export interface DrawTally {
  /** Each with its seed. */
  errors: string[];
  good: Record<"pass" | "fail" | "inconclusive" | "nothing-measured", number>;
  bad: Record<"shown" | "not-shown" | "not-shown-but-found", number>;
  gaps: Record<GapResult, number>;
}

/** The draws with seeds from `first`, and what became of them. */
export async function tallyDraws(first: number, count: number): Promise<DrawTally> {
  const tally: DrawTally = {
    errors: [],
    good: { pass: 0, fail: 0, inconclusive: 0, "nothing-measured": 0 },
    bad: { shown: 0, "not-shown": 0, "not-shown-but-found": 0 },
    gaps: { judged: 0, "slow-pwm": 0, "digital-rail": 0, "too-close": 0, missed: 0 },
  };
  for (let seed = first; seed < first + count; seed++) {
    const { board, record, errors, gaps, isBreachShown } = await draw(seed);
    const { outcome, cause = "" } = record;
    tally.errors.push(...errors.map((error) => `seed ${seed}: ${error}`));
    for (const result of gaps) tally.gaps[result]++;
    if (board.defect !== "none") {
      const isFound = cause.startsWith("broken");
      tally.bad[isBreachShown ? "shown" : isFound ? "not-shown-but-found" : "not-shown"]++;
    } else if (cause.startsWith("inconclusive")) tally.good.inconclusive++;
    else if (cause.startsWith("nothing measured")) tally.good["nothing-measured"]++;
    else tally.good[outcome === "pass" ? "pass" : "fail"]++;
  }
  return tally;
}
