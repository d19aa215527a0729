/** The simulator's speed over long runs of the default plan, and the excess of their steps. */
import { packagePath } from "../core/package-files.js";
import type { Profile } from "../core/profile/schema.js";
import { runPlan } from "../host/jig/run/run-plan.js";
import { VirtualJig } from "../sim/virtual-jig.js";
import { markdownTable } from "./markdown-table.js";
import { measuredProfiles } from "./measured-panels.js";
import { medianSeconds, timeProcess } from "./timed-process.js";

const DEFAULT_RUNS = 5;

export function defaultRunFigures(): string {
  const args = [packagePath("bin", "panelbench.js"), "run", "--panel", "B101EW05-V3"];
  const runs = Array.from({ length: DEFAULT_RUNS }, () => timeProcess(process.execPath, args));
  const each = runs.map(({ seconds }) => seconds.toFixed(2)).join(", ");
  return `The default run takes ${medianSeconds(runs).toFixed(2)} s as a whole process, the median of ${each}.`;
}

async function longRun(profile: Profile, companion: boolean): Promise<string[]> {
  const [startMs, cpuBefore] = [performance.now(), process.cpuUsage()];
  const record = await runPlan(await VirtualJig.create(profile, { companion }), {
    profile,
    cycles: companion ? 50 : 500,
    ddcKhz: 100,
  });
  const wallMs = performance.now() - startMs;
  const { user, system } = process.cpuUsage(cpuBefore);
  const { stepExcessMs, durationMs, cycles, checks } = record;
  return [
    profile.id,
    `${cycles.completed}`,
    `${checks.filter(({ breaches }) => breaches > 0).length}`,
    ...[stepExcessMs?.mean, stepExcessMs?.max].map((ms) => ms?.toFixed(2) ?? "not measured"),
    ...[wallMs, (user + system) / 1000].map((tookMs) => (durationMs / tookMs).toFixed(0)),
  ];
}

export async function simulatorFigures(): Promise<string> {
  const tables: string[] = [];
  const head = [
    "Cycles",
    "Limits broken",
    "Mean excess, ms",
    "Worst, ms",
    "Speed by wall clock",
    "Speed by CPU time",
  ];
  for (const companion of [true, false]) {
    const rows: string[][] = [];
    for (const profile of measuredProfiles()) rows.push(await longRun(profile, companion));
    tables.push(markdownTable([`${companion ? "With" : "Without"} companion`, ...head], rows));
  }
  return tables.join("\n\n");
}
