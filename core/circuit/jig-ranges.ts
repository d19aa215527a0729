/** Decides whether a circuit can serve a panel, and within what ranges. */
import { InputError } from "../errors.js";
import type { RailName } from "../profile/edges.js";
import { INVERTIBLE_LINES, isRail } from "../profile/edges.js";
import { loadLimitsOf } from "../profile/load-limits.js";
import { railsOf, ratingOf } from "../profile/rating.js";
import type { Profile } from "../profile/schema.js";
import { figure } from "./figure.js";
import { narrowedByRise, rampProblems } from "./ramps.js";
import { REFERENCE_CIRCUIT } from "./reference.js";
import { REV_A_CIRCUIT } from "./rev-a.js";
import type { Circuit } from "./schema.js";
import { mostAmpsOf, supplyFitOf } from "./supplies.js";
import type { RailFit, SupplyRange } from "./supplies.js";

/** What the firmware holds the supplies and the loads to. */
export interface JigRanges extends Record<RailName, SupplyRange> {
  tripVddAmps: number;
  tripVledWatts: number;
}

/** For a logic level of which only the typical figure is given. */
const MAX_OVER_TYPICAL = 1.2;

/** Without a circuit, these are the panel's own. Throws if the circuit cannot serve the panel. */
export function jigRangesOf(profile: Profile, circuit?: Circuit): JigRanges {
  const { tripVddAmps, tripVledWatts } = loadLimitsOf(profile);
  if (!circuit)
    return {
      VDD: ratingOf(profile, "VDD"),
      VLED: ratingOf(profile, "VLED"),
      tripVddAmps,
      tripVledWatts,
    };
  const { VDD, VLED, problems } = fitOf(profile, circuit);
  if (problems.length > 0) throw cannotServeError(profile, circuit, problems);
  return {
    VDD,
    VLED,
    tripVddAmps: Math.min(tripVddAmps, mostAmpsOf(circuit, "VDD")),
    tripVledWatts: Math.min(tripVledWatts, mostAmpsOf(circuit, "VLED") * VLED.max),
  };
}

function fitOf(
  profile: Profile,
  circuit: Circuit,
): Record<RailName, SupplyRange> & { problems: string[] } {
  const [vdd, vled] = [railFitOf(profile, circuit, "VDD"), railFitOf(profile, circuit, "VLED")];
  const ofInputs = [...logicProblems(profile, circuit), ...polarityProblems(profile, circuit)];
  const problems = [...vdd.problems, ...vled.problems, ...ofInputs];
  return { VDD: vdd.range, VLED: vled.range, problems };
}

/** A rise takes longer from a higher supply, so its limits narrow the range. */
function railFitOf(profile: Profile, circuit: Circuit, rail: RailName): RailFit {
  const supply = supplyFitOf(profile, circuit, rail);
  if (supply.problems.length > 0 || !railsOf(profile).includes(rail)) return supply;
  return {
    range: narrowedByRise(profile, circuit[rail], rail, supply.range),
    problems: rampProblems(profile, circuit[rail], rail, supply.range),
  };
}

/** The error lists all that stands in the way, so that the jig need be changed only once. */
function cannotServeError(profile: Profile, circuit: Circuit, problems: string[]): InputError {
  const advice = [
    "Declare a change in a circuit file, and give that to --circuit; `panelbench circuit --help` shows how.",
  ];
  // The reference may only have been assumed.
  if (circuit === REFERENCE_CIRCUIT && fitOf(profile, REV_A_CIRCUIT).problems.length === 0)
    advice.push(
      "A jig with a TPS22918 and a TPS22810 serves it as it is; for that, give --circuit rev-a.",
    );
  return new InputError(
    [`the jig's circuit (${circuit.name}) cannot serve this panel:`, ...problems, ...advice].join(
      "\n  ",
    ),
  );
}

function logicProblems(
  { ratings, sequence, backlight }: Profile,
  { logicVolts, logicDriver }: Circuit,
): string[] {
  const {
    min = 0,
    typ = Infinity,
    max = figure(MAX_OVER_TYPICAL * typ),
  } = ratings.logicHighVolts ?? {};
  const inputs = sequence.order.filter((line) => !isRail(line) && line !== "VIDEO");
  const inverted = backlight?.activeLow ?? [];
  const vdd = ratings.vdd.volts;
  const taken = (isTooHigh: boolean): string =>
    `its logic inputs take ${isTooHigh ? `at most ${max}` : `at least ${min}`} V`;
  const problems = [];
  if (inputs.length > inverted.length && (logicVolts < min || logicVolts > max)) {
    problems.push(
      `${taken(logicVolts > max)}, but ${logicDriver} drives them to ${logicVolts} V; ` +
        "put a level shifter before the panel's PWM, LED_EN and DCR_EN, and declare logicVolts",
    );
  }
  if (inverted.length > 0 && (vdd.min < min || vdd.max > max)) {
    problems.push(
      `${taken(vdd.max > max)}, but an inverter's pull-up takes ${inverted.join(" and ")} to VDD, which is ${vdd.min} to ${vdd.max} V; ` +
        "no circuit that can be declared serves that",
    );
  }
  return problems;
}

/** The jig's own lines are low in reset and under the guard, so only an inverter keeps an active-low input inactive. */
function polarityProblems({ backlight, sequence }: Profile, circuit: Circuit): string[] {
  return INVERTIBLE_LINES.flatMap((line) => {
    const isActiveLow = backlight?.activeLow?.includes(line) ?? false;
    const isInverted = circuit.activeLow?.includes(line) ?? false;
    if (!sequence.order.includes(line) || isActiveLow === isInverted) return [];
    return isActiveLow
      ? `its ${line} is active low, and the jig holds that line low whenever it is off or in reset; ` +
          `put an open-drain inverter before the panel, with its pull-up to the panel's VDD, and add ${line} to activeLow`
      : `its ${line} is active high, but the circuit inverts that line; bypass the inverter, and take ${line} out of activeLow`;
  });
}
