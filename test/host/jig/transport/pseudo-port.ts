/** A pseudo-terminal with a simulated jig behind it. Node cannot make one, so socat does. */
import { execFile, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { encodeFrame, FrameReader } from "../../../../core/client/usb-framing.js";
import { PanelbenchCmd as Cmd } from "../../../../core/generated/service.js";
import { findProfile } from "../../../../core/profile/library.js";
import { wireEvidence } from "../../../../host/jig/run/evidence.js";
import { VirtualJig } from "../../../../sim/virtual-jig.js";
import { panelbench } from "../../../cli.js";
import { scratchFolder } from "../../../scratch.js";

export const MS = 1_000_000;
export const PANEL = ["--panel", "B101EW05-V3"];
export const profile = findProfile(PANEL[1]);
export const canPlugIn = !spawnSync("socat", ["-V"]).error || process.env.REQUIRE_TOOLS;

/** The jig's clock moves only when the host sends something. `alter` may rewrite what the jig says. */
export async function plugIn({ companion = true, monitors = true, alter = (frame) => frame } = {}) {
  const path = join(scratchFolder(), "tty");
  const socat = spawn("socat", ["-d", "-d", `PTY,link=${path},rawer`, "STDIO"]);
  onTestFinished(() => socat.kill());
  socat.stdin.on("error", () => {});
  for (let said = ""; !said.includes("starting data transfer");)
    said += await once(socat.stderr, "data");

  const bench = {
    path,
    /** What `run` gives the command. */
    port: path,
    unplug: () => socat.kill(),
    afterStep() {},
    isFound: false,
    jig: undefined,
    evidence: undefined,
  };
  bench.fit = (jig) => {
    bench.jig = jig;
    bench.evidence = wireEvidence(jig, profile);
    jig.clock.advance(1600 * MS);
    const reader = new FrameReader((frame) => socat.stdin.write(encodeFrame(alter(frame))));
    jig.controller.onUsbData = (bytes) => reader.read(bytes);
  };
  bench.fit(await VirtualJig.create(profile, { companion, monitors }));
  const fromHost = new FrameReader((frame) => {
    bench.jig.controller.sendUsbData(encodeFrame(frame));
    // A request for the service gets time for its answer. Anything else gets time for an announcement,
    // but only until the service is found, or a burst of Jacdac's own queries would run a lease out.
    const isRequest = frame[13] === 1;
    bench.isFound ||= isRequest;
    const requestMs = [Cmd.ShowEdid, Cmd.TryEdid].includes(frame[14]) ? 300 : 50;
    bench.jig.clock.advance((isRequest ? requestMs : bench.isFound ? 50 : 500) * MS);
    bench.afterStep();
  });
  socat.stdout.on("data", (bytes) => fromHost.read(bytes));

  bench.run = async (...args) => {
    bench.isFound = false;
    const { status, stdout, stderr } = await panelbench(...args, "--port", bench.port);
    return { status, output: stdout + stderr };
  };
  /** As `run`, in a process of its own, which `bench.child` can signal. */
  bench.spawn = (...args) =>
    new Promise((resolve) => {
      bench.isFound = false;
      bench.child = execFile(
        process.execPath,
        ["bin/panelbench.js", ...args, "--port", bench.port],
        (error, stdout, stderr) => resolve({ status: error?.code ?? 0, output: stdout + stderr }),
      );
    });
  bench.status = async () => JSON.parse((await bench.run("status", "--json")).output);
  bench.whenLit = (action) => {
    bench.afterStep = () => {
      if (!bench.jig.wires.controls.LED_EN.value) return;
      bench.afterStep = () => {};
      action();
    };
  };
  return bench;
}

export const ends = (status, text) => ({
  status,
  output: text instanceof RegExp ? expect.stringMatching(text) : expect.stringContaining(text),
});
