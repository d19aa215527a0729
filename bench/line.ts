/** What one `run` on many serial ports costs its computer. It needs socat. */
import { execFile } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { findProfile } from "../core/profile/library.js";
import type { RunRecord } from "../host/record/run-record.js";
import { NS_PER_MS } from "../core/trace/trace.js";
import { injectFault } from "../sim/faults.js";
import { markdownTable } from "./markdown-table.js";
import { keepWallTime, plugInRealTime } from "./real-time-jigs.js";
import type { RealTimeJig } from "./real-time-jigs.js";

const PROFILE = findProfile("B101EW05-V3");
const CYCLES = 40;
const JIGS = 16;
/** Longer than a lease and a power-down. */
const AFTERWARDS_MS = 5000;
const TELL_USAGE =
  "data:text/javascript,process.on('exit',()=>console.error(JSON.stringify(process.resourceUsage())))";

interface LineRun {
  outcomes: string[];
  seconds: number;
  cpuSeconds: number;
  peakMb: number;
  /** The jigs' time as a share of the wall's. */
  pace: number;
}

export async function lineFigures(): Promise<string> {
  const runs = [await runLine(1), await runLine(JIGS)] as const;
  const rows = runs.map(({ outcomes, seconds, cpuSeconds, peakMb, pace }) => [
    `${outcomes.length}: ${[...new Set(outcomes)].map((one) => `${outcomes.filter((other) => other === one).length} ${one}`).join(", ")}`,
    seconds.toFixed(0),
    ((100 * cpuSeconds) / seconds).toFixed(1),
    peakMb.toFixed(0),
    pace.toFixed(2),
  ]);
  const [one, many] = runs;
  const finished = many.outcomes.filter((outcome) => outcome === "pass").length;
  const cpuPercent = (100 * (many.cpuSeconds - one.cpuSeconds)) / (finished - 1) / one.seconds;
  const megabytes = (many.peakMb - one.peakMb) / (JIGS - 1);
  const head = [
    "Jigs",
    "Seconds",
    "CPU, % of a core",
    "Peak memory, MB",
    "Simulated time ÷ real time",
  ];
  return `${markdownTable(head, rows)}\n\nEach further jig takes ${cpuPercent.toFixed(1)} % of a core and ${megabytes.toFixed(1)} MB.`;
}

/** Of several jigs, the second has an open LED string, and the third is unplugged in its third cycle. */
async function runLine(count: number): Promise<LineRun> {
  const folder = mkdtempSync(join(tmpdir(), "panelbench-"));
  const jigs: RealTimeJig[] = [];
  try {
    for (let at = 0; at < count; at++)
      jigs.push(await plugInRealTime(PROFILE, join(folder, `tty${at}`), at + 1));
    const [, failing, unplugged] = jigs;
    if (failing) injectFault(failing.jig, PROFILE, "led-open");
    let lit = 0;
    unplugged?.jig.wires.controls.LED_EN.watch((on) => on && ++lit === 3 && unplugged.unplug());

    const startMs = performance.now();
    const stop = keepWallTime(jigs);
    const { records, usage } = await runOn(jigs, join(folder, "results")).finally(stop);
    const seconds = (performance.now() - startMs) / 1000;
    const pace = (jigs[0]?.jig.clock.nanos ?? NaN) / NS_PER_MS / 1000 / seconds;
    for (const { jig, path } of jigs)
      if (jig.advanceUntilOff(AFTERWARDS_MS).length > 0) throw new Error(`${path} was left on`);
    const wanted = (at: number): string => (at === 1 ? "fail" : at === 2 ? "error" : "pass");
    const wrong = records.find(({ outcome }, at) => outcome !== wanted(at));
    if (wrong) throw new Error(`${wrong.jig.port} ended as ${wrong.outcome}: ${wrong.cause}`);
    const cpuSeconds = (usage.userCPUTime + usage.systemCPUTime) / 1e6;
    const outcomes = records.map(({ outcome }) => outcome);
    return { outcomes, seconds, cpuSeconds, peakMb: usage.maxRSS / 1024, pace };
  } finally {
    for (const jig of jigs) jig.unplug();
    rmSync(folder, { recursive: true, force: true });
  }
}

function runOn(
  jigs: readonly RealTimeJig[],
  out: string,
): Promise<{ records: RunRecord[]; usage: NodeJS.ResourceUsage }> {
  const args = [
    ...["--import", TELL_USAGE, "bin/panelbench.js", "run", "--panel", PROFILE.id, "--json"],
    ...["--cycles", String(CYCLES), "--out", out, ...jigs.flatMap(({ path }) => ["--port", path])],
  ];
  return new Promise((resolve) => {
    // Its exit code is that of the worst jig.
    execFile(process.execPath, args, { maxBuffer: Infinity }, (_, stdout, stderr) => {
      const records = [JSON.parse(stdout) as RunRecord | RunRecord[]].flat();
      const usage = JSON.parse(stderr.trim().split("\n").at(-1) ?? "") as NodeJS.ResourceUsage;
      resolve({ records, usage });
    });
  });
}
