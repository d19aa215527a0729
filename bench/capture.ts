/** Times `check` on captures, against sigrok-cli's reading of the same files. */
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { devNull, tmpdir } from "node:os";
import { join } from "node:path";
import { packagePath } from "../core/package-files.js";
import type { CaptureRecord } from "../host/record/capture-record.js";
import { generate, KINDS } from "./capture-files.js";
import type { Kind } from "./capture-files.js";
import { generateSession, SESSION_KINDS } from "./capture-sessions.js";
import type { SessionKind } from "./capture-sessions.js";
import { markdownTable } from "./markdown-table.js";
import { medianSeconds, REPORT_PEAK, timeProcess } from "./timed-process.js";
import type { TimedProcess } from "./timed-process.js";

const TIMES_HEAD = ["`check`, s", "Its peak memory, MB", "sigrok-cli, s"];
const NOT_MEASURED = "not measured";

function check(path: string, cycles: number): TimedProcess {
  const program = ["--import", REPORT_PEAK, packagePath("bin", "panelbench.js")];
  const args = [...program, "check", path, "--panel", "B101EW05-V3", "--json"];
  const run = timeProcess(process.execPath, args);
  const { seen } = (JSON.parse(run.out) as CaptureRecord).cycles;
  if (seen !== cycles) throw new Error(`check saw ${seen} of the ${cycles} cycles in ${path}`);
  return run;
}

/** The median seconds of each. They run turn about, so that both meet the same load. */
function race(
  path: string,
  cycles: number,
  runs: number,
  sigrokArgs: string[] | undefined,
): { ours: number; theirs: number | undefined; peakMb: number } {
  const [ours, theirs]: [TimedProcess[], TimedProcess[]] = [[], []];
  for (let run = 0; run < runs; run++) {
    ours.push(check(path, cycles));
    if (sigrokArgs) theirs.push(timeProcess("sigrok-cli", ["-i", path, ...sigrokArgs]));
  }
  const peakMb = (Math.max(...ours.map(({ err }) => Number(err))) * 1024) / 1e6;
  return { ours: medianSeconds(ours), theirs: sigrokArgs && medianSeconds(theirs), peakMb };
}

function rowOf(
  kind: Kind,
  path: string,
  wantedMb: number,
  runs: number,
  hasSigrok: boolean,
): string[] {
  const cycles = generate(kind, path, wantedMb);
  const [input, output] = kind.sigrok;
  const sigrokArgs = hasSigrok ? ["-I", input, "-O", output, "-o", devNull] : undefined;
  const { ours, theirs, peakMb } = race(path, cycles, runs, sigrokArgs);
  return [
    kind.name,
    (statSync(path).size / 1e6).toFixed(0),
    `${cycles}`,
    ours.toFixed(2),
    peakMb.toFixed(0),
    theirs?.toFixed(2) ?? NOT_MEASURED,
  ];
}

function sessionRowOf(
  kind: SessionKind,
  path: string,
  wantedMb: number,
  runs: number,
  hasSigrok: boolean,
): string[] {
  const { cycles, sampleBytes } = generateSession(kind, path, wantedMb);
  const { ours, theirs, peakMb } = race(path, cycles, runs, hasSigrok ? ["-O", "null"] : undefined);
  return [
    `${8 * kind.unitBytes}`,
    kind.others,
    (statSync(path).size / 1e6).toFixed(1),
    (sampleBytes / 1e6).toFixed(0),
    ours.toFixed(2),
    peakMb.toFixed(0),
    theirs?.toFixed(2) ?? NOT_MEASURED,
    theirs === undefined ? NOT_MEASURED : (ours / theirs).toFixed(1),
  ];
}

function figures(
  head: string[],
  runs: number,
  rowsOf: (path: string, hasSigrok: boolean) => string[][],
): string {
  const sigrok = spawnSync("sigrok-cli", ["--version"], { encoding: "utf8" });
  const rival = sigrok.error
    ? "sigrok-cli is not installed, so its times are not measured."
    : `${sigrok.stdout.split("\n")[0]} only reads the file.`;
  const folder = mkdtempSync(join(tmpdir(), "panelbench-"));
  try {
    const rows = rowsOf(join(folder, "capture"), !sigrok.error);
    return `Whole processes: the median time and the highest peak of ${runs} runs. ${rival}\n\n${markdownTable(head, rows)}`;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export function captureFigures(sizesMb: readonly number[], runs = 3): string {
  return figures(["Capture", "MB", "Cycles", ...TIMES_HEAD], runs, (path, hasSigrok) =>
    KINDS.flatMap((kind) =>
      sizesMb.map((megabytes) => rowOf(kind, path, megabytes, runs, hasSigrok)),
    ),
  );
}

export function sessionFigures(megabytes: number, runs = 7): string {
  const head = ["Channels", "Unused ones", "File, MB", "Samples, MB", ...TIMES_HEAD, "Ratio"];
  return figures(head, runs, (path, hasSigrok) =>
    SESSION_KINDS.map((kind) => sessionRowOf(kind, path, megabytes, runs, hasSigrok)),
  );
}
