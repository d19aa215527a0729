/** Many plans on one jig, and what a run does about a fault from before. */
import { describe, expect, test } from "vitest";
import { findPlan, runPlan, VirtualJig, withClient, wireEvidence } from "../../../../host/index.js";
import { findProfile } from "../../../../core/profile/library.js";
import { htmlOf } from "../../../../host/report/html.js";
import { PANELS } from "../../../profiles.js";
import { brokenChecks, openSession, profile, sessionOnPort } from "./sessions.js";

const offTimeOf = ({ checks }) =>
  checks.find(({ gap }) => gap?.from === "VDD.fall10" && gap.to === "VDD.rise10");

describe.each(["wires", "jig"])("judged by the %s", (evidence) => {
  test.each(PANELS.map(findProfile))(
    "a second and a third plan pass on the $id",
    async (profile) => {
      const jig = await VirtualJig.create(profile, { companion: evidence === "wires" });
      const options = { profile, evidence, allowUnchecked: true };
      const records = [];
      for (let count = 0; count < 3; count++) records.push(await runPlan(jig, options));
      const verdicts = records.map(({ checks }) => checks.map(({ verdict }) => verdict));
      expect(records.map(({ outcome, cause }) => cause ?? outcome)).toEqual(Array(3).fill("pass"));
      expect(verdicts).toEqual(Array(3).fill(verdicts[0]));
      expect(offTimeOf(records[2])).toMatchObject({ verdict: "pass", measured: { count: 1 } });
    },
  );
});

test("a later plan is judged by its own wires: it can fail, and the one after it pass", async () => {
  const jig = await VirtualJig.create(profile, { companion: false });
  const { riseMs } = jig.model.VDD;
  const outcomes = [];
  for (const ms of [riseMs, 25, riseMs]) {
    jig.model.VDD.riseMs = ms;
    outcomes.push((await runPlan(jig, { profile })).cause);
  }
  expect(outcomes).toEqual([undefined, "broken: VDD at 10 % to VDD up", undefined]);
});

test("evidence that is attached to a used jig does not make up an off time", async () => {
  const jig = await VirtualJig.create(profile, { companion: false });
  await runPlan(jig, { profile });
  const evidence = wireEvidence(jig, profile);
  await withClient(jig, (client) => client.setPower(true).then(() => client.settle()));
  expect(offTimeOf(evidence.finish()).verdict).toBe("not-measured");
});

test("a plan starts from a lit and dimmed panel with its usual settings, and none of the past", async () => {
  const { session } = await openSession();
  const all = wireEvidence(session.jig, profile);
  await session.on({ percent: 10, frequencyHz: 400, dcr: true });
  await session.serveEdid({ badChecksum: true });
  const record = await session.run({ plan: "incoming" });
  const fresh = await runPlan(await VirtualJig.create(profile, { companion: true }), {
    profile,
    plan: findPlan("incoming"),
  });
  expect(record.outcome, record.cause).toBe("pass");
  const power = ({ checks }) => checks.find(({ name }) => name === "backlight power").measured.max;
  expect(power(record)).toBeCloseTo(power(fresh), 1);
  expect(record.events.entries.filter(({ text }) => text === "VDD on")).toHaveLength(1);
  expect(record.ddc.reads).toHaveLength(fresh.ddc.reads.length);
  expect(brokenChecks(all)).toEqual([]);
});

test("a run clears a lost host by itself, and its record and page say so", async () => {
  const { jig, session, open } = await sessionOnPort();
  await session.on();
  await session.release();
  jig.clock.advance(5e9);
  expect(jig.wires.live()).toEqual([]);
  const next = open();
  expect((await next.status()).fault).toBe("HostLost");
  const record = await next.run();
  expect(record).toMatchObject({ outcome: "pass", clearedFault: { fault: "HostLost" } });
  expect(record.fault).toBeUndefined();
  expect(htmlOf(record)).toContain("A fault from before this run was cleared: the host was lost");
  expect((await next.run()).clearedFault).toBeUndefined();
});

test("any other fault stops a run, until clearFault is given; one that is still there comes back", async () => {
  const { session } = await openSession({ companion: false, fault: "vdd-overvolt" });
  expect(await session.run()).toMatchObject({ outcome: "fail", fault: { fault: "VddSupply" } });
  expect(await session.run()).toMatchObject({
    outcome: "error",
    cause: expect.stringContaining("latched before this run"),
  });
  expect(await session.run({ clearFault: true })).toMatchObject({
    outcome: "fail",
    clearedFault: { count: 1 },
    fault: { count: 2 },
  });
  await session.removeFault();
  expect((await session.run({ clearFault: true })).outcome).toBe("pass");
});

test.each(["host-lost", "controller-reset", "controller-crash"])(
  "the brief fault %s spoils one run, and not the next",
  async (fault) => {
    const { session } = await openSession({ fault });
    expect(await session.run()).toMatchObject({ outcome: "error", jig: { simulatedFault: fault } });
    const next = await session.run({ clearFault: fault !== "host-lost" });
    expect([next.outcome, next.cause, next.jig.simulatedFault]).toEqual([
      "pass",
      undefined,
      undefined,
    ]);
  },
);

test("a reboot that was seen before a run is not blamed on that run", async () => {
  const { session } = await openSession({ fault: "controller-reset" });
  await expect(session.on().then(() => session.wait({ ms: 100 }))).rejects.toThrow(/reboot|reset/);
  expect((await session.run({ clearFault: true })).cause).toBeUndefined();
});
