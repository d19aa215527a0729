/** The first pass over each file of a capture, since each has its own clock. */
import { InputError } from "../../../../core/errors.js";
import type { Profile } from "../../../../core/profile/schema.js";
import type { CaptureSet } from "../capture-set.js";
import type { ChangeLog } from "./change-log.js";
import type { Match } from "../channels/channel-map.js";
import { samplingOf } from "./sampling.js";
import type { Sampling } from "./sampling.js";
import { Survey } from "./survey.js";
import type { ChannelSurvey } from "./channel-survey.js";

export interface SurveyedChannel {
  survey: ChannelSurvey;
  sampling: Sampling;
  /** Where its file ends. */
  endNs: number;
}

export interface SurveyedSet {
  /** In the order of the matches. */
  channels: SurveyedChannel[];
  startNs: number;
  endNs: number;
  /** Every change of every channel, if that spares the second pass. */
  log: ChangeLog | undefined;
  notes: string[];
}

export async function surveySet(
  set: CaptureSet,
  matches: readonly Match[],
  profile: Profile,
): Promise<SurveyedSet> {
  const parts = [];
  for (const part of set.parts) {
    const own = matches.filter(({ channel }) => part.capture.channels.includes(channel));
    if (own.length === 0) continue;
    const survey = new Survey(own, profile);
    const notes = await set.read(
      own.map(({ channel }) => channel),
      survey,
    );
    survey.finish();
    const { startNs, endNs } = survey;
    const which = set.parts.length > 1 ? `${part.name} ` : "";
    if (Number.isNaN(startNs)) throw new InputError(`${which}has a header, but no samples`);
    parts.push({ part, survey, notes, startNs, endNs });
  }
  set.refuseUnrelated(parts);
  const channels = parts.flatMap(({ part, survey }) => {
    const sampling = samplingOf(part.capture.timebase, survey);
    return survey.channels.map((each) => ({ survey: each, sampling, endNs: survey.endNs }));
  });
  const placeOf = ({ survey }: SurveyedChannel): number => matches.indexOf(survey.match);
  const log = parts.length === 1 ? parts[0]?.survey.log : undefined;
  const isDigital = channels.every(({ survey }) => survey.kind === "digital");
  return {
    channels: channels.sort((one, other) => placeOf(one) - placeOf(other)),
    startNs: Math.min(...parts.map(({ startNs }) => startNs)),
    endNs: Math.max(...parts.map(({ endNs }) => endNs)),
    log: isDigital && log?.isComplete ? log : undefined,
    notes: parts.flatMap(({ notes }) => notes),
  };
}
