/** The supplies and the trips that suit both a panel and the jig's circuit. */
import type { RailName } from "../profile/edges.js";
import { loadLimitsOf } from "../profile/load-limits.js";
import { railsOf, ratingOf, typicalVoltsOf } from "../profile/rating.js";
import type { Profile } from "../profile/schema.js";
import { figure } from "./figure.js";
import type { Circuit } from "./schema.js";
import { MONITOR_FULL_SCALE_VOLTS } from "./sensing.js";

export interface SupplyRange {
  min: number;
  max: number;
}

/** How a rail of the circuit suits a panel. Each problem names the part in the way. */
export interface RailFit {
  range: SupplyRange;
  problems: string[];
}

/** A supply is set within its range by enough for its droop, and for the monitor's error. */
export const HEADROOM = { overMin: 1.03, underMax: 0.99 };
/** A monitor at the end of its range could never read more than the trip. */
const MOST_SHUNT_VOLTS = 0.98 * MONITOR_FULL_SCALE_VOLTS;

/** The jig refuses a supply outside the range. If no supply would do, the range is the panel's rating. */
export function supplyFitOf(profile: Profile, circuit: Circuit, rail: RailName): RailFit {
  const rating = ratingOf(profile, rail);
  if (!railsOf(profile).includes(rail)) return { range: rating, problems: [] };
  const { switchName, minVolts, maxVolts } = circuit[rail];
  const [min, max] = [Math.max(rating.min, minVolts), Math.min(rating.max, maxVolts)];
  if (rating.min > maxVolts || rating.max < minVolts) {
    const problem =
      `${rail} must be ${rating.min} to ${rating.max} V, but ${switchName} works from ${minVolts} to ${maxVolts} V; ` +
      `fit a switch that does, and declare ${rail}.${rating.min > maxVolts ? "maxVolts" : "minVolts"}`;
    return { range: rating, problems: [problem] };
  }
  const { mostVddAmps, mostVledWatts } = loadLimitsOf(profile);
  const amps = mostAmpsOf(circuit, rail);
  const neededAmps = rail === "VDD" ? mostVddAmps : mostVledWatts / max;
  if (neededAmps > amps) {
    const power = rail === "VDD" ? "" : ` (${figure(mostVledWatts)} W at ${max} V)`;
    const problem = `${rail} may draw ${figure(neededAmps)} A${power}, but ${currentLimitText(circuit, rail, neededAmps)}`;
    return { range: rating, problems: [problem] };
  }
  // A backlight draws more current from a lower supply.
  const range = { min: rail === "VDD" ? min : Math.max(min, mostVledWatts / amps), max };
  return { range, problems: [] };
}

/** What a user would set the supply to. */
export function usualSupplyVolts(profile: Profile, rail: RailName, range: SupplyRange): number {
  const usual = typicalVoltsOf(profile, rail);
  return Math.min(Math.max(usual, HEADROOM.overMin * range.min), HEADROOM.underMax * range.max);
}

/** What the rail can both carry and measure. */
export function mostAmpsOf(circuit: Circuit, rail: RailName): number {
  const { maxAmps, shuntOhms } = circuit[rail];
  return Math.min(maxAmps, MOST_SHUNT_VOLTS / shuntOhms);
}

function currentLimitText(circuit: Circuit, rail: RailName, neededAmps: number): string {
  const { switchName, maxAmps, shuntOhms } = circuit[rail];
  const causes = [];
  if (neededAmps > maxAmps)
    causes.push(
      `${switchName} carries ${maxAmps} A; fit a switch or set a current limit that carries more, and declare ${rail}.maxAmps`,
    );
  if (neededAmps * shuntOhms > MOST_SHUNT_VOLTS)
    causes.push(
      `the INA226 reads up to ${figure(MOST_SHUNT_VOLTS / shuntOhms)} A across its shunt; fit one of at most ` +
        `${Math.floor((1000 * MOST_SHUNT_VOLTS) / neededAmps)} mΩ, and declare ${rail}.shuntOhms`,
    );
  return causes.join("; also, ");
}
