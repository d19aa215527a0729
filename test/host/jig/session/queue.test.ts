/** Calls that are made at the same time. */
import { expect, test } from "vitest";
import {
  findProfile,
  InputError,
  VirtualJig,
  wireEvidence,
  withClient,
} from "../../../../host/index.js";
import { edidOfBlocks } from "../../../edids.js";
import { brokenChecks, openSession, profile } from "./sessions.js";

const times = (count, call) => Promise.all(Array.from({ length: count }, (_, at) => call(at)));

test("a client answers 300 calls at once, and keeps its lease meanwhile", async () => {
  const jig = await VirtualJig.create(profile, { companion: true });
  await withClient(jig, async (client) => {
    await client.loadProfile(profile);
    await client.setPower(true, { leased: true });
    await client.settle();
    const kinds = [
      () => client.status(),
      () => client.readDraw(),
      () => client.readDdcLog(),
      (at) => client.setBrightness(at / 4, { scale: "linear" }),
    ];
    await times(300, (at) => kinds[at % 4](at));
    const { state, pwm } = await client.settle();
    const { min, max } = profile.backlight.dutyPercent;
    expect([state, pwm.dutyPercent]).toEqual([
      "lit",
      expect.closeTo(min + 0.7475 * (max - min), 1),
    ]);
  });
});

test("uploads do not mix, and power never overtakes the profile that was sent before it", async () => {
  const other = findProfile("B116XW02-V0");
  const jig = await VirtualJig.create(other, { companion: true });
  const edid = edidOfBlocks(4);
  await withClient(jig, async (client) => {
    await client.loadProfile(profile);
    await Promise.all([
      client.serveEdid(edid),
      client.loadProfile(other),
      client.serveEdid(edid),
      client.setDdc(true),
      client.setPower(true),
    ]);
    expect(await client.settle()).toMatchObject({ state: "lit", profileId: other.id });
    expect(Buffer.from((await jig.readEdid(400)).bytes)).toEqual(Buffer.from(edid));
  });
});

test("a silent jig fails all that wait after one time-out, and is asked afresh later", async () => {
  const jig = await VirtualJig.create(profile, { companion: false });
  await withClient(jig, async (client) => {
    jig.hostIsConnected = false;
    const startMs = jig.bus.timestamp;
    const errors = await times(40, (at) =>
      (at % 2 ? client.status() : client.setDcr(false)).catch(({ message }) => message),
    );
    expect(errors).toEqual(Array(40).fill(expect.stringContaining("did not answer")));
    expect(jig.bus.timestamp - startMs).toBeCloseTo(2250, 0);
    jig.hostIsConnected = true;
    expect((await client.status()).state).toBe("off");
  });
});

test("a session answers 40 calls in their order, each once the jig has finished", async () => {
  const { session } = await openSession();
  const [lit, duties] = await Promise.all([
    session.on(),
    times(40, (at) => session.dim({ percent: 10 + at, scale: "duty" })),
  ]);
  expect(lit.state).toBe("lit");
  expect(duties.map(({ pwm }) => Math.round(pwm.dutyPercent))).toEqual(
    Array.from({ length: 40 }, (_, at) => 10 + at),
  );
});

test.each([
  ["wait", { ms: 86_400_000 }],
  ["dim", { percent: 1, fadeMs: 60_000 }],
  ["measure", undefined],
])(
  "off ends %s, calls off a later on, and leaves other calls to be answered",
  async (name, params) => {
    const { session } = await openSession();
    const { clock, wires } = session.jig;
    const evidence = wireEvidence(session.jig, profile);
    await session.on();
    const order = [];
    const noted = (label, call) =>
      call.then(
        (result) => order.push(`${label}: ${result.state}`),
        (error) => order.push(`${label}: ${error instanceof InputError && error.message}`),
      );
    const calls = [
      noted("first", session[name](params)),
      noted("on", session.on()),
      noted("status", session.status()),
    ];
    const askedNs = await new Promise((resolve) => clock.after(200e6, () => resolve(clock.nanos)));
    await Promise.all([...calls, noted("off", session.off())]);
    const calledOff = "the call was called off, because the panel is to go off";
    expect(order).toEqual([`first: ${calledOff}`, "off: off", `on: ${calledOff}`, "status: off"]);
    expect(clock.nanos - askedNs).toBeLessThan(1e9);
    await session.close();
    expect([wires.live(), evidence.finish().cycles]).toEqual([[], 1]);
    expect(brokenChecks(evidence)).toEqual([]);
  },
);

test("off ends a run, whose record is then no pass; an on after the off is carried out", async () => {
  const { session } = await openSession({ companion: false });
  let calls;
  const record = await session.run({
    cycles: 1000,
    onCycleDone: () => (calls ??= Promise.all([session.off(), session.on()])),
  });
  expect(record).toMatchObject({ outcome: "aborted", cycles: { completed: 1 } });
  expect((await calls).map(({ state }) => state)).toEqual(["off", "lit"]);
});

test("closing calls off what would power the panel, answers the rest, and then takes no call", async () => {
  const { session } = await openSession({ companion: false });
  let rises = 0;
  session.jig.wires.controls.VDD.watch(() => rises++);
  const calls = [session.status(), session.on(), session.run(), session.faults(), session.close()];
  const [status, on, run, faults] = await Promise.allSettled(calls);
  expect([status.value.state, on.status, run.value.outcome, faults.value, rises]).toEqual([
    "off",
    "rejected",
    "aborted",
    [],
    0,
  ]);
  await expect(session.status()).rejects.toThrow("has been closed");
});

test("an on that its caller aborts leaves the panel off", async () => {
  const { session } = await openSession({ companion: false });
  const abortion = new AbortController();
  session.jig.wires.controls.VDD.watch(() => abortion.abort());
  await expect(session.on({ signal: abortion.signal })).rejects.toThrow("called off");
  expect((await session.wait({ ms: 1000 })).state).toBe("off");
});

test("closing powers down before it answers the calls that wait", async () => {
  const { session } = await openSession({ companion: false });
  await session.on();
  const [statuses] = await Promise.all([times(100, () => session.status()), session.close()]);
  expect(statuses.findLastIndex(({ state }) => state === "lit")).toBeLessThan(2);
});
