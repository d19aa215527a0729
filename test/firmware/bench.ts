import { expect } from "vitest";
import { JigClient } from "../../core/client/jig-client.js";
import { findProfile } from "../../core/profile/library.js";
import { wireEvidence } from "../../host/jig/run/evidence.js";
import { VirtualJig } from "../../sim/virtual-jig.js";

export const MS = 1_000_000;

/**
 * Runs `script` against the compiled firmware, then switches off and has the checker judge the
 * wires. Unless `unsafe` is set, every limit and caution must have been kept.
 */
export async function onBench(options, script) {
  const { panel = "B101EW05-V3", companion = false, load = true, unsafe = false } = options;
  const { flash, companionFlash, monitors, isolator } = options;
  const profile = typeof panel === "string" ? findProfile(panel) : panel;
  const jig = await VirtualJig.create(profile, {
    companion,
    flash,
    companionFlash,
    monitors,
    isolator,
    ...options.parts,
  });
  options.shape?.(jig.model, jig);
  const evidence = wireEvidence(jig, profile);

  const switched = [];
  for (const [line, wire] of Object.entries(jig.wires.controls)) {
    if (line !== "PWM") wire.watch((high) => switched.push(`${line}${high ? "+" : "-"}`));
  }
  const pwmEdgesNs = [];
  jig.wires.pwm.watch(() => pwmEdgesNs.push(jig.clock.nanos));

  async function session() {
    const client = await JigClient.connect(jig.bus);
    if (load) await client.loadProfile(profile);
    const light = async () => (await client.setPower(true), client.settle());
    const until = (wire, value) => untilWireIs(jig, wire, value);
    await script({ client, jig, profile, switched, pwmEdgesNs, light, until });
    await client.setPower(false);
    expect(await client.rest()).toMatchObject({ state: "off", linesOn: [] });
    await client.wait(50);
  }
  await jig.drive(session());

  expect(jig.controller.crashed, jig.runtimeLog).toBe(options.crashes ?? false);
  expect(Object.values(jig.wires.controls).filter((wire) => wire.value)).toEqual([]);
  const judgement = evidence.finish();
  if (!unsafe) expect(judgement.checks.filter((check) => check.breaches > 0)).toEqual([]);
  return { ...judgement, check: (name) => judgement.checks.find((check) => check.name === name) };
}

/** Resolves as a wire takes a value. */
async function untilWireIs({ bus: { scheduler } }, wire, value) {
  if (wire.value === value) return;
  let resolve;
  const changed = new Promise((settle) => (resolve = settle));
  let alarm = scheduler.setTimeout(resolve, 100_000);
  wire.watch((now) => {
    if (now !== value || !alarm) return;
    scheduler.clearTimeout(alarm);
    alarm = undefined;
    // Only the host's own timers give it a turn.
    scheduler.setTimeout(resolve, 0);
  });
  await changed;
  expect(wire.value).toBe(value);
}

/** The last whole period on the wire, given that PWM is running. */
export function lastPeriod(jig, edgesNs) {
  const [rise, fall, next] = edgesNs.slice(jig.wires.pwm.value ? -3 : -4);
  return { frequencyHz: 1e9 / (next - rise), dutyPercent: (100 * (fall - rise)) / (next - rise) };
}

/** From now: the milliseconds until the last fall of a signal, and the first of a rail's enable. */
export function whenSignalsFall({ clock, wires: { controls } }) {
  const startNs = clock.nanos;
  const fall = { signalsMs: undefined, railsMs: undefined };
  const signals = [controls.VIDEO, controls.PWM, controls.LED_EN, controls.DCR_EN];
  const sinceMs = () => (clock.nanos - startNs) / MS;
  for (const wire of signals)
    wire.watch(() => (fall.signalsMs = signals.some(({ value }) => value) ? Infinity : sinceMs()));
  for (const wire of [controls.VDD, controls.VLED]) wire.watch(() => (fall.railsMs ??= sinceMs()));
  return fall;
}

/** Matches a reading that the simulated parts' errors may have moved by so much. */
export function within(value, tolerance) {
  return expect.toSatisfy(
    (measured) => Math.abs(measured - value) <= tolerance,
    `${value} ± ${tolerance}`,
  );
}
