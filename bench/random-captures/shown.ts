/** What an instrument's samples show of a board, worked out from the two alone and not from `check`. */
import { EDGES, isRail } from "../../core/profile/edges.js";
import type { EdgeName } from "../../core/profile/edges.js";
import { needPwmOf, ratingOf } from "../../core/profile/rating.js";
import type { Gap } from "../../core/profile/schema.js";
import { wavesOf } from "./board-waves.js";
import type { Wave } from "./board-waves.js";
import { spanOf } from "./random-board.js";
import type { Board } from "./random-board.js";
import { viewOf, wireOf } from "./random-instrument.js";
import type { Instrument, Probe } from "./random-instrument.js";

/** Why the samples cannot show a gap, or else how closely they show it. */
export type Sight = "absent" | "slow-pwm" | "digital-rail" | { withinMs: number };

/** A level takes this many samples to show, beside an edge. */
const LEAD_SAMPLES = 10;
/** What `check` takes for the longest ramp of a rail on a digital channel. */
const DIGITAL_RAMP_MS = 10;

export function sightOf(board: Board, instrument: Instrument, gap: Gap): Sight {
  const [fromMs, toMs] = spanOf(board, gap);
  const sights = [
    edgeSight(board, instrument, gap.from, fromMs),
    edgeSight(board, instrument, gap.to, toMs),
  ];
  const blind = (["absent", "slow-pwm", "digital-rail"] as const).find((each) =>
    sights.includes(each),
  );
  if (blind) return blind;
  const isOneRamp = wireOf(gap.from) === wireOf(gap.to) && toMs < board.cycleMs;
  if (isOneRamp && probeOf(instrument, gap.from)?.thresholdVolts) return "digital-rail";
  const withinMs = (sights as { withinMs: number }[]).reduce((sum, one) => sum + one.withinMs, 0);
  return { withinMs };
}

function probeOf({ probes }: Instrument, edge: EdgeName): Probe | undefined {
  return probes.find(({ wire }) => wire === wireOf(edge));
}

function edgeSight(board: Board, instrument: Instrument, edge: EdgeName, ms: number): Sight {
  const { at, pwm, profile } = board;
  const probe = probeOf(instrument, edge);
  if (!probe) return "absent";
  const { fromMs, stepMs, points, mode } = viewOf(instrument, probe);
  const { wire } = probe;
  const isRising = EDGES[edge].rising;
  const holds = (beforeMs: number, afterMs: number): boolean =>
    ms - beforeMs - LEAD_SAMPLES * stepMs > fromMs &&
    ms + afterMs + LEAD_SAMPLES * stepMs < fromMs + points * stepMs;
  const samplesMs = (mode === "sample" ? 1 : 2) * stepMs;
  if (wire === "PWM") {
    const periodMs = 1000 / pwm.hertz;
    const stoppedMs = 3000 / needPwmOf(profile).pwmHz.min;
    const runningMs = 4 * periodMs;
    if (!(isRising ? holds(stoppedMs, runningMs) : holds(runningMs, stoppedMs))) return "absent";
    if (mode === "peak-detect") return { withinMs: samplesMs };
    const mayAlias = 2 * stepMs >= 1000 / needPwmOf(profile).pwmHz.max;
    const shortestMs = Math.min(pwm.duty, mayAlias ? 1 - pwm.duty : 1) * periodMs;
    return shortestMs < 3 * stepMs
      ? "slow-pwm"
      : { withinMs: samplesMs + (mayAlias ? periodMs + stepMs : 0) };
  }
  if (!isRail(wire)) return holds(wire === "HPD" ? 2 : 0, 0) ? { withinMs: samplesMs } : "absent";

  const way = isRising ? "rise" : "fall";
  const rampMs = Math.abs((at[`${wire}.${way}90`] as number) - (at[`${wire}.${way}10`] as number));
  if (probe.thresholdVolts !== undefined) {
    if (!holds(rampMs, rampMs)) return "absent";
    return rampMs > DIGITAL_RAMP_MS
      ? "digital-rail"
      : { withinMs: stepMs + DIGITAL_RAMP_MS + rampMs };
  }
  // The rail's level must be in the record too, and VLED's tail must not outlast the off time.
  const wave = wavesOf(board)[wire] as Wave;
  const isTail = !isRising && rampMs > 50;
  const [offSideMs, onSideMs] = isTail
    ? [rampMs / 4, rampMs / 8]
    : [1.5 * rampMs + 1, 3 * rampMs + 1];
  if (!(isRising ? holds(offSideMs, onSideMs) : holds(onSideMs, offSideMs))) return "absent";
  const slope = Math.abs(wave(ms + rampMs / 200) - wave(ms - rampMs / 200)) / (rampMs / 100);
  const errorVolts = 3 * probe.sigmaVolts + probe.stepVolts + Math.abs(probe.offsetVolts);
  return { withinMs: samplesMs + (1.5 * (errorVolts + 0.03 * board.rails[wire].volts)) / slope };
}

/** Whether a brown-out or a surge stands clear of the noise, in a record that shows the rail at 0 V too. */
export function isFaultShown(board: Board, instrument: Instrument): boolean {
  const { fault, profile, rails, at } = board;
  const { probes } = instrument;
  const probe = probes.find(({ wire }) => wire === fault?.rail);
  if (!fault || !probe || probe.thresholdVolts !== undefined) return false;
  // The slowest channel may be the one that shows the load.
  const slowest = probes.reduce((one, other) => (other.stride > one.stride ? other : one));
  const { fromMs, stepMs, points, mode } = viewOf(instrument, slowest);
  const hasLoad = probes.some(({ wire }) => wire === "LED_EN") || fault.rail === "VDD";
  const { min, max } = ratingOf(profile, fault.rail);
  const volts = fault.share * rails[fault.rail].volts;
  const samples = (fault.toMs - fault.fromMs) / stepMs;
  const doubtVolts =
    (mode === "peak-detect" ? 16 : 12) * probe.sigmaVolts +
    2 * probe.stepVolts +
    2 * Math.abs(probe.offsetVolts) +
    0.01 * rails[fault.rail].volts;
  return (
    (hasLoad || volts > max) &&
    Math.max(min - volts, volts - max) > doubtVolts &&
    samples > 2.5 &&
    fault.toMs > (at["LED_EN.on"] as number) + 3.5 * stepMs &&
    (at["LED_EN.on"] as number) - LEAD_SAMPLES * stepMs > fromMs &&
    fault.toMs + LEAD_SAMPLES * stepMs < fromMs + points * stepMs
  );
}

/** Whether a wrong frequency is sampled well enough to be told from every right one. */
export function isPwmShown({ pwm, profile, at }: Board, instrument: Instrument): boolean {
  const probe = probeOf(instrument, "PWM.on");
  if (!probe) return false;
  const { fromMs, stepMs, points } = viewOf(instrument, probe);
  const seenMs =
    Math.min(at["PWM.off"] as number, fromMs + points * stepMs) -
    Math.max(at["PWM.on"] as number, fromMs);
  const periodMs = 1000 / pwm.hertz;
  return (
    2 * stepMs < 1000 / needPwmOf(profile).pwmHz.max &&
    Math.min(pwm.duty, 1 - pwm.duty) * periodMs > 3 * stepMs &&
    seenMs > 10 * periodMs
  );
}
