/** The high level of a control line in volts. */
import { DoubtingTally } from "../../../checker/doubting-tally.js";
import type { Profile } from "../../../../core/profile/schema.js";
import type { ConnectorWire } from "../../../../core/trace/trace.js";
import { PEAK_SIGMAS } from "./rail-reading.js";
import type { ChannelSurvey } from "./channel-survey.js";

export interface LogicLevel {
  /** Up to here it is low, or noise. */
  floorVolts: number;
  /** None if it never stands above that. */
  highVolts: number | undefined;
  doubtVolts: number;
  /** One or two samples may all lie on edges. */
  isSure: boolean;
}

/** For a profile that does not say what is low. */
const USUAL_LOW_VOLTS = 0.8;
/** VIDEO only stands for the link, and HPD is the panel's own output. */
const LOGIC_INPUTS: ConnectorWire[] = ["PWM", "LED_EN", "DCR_EN"];

export function logicLevelOf(survey: ChannelSurvey, { ratings }: Profile): LogicLevel {
  const { noise, dwell, zero, lastVolts } = survey.statistics;
  const spreadVolts = survey.envelope?.spreadVolts() ?? 0;
  const { off = 0, on = 0 } = noise.sigmaVolts();
  // The pulses of a fast PWM look like noise, so only a line at rest shows the instrument's.
  const sigma = Math.min(off, on || off);
  const noiseVolts = PEAK_SIGMAS * sigma + spreadVolts;
  const floorVolts = Math.max(ratings.logicLowMaxVolts ?? USUAL_LOW_VOLTS, noiseVolts);
  const [plateau] = dwell.plateaus(floorVolts, 3 * sigma + noise.stepVolts(), lastVolts);
  const samples = Math.max(1, (plateau?.heldNs ?? 0) / survey.clock.samplePeriodNs());
  const offsetVolts = Math.abs((zero.offsetVolts() ?? spreadVolts) - spreadVolts);
  return {
    floorVolts,
    isSure: samples > 2.5,
    highVolts: plateau && plateau.volts - spreadVolts,
    doubtVolts: noise.stepVolts() / 2 + offsetVolts + (PEAK_SIGMAS * sigma) / Math.sqrt(samples),
  };
}

/** One for each of the panel's inputs that is in volts, if the profile says what is high. */
export function logicTallies(
  surveys: readonly ChannelSurvey[],
  profile: Profile,
  timeNs: number,
  isPwmUnresolved: boolean,
): DoubtingTally[] {
  const { min, max } = profile.ratings.logicHighVolts ?? {};
  if (min === undefined && max === undefined) return [];
  return surveys
    .filter(
      ({ kind, match }) =>
        kind === "analogue" && LOGIC_INPUTS.includes(match.wire) && !match.isEnvelope,
    )
    .map((survey) => {
      const name = `${survey.match.wire} when high`;
      const tally = new DoubtingTally({ name, severity: "limit", unit: "V", min, max });
      const { highVolts: volts, doubtVolts, isSure } = logicLevelOf(survey, profile);
      // An instrument that averages its samples shows a fast PWM as a steady level below the true one.
      const mayBeMean = survey.match.wire === "PWM" && isPwmUnresolved;
      if (volts !== undefined && isSure && !(mayBeMean && volts < (min ?? 0)))
        tally.addBetween(volts, volts - doubtVolts, volts + doubtVolts, { cycle: 1, timeNs });
      return tally;
    });
}
