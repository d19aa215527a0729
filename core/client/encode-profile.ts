/** Packs what the firmware needs of a profile. docs/protocol.md gives the layout. */
import { jdpack } from "jacdac-ts";
import { jigRangesOf } from "../circuit/jig-ranges.js";
import type { Circuit } from "../circuit/schema.js";
import { modelSpanOf } from "../edid/identity.js";
import { InputError } from "../errors.js";
import { PanelbenchEdge as Edge } from "../generated/service.js";
import { EDGES, isRamp, LINES } from "../profile/edges.js";
import type { EdgeName } from "../profile/edges.js";
import { gapText } from "../profile/gap-text.js";
import { loadLimitsOf } from "../profile/load-limits.js";
import { edidOf } from "../profile/parse.js";
import { pwmOf } from "../profile/rating.js";
import type { PwmRatings } from "../profile/rating.js";
import { scheduleOf } from "../profile/schedule.js";
import type { Profile } from "../profile/schema.js";
import { refuseMistakes } from "../profile/find-mistakes.js";

const ENCODING_VERSION = 2;
/** The 16-bit counters of both PWM sources span this with a duty step of 5 % or finer. */
const JIG_PWM_HZ = { min: 80, max: 50_000 };
const DEFAULT_PWM_HZ = 1000;
/** The firmware gives a rail 100 ms to settle, and 2 s to fall. */
const SLOWEST_RAMP_MS = { rise: 40, fall: 500 };
const FULL_DUTY = 10_000;
const MAX_WAITS = 96;
const MAX_WAIT_MS = 0xffff;
/** The trip is in milliwatts, and has 16 bits. */
const MAX_WATTS = 60;

// The firmware does not time a rail's 10 % on the way up. It counts from the later 90 %, which is safe.
const FIRMWARE_EDGES: Record<EdgeName, Edge> = {
  "VDD.rise10": Edge.VddOn,
  "VDD.rise90": Edge.VddOn,
  "HPD.on": Edge.HpdOn,
  "VDD.fall90": Edge.VddOff,
  "VDD.fall10": Edge.VddDown,
  "VIDEO.on": Edge.VideoOn,
  "VIDEO.off": Edge.VideoOff,
  "VLED.rise10": Edge.VledOn,
  "VLED.rise90": Edge.VledOn,
  "VLED.fall90": Edge.VledOff,
  "VLED.fall10": Edge.VledDown,
  "PWM.on": Edge.PwmOn,
  "PWM.off": Edge.PwmOff,
  "LED_EN.on": Edge.LedEnOn,
  "LED_EN.off": Edge.LedEnOff,
  "DCR_EN.on": Edge.DcrEnOn,
  "DCR_EN.off": Edge.DcrEnOff,
};

