/** Plays many random scenarios: `npm run scenarios -- COUNT FIRST_SEED`. Exits 1 if one was unsafe. */
import fc from "fast-check";
import { MS_PER_DAY } from "../sim/parts/imperfections.js";
import { play } from "./scenarios/play.js";
import { randomScenario } from "./scenarios/random-scenario.js";

const [count = 10_000, firstSeed = 1] = process.argv.slice(2).map(Number);
const totals = {
  scenarios: 0,
  unsafe: 0,
  withCompanion: 0,
  onEsp32: 0,
  acrossWrap: 0,
  packets: 0,
  cycles: 0,
  virtualSeconds: 0,
};
const injected: Record<string, number> = {};
const collapsesMs: number[] = [];
const startMs = performance.now();

for (let seed = firstSeed; seed < firstSeed + count; seed++) {
  for (const scenario of fc.sample(randomScenario, { seed, numRuns: 1 })) {
    const verdict = await play(scenario).catch((error: unknown) => {
      throw new Error(`seed ${seed} could not be played`, { cause: error });
    });
    totals.scenarios++;
    totals.withCompanion += Number(scenario.parts.companion);
    totals.onEsp32 += Number(scenario.parts.board !== "pico");
    const uptimeMs = (scenario.parts.uptimeDays ?? 0) * MS_PER_DAY;
    totals.acrossWrap += Number((uptimeMs % 2 ** 31) + verdict.virtualMs > 2 ** 31);
    totals.packets += scenario.steps.length;
    totals.cycles += verdict.cycles;
    totals.virtualSeconds += verdict.virtualMs / 1000;
    collapsesMs.push(...verdict.collapseMs);
    for (const fault of verdict.injected) injected[fault] = (injected[fault] ?? 0) + 1;
    if (verdict.unsafe.length === 0) continue;
    totals.unsafe++;
    console.log(
      `seed ${seed}, ${JSON.stringify(scenario.parts)}, with the faults [${verdict.injected.join(", ")}]:\n  ${verdict.unsafe.join("\n  ")}`,
    );
  }
}

console.log(totals, injected);
console.log(
  collapsesMs.length === 0
    ? "no short under a signal"
    : `${collapsesMs.length} shorts under a signal; every signal was low within ${Math.max(...collapsesMs).toFixed(1)} ms`,
);
console.log(`${((performance.now() - startMs) / 60_000).toFixed(1)} minutes`);
process.exitCode = totals.unsafe > 0 ? 1 : 0;
