/** `--devtools`: the ordinary simulator, on the bus of DeviceScript's own tools. */
import { once } from "node:events";
import { connect } from "node:net";
import { DevsDbgCmd, jdpack, jdunpack, Packet, SRV_DEVS_DBG, SRV_SETTINGS } from "jacdac-ts";
import { expect, onTestFinished, test } from "vitest";
import { JigError } from "../../core/errors.js";
import { PanelbenchFault as Fault, SRV_PANELBENCH } from "../../core/generated/service.js";
import { withClient } from "../../host/jig/jig.js";
import { closeJig } from "../../host/jig/open-jig.js";
import { devtoolsDeviceId } from "../../sim/devtools/devtools-bridge.js";
import { DevtoolsLink } from "../../sim/devtools/devtools-link.js";
import { scratchCheckout } from "../checkout.js";
import { readRecord } from "../cli.js";
import { connectClient, EACH_STEP } from "../host/editor/dap/adapter.js";
import { scratchFolder } from "../scratch.js";
import { openPage } from "../host/ui/page-client.js";
import { serveJig, startDevtools, startNode, startVm, until } from "./devtools-processes.js";

const RUN = ["bin/panelbench.js", "run", "--devtools", "--panel", "B101EW05-V3"];

function listenToBus() {
  const heard = [];
  const link = new DevtoolsLink((frame) => heard.push(...Packet.fromFrame(frame, 0)));
  link.open();
  onTestFinished(() => link.close());
  return { link, heard };
}

test("with no devtools, a run says what to start, and ends by itself", async () => {
  const run = startNode(RUN);
  expect(await run.ended).toBe(3);
  expect(run.output).toMatch(/devtools do not answer on port 8082.*npx\s+devs\s+devtools/s);
});

test("a run passes with devtools, and beside DeviceScript's own VM, which is told that it is not needed", async () => {
  await startDevtools();
  await (await startVm()).says("This VM has no pins, and is not needed");
  const out = scratchFolder();
  expect(await startNode([...RUN, "--out", out]).ended).toBe(0);
  expect(readRecord(out)).toMatchObject({
    outcome: "pass",
    jig: { kind: "devtools", companion: true },
    evidence: "simulated-wires",
  });
  const hang = startNode([...RUN, "--fault", "controller-hang"]);
  expect(await hang.ended).toBe(3);
  expect(hang.output).toContain("simulated fault controller-hang");
});

test("the page runs a plan on it", async () => {
  await startDevtools();
  const ui = await startNode(["bin/panelbench.js", "ui", "--devtools", "--listen", "0"]).says(
    "Ctrl-C",
  );
  const page = await openPage(/http\S+/.exec(ui.output)[0]);
  await page.shows("jig", "The virtual jig behind devtools, with companion");
  await page.do("run", { plan: 0 });
  await page.shows("runs", "PASS smoke");
  // The firmware was not started afresh, which would have ended its breakpoints.
  const { events } = await (await fetch(`${page.address}runs/1/report.json`)).json();
  expect(events.entries.map(({ text }) => text).join()).not.toContain("firmware started");
});

test("Ctrl-C ends the page while a debugger has the firmware stopped", async () => {
  await startDevtools();
  const { link, heard } = listenToBus();
  const ui = await startNode(["bin/panelbench.js", "ui", "--devtools", "--listen", "0"]).says(
    "Ctrl-C",
  );
  const page = await openPage(/http\S+/.exec(ui.output)[0]);
  await page.isReady();
  const wordsOf = ({ data }) => jdunpack(data, "u32[]")[0];
  const runtime = await until(() =>
    heard.find((packet) => packet.isAnnounce && wordsOf(packet).includes(SRV_DEVS_DBG)),
  );
  const halt = Packet.onlyHeader(DevsDbgCmd.Halt);
  halt.deviceIdentifier = runtime.deviceIdentifier;
  halt.serviceIndex = wordsOf(runtime).indexOf(SRV_DEVS_DBG);
  halt.isCommand = true;
  link.send(halt.toBuffer());
  await page.shows("state", "Paused");
  expect(await ui.stop("SIGINT")).toBe(0);
});

test("closing the jig ends a task that waits for devtools", async () => {
  const { jig } = await serveJig();
  const ending = withClient(jig, (client) => client.status()).catch((error) => error);
  await closeJig(jig);
  expect(await ending).toEqual(new JigError("the virtual jig has been closed"));
});

test("--devtools and --port exclude each other", async () => {
  await expect(serveJig({ port: "auto" })).rejects.toThrow(/leave out --port/);
});

test("the jig is seen on the bus, where a real one gets no command from it", async () => {
  await startDevtools();
  const realId = "0100000000000001";
  const { link, heard } = listenToBus();
  const announcing = setInterval(() => {
    const packet = Packet.from(0, jdpack("u32 u32 u32", [0x0f, SRV_PANELBENCH, SRV_SETTINGS]));
    packet.deviceIdentifier = realId;
    packet.serviceIndex = 0;
    link.send(packet.toBuffer());
  }, 100);
  onTestFinished(() => clearInterval(announcing));

  const { jig, profile } = await serveJig({ companion: false });
  await withClient(jig, async (client) => {
    await client.loadProfile(profile);
    expect((await client.stored()).unsaved).toBe(false);
  });
  const announcesJig = ({ isAnnounce, data }) =>
    isAnnounce && Buffer.from(data).includes(Buffer.from(jdpack("u32", [SRV_PANELBENCH])));
  await until(() => heard.some(announcesJig));
  // Devtools ask every device's control service, the first, who it is.
  const strays = heard.filter(
    ({ isCommand, deviceIdentifier, serviceIndex }) =>
      isCommand && deviceIdentifier === realId && serviceIndex > 0,
  );
  expect(strays.map(String)).toEqual([]);
});

test("a breakpoint of DeviceScript's own debugger stops the jig's time too", async () => {
  const root = scratchCheckout();
  const devtools = await startDevtools("src/main.ts", root);
  const { jig, profile } = await serveJig();
  const { heard } = listenToBus();
  await withClient(jig, (client) => client.status());
  const socket = connect(8083, "127.0.0.1").on("error", () => {});
  onTestFinished(() => socket.destroy());
  await once(socket, "connect");
  const editor = connectClient(socket, socket, root);
  await editor.ask("initialize", { adapterID: "devicescript", pathFormat: "path" });
  await editor.ask("attach", { deviceId: devtoolsDeviceId, stopOnEntry: false });
  await editor.next("initialized");
  await editor.breakAt(...EACH_STEP);
  await editor.ask("configurationDone");

  const lit = withClient(jig, async (client) => {
    await client.loadProfile(profile);
    await client.setPower(true, { leased: true });
    return client.rest();
  });
  const stop = await editor.stop();
  const stoppedNs = jig.clock.nanos;
  // For longer than devtools wait for a silent device.
  heard.length = 0;
  const isOurs = ({ isAnnounce, deviceIdentifier }) =>
    isAnnounce && deviceIdentifier === devtoolsDeviceId;
  await until(() => heard.filter(isOurs).length >= 8);
  expect(await editor.scope(stop.top, "Arguments")).toMatchObject({ step: "0" });
  expect([jig.clock.nanos, jig.wires.live()]).toEqual([stoppedNs, ["VDD"]]);

  // Nothing could continue it any more, so it goes on by itself.
  await devtools.stop();
  expect(await lit).toMatchObject({ state: "lit", fault: Fault.None });
});
