/** Rounds a frequency and a duty to a PWM source's ticks, never out of the profile's range. */
import { FULL_SCALE } from "../sequence/profile";

const CRYSTAL_TOLERANCE = 0.0001;

/** A range of one frequency leaves no room for the crystal, and gets the nearest period. */
export function fitPeriodTicks(tickNs: number, hz: number, minHz: number, maxHz: number): number {
  const tickHz = 1e9 / tickNs;
  const shortest = Math.ceil((tickHz / maxHz) * (1 + CRYSTAL_TOLERANCE));
  const longest = Math.floor((tickHz / minHz) * (1 - CRYSTAL_TOLERANCE));
  if (shortest > longest) return Math.round(tickHz / hz);
  return Math.constrain(Math.round(tickHz / hz), shortest, longest);
}

export function fitHighTicks(
  period: number,
  duty: number,
  minDuty: number,
  maxDuty: number,
): number {
  const least = Math.ceil((period * minDuty) / FULL_SCALE);
  const most = Math.floor((period * maxDuty) / FULL_SCALE);
  return Math.constrain(Math.round((period * duty) / FULL_SCALE), least, most);
}
