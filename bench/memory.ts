/** The host's memory over an endurance run that writes its files: `npm run bench:memory -- CYCLES [companion]`. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { findPlan } from "../host/plan/library.js";
import { findProfile } from "../core/profile/library.js";
import { OutputFolder } from "../host/report/output-folder.js";
import { runPlan } from "../host/jig/run/run-plan.js";
import { VirtualJig } from "../sim/virtual-jig.js";

const REPORTS = 10;
const MB = 1e6;

const cycles = Number(process.argv[2] ?? 10_000);
const companion = process.argv[3] === "companion";
const profile = findProfile("B140RW01-V1");
const jig = await VirtualJig.create(profile, { companion });
const scratch = mkdtempSync(join(tmpdir(), "panelbench-"));
try {
  const folder = new OutputFolder(scratch);
  folder.trace(jig);
  const record = await runPlan(jig, {
    profile,
    plan: findPlan("cycle"),
    cycles,
    // With a companion, as a real jig is judged.
    evidence: companion ? "jig" : "wires",
    copyRecording: () => folder.recordingSink(),
    onCycleDone: (cycle) => {
      if (cycle % Math.ceil(cycles / REPORTS) !== 0) return;
      globalThis.gc?.();
      const { heapUsed, rss } = process.memoryUsage();
      console.log(
        `cycle ${cycle}: heap ${(heapUsed / MB).toFixed(1)} MB, resident ${(rss / MB).toFixed(0)} MB`,
      );
    },
  });
  folder.finish(record);
  console.log(`${record.outcome}: ${record.cycles.completed} cycles`);
} finally {
  rmSync(scratch, { recursive: true });
}
