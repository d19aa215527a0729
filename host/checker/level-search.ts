/**
 * Finds, from the times of its crossings, a level at which a rail has stood on its way up or down. A ramp
 * passes each band of volts about as fast as the next, but a level is held for much longer. Volts are in percent.
 */
import { NS_PER_MS } from "../../core/trace/trace.js";
import type { CrossingTable } from "./crossing-table.js";

export interface LevelSearch {
  /** The levels to look between. */
  lowestPercent: number;
  topPercent: number;
  sigmaPercent: number;
  sampleNs: number;
  /** When the rail came on, or began to rise. */
  sinceNs: number;
}

export interface LowerLevel {
  percent: number;
  /** Otherwise it may also be an uneven part of the fall. */
  isSure: boolean;
}

/** No rail that has been switched off takes this long to lose a few percent. */
export const SURELY_STEADY_NS = 1000 * NS_PER_MS;
const BAND_PERCENT = 4;
/** How many times as long as a neighbouring band a level is held. */
const PROMINENCE = 5;
/** In fewer, noise makes a ramp seem to pause. */
const FEWEST_SAMPLES = 6;
/** A shorter pause is part of the ramp. */
const SHORTEST_NS = { falling: NS_PER_MS, rising: 5 * NS_PER_MS };

/** The last level to which it stepped down. `isOn` says whether a rail that came there at that time was still on. */
export function levelBeforeFall(
  table: CrossingTable,
  search: LevelSearch,
  nowNs: number,
  isOn: (percent: number, fromNs: number) => boolean,
): LowerLevel | undefined {
  const { topPercent, sigmaPercent, sampleNs, sinceNs } = search;
  /** When the rail was last above this. */
  const leftNs = (percent: number): number =>
    table.isAbove(percent) ? nowNs : (table.passage(percent, "fell", sinceNs)?.timeNs ?? sinceNs);
  let likely: LowerLevel | undefined;
  for (const { low, band } of bandsOf(search)) {
    const [fromNs, toNs] = [leftNs(low + band), leftNs(low)];
    const stoodNs = toNs - fromNs;
    if (stoodNs < Math.max(SHORTEST_NS.falling, FEWEST_SAMPLES * sampleNs)) continue;
    // Over several bands, because noise makes the time of one uneven.
    const bands = [3, 2, 1].find((count) => !table.isAbove(low - count * band));
    const exitNs = bands ? (leftNs(low - bands * band) - toNs) / bands : Infinity;
    const above = Math.min(low + 3 * band, topPercent - 1 - sigmaPercent);
    const entryNs = ((fromNs - leftNs(above)) * band) / (above - low - band);
    const certainty = certaintyOf(stoodNs, entryNs, exitNs, (sampleNs * sigmaPercent) / band);
    if (!certainty) continue;
    const percent = medianOf(low, (each) => leftNs(each) > fromNs + stoodNs / 2);
    if (!isOn(percent, fromNs)) continue;
    if (certainty === "sure") return { percent, isSure: true };
    likely ??= { percent, isSure: false };
  }
  return likely;
}

/**
 * The times are those in a band, and in one band before and after it. `noiseNs` is the sample period
 * times the noise's share of a band.
 */
function certaintyOf(
  stoodNs: number,
  entryNs: number,
  exitNs: number,
  noiseNs: number,
): "sure" | "likely" | undefined {
  const isStep = stoodNs >= 2 * PROMINENCE * entryNs;
  if (stoodNs >= SURELY_STEADY_NS || stoodNs >= PROMINENCE * exitNs) return "sure";
  if (exitNs === Infinity) return isStep ? "likely" : undefined;
  // A fall may begin with a step too, when its load goes. It then leaves the band as fast as the next.
  if (isStep && stoodNs >= (PROMINENCE / 2) * exitNs) return "sure";
  const leastNs = (isStep ? 1.3 : 2) * exitNs + 3 * Math.sqrt(exitNs * noiseNs);
  return stoodNs >= leastNs ? "likely" : undefined;
}

/** The first level at which it paused, before it stepped up to the top. */
export function levelAfterRise(table: CrossingTable, search: LevelSearch): number | undefined {
  const { sampleNs, sinceNs } = search;
  const reachedNs = (percent: number): number | undefined =>
    table.passage(percent, "firstRose", sinceNs)?.timeNs;
  for (const { low, band } of bandsOf(search)) {
    const [underNs, fromNs, toNs, overNs] = [-1, 0, 1, 2].map((at) => reachedNs(low + at * band));
    if (toNs === undefined) continue;
    const stoodNs = toNs - (fromNs ?? sinceNs);
    // A trace that starts at the level shows only how it was left.
    const isEntered = fromNs !== undefined && underNs !== undefined;
    const passingNs = isEntered ? fromNs - underNs : (overNs ?? NaN) - toNs;
    if (stoodNs >= Math.max(SHORTEST_NS.rising, sampleNs, PROMINENCE * passingNs))
      return medianOf(low, (each) => (reachedNs(each) ?? sinceNs) < toNs - stoodNs / 2);
  }
  return undefined;
}

/** From the lowest up, and clear of the top's own noise. */
function bandsOf(search: LevelSearch): { low: number; band: number }[] {
  const { lowestPercent, topPercent, sigmaPercent } = search;
  const band = Math.ceil(Math.max(BAND_PERCENT, 2 * sigmaPercent));
  const first = Math.floor(lowestPercent);
  const length = topPercent - BAND_PERCENT - sigmaPercent - band - first + 1;
  return Array.from({ length }, (_, at) => ({ low: first + at, band }));
}

function medianOf(low: number, isMostlyAbove: (percent: number) => boolean): number {
  let level = low;
  while (isMostlyAbove(level + 1)) level++;
  return level + 0.5;
}
