/** Simulated jigs behind pseudo-terminals, which keep the wall's time. Node cannot make one, so socat does. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import type { Profile } from "../core/profile/schema.js";
import { NS_PER_MS } from "../core/trace/trace.js";
import { VirtualJig } from "../sim/virtual-jig.js";

const STEP_MS = 5;
/** A jig that has fallen further behind gives that time up, so that the others get their turn. */
const LONGEST_STEP_MS = 20;

export interface RealTimeJig {
  jig: VirtualJig;
  path: string;
  unplug(): void;
}

export async function plugInRealTime(
  profile: Profile,
  path: string,
  seed: number,
): Promise<RealTimeJig> {
  const jig = await VirtualJig.create(profile, { companion: true, seed });
  const socat = spawn("socat", ["-d", "-d", `PTY,link=${path},rawer`, "STDIO"]);
  for (let said = ""; !said.includes("starting data transfer");)
    said += String(await once(socat.stderr, "data"));
  socat.stdin.on("error", () => {});
  socat.stdout.on("data", (bytes: Buffer) => jig.controller.sendUsbData(bytes));
  jig.controller.onUsbData = (bytes) => void socat.stdin.write(bytes);
  return { jig, path, unplug: () => void socat.kill() };
}

/** Returns the function that stops their time. */
export function keepWallTime(jigs: readonly RealTimeJig[]): () => void {
  let lastMs = performance.now();
  const timer = setInterval(() => {
    const nowMs = performance.now();
    const stepNs = Math.min(nowMs - lastMs, LONGEST_STEP_MS) * NS_PER_MS;
    lastMs = nowMs;
    for (const { jig } of jigs) jig.clock.advance(stepNs);
  }, STEP_MS);
  return () => clearInterval(timer);
}
