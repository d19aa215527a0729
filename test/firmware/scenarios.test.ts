import fc from "fast-check";
import { expect, test } from "vitest";
import { play } from "../../bench/scenarios/play.js";
import { randomScenario } from "../../bench/scenarios/random-scenario.js";
import { SafetyJudge } from "../../bench/scenarios/safety-judge.js";
import { PanelbenchFault as Fault } from "../../core/generated/service.js";
import { findProfile } from "../../core/profile/library.js";
import { withClient } from "../../host/jig/jig.js";
import { VirtualJig } from "../../sim/virtual-jig.js";

const MS = 1_000_000;

test("no random scenario leaves an unsafe trace (npm run scenarios plays more)", async () => {
  const injected = new Set();
  const property = fc.asyncProperty(randomScenario, async (scenario) => {
    const verdict = await play(scenario);
    for (const fault of verdict.injected) injected.add(fault);
    expect(verdict.unsafe).toEqual([]);
  });
  await fc.assert(property, { seed: 4, numRuns: 120, endOnFailure: true });
  expect(injected.size).toBeGreaterThan(18);
});

test.each([
  ["a hang with no companion", "controller-hang", (jig) => jig.controller.hang(), "stayed on"],
  [
    "a minimum broken after a standstill",
    "long-stall",
    (jig) => jig.wires.outputs.VIDEO.set(false),
    "LED_EN low to video off",
  ],
  [
    "a signal into a dead panel",
    "unplugged",
    (jig) => (jig.controller.stall(12), jig.wires.outputs.VDD.set(false)),
    "an input high",
  ],
  [
    "a slow answer to a short",
    "vdd-short",
    (jig) => jig.controller.stall(30),
    "after VDD collapsed",
  ],
  ["an orderly answer to a short", "vled-short", () => {}, "after VLED collapsed"],
  [
    "rails before signals",
    "vdd-short",
    (jig) => {
      jig.wires.outputs.VDD.set(false);
      jig.clock.advance(MS);
      for (const wire of Object.values(jig.wires.controls)) wire.set(false);
    },
    "before the signals",
  ],
  [
    "VDD switched on again too soon after a short",
    "vdd-short",
    (jig) => {
      jig.wires.outputs.VDD.set(false);
      jig.clock.advance(20 * MS);
      jig.wires.outputs.VDD.set(true);
    },
    "VDD down to VDD at 10 %",
  ],
  [
    "a ROM left on the bus",
    "led-open",
    (jig) => jig.wires.romPower.set(true),
    "ROM was on the bus",
  ],
])("the judge of scenarios finds %s", async (_, fault, sabotage, finding) => {
  const profile = findProfile("B101EW05-V3");
  const jig = await VirtualJig.create(profile, { companion: false });
  const judge = new SafetyJudge(jig, profile);
  await withClient(jig, async (client) => {
    await client.loadProfile(profile);
    await client.setPower(true);
    await client.settle();
    judge.noteInjection(fault);
    sabotage(jig);
    void client.setPower(false).catch(() => {});
    jig.clock.advance(1000 * MS);
  });
  expect(judge.finish().unsafe.join()).toContain(finding);
});

test("a gap from a rail that was cut as it rose does not keep VDD on in the next cycle", async () => {
  const profile = structuredClone(findProfile("B101EW05-V3"));
  const gap = { from: "VLED.rise10", to: "VDD.fall10", minMs: 50 };
  profile.sequence.gaps.push({ ...gap, severity: "limit", confidence: "assumed" });
  const jig = await VirtualJig.create(profile, { companion: false, monitors: false });
  jig.wires.controls.VLED.watch((on) => {
    jig.model.VDD.shorted ||= on;
    jig.wires.modelChanged.announce();
  });
  jig.model.VLED.riseMs = 30;
  await withClient(jig, async (client) => {
    await client.loadProfile(profile);
    for (const fault of [Fault.VddCollapsed, Fault.VddDidNotRise]) {
      await client.clearFault();
      await client.setPower(true);
      await client.wait(3000);
      expect([(await client.status()).fault, jig.wires.live()]).toEqual([fault, []]);
    }
  });
});

test("a fault excuses nothing that came before it", async () => {
  const profile = findProfile("B101EW05-V3");
  const jig = await VirtualJig.create(profile, { companion: false });
  const judge = new SafetyJudge(jig, profile);
  jig.clock.advance(100 * MS);
  for (const high of [true, false]) {
    jig.wires.outputs.DCR_EN.set(high);
    jig.clock.advance(500 * MS);
  }
  judge.noteInjection("vdd-short");
  expect(judge.finish().unsafe.join()).toContain("an input high while VDD is off");
});
