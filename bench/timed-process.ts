import { spawnSync } from "node:child_process";

export interface TimedProcess {
  seconds: number;
  out: string;
  err: string;
}

/** Throws unless it exits 0, because the time of a failure says nothing. */
export function timeProcess(command: string, args: readonly string[]): TimedProcess {
  const startMs = performance.now();
  const { status, stdout, stderr } = spawnSync(command, args, { encoding: "utf8" });
  if (status !== 0) throw new Error(`${command} ${args.join(" ")} exited ${status}: ${stderr}`);
  return { seconds: (performance.now() - startMs) / 1000, out: stdout, err: stderr };
}

/** Of an odd number of runs. */
export function medianSeconds(runs: readonly Pick<TimedProcess, "seconds">[]): number {
  return runs.map(({ seconds }) => seconds).sort((a, b) => a - b)[runs.length >> 1] ?? NaN;
}

/** Makes a process report its peak memory as it exits. */
export const REPORT_PEAK = `data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))`;
