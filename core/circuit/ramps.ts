/** How fast a circuit raises and lowers a panel's rails, and which parts would suit the panel's limits. */
import type { EdgeName, RailName } from "../profile/edges.js";
import { loadLimitsOf } from "../profile/load-limits.js";
import { ratingOf } from "../profile/rating.js";
import type { Profile } from "../profile/schema.js";
import { figure } from "./figure.js";
import { PANEL_MICROFARADS } from "./panel-capacitance.js";
import type { RailCircuit } from "./schema.js";
import { HEADROOM, usualSupplyVolts } from "./supplies.js";
import type { SupplyRange } from "./supplies.js";

/** A panel on a rail, as far as the rail's ramps depend on it. */
export interface RailLoad {
  supplyVolts: number;
  microfarads: number;
  /** What it draws as the rail falls, until that is below `dropoutVolts`. */
  amps: number;
  dropoutVolts: number;
}

interface Ramp {
  verb: string;
  edges: [from: string, to: string];
  /** The part whose value sets the time. More of it is always slower. */
  field: "rampNanofarads" | "dischargeOhms";
  unit: string;
  part: (circuit: RailCircuit) => { name: string; least: number; tolerance: number };
  msOf: (circuit: RailCircuit, load: RailLoad) => number;
}

/** What an LED driver draws for itself. */
export const DRIVER_AMPS = 0.001;
/** Of the resistor, and of our estimate of the panel. */
const FALL_TOLERANCE = 0.25;
/** The E24 series, from 0.01 to 9,100. */
const STOCK_VALUES = [-3, -2, -1, 0, 1, 2].flatMap((power) =>
  [
    10, 11, 12, 13, 15, 16, 18, 20, 22, 24, 27, 30, 33, 36, 39, 43, 47, 51, 56, 62, 68, 75, 82, 91,
  ].map((value) => figure(value * 10 ** power)),
);
/** A ramp has room enough once it could take this many times as long, or as short. */
const AMPLE_ROOM = 2;

const RAMPS: Ramp[] = [
  {
    verb: "rise",
    edges: ["rise10", "rise90"],
    field: "rampNanofarads",
    unit: "nF",
    part: (c) => ({
      name: c.rampCapacitor,
      least: c.minRampNanofarads,
      tolerance: c.rampTolerance,
    }),
    msOf: riseMsOf,
  },
  {
    verb: "fall",
    edges: ["fall90", "fall10"],
    field: "dischargeOhms",
    unit: "Ω",
    part: (c) => ({
      name: c.dischargeResistor,
      least: c.minDischargeOhms,
      tolerance: FALL_TOLERANCE,
    }),
    msOf: fallMsOf,
  },
];

/** The backlight is off by the time that VLED falls. */
export function usualLoadOf(profile: Profile, rail: RailName, supplyVolts: number): RailLoad {
  return {
    supplyVolts,
    microfarads: PANEL_MICROFARADS[rail].typ,
    amps: rail === "VDD" ? loadLimitsOf(profile).usualVddAmps : DRIVER_AMPS,
    dropoutVolts: dropoutVoltsOf(profile, rail),
  };
}

/** Below this a panel's converter has stopped. */
export function dropoutVoltsOf(profile: Profile, rail: RailName): number {
  return ratingOf(profile, rail).min / 2;
}

/** From 10 to 90 %. The current limit slows a ramp that would draw more. */
export function riseMsOf(circuit: RailCircuit, load: RailLoad): number {
  const { rampMicroamps, rampNanofarads, limitAmps, outputMicrofarads } = circuit;
  const limitedSlew = (1000 * (limitAmps ?? Infinity)) / (outputMicrofarads + load.microfarads);
  return (0.8 * load.supplyVolts) / Math.min(rampMicroamps / rampNanofarads, limitedSlew);
}

/** From 90 to 10 %: through the resistor and the load together, and then through the resistor alone. */
export function fallMsOf(circuit: RailCircuit, load: RailLoad): number {
  const { dischargeOhms, outputMicrofarads } = circuit;
  const tauMs = (dischargeOhms * (outputMicrofarads + load.microfarads)) / 1000;
  const [from, to] = [0.9 * load.supplyVolts, 0.1 * load.supplyVolts];
  const dropout = Math.min(Math.max(load.dropoutVolts, to), from);
  const loadVolts = load.amps * dischargeOhms;
  return tauMs * (Math.log((from + loadVolts) / (dropout + loadVolts)) + Math.log(dropout / to));
}

