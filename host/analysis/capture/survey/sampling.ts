/** How finely a capture resolves time. */
import type { WireSampling } from "../../../checker/capture-facts.js";
import { RAMP_SAMPLE_NS } from "../../../checker/edge-finder.js";
import type { Timebase } from "../capture.js";
import type { ChannelSurvey } from "./channel-survey.js";
import type { Survey } from "./survey.js";

export interface Sampling extends WireSampling {
  /** The period is stated or plain to see, and not just the grid that some changes lie on. */
  isClocked: boolean;
  /** Every sample of such a channel is listed, so nothing is known of the time between two values. */
  listsAnalogue: boolean;
  listsDigital: boolean;
}

/** Times that were rounded may put two samples a little more than a period apart. */
const ADJACENT = 1.5;

export function samplingOf(timebase: Timebase, survey: Survey): Sampling {
  const { clock, channels } = survey;
  const changes = { isClocked: false, listsAnalogue: false, listsDigital: false };
  switch (timebase.kind) {
    case "exact":
      return { ...changes, sampleNs: 0, rampSampleNs: RAMP_SAMPLE_NS };
    case "stated": {
      const sampleNs = Math.ceil(timebase.sampleNs - 1e-6) || 1;
      return { ...changes, isClocked: true, sampleNs, rampSampleNs: ADJACENT * sampleNs };
    }
    case "changes": {
      const sampleNs = Math.ceil(Math.max(timebase.tickNs, clock.gridPeriodNs()));
      return { ...changes, sampleNs, rampSampleNs: Math.max(RAMP_SAMPLE_NS, ADJACENT * sampleNs) };
    }
    case "rows": {
      const analogue = channels.filter(({ kind }) => kind === "analogue");
      if (timebase.areShared && analogue.length > 0 && isListOfChanges(survey, analogue)) {
        const sampling = samplingOf({ kind: "changes", tickNs: 1 }, survey);
        // A row that changes nothing is there to mark where a ramp begins.
        return survey.hasIdleRows
          ? { ...sampling, rampSampleNs: Infinity, isDrawn: true }
          : sampling;
      }
      const evenNs =
        timebase.areShared && !survey.listsOnlyChanges ? clock.evenPeriodNs() : undefined;
      const periodsNs = analogue.map((channel) => channel.clock.samplePeriodNs());
      return {
        sampleNs: Math.ceil(Math.max(evenNs ?? clock.gridPeriodNs(), ...periodsNs)),
        rampSampleNs: Infinity,
        isClocked: evenNs !== undefined || analogue.length > 0,
        listsAnalogue: true,
        listsDigital: timebase.areShared && analogue.length > 0,
      };
    }
  }
}

/** Noise also changes every row, but then a long step is a hole in the samples. */
function isListOfChanges(survey: Survey, analogue: readonly ChannelSurvey[]): boolean {
  const isClean = ({ statistics }: ChannelSurvey): boolean =>
    !Object.values(statistics.noise.sigmaVolts()).some(Boolean);
  return survey.listsOnlyChanges && survey.clock.isUneven && analogue.every(isClean);
}
