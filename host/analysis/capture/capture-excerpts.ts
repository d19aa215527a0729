/** One more pass through a capture that has broken a check, as far as the last breach. */
import type { Check, Finding } from "../../checker/check.js";
import { ExcerptSet, findingsOf } from "../../checker/excerpt/excerpt-set.js";
import type { ExcerptsField } from "../../checker/excerpt/excerpt-set.js";
import type { WaveformBuilder, WireFacts } from "../../checker/excerpt/waveform-builder.js";
import type { Profile } from "../../../core/profile/schema.js";
import { NS_PER_MS } from "../../../core/trace/trace.js";
import type { CaptureSet } from "./capture-set.js";
import type { SampleSink } from "./capture.js";
import { OVER_RANGE_VOLTS } from "./survey/channel-survey.js";
import { logicLevelOf } from "./survey/logic-level.js";
import type { SurveyedChannel, SurveyedSet } from "./survey/survey-set.js";
import type { SurveyedFacts } from "./feed/trace-facts.js";

export interface Judged {
  profile: Profile;
  facts: SurveyedFacts["facts"];
  /** Those of the power sequence, which must be the first of the record's. */
  checks: readonly Check[];
  findings: readonly Finding[];
}

export async function readExcerpts(
  set: CaptureSet,
  { channels, startNs, endNs, log }: SurveyedSet,
  judged: Judged,
): Promise<ExcerptsField> {
  const findings = findingsOf(judged.checks, judged.findings);
  if (findings.length === 0) return {};
  const excerpts = new ExcerptSet(
    Object.fromEntries(channels.map((one) => [one.survey.match.wire, wireFactsOf(one, judged)])),
  );
  const builders = excerpts.start(findings, {
    fromMs: startNs / NS_PER_MS,
    toMs: endNs / NS_PER_MS,
    sampleMs: judged.facts.capture.sampleNs / NS_PER_MS,
  });
  const feed = new ExcerptFeed(channels, builders);
  try {
    if (log) log.play(feed);
    else
      await set.read(
        channels.map(({ survey }) => survey.match.channel),
        feed,
      );
  } catch (error) {
    if (!(error instanceof EnoughRead)) throw error;
  }
  return excerpts.finish(
    judged.checks,
    (wire) => channels.find(({ survey }) => survey.match.wire === wire)?.endNs ?? endNs,
  );
}

function wireFactsOf({ survey, sampling }: SurveyedChannel, { profile, facts }: Judged): WireFacts {
  const isAnalogue = survey.kind === "analogue";
  const { wire, isEnvelope } = survey.match;
  const plain: WireFacts = isAnalogue
    ? { kind: "volts", rampSampleNs: survey.envelope ? 0 : sampling.rampSampleNs }
    : { kind: "level" };
  if (wire !== "PWM") return plain;
  if (isEnvelope) return isAnalogue ? plain : { kind: "envelope" };
  if (facts.capture.pwmMayAlias) return { ...plain, mayMissPulses: true };
  if (survey.envelope || survey.isEmpty) return plain;
  const highVolts = isAnalogue ? logicLevelOf(survey, profile).highVolts : 1;
  return {
    ...plain,
    highAbove: highVolts && highVolts / 2,
    mayMissPulses: facts.capture.pwmMayHide ?? false,
  };
}

/** Ends the pass, since a reader cannot be told to stop. */
class EnoughRead extends Error {}

interface Slot {
  builders: WaveformBuilder[];
  isAnalogue: boolean;
  isEnvelope: boolean;
  lastNs: number;
  lastValue: number;
}

/** Passes on each channel as it was sampled, so a control line in volts stays in volts. */
class ExcerptFeed implements SampleSink {
  private timeNs = -Infinity;
  private readonly slots: Slot[];
  private readonly stopNs: number;

  constructor(channels: readonly SurveyedChannel[], builders: readonly WaveformBuilder[]) {
    this.slots = channels.map(({ survey }) => ({
      builders: builders.filter(({ wire }) => wire === survey.match.wire),
      isAnalogue: survey.kind === "analogue",
      isEnvelope: Boolean(survey.envelope),
      lastNs: NaN,
      lastValue: NaN,
    }));
    // A ramp that leaves the last excerpt needs the sample after it.
    const sampleNs = Math.max(...channels.map(({ sampling }) => sampling.sampleNs));
    this.stopNs = Math.max(...builders.map(({ toNs }) => toNs)) + 2 * sampleNs + NS_PER_MS;
  }

  tick(timeNs: number): void {
    if (this.timeNs > this.stopNs && timeNs > this.timeNs) throw new EnoughRead();
    this.timeNs = timeNs;
  }

  value(at: number, read: number): void {
    const { timeNs } = this;
    const slot = this.slots[at] as Slot;
    // An analogue channel has merely missed a sample.
    if (slot.builders.length === 0 || (slot.isAnalogue && Number.isNaN(read))) return;
    const value = Math.abs(read) < OVER_RANGE_VOLTS ? read : NaN;
    // A peak detector gives an interval's least and most at one time.
    const other = slot.isEnvelope && timeNs === slot.lastNs ? slot.lastValue : value;
    slot.lastNs = timeNs;
    slot.lastValue = value;
    for (const builder of slot.builders)
      builder.add(timeNs, Math.min(value, other), Math.max(value, other));
  }
}
