/** The bench on a jig that it takes for real, so that it sees no wire. Time is still virtual. */
import { expect, onTestFinished, test } from "vitest";
import { withClient } from "../../../host/jig/jig.js";
import { findPlan } from "../../../host/plan/library.js";
import { builtInProfiles } from "../../../core/profile/library.js";
import { answerRequest } from "../../../host/ui/answer-request.js";
import { JigConnection } from "../../../host/ui/jig-connection.js";
import { PageBackend } from "../../../host/ui/page-backend.js";
import { PlanRuns } from "../../../host/ui/plan-runs.js";
import { ProfileCatalog } from "../../../host/ui/profile-catalog.js";
import { Viewer } from "../../../host/ui/view.js";
import { VirtualJig } from "../../../sim/virtual-jig.js";
import { laneOf, spanIn, textOf } from "./page-client.js";

const ON = { do: "on", panel: 0, allowUnchecked: false };
const RUN = { ...ON, do: "run", plan: 0 };
const OFF = { do: "off" };

async function onPort({ companion = true, before = async () => {} } = {}) {
  const catalog = new ProfileCatalog(builtInProfiles());
  const [choice] = catalog.entries;
  const jig = await VirtualJig.create(choice.profile, { companion });
  await withClient(jig, (client) => before(client, choice.profile));
  const port = {
    ...{ kind: "port", path: "port", lost: new AbortController().signal, bus: jig.bus },
    ...{ runtimeLog: "", drive: (task) => jig.drive(task), close: async () => {} },
  };
  const connection = new JigConnection(
    true,
    async () => port,
    choice,
    () => undefined,
  );
  const backend = new PageBackend(
    connection,
    catalog,
    [findPlan("smoke")],
    new PlanRuns(),
    undefined,
    [],
  );
  connection.isWatched = true;
  await connection.open();
  // Some tests leave a jig that cannot be powered down.
  onTestFinished(() => backend.close().catch(() => {}));
  const viewer = new Viewer(backend);
  const wait = (ms) => jig.drive(jig.bus.delay(ms));
  const cycle = async () => {
    for (const command of [ON, OFF]) await backend.act(command).then(() => wait(1500));
  };
  const planEnd = async () => {
    while (backend.runs.running) await wait(5);
  };
  const window = (span, cursorsNs = []) =>
    answerRequest(backend, { ask: "window", of: "jig", span, columns: 2000, cursorsNs });
  return {
    jig,
    backend,
    viewer,
    window,
    wait,
    cycle,
    planEnd,
    text: (region) => textOf(viewer.view(), region),
  };
}

/** Of the companion's ADC, the same in every run. */
test.each([ON, RUN])("off calls off a $do that has begun, and VDD never rises", async (command) => {
  const { jig, backend, wait, planEnd } = await onPort();
  let rises = 0;
  jig.wires.controls.VDD.watch(() => rises++);
  for (const afterMs of [0, 5, 20]) {
    await backend.act({ do: "choose", panel: 0 });
    if (afterMs > 0) await wait(2000);
    const asked = backend.act(command);
    await wait(afterMs);
    await Promise.all([asked, backend.act(OFF)]);
    await planEnd();
    await wait(1000);
  }
  expect(rises).toBe(0);
  expect(backend.runs.ended.filter(({ record }) => record.outcome !== "aborted")).toEqual([]);
});

test("closing before the jig has been heard still powers down a panel that was left on", async () => {
  const before = async (client, profile) => {
    await client.loadProfile(profile);
    await client.setPower(true);
    await client.settle();
  };
  const { jig, backend } = await onPort({ companion: false, before });
  await backend.close();
  expect(jig.wires.controls.VDD.value).toBe(false);
});

test("a rail that does not fall is shown as up, and closing says so", async () => {
  const { jig, backend, wait, cycle, text } = await onPort({ companion: false });
  jig.model.VDD.fallMs = 1e6;
  await cycle();
  await wait(2000);
  expect([text("state"), text("lamps"), text("meters")]).toEqual([
    "VDD did not fall",
    expect.stringMatching(/^VDD on VIDEO off/),
    expect.stringMatching(/^VDD stuck up/),
  ]);
  await expect(backend.close()).rejects.toThrow("switch the supplies off");
});

test("a jig that falls silent is no longer shown as it was", async () => {
  const { jig, wait, text } = await onPort({ companion: false });
  await wait(500);
  expect(text("state")).toBe("Off");
  jig.hostIsConnected = false;
  await wait(1400);
  expect([text("state"), text("lamps")]).toEqual([
    "No answer",
    expect.stringMatching(/^VDD unknown/),
  ]);
});

