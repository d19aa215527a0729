import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { format } from "node:util";
import { vi } from "vitest";
import { main } from "../host/cli/main.js";
import { STOP_SIGNALS } from "../host/cli/stop-signals.js";

/**
 * Runs a command in this process, where the simulator is already loaded and optimised. That takes a
 * fraction of the time of `spawnPanelbench`. Only one command may run at a time.
 */
export async function panelbench(...args) {
  const printed = { stdout: "", stderr: "" };
  const spies = Object.entries({ stdout: "log", stderr: "error" }).flatMap(([stream, method]) => {
    const write = (text) => ((printed[stream] += text), true);
    return [
      vi.spyOn(process[stream], "write").mockImplementation(write),
      vi.spyOn(console, method).mockImplementation((...parts) => write(`${format(...parts)}\n`)),
    ];
  });
  const before = STOP_SIGNALS.flatMap((signal) => process.listeners(signal));
  try {
    return { status: await main(args.map(String)), ...printed };
  } finally {
    for (const spy of spies) spy.mockRestore();
    for (const signal of STOP_SIGNALS)
      for (const listener of process.listeners(signal))
        if (!before.includes(listener)) process.off(signal, listener);
  }
}

/** Runs the built command as a process of its own, for what depends on a process: its start, its streams and its end. */
export function spawnPanelbench(...args) {
  return spawnSync(process.execPath, ["bin/panelbench.js", ...args], { encoding: "utf8" });
}

export function readRecord(folder) {
  return JSON.parse(readFileSync(join(folder, "report.json"), "utf8"));
}
