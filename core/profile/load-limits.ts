import { typicalVoltsOf } from "./rating.js";
import type { Profile } from "./schema.js";

export interface LoadLimits {
  /** What a healthy panel draws, for the watch on a dark backlight and for the simulator. */
  usualVddAmps: number;
  usualVledWatts: number;
  /** The most that it may draw, or 0 if its profile does not say. */
  mostVddAmps: number;
  mostVledWatts: number;
  /** Above these the jig powers the panel down, unless its circuit sets less. */
  tripVddAmps: number;
  tripVledWatts: number;
}

/** A trip is for a panel that is breaking, not for one a little above its datasheet. */
const TRIP_OVER_MAX = 1.5;
const MAX_OVER_TYPICAL = 1.25;
/** For a profile without figures: the least that a laptop panel draws, and more than any does. */
const UNRATED = { vdd: { usual: 0.1, most: 0, trip: 3 }, vled: { usual: 0.5, most: 0, trip: 20 } };

interface Figures {
  typ?: number | undefined;
  max?: number | undefined;
}

export function loadLimitsOf(profile: Profile): LoadLimits {
  const { vdd, vled } = profile.ratings;
  // By current if there is one: some sheets' watts contradict their milliamps.
  const amps = limitsOf(vdd.milliamps, 1000) ?? limitsOf(vdd.watts, vdd.volts.min) ?? UNRATED.vdd;
  const watts =
    limitsOf(vled?.watts, 1) ??
    limitsOf(vled?.milliamps, 1000 / typicalVoltsOf(profile, "VLED")) ??
    UNRATED.vled;
  return {
    usualVddAmps: amps.usual,
    usualVledWatts: watts.usual,
    mostVddAmps: amps.most,
    mostVledWatts: watts.most,
    tripVddAmps: amps.trip,
    tripVledWatts: watts.trip,
  };
}

function limitsOf(
  { typ, max }: Figures = {},
  divisor: number,
): { usual: number; most: number; trip: number } | undefined {
  const most = max ?? (typ ?? 0) * MAX_OVER_TYPICAL;
  if (most === 0) return undefined;
  return {
    usual: (typ ?? most / MAX_OVER_TYPICAL) / divisor,
    most: most / divisor,
    trip: (TRIP_OVER_MAX * most) / divisor,
  };
}
