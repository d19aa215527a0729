/** A board's wires, as functions of milliseconds. */
import type { EdgeName, RailName } from "../../core/profile/edges.js";
import type { ConnectorWire } from "../../core/trace/trace.js";
import type { Board, Shape } from "./random-board.js";

export type Wave = (ms: number) => number;

const RING_MS = 0.4;

/** Goes from 0 to 1, and passes 10 % and 90 % at these times. */
function rampOf(shape: Shape, tenMs: number, ninetyMs: number): { wave: Wave; endMs: number } {
  const lengthMs = ninetyMs - tenMs;
  const clamp = (share: number): number => Math.max(0, Math.min(1, share));
  if (shape === "straight") {
    const wave: Wave = (ms) => clamp(0.1 + (0.8 * (ms - tenMs)) / lengthMs);
    return { wave, endMs: ninetyMs + lengthMs / 8 };
  }
  if (shape === "exponential") {
    const tauMs = lengthMs / Math.log(9);
    return { wave: (ms) => clamp(1 - 0.9 * Math.exp((tenMs - ms) / tauMs)), endMs: Infinity };
  }
  const tenAngle = Math.acos(0.8);
  const perMs = (Math.PI - 2 * tenAngle) / lengthMs;
  const angleAt = (ms: number): number =>
    Math.PI * clamp((tenAngle + (ms - tenMs) * perMs) / Math.PI);
  return { wave: (ms) => (1 - Math.cos(angleAt(ms))) / 2, endMs: ninetyMs + tenAngle / perMs };
}

function railWave({ at, rails, cycleMs }: Board, rail: RailName): Wave {
  const { volts, rise, fall, ringShare, excursions } = rails[rail];
  const time = (edge: string): number => at[`${rail}.${edge}` as EdgeName] as number;
  const up = rampOf(rise, time("rise10"), time("rise90"));
  // A slow tail is a capacitor's.
  const isTail = time("fall10") - time("fall90") > 50;
  const down = rampOf(isTail ? "exponential" : fall, time("fall90"), time("fall10"));
  const once: Wave = (ms) => {
    let share = up.wave(ms) * (1 - down.wave(ms));
    const rungMs = ms - up.endMs;
    if (rungMs > 0 && rungMs < 8 * RING_MS)
      share *= 1 + ringShare * Math.exp(-rungMs / RING_MS) * Math.sin((8 * rungMs) / RING_MS);
    for (const { fromMs, toMs, share: to, edgeMs } of excursions) {
      const depth = Math.min(1, (ms - fromMs) / edgeMs, (toMs - ms) / edgeMs);
      if (depth > 0) share *= 1 + depth * (to - 1);
    }
    return volts * share;
  };
  return (ms) => Math.max(once(ms), ms > cycleMs / 2 ? once(ms - cycleMs) : 0);
}

/** PWM is given as running or not; its pulses are the instrument's to find. */
export function wavesOf(board: Board): Partial<Record<ConnectorWire, Wave>> {
  const { at, cycleMs, logicVolts } = board;
  const line = (on: EdgeName, off: EdgeName): Wave => {
    const [onMs = 0, offMs = 0] = [at[on], at[off]];
    const isHigh = (ms: number): boolean => ms >= onMs && ms < offMs;
    return (ms) => (isHigh(ms) || isHigh(ms - cycleMs) ? logicVolts : 0);
  };
  return {
    VDD: railWave(board, "VDD"),
    VLED: railWave(board, "VLED"),
    VIDEO: line("VIDEO.on", "VIDEO.off"),
    PWM: line("PWM.on", "PWM.off"),
    LED_EN: line("LED_EN.on", "LED_EN.off"),
    ...(at["HPD.on"] === undefined ? {} : { HPD: line("HPD.on", "VDD.fall90") }),
  };
}

/** For how long PWM has been high until then, in all. */
export function pwmHighMs({ at, cycleMs, pwm: { hertz, duty } }: Board, untilMs: number): number {
  const onMs = at["PWM.on"] ?? 0;
  const offMs = at["PWM.off"] ?? 0;
  const inCycle = (ms: number): number => {
    const periods = ((Math.max(onMs, Math.min(offMs, ms)) - onMs) * hertz) / 1000;
    return ((Math.floor(periods) * duty + Math.min(duty, periods % 1)) * 1000) / hertz;
  };
  return inCycle(untilMs) + inCycle(untilMs - cycleMs);
}
