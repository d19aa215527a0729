import { describe, expect, test } from "vitest";
import { withClient } from "../../host/jig/jig.js";
import { runPlan } from "../../host/jig/run/run-plan.js";
import { injectFaultNow } from "../../sim/faults.js";
import { MS_PER_DAY } from "../../sim/parts/imperfections.js";
import { whenSignalsFall } from "../firmware/bench.js";
import { canRehearse, emulate, MS, NEEDS } from "./rehearsal.js";

const PANEL = "B101EW05-V7";
const WRAP_MS = 2 ** 32;
const before = (markMs, ms) => ({ uptimeDays: (markMs - ms) / MS_PER_DAY });

describe.runIf(canRehearse)(`a long uptime on the emulated chip (${NEEDS})`, () => {
  describe.each([2 ** 31, WRAP_MS])("at %d ms", (markMs) => {
    test.each([true, false])("a run that crosses it passes (companion: %s)", async (companion) => {
      const { jig, profile, broken } = await emulate(PANEL, { companion, ...before(markMs, 4500) });
      const record = await runPlan(jig, { profile, cycles: 2, evidence: "jig" });
      expect([record.outcome, record.cause, broken()]).toEqual(["pass", undefined, []]);
      const uptimes = record.events.entries.map(({ uptimeMs }) => (uptimeMs - markMs) | 0);
      expect([uptimes[0] < -1000, uptimes.at(-1) > 500]).toEqual([true, true]);
    });

    test.each([-6, 1, 500])(
      "a bare controller stays lit, and cuts a short %d ms after it",
      async (afterMs) => {
        const { jig, profile } = await emulate(PANEL, before(markMs, 4500));
        await withClient(jig, async (client) => {
          await client.loadProfile(profile);
          await client.setBrightness(90);
          await client.setPower(true);
          await client.settle();
          await client.wait(markMs + afterMs - jig.controller.runtimeClock.ms);
          expect(jig.wires.controls.LED_EN.value).toBe(true);
          const fall = whenSignalsFall(jig);
          injectFaultNow(jig, profile, "vled-short");
          await client.wait(50);
          await expect(client.settle()).rejects.toThrow("VLED collapsed");
          expect([fall.signalsMs < 25, jig.wires.live()]).toEqual([true, []]);
        });
      },
    );

    test("an idle jig can still be found", async () => {
      const { jig } = await emulate(PANEL, before(markMs, 2500));
      jig.clock.advance(4000 * MS);
      const { uptimeMs } = await withClient(jig, (client) => client.status());
      expect((uptimeMs - markMs) | 0).toBeGreaterThan(1400);
    });
  });

  test("a fade and a polling host go on through wrap after wrap, each at another phase", async () => {
    const { jig, profile, broken } = await emulate(PANEL, { uptimeDays: 1 });
    await withClient(jig, async (client) => {
      await client.loadProfile(profile);
      const { runtimeClock } = jig.controller;
      for (let wraps = 1; wraps <= 8; wraps++) {
        await client.stored();
        // The jump would cut the off time short.
        await client.wait(500);
        runtimeClock.ms = wraps * WRAP_MS - 1500 - 5 * wraps;
        // The jump looks like a reboot, which is thrown once.
        await client.status().catch(() => {});
        await client.setPower(true);
        await client.settle();
        await client.wait(wraps * WRAP_MS - 300 - runtimeClock.ms);
        await client.setBrightness(wraps & 1 ? 20 : 80, { fadeMs: 600 });
        while ((await client.status()).state === "dimming");
        expect([(await client.settle()).state, runtimeClock.ms > wraps * WRAP_MS]).toEqual([
          "lit",
          true,
        ]);
        await client.setPower(false);
        await client.settle();
      }
      await client.wait(50);
    });
    expect(broken()).toEqual([]);
  });
});
