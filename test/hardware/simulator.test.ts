/** The simulator's switches against ngspice's, at the typical corner and with the same panel on both. */
import { expect, test } from "vitest";
import { railWaveforms } from "../../hardware/spice/rail-bench.js";
import { Waveform } from "../../hardware/spice/waveform.js";
import { usualLoadOf } from "../../core/circuit/ramps.js";
import { findProfile } from "../../core/profile/library.js";
import { VirtualClock } from "../../sim/time/clock.js";
import { BENCH_SUPPLY_OHMS, modelFor } from "../../sim/parts/jig-model.js";
import { JigWires } from "../../sim/parts/jig-wires.js";
import { LoadSwitch, SHORT_OHMS } from "../../sim/parts/load-switch.js";
import { fitPanel } from "../../sim/parts/panel.js";
import { PANELS } from "../profiles.js";
import { describeInNgspice } from "./ngspice.js";

const MS = 1_000_000;
const ENABLE_MS = 1;
const CASES = PANELS.flatMap((id) => [
  [id, "VDD"],
  [id, "VLED"],
]);

function expectAlike(simulated, spice, what) {
  expect(Math.abs(simulated / spice - 1), `${what}: ${simulated} against ${spice}`).toBeLessThan(
    0.15,
  );
}

function waveformOf(samples) {
  return new Waveform(
    samples.map(([ms]) => ms),
    samples.map(([, value]) => value),
  );
}

/** Plays the same events in both. With `isLit`, the backlight draws its power. */
function inBoth(id, rail, { disableMs, endMs, shortMs = undefined, isLit = false }) {
  const profile = findProfile(id);
  const clock = new VirtualClock();
  const wires = new JigWires(clock, true);
  const model = modelFor(profile);
  new LoadSwitch(clock, model[rail], wires.rails[rail], wires.modelChanged);
  fitPanel(clock, profile, model.panel, wires);
  for (const line of ["PWM", "LED_EN"]) wires.outputs[line].set(isLit);
  const { output, supplyAmps } = wires.rails[rail];
  // As in a trace, the rail runs in straight lines between the values that its wire is given.
  const [volts, drawn] = [[[0, 0]], []];
  output.watch((value) => volts.push([clock.nanos / MS, value]));
  clock.after(ENABLE_MS * MS, () => wires.outputs[rail].set(true));
  clock.after(disableMs * MS, () => wires.outputs[rail].set(false));
  if (shortMs !== undefined)
    clock.after(shortMs * MS, () => {
      model[rail].shorted = true;
      wires.modelChanged.announce();
    });
  for (; clock.nanos < endMs * MS; clock.advance(MS / 100))
    drawn.push([clock.nanos / MS, supplyAmps.value]);
  output.announce();

  const { supplyVolts } = model[rail];
  const { microfarads, amps, dropoutVolts } = usualLoadOf(profile, rail, supplyVolts);
  const spice = railWaveforms({
    rail,
    supplyVolts,
    supplyOhms: BENCH_SUPPLY_OHMS,
    panelMicrofarads: microfarads,
    load: { amps: isLit ? model.panel.ledWatts / supplyVolts : amps, dropoutVolts },
    short: shortMs === undefined ? undefined : { atMs: shortMs, ohms: SHORT_OHMS },
    enableMs: ENABLE_MS,
    disableMs,
    endMs,
  });
  return { supplyVolts, both: [{ volts: waveformOf(volts), amps: waveformOf(drawn) }, spice] };
}

describeInNgspice("the simulator is within 15 % of ngspice", () => {
  test.each(CASES)("in the ramps of the %s's %s", (id, rail) => {
    const { supplyVolts, both } = inBoth(id, rail, { disableMs: 15, endMs: 40 });
    const [low, high] = [0.1 * supplyVolts, 0.9 * supplyVolts];
    expectAlike(...both.map(({ volts }) => volts.crossingMs(low, 0) - ENABLE_MS), "delay to 10 %");
    expectAlike(...both.map(({ volts }) => volts.edgeMs(low, high, 0)), "rise");
    expectAlike(...both.map(({ volts }) => volts.edgeMs(high, low, 14)), "fall");
  });

  test.each(CASES)("in the droop of the %s's %s", (id, rail) => {
    const { supplyVolts, both } = inBoth(id, rail, {
      disableMs: 15,
      endMs: 15,
      isLit: rail === "VLED",
    });
    expectAlike(...both.map(({ volts }) => supplyVolts - volts.at(14)), "droop");
  });

  test.each([
    ["VDD", 0],
    ["VDD", 10],
    ["VLED", 0],
    ["VLED", 10],
  ])("in a short of %s at %d ms", (rail, shortMs) => {
    const { supplyVolts, both } = inBoth(PANELS[0], rail, { shortMs, disableMs: 30, endMs: 30 });
    expectAlike(...both.map(({ amps }) => amps.at(25)), "current");
    expectAlike(...both.map(({ volts }) => volts.at(25)), "voltage");
    // The collapse is over within one of the simulator's samples.
    for (const { volts } of both) expect(volts.at(shortMs + 0.1)).toBeLessThan(supplyVolts / 10);
  });

  test("in when a lasting short opens the VLED switch", () => {
    const { both } = inBoth(PANELS[0], "VLED", { shortMs: 10, disableMs: 220, endMs: 220 });
    expectAlike(...both.map(({ amps }) => amps.crossingMs(1, 30) - 10), "time in the limit");
  });
});