test.each([0, 60, 100, 140])(
  "a plan's pass never stands for a cycle begun %i ms after it",
  async (afterMs) => {
    const { jig, backend, wait, cycle, planEnd, text } = await onPort();
    await backend.act(RUN);
    await planEnd();
    expect(text("verdicts")).toContain("Cycle 1: 20 passed");
    await wait(afterMs);
    jig.model.VDD.riseMs = 25;
    await cycle();
    expect(text("verdicts")).toMatch(/^$|1 failed/);
    await cycle();
    expect(text("verdicts")).toContain("1 failed");
  },
);

test("a companion that resets costs the diagram, and never the contact", async () => {
  const { jig, backend, wait, cycle, text } = await onPort();
  await cycle();
  jig.companion.reset();
  for (let count = 0; count < 30; count++)
    await wait(100).then(() => expect(text("state")).toBe("Off"));
  expect([text("latched"), text("verdicts")]).toEqual([
    expect.stringContaining("companion reset"),
    "",
  ]);
  await backend.act({ do: "clear-fault" });
  await cycle();
  expect(text("verdicts")).toMatch(/^Cycle 1: 17 passed/);
});

test("a little noise changes no verdict", async () => {
  const { jig, wait, cycle, text } = await onPort();
  jig.companion.parts.adc.noise = 6;
  await wait(1500);
  await cycle();
  await cycle();
  expect(text("verdicts")).toBe(
    "Cycle 2: 18 passed, 2 not measured by the companion's recording of the wires",
  );
});

test("noise past what the recorder tolerates does not hold up the state, and the event log takes over", async () => {
  const { jig, backend, wait, cycle, text } = await onPort();
  await wait(1500);
  jig.companion.parts.adc.noise = 30;
  await wait(1500);
  await backend.act(ON);
  await wait(1200);
  expect(text("state")).toBe("Lit");
  await backend.act(OFF);
  while (!text("notice")) await wait(100);
  expect(text("notice")).toContain("ADC has too much noise");
  await wait(500);
  await cycle();
  expect(text("verdicts")).toMatch(
    /^Cycle \d: \d+ passed, \d not measured by the firmware's own event log/,
  );
});

test.each([
  ["recording", true, "VDD"],
  ["event log", false, "VDD_EN"],
])(
  "the waveforms of its %s lie on one axis, by hand and in a plan",
  async (source, companion, rail) => {
    const { jig, backend, viewer, window, wait, planEnd } = await onPort({ companion });
    const expectGapAtItsEdges = async () => {
      const [videoNs, enableNs] = spanIn(viewer.view(), "gaps", "video on to LED_EN high</button>");
      const cycle = await window("cycle");
      const riseOf = (name) => laneOf(cycle, name).columns.find(({ last }) => last === 1).edgeNs;
      expect([riseOf("VIDEO"), riseOf("LED_EN")]).toEqual([videoNs, enableNs]);
      return enableNs;
    };
    await wait(1500);
    await backend.act(ON);
    await wait(1500);
    const litNs = jig.clock.nanos;
    if (companion) await jig.drive(jig.readEdid(100));
    await wait(700);
    let offNs;
    jig.wires.controls.LED_EN.watch(() => (offNs ??= jig.clock.nanos));
    await backend.act(OFF).then(() => wait(1500));
    const firstNs = await expectGapAtItsEdges();

    const all = await window("all", [firstNs - 1e9, firstNs + 5e8]);
    expect(all.notes.join()).toContain(source);
    expect(laneOf(all, rail).atCursors[1]).toBeCloseTo(companion ? 3.3 : 1, 0.5);
    expect(laneOf(all, "VLED current").atCursors).toEqual([null, expect.closeTo(0.18, 1)]);
    expect(laneOf(all, "PWM")).toBeUndefined();
    const { transfers } = await window({ fromNs: firstNs, toNs: firstNs + 2e9 });
    const fallNs = laneOf(await window("cycle"), "LED_EN").columns.at(-1).edgeNs;
    expect(transfers && (fallNs - transfers[0].fromNs) / 1e6).toEqual(
      companion ? expect.closeTo((offNs - litNs) / 1e6, -0.5) : undefined,
    );

    await backend.act(RUN);
    await planEnd();
    await wait(500);
    expect(await expectGapAtItsEdges()).toBeGreaterThan(fallNs);
  },
);
