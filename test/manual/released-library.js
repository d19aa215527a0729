// @ts-check
// The example of the first release, for Node's own runner. Programs like it must keep working.
// They use the simulator, unless JIG_PORT names a real jig.
import assert from "node:assert/strict";
import { test } from "node:test";
import {
  closeJig,
  findPlan,
  findProfile,
  openJig,
  PanelError,
  runPlan,
  strike,
  VirtualJig,
  wireEvidence,
  withClient,
} from "panelbench";

const profile = findProfile(process.env.PANEL || "B101EW05-V3");
const port = process.env.JIG_PORT || undefined;

test("the panel passes incoming inspection", async (t) => {
  const jig = await openJig({ port }, profile);
  t.after(() => closeJig(jig));
  const record = await runPlan(jig, { profile, plan: findPlan("incoming") });
  assert.equal(record.outcome, "pass", record.cause);
});

test("the backlight draws less when it is dimmed", async (t) => {
  const jig = await openJig({ port }, profile);
  t.after(() => closeJig(jig));
  await withClient(jig, async (client) => {
    /** @param {number} percent */
    async function ampsAt(percent) {
      await client.setBrightness(percent);
      await client.settle();
      await client.wait(300);
      return (await client.readDraw()).VLED?.amps ?? NaN;
    }
    await client.loadProfile(profile);
    try {
      // With a lease, the jig powers down by itself if this process dies.
      await client.setPower(true, { leased: true });
      assert.ok((await ampsAt(20)) < 0.5 * (await ampsAt(100)));
    } finally {
      await client.setPower(false);
      await client.rest();
    }
  });
});

test("an open LED string is powered down in order, by the simulated wires", async () => {
  const jig = await VirtualJig.create(profile, { companion: true });
  const wires = wireEvidence(jig, profile);
  await withClient(jig, async (client) => {
    await client.loadProfile(profile);
    await client.setPower(true);
    await client.settle();
    strike(jig, profile, "led-open");
    await client.wait(1000);
    await assert.rejects(client.settle(), PanelError);
  });
  const { checks } = wires.finish();
  assert.deepEqual(
    checks.filter(({ verdict }) => verdict === "fail"),
    [],
  );
  assert.deepEqual(jig.wires.live(), []);
});
