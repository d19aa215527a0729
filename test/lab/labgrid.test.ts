/** The real labgrid and ser2net, with a simulated jig behind a pseudo-terminal. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse, stringify } from "yaml";
import { readRecord } from "../cli.js";
import { ends, MS, PANEL, plugIn } from "../host/jig/transport/pseudo-port.js";
import { manualExample } from "../manual/markdown.js";
import { startServer } from "../host/jig/rpc/rpc-client.js";
import { scratchFolder } from "../scratch.js";
import { brokenChecks } from "../host/jig/session/sessions.js";
import { startPytest, startSer2net } from "./tools.js";

const MANUAL = manualExample("labgrid", "python");

/** With the manual's environment, on this resource. */
function withLabgrid(resources, suite, ...args) {
  const environment = parse(manualExample("labgrid", "yaml"));
  environment.targets.main.resources = resources;
  const files = { "env.yaml": stringify(environment), "test_a.py": suite };
  return startPytest(files, "--lg-env=env.yaml", ...args);
}

async function exported(parts) {
  const bench = await plugIn(parts);
  const ser2net = await startSer2net(bench.path);
  const resources = { NetworkSerialPort: { host: "127.0.0.1", port: ser2net.port } };
  bench.port = ser2net.url;
  return { bench, ser2net, resources };
}

function expectOffInOrder({ jig, evidence }, afterMs = 100) {
  jig.clock.advance(afterMs * MS);
  expect([jig.wires.live(), brokenChecks(evidence)]).toEqual([[], []]);
}

test("the manual's test passes on a local port", async () => {
  const bench = await plugIn();
  const pytest = withLabgrid({ RawSerialPort: { port: bench.path } }, MANUAL);
  expect(await pytest.ended).toEqual(ends(0, "1 passed"));
  expectOffInOrder(bench);
});

test("the manual's test passes on an exported port", async () => {
  const { bench, resources } = await exported();
  let rises = 0;
  bench.jig.wires.controls.VDD.watch((on) => (rises += on));
  expect(await withLabgrid(resources, MANUAL).ended).toEqual(ends(0, "1 passed"));
  expect(rises).toBe(3);
  expectOffInOrder(bench);
});

test("the driver powers down when it is deactivated, and the jig fixture uses it", async () => {
  const { bench, resources } = await exported({ companion: false });
  const suite = `
import pytest
from labgrid.binding import StateError

def test_driver(target):
    driver = target.get_driver("PowerProtocol")
    driver.on()
    assert driver.get()
    target.deactivate(driver)
    with pytest.raises(StateError):
        driver.on()
    target.activate(driver)
    assert not driver.get()

def test_fixture(jig):
    jig.on()
    assert jig.measure()["VDD"]["volts"] > 3
`;
  const pytest = withLabgrid(resources, suite, "--junitxml=junit.xml");
  expect(await pytest.ended).toEqual(ends(0, "2 passed"));
  expect(readFileSync(join(pytest.cwd, "junit.xml"), "utf8")).toMatch(
    /"panelbench.jig" value="port".*"panelbench.measure1.VDD.volts" value="3\.[23]/,
  );
  expectOffInOrder(bench);
});

test("a panel that pytest names is never ignored for labgrid's", async () => {
  const bench = await plugIn({ companion: false });
  const resources = { RawSerialPort: { port: bench.path } };
  const suite = "def test_a(jig):\n    jig.on()\n";
  expect(await withLabgrid(resources, suite, "--panelbench-panel=B116XW02-V0").ended).toEqual(
    ends(1, "--panelbench-panel is B116XW02-V0, but labgrid's driver has B101EW05-V3"),
  );
  expect(bench.evidence.finish().cycles).toBe(0);
  const run = withLabgrid(resources, "def test_a(jig):\n    jig.run()\n", "--panelbench-out=out");
  expect(await run.ended).toEqual(ends(0, "1 passed"));
  expect(readdirSync(join(run.cwd, "out"))).toHaveLength(1);
});

test("run identifies the panel and passes over rfc2217, with an EDID of every byte", async () => {
  const [{ bench }, out] = [await exported(), scratchFolder()];
  expect(await bench.spawn("run", "--panel", "auto", "--plan", "incoming", "--out", out)).toEqual(
    ends(0, "PASS"),
  );
  expect(readRecord(out)).toMatchObject({ evidence: "recorded-wires", jig: { port: bench.port } });
  const edid = Buffer.from(
    [0, 255, 255, 255, 255, 255, 255, 0, ...Array(248).keys()].map((byte, at) =>
      at === 126 ? 1 : byte,
    ),
  );
  const server = startServer(...PANEL, "--port", bench.port);
  await server.call("serveEdid", { edidHex: edid.toString("hex"), allowBadEdid: true });
  let read;
  void bench.jig.readEdid(400).then((result) => (read = result));
  await server.call("wait", { ms: 1000 });
  expect(Buffer.from(read.bytes)).toEqual(edid.subarray(0, 128));
  expect(JSON.parse((await bench.spawn("jigs", "--json")).output)).toEqual([
    { port: bench.port, busy: true },
  ]);
});

test.each([
  ["is closed", "SIGKILL", "was lost"],
  ["falls silent", "SIGSTOP", "did not answer"],
])(
  "a link that %s ends a run with exit 3, and the panel off in order",
  async (_, signal, cause) => {
    const [{ bench, ser2net }, out] = [await exported(), scratchFolder()];
    bench.whenLit(() => ser2net.child.kill(signal));
    expect(await bench.spawn("run", ...PANEL, "--cycles", "100", "--out", out)).toEqual(
      ends(3, cause),
    );
    expect(readRecord(out).outcome).toBe("error");
    expectOffInOrder(bench, 4000);
  },
);

test("a link that drops under labgrid is a JigError, and the panel goes off in order", async () => {
  const { bench, ser2net, resources } = await exported();
  const suite =
    'def test_a(target):\n    jig = target.get_driver("PanelbenchDriver")\n    jig.on()\n    jig.wait(60_000)\n';
  bench.whenLit(() => ser2net.child.kill("SIGKILL"));
  expect(await withLabgrid(resources, suite).ended).toEqual(
    ends(1, /JigError: the link .* was lost/),
  );
  expectOffInOrder(bench, 4000);
});

test("ser2net's own cause is given for a device that it cannot open", async () => {
  const server = startServer("--port", (await startSer2net(join(scratchFolder(), "none"))).url);
  expect(await server.exited).toBe(3);
  expect(server.messages[0].error.message).toMatch(/cannot be opened: the server says: .*open/i);
});
