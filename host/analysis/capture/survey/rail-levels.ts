/** The levels at which a rail in volts has stood, by the survey. */
import type { RailName } from "../../../../core/profile/edges.js";
import { NS_PER_MS } from "../../../../core/trace/trace.js";
import type { ChannelSurvey } from "./channel-survey.js";
import type { Plateau } from "./dwell-histogram.js";

export interface RailLevels {
  /** Where it is expected to settle. Undefined if it never does. */
  fullVolts: number | undefined;
  /** That is only where the trace starts. */
  mayStartInFall: boolean;
  /** Where it stood longest while it was on. */
  settledVolts: number | undefined;
  /** It is never off, and ends at one of its levels. */
  staysOn: boolean;
}

export interface RailNoise {
  sigmaVolts: number;
  stepVolts: number;
  /** The furthest that they take one sample. */
  reachVolts: number;
}

const SHORTEST_PLATEAU_NS = NS_PER_MS / 2;
const FEWEST_SAMPLES = 3.5;
/** Of the least rating. VDD has no slow tail that is allowed, so it counts as on further down. */
const LEAST_ON_SHARE = { VDD: 0.7, VLED: 1 };
/** A rail that has been this much higher than a level did not rise to that level, but fell to it. */
const OVERSHOOT_RATIO = 1.3;

export function railLevelsOf(
  rail: RailName,
  { nominalVolts, lowest, highest, statistics, skippedNs, envelope }: ChannelSurvey,
  { min, max }: { min: number; max: number },
  { sigmaVolts, stepVolts, reachVolts }: RailNoise,
  sampleNs: number,
): RailLevels {
  const { dwell, lastVolts, risenVolts } = statistics;
  const spreadVolts = envelope?.spreadVolts() ?? 0;
  const topVolts = highest - spreadVolts - reachVolts / 3;
  const isRated = (volts: number): boolean => volts >= min && volts <= max;
  const hasRisenTo = (volts: number): boolean =>
    risenVolts > volts / 2 + reachVolts && topVolts < OVERSHOOT_RATIO * volts + reachVolts;
  const shortestNs = Math.max(SHORTEST_PLATEAU_NS, FEWEST_SAMPLES * sampleNs) + 2 * skippedNs;
  const plateaus = dwell
    .plateaus(Math.max(nominalVolts / 10, reachVolts), 3 * sigmaVolts + stepVolts, lastVolts)
    .filter(({ heldNs }) => heldNs >= shortestNs)
    // What stands lower is a slow tail or a leak, unless the rail rose to it and never came right.
    .filter(
      ({ volts }) => volts >= LEAST_ON_SHARE[rail] * min || (hasRisenTo(volts) && topVolts < min),
    );
  // A level within the rating is the one that was meant, even if a sag lasted longer.
  const meant = plateaus.find(({ volts }) => isRated(volts)) ?? plateaus[0];
  // A tail may be so slow that the level before it does not stand out.
  const hasTurned = isRated(topVolts) && lastVolts < 0.8 * topVolts;
  const fullVolts = meant?.volts ?? (hasTurned ? topVolts : undefined);
  const isSettled = ({ volts, isRough }: Plateau): boolean =>
    volts > (fullVolts ?? 0) / 2 && (!isRough || isRated(volts));
  const endsAtLevel = plateaus.some(({ volts }) => lastVolts > 0.9 * volts - reachVolts);
  return {
    fullVolts,
    mayStartInFall: !meant && !hasRisenTo(topVolts),
    settledVolts: plateaus.find(isSettled)?.volts,
    staysOn: endsAtLevel && lowest + spreadVolts > (fullVolts ?? 0) / 3 - reachVolts,
  };
}
