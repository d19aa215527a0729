/** A rail's rise, fall and inrush, at the extremes of a panel's supply, load and capacitance. */
import { PANEL_MICROFARADS } from "../../core/circuit/panel-capacitance.js";
import { dropoutVoltsOf } from "../../core/circuit/ramps.js";
import type { RailName } from "../../core/profile/edges.js";
import { loadLimitsOf } from "../../core/profile/load-limits.js";
import { ratingOf } from "../../core/profile/rating.js";
import type { Profile } from "../../core/profile/schema.js";
import { SHEETS } from "../reference.js";
import { railWaveforms } from "./rail-bench.js";
import type { RailRun } from "./rail-bench.js";
import { exceeded, stressesOf } from "./ratings.js";

export interface Ramp {
  /** From the enable until the rail leaves 0 V. */
  delayMs: number;
  /** Both between 10 and 90 % of the supply. Infinity if the edge is not over when the run ends. */
  riseMs: number;
  fallMs: number;
  peakAmps: number;
  /** From the supply to the connector, once the rail has settled. */
  dropVolts: number;
  /** The share of that in the transistors behind the terminals. */
  inputDropVolts: number;
  exceeded: string[];
}

export type RampRun = Omit<RailRun, "supplyOhms" | "enableMs" | "disableMs" | "endMs">;

/** A metre of lead each way. */
export const LEAD_PAIR_OHMS = 0.04;
/** When `measureRamp` lowers the enable. */
export const DISABLE_MS = 16;
const ENABLE_MS = 1;
const LONGEST_FALL_MS = { VDD: 13, VLED: 70 };
/** How long a Pico's capacitors may hold its pins up. */
const HOLD_UP_MS = 15;

/** With `usbOffMs` or `overruleMs`, the controller leaves its enable high. */
export function measureRamp(run: RampRun): Ramp {
  const { rail, supplyVolts } = run;
  const endMs = DISABLE_MS + LONGEST_FALL_MS[rail] + (run.usbOffMs === undefined ? 0 : HOLD_UP_MS);
  const { volts, amps, results } = railWaveforms({
    supplyOhms: LEAD_PAIR_OHMS,
    enableMs: ENABLE_MS,
    disableMs: (run.usbOffMs ?? run.overruleMs) === undefined ? DISABLE_MS : endMs,
    endMs,
    stepMs: rail === "VDD" ? 0.1 : 0.2,
    ...run,
  });
  const [low, high] = [0.1 * supplyVolts, 0.9 * supplyVolts];
  return {
    delayMs: volts.crossingMs(0.02) - ENABLE_MS,
    riseMs: volts.edgeMs(low, high),
    fallMs: volts.edgeMs(high, low, DISABLE_MS),
    peakAmps: amps.max,
    dropVolts: supplyVolts - volts.at(DISABLE_MS),
    inputDropVolts: results
      .volts(`${rail}_TERMINAL`)
      .minus(results.volts(`${rail}_SUPPLY`))
      .at(DISABLE_MS),
    exceeded: exceeded(stressesOf(results)),
  };
}

/** The slowest and the fastest rise, each with all extremes of load and capacitance, and then the greatest inrush. */
export function extremeRamps(profile: Profile, rail: RailName, sheets = SHEETS): Ramp[] {
  const rated = ratingOf(profile, rail);
  const microfarads = PANEL_MICROFARADS[rail];
  const ramp = (
    corner: "min" | "max",
    supplyVolts: number,
    panelMicrofarads: number,
    share: number,
  ): Ramp => {
    const load = {
      amps: share * ratedAmps(profile, rail, supplyVolts),
      dropoutVolts: dropoutVoltsOf(profile, rail),
    };
    return measureRamp({ sheets, corner, rail, supplyVolts, panelMicrofarads, load });
  };
  return [
    ...[microfarads.min, microfarads.max].flatMap((panelMicrofarads) =>
      [0, 1].flatMap((share) => [
        ramp("min", rated.max, panelMicrofarads, share),
        ramp("max", rated.min, panelMicrofarads, share),
      ]),
    ),
    ramp("max", rail === "VDD" ? rated.max : rated.min, microfarads.max, 1),
  ];
}

function ratedAmps(profile: Profile, rail: RailName, volts: number): number {
  const { mostVddAmps, mostVledWatts } = loadLimitsOf(profile);
  const amps = rail === "VDD" ? mostVddAmps : mostVledWatts / volts;
  if (amps > 0) return amps;
  throw new Error(`${profile.id} rates no current on ${rail}`);
}

/** What the ramps break of the profile's limits, such as "VDD.rise10 to VDD.rise90". */
export function brokenLimits(profile: Profile, rail: RailName, ramps: Ramp[]): string[] {
  const spans: Record<string, "riseMs" | "fallMs"> = {
    [`${rail}.rise10 to ${rail}.rise90`]: "riseMs",
    [`${rail}.fall90 to ${rail}.fall10`]: "fallMs",
  };
  const broken = profile.sequence.gaps.flatMap(({ from, to, minMs = 0, maxMs = Infinity }) => {
    const name = `${from} to ${to}`;
    const span = spans[name];
    return span && ramps.some((ramp) => ramp[span] < minMs || ramp[span] > maxMs) ? [name] : [];
  });
  const inrushAmps = profile.ratings[rail === "VDD" ? "vdd" : "vled"]?.inrushMaxAmps ?? Infinity;
  return ramps.some(({ peakAmps }) => peakAmps > inrushAmps) ? [...broken, "inrush"] : broken;
}
