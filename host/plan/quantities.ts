/** What a plan can measure through the two monitors, and the profile's limits for it. */
import type { Requirement } from "../checker/check.js";
import type { RailName } from "../../core/profile/edges.js";
import type { Profile } from "../../core/profile/schema.js";

export interface Reading {
  vddVolts: number;
  vddAmps: number;
  vledVolts: number;
  vledAmps: number;
  /** VLED's power when it was last measured at full brightness without DCR. */
  fullWatts: number;
  /** VDD's current when it was first measured in the run, and what the profile calls usual. */
  firstAmps: number;
  usualAmps: number;
  /** The VLED at which the profile gives its current. */
  typicalVledVolts: number;
}

type Limits = Pick<Requirement, "min" | "max"> & Partial<Pick<Requirement, "severity">>;

interface Quantity {
  words: string;
  unit: Requirement["unit"];
  rails: readonly RailName[];
  /** The profile's limit is for full brightness without DCR. */
  isRatedAtFull?: true;
  of(reading: Reading): number;
  limits?(ratings: Profile["ratings"]): Limits | undefined;
}

export const QUANTITY_NAMES = [
  "vdd.volts",
  "vdd.milliamps",
  "vdd.watts",
  "vdd.percent",
  "vdd.percentOfUsual",
  "vled.volts",
  "vled.milliamps",
  "vled.ratedMilliamps",
  "vled.watts",
  "vled.percent",
  "total.watts",
] as const;
export type QuantityName = (typeof QUANTITY_NAMES)[number];

export const QUANTITIES: Record<QuantityName, Quantity> = {
  "vdd.volts": {
    words: "VDD supply under load",
    unit: "V",
    rails: ["VDD"],
    of: ({ vddVolts }) => vddVolts,
    limits: ({ vdd }) => vdd.volts,
  },
  "vdd.milliamps": {
    words: "VDD current",
    unit: "mA",
    rails: ["VDD"],
    of: ({ vddAmps }) => 1000 * vddAmps,
    limits: ({ vdd }) => vdd.milliamps,
  },
  "vdd.watts": {
    words: "VDD power",
    unit: "W",
    rails: ["VDD"],
    of: ({ vddVolts, vddAmps }) => vddVolts * vddAmps,
    limits({ vdd: { watts, milliamps, volts } }) {
      // Some sheets allow less power than their own typical current draws.
      const contradicts = ((milliamps?.typ ?? 0) * volts.min) / 1000 > (watts?.max ?? Infinity);
      return watts && { ...watts, severity: contradicts ? "caution" : "limit" };
    },
  },
  "vdd.percent": {
    words: "VDD current, of the first",
    unit: "%",
    rails: ["VDD"],
    of: ({ vddAmps, firstAmps }) => (100 * vddAmps) / firstAmps,
  },
  "vdd.percentOfUsual": {
    words: "VDD current, of the usual",
    unit: "%",
    rails: ["VDD"],
    of: ({ vddAmps, usualAmps }) => (100 * vddAmps) / usualAmps,
    // No sheet gives a least current, but logic that has not started draws far less than usual.
    limits: ({ vdd }) => (vdd.milliamps ?? vdd.watts) && { min: 40, severity: "caution" },
  },
  "vled.volts": {
    words: "VLED supply under load",
    unit: "V",
    rails: ["VLED"],
    of: ({ vledVolts }) => vledVolts,
    limits: ({ vled }) => vled?.volts,
  },
  "vled.milliamps": {
    words: "VLED current",
    unit: "mA",
    rails: ["VLED"],
    of: ({ vledAmps }) => 1000 * vledAmps,
  },
  "vled.ratedMilliamps": {
    words: "VLED current, as at its typical voltage",
    unit: "mA",
    rails: ["VLED"],
    // An LED driver draws the same power at any supply.
    of: ({ vledVolts, vledAmps, typicalVledVolts }) =>
      (1000 * vledAmps * vledVolts) / typicalVledVolts,
    isRatedAtFull: true,
    limits: ({ vled }) => vled?.milliamps,
  },
  "vled.watts": {
    words: "backlight power",
    unit: "W",
    rails: ["VLED"],
    of: ({ vledVolts, vledAmps }) => vledVolts * vledAmps,
    isRatedAtFull: true,
    limits: ({ vled }) => vled?.watts,
  },
  "vled.percent": {
    words: "backlight power, of full",
    unit: "%",
    rails: ["VLED"],
    of: ({ vledVolts, vledAmps, fullWatts }) => (100 * vledVolts * vledAmps) / fullWatts,
  },
  "total.watts": {
    words: "total power",
    unit: "W",
    rails: ["VDD", "VLED"],
    of: (reading) => reading.vddVolts * reading.vddAmps + reading.vledVolts * reading.vledAmps,
    isRatedAtFull: true,
    // Without VLED, the jig does not see what the backlight draws.
    limits: ({ totalWatts, vled }) => vled && totalWatts,
  },
};

/** Undefined if the profile has neither a minimum nor a maximum for it. */
export function ratedLimitOf(
  quantity: QuantityName,
  { ratings }: Profile,
): Requirement | undefined {
  const { words, unit } = QUANTITIES[quantity];
  const { min, max, severity = "limit" } = QUANTITIES[quantity].limits?.(ratings) ?? {};
  return (min ?? max) === undefined ? undefined : { name: words, severity, unit, min, max };
}
