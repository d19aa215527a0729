/** What the survey says of a rail: where it settles, how noisy it is, and whether it has edges. */
import type { AnalogueRailFacts, DigitalRailFacts } from "../../../checker/capture-facts.js";
import type { RailName } from "../../../../core/profile/edges.js";
import { ratingOf } from "../../../../core/profile/rating.js";
import type { Profile } from "../../../../core/profile/schema.js";
import { NS_PER_MS } from "../../../../core/trace/trace.js";
import type { ChannelSurvey } from "./channel-survey.js";
import { railLevelsOf } from "./rail-levels.js";

export interface RailReading {
  facts: AnalogueRailFacts | DigitalRailFacts;
  /** Its 100 %. */
  fullVolts: number;
  settledVolts?: number | undefined;
  notes: string[];
}

/** Gaussian noise goes further than this once in 500 million samples. */
export const PEAK_SIGMAS = 6;
/** With more noise than this share of the rail, 0 V and 10 % cannot be told apart. */
const NOISIEST_SHARE = 0.05;
/** The band around a threshold also rides out this much ripple. */
const RIPPLE_SHARE = 0.02;
/** Of the level, for an instrument whose offset the capture does not show. */
const USUAL_OFFSET_SHARE = 0.01;
/** For a ramp that the profile does not limit. */
const USUAL_LONGEST_RAMP_MS = 10;
const ALWAYS_ON = "VLED is on throughout, so no gap to or from its edges is measured.";

/** The volts of an exact trace are exact too, so whatever moves them is the rail's own. */
export function readRail(
  rail: RailName,
  survey: ChannelSurvey,
  profile: Profile,
  sampleNs: number,
): RailReading {
  return survey.kind === "digital"
    ? readDigital(rail, survey, profile)
    : readAnalogue(rail, survey, profile, sampleNs);
}

function readDigital(rail: RailName, survey: ChannelSurvey, profile: Profile): RailReading {
  const longestMs = (from: string, to: string): number => {
    const limits = profile.sequence.gaps
      .filter((gap) => gap.from === `${rail}.${from}` && gap.to === `${rail}.${to}`)
      .flatMap(({ severity, maxMs }) => (severity === "limit" ? (maxMs ?? []) : []));
    return limits.length > 0 ? Math.min(...limits) : USUAL_LONGEST_RAMP_MS;
  };
  const [riseMs, fallMs] = [longestMs("rise10", "rise90"), longestMs("fall90", "fall10")];
  const isAlwaysOn = rail === "VLED" && survey.lowest === 1;
  const note =
    `${rail} is on a digital channel, so its ramps and volts are not measured. Its other gaps are ` +
    `judged for any rise of up to ${riseMs} ms and any fall of up to ${fallMs} ms.`;
  const [riseNs, fallNs] = [riseMs * NS_PER_MS, fallMs * NS_PER_MS];
  return {
    facts: { kind: "digital", hasEdges: !isAlwaysOn, riseNs, fallNs },
    fullVolts: survey.nominalVolts,
    notes: [isAlwaysOn ? ALWAYS_ON : note],
  };
}

function readAnalogue(
  rail: RailName,
  survey: ChannelSurvey,
  profile: Profile,
  sampleNs: number,
): RailReading {
  const isExact = sampleNs === 0;
  const { nominalVolts, highest, statistics } = survey;
  const { off, on = 0 } = isExact ? { off: 0 } : statistics.noise.sigmaVolts();
  const step = isExact ? 0 : statistics.noise.stepVolts();
  const spreadVolts = survey.envelope?.spreadVolts() ?? 0;
  const sigma = Math.max(on, off ?? 0);
  const peakOf = (sigmaVolts: number): number => Math.max(PEAK_SIGMAS * sigmaVolts, 1.5 * step);

  const figures = { sigmaVolts: sigma, stepVolts: step, reachVolts: peakOf(sigma) };
  const levels = railLevelsOf(rail, survey, ratingOf(profile, rail), figures, sampleNs);
  const { fullVolts = nominalVolts, settledVolts, staysOn } = levels;

  // An instrument is as noisy at 0 V as anywhere. What the rail adds when it is on is really there.
  const peakVolts = peakOf(Math.min(sigma, 2 * (off ?? Infinity)));
  const bandVolts = peakOf(sigma) > 0 ? Math.max(peakOf(sigma), RIPPLE_SHARE * fullVolts) : 0;
  const hasRisen = highest > nominalVolts / 10 + bandVolts + spreadVolts;
  const unknownOffset = sigma + step > 0 ? USUAL_OFFSET_SHARE * fullVolts : 0;
  const offsetVolts = isExact ? 0 : (statistics.zero.offsetVolts() ?? unknownOffset);
  const notes = [];
  if (peakVolts > fullVolts / 100)
    notes.push(
      `On ${rail}, noise of up to ${peakVolts.toFixed(2)} V is put down to the instrument.`,
    );

  let blindness: string | undefined;
  if (sigma > NOISIEST_SHARE * fullVolts)
    blindness = `${rail} is too noisy for its 10 % and 90 %, so no gap to or from them is measured.`;
  else if (rail === "VLED" && staysOn) blindness = ALWAYS_ON;
  else if (rail === "VLED" && levels.fullVolts === undefined && hasRisen)
    blindness = "VLED never settles, so its 10 % and 90 % are unknown, and its gaps not measured.";
  else if (!hasRisen) notes.push(`${rail} never comes up.`);
  else if (levels.fullVolts === undefined)
    notes.push(`${rail} never settles, so its 10 % and 90 % are those of ${nominalVolts} V.`);

  const noise = {
    peakVolts,
    floorVolts: step / 2 + Math.abs(offsetVolts),
    spreadVolts,
    mayBeRipple: off === undefined && peakVolts > 0,
  };
  return {
    facts: {
      kind: "analogue",
      hasEdges: blindness === undefined,
      bandVolts,
      sigmaVolts: sigma,
      mayStartInFall: levels.mayStartInFall && levels.fullVolts !== undefined,
      noise,
    },
    fullVolts,
    settledVolts,
    notes: blindness ? [...notes, blindness] : notes,
  };
}
