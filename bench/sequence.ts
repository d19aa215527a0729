/** The power-up time and the cycle time on the wires, beside their theoretical minima. */
import { EdgeFinder } from "../host/checker/edge-finder.js";
import type { LevelChange } from "../host/checker/edge-finder.js";
import { parsePlan } from "../host/plan/parse.js";
import type { Level } from "../core/profile/edges.js";
import type { Profile } from "../core/profile/schema.js";
import { runPlan } from "../host/jig/run/run-plan.js";
import { NS_PER_MS } from "../core/trace/trace.js";
import { modelFor, settledVoltsOf } from "../sim/parts/jig-model.js";
import { VirtualJig } from "../sim/virtual-jig.js";
import { floorOf, minimaOfParts } from "./floor.js";
import type { Floor } from "./floor.js";
import { markdownTable } from "./markdown-table.js";
import { measuredProfiles } from "./measured-panels.js";

export interface CycleTimes extends Floor {
  /** From LED_EN high to low, in which the host notices the light and asks for "off". */
  litMs: number;
}

const CYCLES = 20;
/** The built-in plans dwell while the panel is lit, which no floor has. */
const NO_DWELL = parsePlan({ formatVersion: 1, steps: [{ power: "on" }] });

/** One more cycle is run than is returned, because a cycle ends where the next begins. */
export async function timeCycles(
  jig: VirtualJig,
  profile: Profile,
  cycles: number,
): Promise<CycleTimes[]> {
  const edges: LevelChange[] = [];
  const finder = new EdgeFinder(
    profile,
    settledVoltsOf(jig.model),
    (change) => change.initial || edges.push(change),
  );
  jig.wires.traceConnector(finder);
  const record = await runPlan(jig, { profile, plan: NO_DWELL, cycles: cycles + 1 });
  // A time that was won by breaking a caution is no time to set beside the floor.
  const flaw = record.cause ?? record.checks.find(({ breaches }) => breaches > 0)?.name;
  if (flaw !== undefined) throw new Error(`${profile.id} was not cycled cleanly: ${flaw}`);
  finder.finish(jig.clock.nanos);

  const timesMsOf = (level: Level, high: boolean): number[] =>
    edges
      .filter((edge) => edge.level === level && edge.high === high)
      .map(({ timeNs }) => timeNs / NS_PER_MS);
  const startsMs = timesMsOf("VDD>10", true);
  const [lightsMs, darksMs] = [timesMsOf("LED_EN", true), timesMsOf("LED_EN", false)];
  return startsMs.slice(0, -1).map((startMs, at) => ({
    lightMs: (lightsMs[at] ?? NaN) - startMs,
    cycleMs: (startsMs[at + 1] ?? NaN) - startMs,
    litMs: (darksMs[at] ?? NaN) - (lightsMs[at] ?? NaN),
  }));
}

export async function sequenceFigures(): Promise<string> {
  const [toLight, perCycle]: [string[][], string[][]] = [[], []];
  for (const profile of measuredProfiles()) {
    const floors = [floorOf(profile), floorOf(profile, minimaOfParts(profile, modelFor(profile)))];
    const runs: CycleTimes[][] = [];
    for (const companion of [false, true])
      runs.push(await timeCycles(await VirtualJig.create(profile, { companion }), profile, CYCLES));
    const meansOf = (key: keyof CycleTimes): number[] =>
      runs.map((run) => run.reduce((sum, times) => sum + times[key], 0) / run.length);
    const rowOf = (key: keyof Floor, moreMs: number[]): string[] => [
      profile.id,
      ...[...floors.map((floor) => floor[key]), ...meansOf(key), ...moreMs].map((ms) =>
        ms.toFixed(1),
      ),
    ];
    toLight.push(rowOf("lightMs", [Math.max(...runs.flat().map(({ lightMs }) => lightMs))]));
    perCycle.push(rowOf("cycleMs", meansOf("litMs")));
  }
  const head = [
    "Profile's minimum",
    "Minimum with the circuit",
    "Without companion",
    "With companion",
  ];
  return [
    `The mean of ${CYCLES} cycles that do not wait with the panel lit.`,
    markdownTable(["Power-up time, ms", ...head, "Worst"], toLight),
    markdownTable(["Cycle time, ms", ...head, "Time lit, without", "Time lit, with"], perCycle),
  ].join("\n\n");
}