/** Each ramp that would break one of the panel's limits, with the value that would keep it. */
export function rampProblems(
  profile: Profile,
  circuit: RailCircuit,
  rail: RailName,
  range: SupplyRange,
): string[] {
  const load = usualLoadOf(profile, rail, usualSupplyVolts(profile, rail, range));
  return RAMPS.flatMap((ramp) => problemOf(ramp, profile, circuit, rail, load) ?? []);
}

/** The part of `range` from which the typical rise keeps the panel's limits. The usual supply stays inside it. */
export function narrowedByRise(
  profile: Profile,
  circuit: RailCircuit,
  rail: RailName,
  range: SupplyRange,
): SupplyRange {
  const usualVolts = usualSupplyVolts(profile, rail, range);
  const voltsPerMs = usualVolts / riseMsOf(circuit, usualLoadOf(profile, rail, usualVolts));
  const { minMs, maxMs } = boundsOf(profile, rail, ["rise10", "rise90"]);
  return {
    min: Math.max(range.min, Math.min(minMs * voltsPerMs, usualVolts / HEADROOM.overMin)),
    max: Math.min(range.max, Math.max(maxMs * voltsPerMs, usualVolts / HEADROOM.underMax)),
  };
}

function boundsOf(
  { sequence }: Profile,
  rail: RailName,
  edges: Ramp["edges"],
): { minMs: number; maxMs: number } {
  const [from, to] = edges.map((edge) => `${rail}.${edge}` as EdgeName);
  const gaps = sequence.gaps.filter(
    (gap) => gap.from === from && gap.to === to && gap.severity === "limit",
  );
  return {
    minMs: Math.max(0, ...gaps.map((gap) => gap.minMs ?? 0)),
    maxMs: Math.min(...gaps.map((gap) => gap.maxMs ?? Infinity)),
  };
}

function problemOf(
  { verb, edges, field, unit, part, msOf }: Ramp,
  profile: Profile,
  circuit: RailCircuit,
  rail: RailName,
  load: RailLoad,
): string | undefined {
  const { minMs, maxMs } = boundsOf(profile, rail, edges);
  const { name, least, tolerance } = part(circuit);
  /** By what factor the ramp could be off, and still keep both limits. */
  const roomWith = (value: number): number => {
    const ms = msOf({ ...circuit, [field]: value }, load);
    return Math.min(ms / minMs, maxMs / ms);
  };
  const fitted = circuit[field];
  if (roomWith(fitted) >= 1 + tolerance) return undefined;

  const distanceOf = (value: number): number => Math.abs(Math.log(value / fitted));
  const ampleWith = (value: number): number => Math.min(roomWith(value), AMPLE_ROOM);
  const [best = fitted] = STOCK_VALUES.filter((value) => value >= least).sort(
    (one, other) => ampleWith(other) - ampleWith(one) || distanceOf(one) - distanceOf(other),
  );
  // Where no value leaves room for the tolerance, the user must pick a part that measures right.
  if (roomWith(best) < 1 + tolerance && roomWith(fitted) >= 1) return undefined;

  const wanted =
    maxMs === Infinity
      ? `at least ${minMs}`
      : minMs > 0
        ? `${minMs} to ${maxMs}`
        : `at most ${maxMs}`;
  const doubt = roomWith(fitted) >= 1 ? `, give or take ${Math.round(100 * tolerance)} %` : "";
  const found = `with ${name} at ${fitted} ${unit} it takes ${figure(msOf(circuit, load))} ms at ${figure(load.supplyVolts)} V${doubt}`;
  const cure =
    roomWith(best) >= 1
      ? `change ${name} to ${best} ${unit}, which gives ${figure(msOf({ ...circuit, [field]: best }, load))} ms, and declare ${rail}.${field}: ${best}`
      : `no usual value of ${name} from its least, ${least} ${unit}, gives that, so ${circuit.switchName} cannot serve this panel`;
  return `${rail} must ${verb} in ${wanted} ms, but ${found}; ${cure}`;
}
