/** What the checker must be told of a capture before it is given the samples. */
import type { CaptureFacts } from "../../../checker/capture-facts.js";
import type { TraceFacts } from "../../../checker/checker.js";
import { isRail } from "../../../../core/profile/edges.js";
import type { RailName } from "../../../../core/profile/edges.js";
import { pwmOf } from "../../../../core/profile/rating.js";
import type { Profile } from "../../../../core/profile/schema.js";
import { CONNECTOR_WIRES, NS_PER_S } from "../../../../core/trace/trace.js";
import { readRail } from "../survey/rail-reading.js";
import type { RailReading } from "../survey/rail-reading.js";
import type { SurveyedChannel } from "../survey/survey-set.js";
import { nominalVoltsOf } from "../survey/survey.js";

export interface SurveyedFacts {
  facts: TraceFacts & { capture: CaptureFacts; roughVolts: boolean };
  rails: Partial<Record<RailName, RailReading>>;
}

/** Of all the PWM that the panel allows. */
export function shortestPulseNs(profile: Profile): number {
  const pwm = pwmOf(profile);
  return pwm ? (Math.max(1, pwm.dutyPercent.min) / 100) * (NS_PER_S / pwm.pwmHz.max) : Infinity;
}

export function factsOf(all: readonly SurveyedChannel[], profile: Profile): SurveyedFacts {
  const channels = all.filter(({ survey }) => !survey.isEmpty);
  const rails: SurveyedFacts["rails"] = {};
  const wires: CaptureFacts["wires"] = {};
  for (const { survey, sampling } of channels) {
    const { wire } = survey.match;
    wires[wire] = sampling;
    if (isRail(wire)) rails[wire] = readRail(wire, survey, profile, sampling.sampleNs);
  }
  const pwm = all.find(({ survey }) => survey.match.wire === "PWM");
  const pwmEnvelope = pwm?.survey.match.isEnvelope ?? false;
  // A peak detector misses no pulse, however slow its intervals.
  const isSampled = pwm?.sampling.isClocked && !pwmEnvelope && !pwm.survey.envelope;
  const pwmSampleNs = isSampled ? pwm.sampling.sampleNs : 0;
  const coarsest = all
    .map(({ sampling }) => sampling)
    .reduce((one, other) => (other.sampleNs > one.sampleNs ? other : one));
  const fullVolts = (rail: RailName): number =>
    rails[rail]?.fullVolts ?? nominalVoltsOf(profile, rail);
  const capture: CaptureFacts = {
    sampleNs: coarsest.sampleNs,
    rampSampleNs: coarsest.rampSampleNs,
    wires,
    pwmMayAlias: 2 * pwmSampleNs >= NS_PER_S / (pwmOf(profile)?.pwmHz.max ?? 0),
    pwmMayHide: pwmSampleNs > shortestPulseNs(profile),
    missingWires: CONNECTOR_WIRES.filter((wire) => !wires[wire]),
    rails: { VDD: rails.VDD?.facts, VLED: rails.VLED?.facts },
  };
  const facts = {
    railVolts: { VDD: fullVolts("VDD"), VLED: fullVolts("VLED") },
    onBoardPwm: true,
    pwmEnvelope,
    // An exact trace with no pulses is the companion's recording.
    roughVolts: pwmEnvelope && coarsest.sampleNs === 0,
    capture,
  };
  return { facts, rails };
}