/** Throws if the firmware cannot keep the profile, or `circuit` cannot serve it. */
export function encodeProfile(profile: Profile, circuit?: Circuit): Uint8Array {
  refuseMistakes(profile, "power");
  const { ratings } = profile;
  const order = profile.sequence.order.map((line) => LINES.indexOf(line));
  const { waits, hurriedLevels, hpdTimeoutMs } = scheduleOf(profile);
  checkRamps(profile);
  if (waits.length > MAX_WAITS || waits.some(({ ms }) => ms > MAX_WAIT_MS)) {
    throw new InputError(
      `sequence.gaps: the jig holds at most ${MAX_WAITS} waits, each of at most ${MAX_WAIT_MS} ms`,
    );
  }
  const id = new TextEncoder().encode(profile.id);
  const edid = edidOf(profile) ?? new Uint8Array();
  const pwm = pwmOf(profile);
  const hz = pwmHzOf(profile) ?? [0, 0, 0];
  const { usualVledWatts, mostVledWatts } = loadLimitsOf(profile);
  if (mostVledWatts > MAX_WATTS)
    throw new InputError(
      `ratings.vled.watts: the jig watches a backlight of at most ${MAX_WATTS} W`,
    );
  const { VDD, VLED, tripVddAmps, tripVledWatts } = jigRangesOf(profile, circuit);
  const model = edid.length > 0 ? modelSpanOf(edid) : { offset: 0, length: 0 };
  const header = jdpack(`${"u8 ".repeat(6)}${"u16 ".repeat(17)}u8 u8`, [
    ENCODING_VERSION,
    hurriedLevels.reduce((bits, level) => bits | (1 << level), 0),
    pwm?.cautions?.changeSpacingPeriods ?? 0,
    order.length,
    waits.length,
    id.length,
    edid.length,
    Math.round(VDD.min * 1000),
    Math.round(VLED.min * 1000),
    hpdTimeoutMs,
    ...hz,
    ...(pwm ? dutiesOf(pwm, hz[1]) : [FULL_DUTY, FULL_DUTY, 0]),
    Math.ceil(pwm?.cautions?.startDuty?.holdMs ?? 0),
    Math.round(VDD.max * 1000),
    Math.round(VLED.max * 1000),
    ...[ratings.vdd.absoluteVolts.max, tripVddAmps, tripVledWatts, usualVledWatts].map((value) =>
      Math.min(Math.round(value * 1000), 0xffff),
    ),
    model.offset,
    model.length,
  ]);
  const stepEdges = [...order.map((n) => 2 * n), ...order.toReversed().map((n) => 2 * n + 1)];
  const packedWaits = waits.map(({ after, step, ms }) =>
    jdpack("u8 u8 u16", [FIRMWARE_EDGES[after], stepEdges[step], ms]),
  );
  return new Uint8Array(Buffer.concat([header, Uint8Array.from(order), ...packedWaits, id, edid]));
}

function hundredths(percent: number): number {
  return Math.round(percent * 1e6) / 1e4;
}

/** The lowest and highest duty, and the least at the start. */
function dutiesOf(
  { dutyPercent, cautions }: PwmRatings,
  highestHz: number,
): [number, number, number] {
  const min = Math.ceil(hundredths(dutyPercent.min));
  const max = Math.floor(hundredths(dutyPercent.max));
  const start = cautions?.startDuty
    ? Math.floor(hundredths(cautions.startDuty.abovePercent)) + 1
    : 0;
  // Full duty is always a whole number of ticks. Any other range must be a tick of 1 µs wide.
  const tick = highestHz / 100;
  if (max < FULL_DUTY && max - Math.max(min, start) < tick) {
    throw new InputError(
      `backlight.dutyPercent: at ${highestHz} Hz the jig's duty has steps of ${tick / 100} %, and the range is narrower`,
    );
  }
  return [min, max, start];
}

function checkRamps({ sequence }: Profile): void {
  for (const gap of sequence.gaps) {
    const slowestMs = EDGES[gap.from].rising ? SLOWEST_RAMP_MS.rise : SLOWEST_RAMP_MS.fall;
    if (isRamp(gap) && (gap.minMs ?? 0) > slowestMs) {
      throw new InputError(
        `sequence.gaps: ${gapText(gap)} is slower than the ${slowestMs} ms that the jig allows such a ramp`,
      );
    }
  }
}

/** The lowest, highest and first frequency that the jig uses for this panel, if it has PWM. */
export function pwmHzOf(profile: Profile): [number, number, number] | undefined {
  const { pwmHz } = pwmOf(profile) ?? {};
  if (!pwmHz) return undefined;
  const min = Math.max(Math.ceil(pwmHz.min), JIG_PWM_HZ.min);
  const max = Math.min(Math.floor(pwmHz.max), JIG_PWM_HZ.max);
  if (Math.ceil(1e6 / max) > Math.floor(1e6 / min)) {
    throw new InputError(
      `backlight.pwmHz: the jig makes ${JIG_PWM_HZ.min} to ${JIG_PWM_HZ.max} Hz in periods of ` +
        `whole microseconds, and none lies within ${pwmHz.min} to ${pwmHz.max} Hz`,
    );
  }
  return [min, max, Math.min(Math.max(Math.round(pwmHz.typ ?? DEFAULT_PWM_HZ), min), max)];
}
