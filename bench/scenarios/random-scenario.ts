import fc from "fast-check";
import { jdpack } from "jacdac-ts";
import {
  PanelbenchCmd as Cmd,
  PanelbenchCmdPack as CmdPack,
} from "../../core/generated/service.js";
import type { Profile } from "../../core/profile/schema.js";
import { MS_PER_DAY } from "../../sim/parts/imperfections.js";
import type { JigParts } from "../../sim/virtual-jig.js";
import { SCENARIO_FAULTS, NEED_COMPANION } from "./scenario-faults.js";
import type { ScenarioFault } from "./scenario-faults.js";
import { randomProfile } from "./random-profile.js";

export interface Step {
  code: number;
  data: Uint8Array;
  pauseMs: number;
  /** The runtime stands still for so long, somewhere in the pause. */
  lateMs: number;
}

export interface Injection {
  fault: ScenarioFault;
  amount: number;
  /** It comes so long after the enable lines' so-manyth edge. */
  edges: number;
  delayMs: number;
  repairMs: number | undefined;
}

export interface Scenario {
  profile: Profile;
  parts: JigParts;
  steps: Step[];
  injections: Injection[];
}

type Packet = Pick<Step, "code" | "data">;

function command(name: keyof typeof Cmd, ...fields: fc.Arbitrary<number>[]): fc.Arbitrary<Packet> {
  return fc
    .tuple(...fields)
    .map((values) => ({ code: Cmd[name], data: jdpack(CmdPack[name], [0, ...values]) }));
}

const byte = fc.oneof(fc.nat(2), fc.nat(255));
const malformed = fc.record({
  code: fc.oneof(fc.integer({ min: 0x80, max: 0x99 }), fc.constantFrom(0x1180, 0x2181, 0x2103)),
  data: fc
    .oneof(fc.array(byte, { maxLength: 7 }), fc.array(byte, { maxLength: 236, size: "max" }))
    .map((bytes) => Uint8Array.from(bytes)),
});

const packet = fc.oneof(
  { weight: 8, arbitrary: command("PowerOn", fc.constant(1), fc.constantFrom(0, 0, 3000, 600)) },
  { weight: 2, arbitrary: command("SetPower", fc.constant(0)) },
  {
    weight: 3,
    arbitrary: command(
      "SetBrightness",
      fc.nat(2),
      fc.constantFrom(0, 1, 500, 5000, 9990, 10_000),
      fc.constantFrom(0, 30, 300),
    ),
  },
  { weight: 3, arbitrary: command("ClearFault") },
  { weight: 5, arbitrary: malformed },
  command("SetFrequency", fc.constantFrom(100, 200, 250, 806, 1000, 3000)),
  command("SetDcr", fc.nat(1)),
  command("ShowEdid", fc.constant(0)),
  command("TryEdid", fc.constant(0), fc.nat(200)),
  command("ReadDraw"),
  command("ReadPanelRom"),
  command("ReadRecording", fc.nat(50)),
);

const step = fc
  .tuple(packet, fc.oneof(fc.nat(30), fc.nat(400)), fc.nat(12_000))
  .map(([sent, pauseMs, lateUs]): Step => ({ ...sent, pauseMs, lateMs: lateUs / 1000 }));

function injectionOf(faults: readonly ScenarioFault[]): fc.Arbitrary<Injection> {
  return fc.record({
    fault: fc.constantFrom(...faults),
    amount: fc.nat(500),
    edges: fc.nat(8),
    delayMs: fc.oneof(fc.nat(4000), fc.nat(30_000), fc.nat(300_000)).map((us) => us / 1000),
    repairMs: fc.option(fc.integer({ min: 300, max: 1200 }), { freq: 3, nil: undefined }),
  });
}

const mostly = fc.constantFrom(true, true, true, false);

/** One in sixteen is drawn from a range that goes past what the jig tolerates. */
function mostlyUpTo(usual: number, worst: number): fc.Arbitrary<number> {
  return fc.oneof({ weight: 15, arbitrary: fc.nat(usual) }, fc.nat(worst));
}

/** Half of them reach a wrap of the runtime's clock, or its sign bit, while the scenario plays. */
const uptimeDays = fc
  .oneof(
    fc.constant(0),
    fc.nat((400 * MS_PER_DAY) / 1000).map((seconds) => 1000 * seconds),
    {
      weight: 2,
      arbitrary: fc
        .tuple(fc.constantFrom(2 ** 31, 2 ** 32, 2 ** 32, 2 ** 33), fc.nat(5000))
        .map(([wrapMs, beforeMs]) => wrapMs - beforeMs),
    },
  )
  .map((ms) => ms / MS_PER_DAY);

const parts = fc.record({
  companion: fc.boolean(),
  monitors: mostly,
  isolator: mostly,
  board: fc.constantFrom("pico", "esp32s2"),
  adcNoise: mostlyUpTo(8, 30),
  adcOffset: mostlyUpTo(90, 200),
  riseNs: fc.nat(1000),
  seed: fc.nat(),
  uptimeDays,
});

export const randomScenario: fc.Arbitrary<Scenario> = fc.noBias(
  fc
    .record({
      profile: randomProfile,
      parts,
      steps: fc.array(step, { minLength: 10, maxLength: 32, size: "max" }),
      first: fc.option(injectionOf(SCENARIO_FAULTS), { freq: 8, nil: undefined }),
      // A second fault, now and then.
      short: fc.oneof(
        { weight: 7, arbitrary: fc.constant(undefined) },
        injectionOf(["vdd-short", "vled-short"]),
      ),
    })
    .map(({ profile, parts, steps, first, short }) => ({
      profile,
      parts: {
        ...parts,
        companion: parts.companion || NEED_COMPANION.some((fault) => fault === first?.fault),
      },
      steps,
      injections: [first, short].filter((injection) => injection !== undefined),
    })),
);
