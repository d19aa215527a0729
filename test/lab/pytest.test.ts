/** The real pytest. What it does to a panel is judged from the wires. */
import { resolve } from "node:path";
import { expect, test } from "vitest";
import { ends, MS, plugIn, profile } from "../host/jig/transport/pseudo-port.js";
import { manualExample } from "../manual/markdown.js";
import { brokenChecks } from "../host/jig/session/sessions.js";
import { startPytest } from "./tools.js";

const MANUAL = { "test_first.py": manualExample("pytest", "python") };
const onPort = ({ path }) => [`--panelbench-port=${path}`, `--panelbench-panel=${profile.id}`];
const whenOff = ({ jig }) =>
  new Promise((resolve) => jig.wires.controls.VDD.watch((on) => on || resolve()));

function expectOffInOrder({ jig, evidence }) {
  jig.clock.advance(100 * MS);
  expect([jig.wires.live(), brokenChecks(evidence)]).toEqual([[], []]);
}

test("the package's own tests pass", async () => {
  const { status, output } = await startPytest({}, resolve("python/tests")).ended;
  expect(status, output).toBe(0);
  expect(output).not.toMatch(/skipped|warning/);
});

test("the manual's test passes on the simulator, and on a serial port", async () => {
  expect(await startPytest(MANUAL).ended).toEqual(ends(0, /jig: the simulator[^]* 1 passed/));
  const bench = await plugIn();
  expect(await startPytest(MANUAL, `--panelbench-port=${bench.path}`).ended).toEqual(
    ends(0, "1 passed"),
  );
  expect(bench.jig.wires.pwm.value).toBe(false);
  expectOffInOrder(bench);
});

test("each test starts and ends with the panel off, although it was left on, and a test fails", async () => {
  const bench = await plugIn({ companion: false });
  await bench.spawn("on", "--panel", profile.id);
  const suite = `
def test_fails(jig):
    assert jig.status()["state"] == "off"
    jig.on(percent=10)
    raise RuntimeError("on purpose")

def test_next(jig):
    assert jig.status()["state"] == "off"
    assert jig.on()["pwm"]["dutyPercent"] > 99
`;
  bench.isFound = false;
  expect(await startPytest({ "test_a.py": suite }, ...onPort(bench)).ended).toEqual(
    ends(1, /RuntimeError: on purpose[^]*1 failed, 1 passed/),
  );
  expectOffInOrder(bench);
});

test.each(["SIGKILL", "SIGTERM", "SIGINT"])(
  "%s to pytest's whole process group powers down in order, and latches nothing",
  async (signal) => {
    const bench = await plugIn();
    const suite = "def test_long(jig):\n    jig.on()\n    jig.wait(3_600_000)\n";
    const pytest = startPytest({ "test_a.py": suite }, ...onPort(bench));
    bench.whenLit(() => pytest.signalGroup(signal));
    await Promise.all([whenOff(bench), pytest.ended]);
    // The server may outlive pytest by the rest of the power-down.
    while (JSON.parse((await bench.spawn("jigs", "--json")).output)[0].busy);
    expect(await bench.status()).toMatchObject({ state: "off", fault: "None" });
    expectOffInOrder(bench);
  },
);

test("a pulled cable fails that test and the next, and never turns into the simulator", async () => {
  const bench = await plugIn({ companion: false });
  const suite = ["a", "b"].map(
    (name) => `def test_${name}(jig):\n    jig.on()\n    jig.wait(5000)\n`,
  );
  bench.whenLit(() => bench.unplug());
  const { status, output } = await startPytest({ "test_a.py": suite.join("") }, ...onPort(bench))
    .ended;
  expect([status, output]).toEqual([1, expect.stringMatching(/was lost[^]*1 failed, 2 errors/)]);
});
