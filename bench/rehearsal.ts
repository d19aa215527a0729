/**
 * The figures of docs/figures.md that the emulated chip gives. Takes over an hour; name some of the
 * parts to run only those.
 */
import { JigClient } from "../core/client/jig-client.js";
import { InputError } from "../core/errors.js";
import { makeImage } from "../core/image/make-image.js";
import { flashOf } from "../core/image/rp2040-flash.js";
import { withClient } from "../host/jig/jig.js";
import { readBootrom } from "../host/jig/open-jig.js";
import { findProfile } from "../core/profile/library.js";
import type { Profile } from "../core/profile/schema.js";
import { runPlan } from "../host/jig/run/run-plan.js";
import { NS_PER_MS, NS_PER_S } from "../core/trace/trace.js";
import { wireEvidence } from "../host/jig/run/evidence.js";
import { measureHeap } from "../sim/runtime/heap-usage.js";
import type { PicoBoard } from "../sim/chip/pico-board.js";
import { VirtualJig } from "../sim/virtual-jig.js";
import { chosenParts } from "./chosen-parts.js";
import { measuredProfiles } from "./measured-panels.js";
import { cutTimesMs, PROFILE } from "./protection.js";

type Jig = VirtualJig<PicoBoard>;

const CYCLES_EACH = Number(process.env.CYCLES_EACH ?? 20);
const CUTS = 20;
const SOAK_MINUTES = Number(process.env.SOAK_MINUTES ?? 10);
const SOAK_PANEL = "B140RW01-V1";

const { PANELBENCH_RUNTIME: runtime, PANELBENCH_BOOTROM: bootromPath } = process.env;
if (!runtime || !bootromPath) throw new InputError("set PANELBENCH_RUNTIME and PANELBENCH_BOOTROM");
const bootrom = readBootrom(bootromPath);
const image = flashOf(await makeImage("pico", { runtime }));

function emulate(profile: Profile, companion: boolean, flash = image): Jig {
  return VirtualJig.emulate(profile, { companion, flash, bootrom });
}

/** Runs the default plan while a second client asks for the status again as soon as it has it. */
async function cycles(companion: boolean): Promise<void> {
  for (const profile of measuredProfiles()) {
    const jig = emulate(profile, companion);
    let polls = 0;
    void JigClient.connect(jig.bus).then(async (poller) => {
      for (; ; polls++) await poller.status();
    });
    const record = await runPlan(jig, { profile, cycles: CYCLES_EACH, ddcKhz: 100 });
    const broken = record.checks.filter(({ breaches }) => breaches > 0);
    console.log(
      `${profile.id} ${companion ? "with" : "without"} companion: ${record.outcome}, ` +
        `${record.cycles.completed} cycles, ${broken.length} broken, excess ${JSON.stringify(record.stepExcessMs)} ms, ` +
        `${jig.controller.lostAlarms} lost alarms, ${((1000 * polls) / record.durationMs).toFixed(0)} polls/s`,
    );
    for (const { name, firstBreach } of broken)
      console.log(`  ${name}: ${JSON.stringify(firstBreach)}`);
  }
}

/** A bare controller with no host at all. It is lit, and at the end switched, by its button. */
async function soak(lit: boolean): Promise<void> {
  const profile = findProfile(SOAK_PANEL);
  const chooser = emulate(profile, false);
  await withClient(chooser, async (client) => {
    await client.loadProfile(profile);
    await client.stored();
  });
  const jig = emulate(profile, false, chooser.controller.chip.stop());
  const { clock, wires } = jig;
  const evidence = wireEvidence(jig, profile);
  const press = (button: typeof wires.powerButton): void => {
    button.set(true);
    clock.advance(100 * NS_PER_MS);
    button.set(false);
    clock.advance(NS_PER_S);
  };
  clock.advance(3 * NS_PER_S);
  press(wires.dimButton);
  if (lit) press(wires.powerButton);

  // The program allocates all the time, so a heap that stands still is a program that does.
  let stillMs = 0;
  let longestStillMs = 0;
  let last = 0;
  const sleepsBefore = jig.controller.chip.sleeps;
  for (let minute = 1; minute <= SOAK_MINUTES; minute++) {
    let mostFree = 0;
    for (let ms = 0; ms < 60_000; ms += 20) {
      clock.advance(20 * NS_PER_MS);
      const { freeBytes } = measureHeap(jig.controller.chip.mcu);
      stillMs = freeBytes === last ? stillMs + 20 : 0;
      longestStillMs = Math.max(longestStillMs, stillMs);
      mostFree = Math.max(mostFree, (last = freeBytes));
    }
    const { nativeTopBytes } = measureHeap(jig.controller.chip.mcu);
    console.log(
      `${lit ? "lit" : "idle"}, minute ${minute}: ${mostFree} bytes free after a collection, native heap ends at ${nativeTopBytes}`,
    );
  }
  const stayed = wires.controls.LED_EN.value === lit;
  press(wires.powerButton);
  const broken = evidence.finish().checks.filter(({ breaches }) => breaches > 0);
  console.log(
    `${lit ? "lit" : "idle"}: stayed so: ${stayed}, the button still works: ${wires.controls.LED_EN.value !== lit}, ` +
      `longest standstill ${longestStillMs} ms, ${jig.controller.chip.sleeps - sleepsBefore} sleeps, ` +
      `${jig.controller.lostAlarms} lost alarms, ${broken.length} broken`,
  );
}

/** At every phase of the watch, while a host polls. */
async function cuts(): Promise<void> {
  for (const companion of [true, false]) {
    for (const kind of ["short", "overvolt"] as const) {
      const jig = emulate(PROFILE, companion);
      const tookMs = await cutTimesMs(jig, [`vdd-${kind}`, `vled-${kind}`], CUTS);
      console.log(
        `${CUTS} of ${kind} ${companion ? "with" : "without"} companion: every signal low after ` +
          `${Math.min(...tookMs).toFixed(1)} to ${Math.max(...tookMs).toFixed(1)} ms`,
      );
    }
  }
}

const PARTS: Record<string, () => Promise<void>> = {
  companion: () => cycles(true),
  bare: () => cycles(false),
  cuts,
  lit: () => soak(true),
  idle: () => soak(false),
};
for (const part of chosenParts(PARTS, process.argv.slice(2))) await part();
