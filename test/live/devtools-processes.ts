/** DeviceScript's own tools as child processes. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { resolve } from "node:path";
import { onTestFinished, vi } from "vitest";
import { closeJig, openJig } from "../../host/jig/open-jig.js";
import { findProfile } from "../../core/profile/library.js";
import { scratchFolder } from "../scratch.js";

export function until(condition) {
  return vi.waitUntil(condition, { timeout: 120_000, interval: 20 });
}

/** It is ended with the test, if not before. */
export function startNode(args, cwd = ".") {
  const env = { ...process.env, NO_UPDATE_NOTIFIER: "1" };
  const child = spawn(process.execPath, args, { cwd, env, stdio: ["ignore", "pipe", "pipe"] });
  const ended = once(child, "close").then(([code]) => code);
  const running = {
    output: "",
    ended,
    stop: (signal = "SIGKILL") => (child.kill(signal), ended),
    async says(text) {
      await until(() => running.output.includes(text) || child.exitCode !== null);
      if (!running.output.includes(text)) throw new Error(`it ended with:\n${running.output}`);
      return running;
    },
  };
  for (const stream of [child.stdout, child.stderr])
    stream.on("data", (bytes) => (running.output += bytes));
  onTestFinished(() => running.stop());
  return running;
}

function startDevs(args, cwd) {
  return startNode([resolve("node_modules/.bin/devicescript"), "--no-colors", ...args], cwd);
}

/** Their debugger needs a `program`. */
export function startDevtools(program, cwd) {
  const devtools = startDevs(["devtools", "--vscode", ...(program ? [program] : [])], cwd);
  return devtools.says(program ? "watching" : "dbgserver");
}

/** DeviceScript's own simulator. Its flash is a file in its folder. */
export function startVm() {
  const args = ["run", resolve("dist/firmware/simulator.devs"), "--tcp"];
  return startDevs(args, scratchFolder()).says("self-deployed");
}

export async function serveJig(flags = {}, panel = "B101EW05-V3") {
  const profile = findProfile(panel);
  const jig = await openJig({ devtools: true, ...flags }, profile);
  onTestFinished(() => closeJig(jig));
  return { jig, profile };
}
