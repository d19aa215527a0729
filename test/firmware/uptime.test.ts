import { Packet } from "jacdac-ts";
import { describe, expect, test } from "vitest";
import { JigClient } from "../../core/client/jig-client.js";
import { RebootWatch } from "../../core/client/reboot-watch.js";
import {
  PanelbenchCmd as Cmd,
  PanelbenchFault as Fault,
  SRV_PANELBENCH,
} from "../../core/generated/service.js";
import { withClient } from "../../host/jig/jig.js";
import { parsePlan } from "../../host/plan/parse.js";
import { findProfile } from "../../core/profile/library.js";
import { runPlan } from "../../host/jig/run/run-plan.js";
import { injectFaultNow } from "../../sim/faults.js";
import { MS_PER_DAY } from "../../sim/parts/imperfections.js";
import { VirtualJig } from "../../sim/virtual-jig.js";
import { MS, onBench, whenSignalsFall } from "./bench.js";

const WRAP_MS = 2 ** 32;
const before = (markMs, ms) => ({ uptimeDays: (markMs - ms) / MS_PER_DAY });
const waitUntil = (client, jig, ms) => client.wait(ms - jig.clock.nanos / MS);

describe.each([true, false])("with companion: %s", (companion) => {
  describe.each([2 ** 31, WRAP_MS])("at %d ms", (markMs) => {
    test("a run that crosses it passes on the jig's own evidence, and keeps its lease", async () => {
      const profile = findProfile("B101EW05-V3");
      const jig = await VirtualJig.create(profile, { companion, ...before(markMs, 3200) });
      const record = await runPlan(jig, { profile, cycles: companion ? 2 : 3, evidence: "jig" });
      expect([record.outcome, record.checks.filter(({ breaches }) => breaches > 0)]).toEqual([
        "pass",
        [],
      ]);
      const uptimes = record.events.entries.map(({ uptimeMs }) => (uptimeMs - markMs) | 0);
      expect([uptimes[0] < -1000, uptimes.at(-1) > 1000]).toEqual([true, true]);
    });

    test.each([-4, 0.5, 3, 1000])(
      "a lit panel stays lit, and a short %d ms after it is cut in time",
      async (afterMs) => {
        const options = { companion, parts: before(markMs, 4000), unsafe: true };
        await onBench(options, async ({ client, jig, light, profile, switched }) => {
          await client.setBrightness(90);
          await light();
          switched.length = 0;
          await waitUntil(client, jig, 4000 + afterMs);
          expect(switched).toEqual([]);
          const fall = whenSignalsFall(jig);
          injectFaultNow(jig, profile, "vled-short");
          await client.wait(100);
          expect([fall.signalsMs < 12, (await client.rest()).fault]).toEqual([
            true,
            Fault.VledCollapsed,
          ]);
        });
      },
    );

    test("an idle jig can still be found, and its button works", async () => {
      const profile = findProfile("B101EW05-V3");
      const jig = await VirtualJig.create(profile, { companion, ...before(markMs, 3000) });
      jig.clock.advance(10_000 * MS);
      await jig.drive(JigClient.connect(jig.bus).then((client) => client.loadProfile(profile)));
      for (const pressed of [true, false]) {
        jig.wires.powerButton.set(pressed);
        jig.clock.advance(1000 * MS);
      }
      expect(jig.wires.controls.LED_EN.value).toBe(true);
    });
  });

  test("every gap is kept, wherever in a cycle the wrap comes", async () => {
    await onBench({ companion, parts: { uptimeDays: 1 } }, async ({ client, jig, light }) => {
      const stepMs = companion ? 19 : 7;
      for (let [wraps, aheadMs] = [1, 150]; aheadMs < 1250; wraps++, aheadMs += stepMs) {
        await client.stored();
        jig.controller.setUptime(wraps * WRAP_MS - aheadMs - 2000);
        // The jump looks like a reboot, which is thrown once.
        await client.status().catch(() => {});
        await waitUntil(client, jig, jig.clock.nanos / MS + 2000);
        await light();
        await client.setPower(false);
        await client.settle();
        await client.wait(800);
      }
    });
  });
});

test("a stall across the wrap leaves no fiber asleep", async () => {
  await onBench({ parts: before(WRAP_MS, 4000) }, async ({ client, jig, light }) => {
    await light();
    await waitUntil(client, jig, 3980);
    jig.controller.stall(40);
    await client.wait(5000);
    jig.wires.powerButton.set(true);
    await client.wait(100);
    expect((await client.settle()).state).toBe("off");
  });
});

test("a command is not carried out just before a second wrap, because it might be 49 days old", async () => {
  await onBench({ parts: before(WRAP_MS, 2000) }, async ({ client, jig, switched }) => {
    await waitUntil(client, jig, 3000);
    jig.controller.setUptime(2 * WRAP_MS - 50);
    const [service] = jig.bus.services({ serviceClass: SRV_PANELBENCH });
    await service.sendPacketAsync(Packet.from(Cmd.SetPower, Uint8Array.of(0, 1)));
    await client.wait(3000);
    expect(switched).toEqual([]);
    await service.sendPacketAsync(Packet.from(Cmd.SetPower, Uint8Array.of(0, 1)));
    await client.wait(1000);
    expect(switched).toContain("LED_EN+");
  });
});

test("the guard keeps every gap when the companion's microseconds wrap as it plays", async () => {
  const profile = findProfile("B101EW05-V3");
  for (const hangMs of [3550, 3750, 3950]) {
    const jig = await VirtualJig.create(profile, {
      companion: true,
      ...before(WRAP_MS / 1000, 4000),
    });
    jig.clock.after(hangMs * MS, () => injectFaultNow(jig, profile, "controller-hang"));
    const plan = parsePlan({ steps: [{ power: "on" }, { waitMs: 5000 }] });
    const { checks } = await runPlan(jig, { profile, plan });
    expect([checks.filter(({ breaches }) => breaches > 0), jig.wires.live()]).toEqual([[], []]);
    expect(checks.find(({ name }) => name === "LED_EN low to video off").verdict).toBe("pass");
  }
});

test("a host that has not looked for a month does not take the uptime for a reboot", () => {
  const watch = new RebootWatch();
  const at = (days) => ({
    bootId: 7,
    restarts: 0,
    hostMs: days * MS_PER_DAY,
    uptimeMs: (days * MS_PER_DAY) % WRAP_MS,
  });
  expect([1, 31, 55].map((days) => watch.hasRebooted(at(days)))).toEqual([false, false, false]);
  expect(watch.hasRebooted({ ...at(55.1), uptimeMs: 2000 })).toBe(true);
});

test.each([3, 4, 5, 6, 7])("a jig that is switched on %i ms before the wrap starts", async (ms) => {
  const uptimeDays = (2 ** 32 - ms) / MS_PER_DAY;
  const jig = await VirtualJig.create(findProfile("B101EW05-V3"), { companion: false, uptimeDays });
  expect(await withClient(jig, (client) => client.status())).toMatchObject({ state: "off" });
});
