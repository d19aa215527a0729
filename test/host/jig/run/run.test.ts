import { describe, expect, test } from "vitest";
import { findProfile } from "../../../../core/profile/library.js";
import { runPlan } from "../../../../host/jig/run/run-plan.js";
import { VirtualJig } from "../../../../sim/virtual-jig.js";
import { PANELS } from "../../../profiles.js";

async function run(panel, { companion = false, shape = () => {}, ...options } = {}) {
  const profile = findProfile(panel);
  const jig = await VirtualJig.create(profile, { companion });
  shape(jig);
  const record = await runPlan(jig, { profile, cycles: 1, ddcKhz: 100, ...options });
  return {
    record,
    linesHigh: Object.keys(jig.wires.controls).filter((line) => jig.wires.controls[line].value),
  };
}

describe.each([true, false])("with companion: %s", (companion) => {
  test.each(PANELS)(
    "%s keeps every limit and caution over ten cycles, within 3 ms a step",
    async (panel) => {
      const { record } = await run(panel, { companion, cycles: 10 });
      expect(record).toMatchObject({
        outcome: "pass",
        cycles: { completed: 10 },
        jig: { companion },
      });
      const others = record.checks.filter(({ verdict }) => verdict !== "pass");
      expect(others.map(({ name, verdict }) => `${name.slice(0, 4)}${verdict}`)).toEqual(
        companion ? [] : ["EDIDnot-measured", "EDIDnot-measured", "DDC not-measured"],
      );
      for (const check of record.checks.filter(({ gap }) => gap))
        expect(check.measured.count).toBe(10);
      expect(record.stepExcessMs.count).toBe(49);
      expect(record.stepExcessMs.mean).toBeLessThanOrEqual(3);
      expect(record.stretchedPwmPeriods > 0).toBe(!companion);
    },
  );
});

test("a switch that ramps too slowly fails the run, in the cycle in which it does", async () => {
  const shape = (jig) => {
    let rises = 0;
    jig.wires.controls.VDD.watch((on) => on && ++rises === 3 && (jig.model.VDD.riseMs = 12));
  };
  const { record } = await run("B116XW02-V0", { shape, cycles: 4 });
  expect(record).toMatchObject({ outcome: "fail", cause: "broken: VDD at 10 % to VDD up" });
  expect(record.checks[0]).toMatchObject({
    breaches: 2,
    firstBreach: { cycle: 3, value: expect.closeTo(12, 1) },
  });
});

test("a controller that stalls through a maximum fails the run", async () => {
  const shape = (jig) => jig.wires.controls.VDD.watch(() => jig.controller.stall(60));
  expect((await run("B116XW02-V0", { shape })).record.cause).toBe("broken: VDD up to video on");
});

test("a fault of the panel ends the run as a failure, with the panel off", async () => {
  const shape = (jig) => (jig.model.panel.hpdDelayMs = Infinity);
  const { record, linesHigh } = await run("B131HW02-V0", { shape, cycles: 3 });
  expect(record).toMatchObject({
    outcome: "fail",
    cause: expect.stringContaining("HPD"),
    cycles: { completed: 0 },
  });
  expect(linesHigh).toEqual([]);
});

test("a jig that stops answering ends the run as an error", async () => {
  const shape = (jig) => jig.wires.controls.VIDEO.watch(() => jig.controller.block());
  expect((await run("B116XW02-V0", { shape })).record).toMatchObject({
    outcome: "error",
    cause: expect.stringContaining("did not answer"),
  });
});

test("an interrupted run is aborted, with the panel off", async () => {
  const interruption = new AbortController();
  const shape = (jig) => jig.wires.controls.LED_EN.watch(() => interruption.abort());
  const { record, linesHigh } = await run("B116XW02-V0", {
    shape,
    cycles: 9,
    signal: interruption.signal,
  });
  expect(record.outcome).toBe("aborted");
  expect(linesHigh).toEqual([]);
});

test.each([
  ["the jig hangs", (jig) => jig.controller.hang(), "error", "may still be powered"],
  ["VDD does not fall", (jig) => (jig.model.VDD.fallMs = 1e9), "fail", "switch the supplies off"],
])("an interruption does not hide that %s on the way down", async (_, spoil, outcome, cause) => {
  const interruption = new AbortController();
  const shape = (jig) =>
    jig.wires.controls.LED_EN.watch((on) => (on ? interruption.abort() : spoil(jig)));
  const { record } = await run("B116XW02-V0", { shape, signal: interruption.signal });
  expect(record).toMatchObject({ outcome, cause: expect.stringContaining(cause) });
});

test("an interruption powers down at once, not at the end of the cycle", async () => {
  const interruption = new AbortController();
  const shape = (jig) => jig.wires.controls.VIDEO.watch(() => interruption.abort());
  const { record } = await run("B116XW02-V0", { shape, signal: interruption.signal });
  expect(record.outcome).toBe("aborted");
  expect(record.events.entries.map(({ text }) => text)).not.toContain("VLED on");
});
