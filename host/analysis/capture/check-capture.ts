/**
 * Judges a capture of any board. It is read as a stream: once to survey it, once to judge it,
 * and once more for the waveforms of what is broken.
 */
import type { Check, Finding } from "../../checker/check.js";
import { Checker } from "../../checker/checker.js";
import type { Reservations } from "../../checker/checker.js";
import { DoubtingTally } from "../../checker/doubting-tally.js";
import { isRail, RAILS } from "../../../core/profile/edges.js";
import type { RailName } from "../../../core/profile/edges.js";
import { railsOf, ratingOf } from "../../../core/profile/rating.js";
import type { Profile } from "../../../core/profile/schema.js";
import type { CaptureRecord } from "../../record/capture-record.js";
import { genericLimitsField } from "../../record/generic-limits.js";
import { outcomeOf, recordHead } from "../../record/record.js";
import type { Labels } from "../../record/labels.js";
import type { Ending } from "../../record/record.js";
import { NS_PER_MS } from "../../../core/trace/trace.js";
import { readExcerpts } from "./capture-excerpts.js";
import { channelNotes, judgementNotes } from "./capture-notes.js";
import { CaptureSet } from "./capture-set.js";
import { matchChannels } from "./channels/channel-map.js";
import type { ChannelMap } from "./channels/channel-map.js";
import { checkDdcAlone, readDdc, withDdc } from "./ddc/check-ddc.js";
import { VddHistory } from "./ddc/vdd-history.js";
import { logicTallies } from "./survey/logic-level.js";
import type { RailReading } from "./survey/rail-reading.js";
import { surveySet } from "./survey/survey-set.js";
import { factsOf } from "./feed/trace-facts.js";
import { WireFeed } from "./feed/wire-feed.js";

export interface CheckOptions extends Labels {
  profile: Profile;
  map?: ChannelMap | undefined;
}

/** Several paths are the files of one acquisition. */
export function checkCapture(
  paths: string | readonly string[],
  options: CheckOptions,
): Promise<CaptureRecord> {
  return CaptureSet.use([paths].flat(), (set) => checkSet(set, options));
}

export async function checkSet(set: CaptureSet, options: CheckOptions): Promise<CaptureRecord> {
  const { profile, map = {} } = options;
  const started = new Date();
  const matches = matchChannels(set.channels, map).filter(
    ({ wire }) => !isRail(wire) || railsOf(profile).includes(wire),
  );
  if (matches.length === 0) return checkDdcAlone(set, options);
  const channels = matches.map(({ channel }) => channel);

  const surveyed = await surveySet(set, matches, profile);
  const { startNs, log } = surveyed;
  const surveys = surveyed.channels.map(({ survey }) => survey);
  const { facts, rails } = factsOf(surveyed.channels, profile);
  const vdd = new VddHistory();
  const findings: Finding[] = [];
  const checker = new Checker(profile, {
    ...facts,
    onEdge: (change) => vdd.see(change),
    onFirstBreach: (finding) => findings.push(finding),
  });
  const feed = new WireFeed(surveyed.channels, profile, checker);
  log?.play(feed);
  const fileNotes = log ? surveyed.notes : await set.read(channels, feed);

  const endNs = log ? surveyed.endNs : feed.timeNs;
  const { checks: judged, cycles, timing, stretchedPwmPeriods } = checker.finish(endNs);
  const reservations = checker.reservations();
  const isRough = facts.roughVolts;
  const levels = [
    ...railsOf(profile).map((rail) =>
      settledTally(rail, rails[rail], profile, isRough, judged, startNs),
    ),
    ...logicTallies(surveys, profile, startNs, reservations.pwmMayBeMean),
  ];
  const checks = [...judged, ...levels.map((tally) => tally.result())];
  reservations.unresolved.push(...levels.flatMap((tally) => tally.unresolved()));
  const ddc = await readDdc(set, map, { channels, startNs, endNs });
  const record: CaptureRecord = {
    ...recordHead(endingOf(checks, reservations), started, options),
    evidence: "capture",
    capture: {
      file: set.parts.map(({ name }) => name).join(", "),
      format: [...new Set(set.parts.map(({ capture }) => capture.format))].join(", "),
      bytes: set.parts.reduce((sum, { bytes }) => sum + bytes, 0),
      startMs: startNs / NS_PER_MS,
      sampleMs: facts.capture.sampleNs / NS_PER_MS,
      channels: surveys.map(({ match, kind }) => ({
        wire: match.wire,
        name: match.channel.name,
        kind,
      })),
      notes: [
        ...fileNotes,
        ...channelNotes(ddc.otherChannels, surveys, profile),
        ...RAILS.flatMap((rail) => rails[rail]?.notes ?? []),
        ...feed.notes,
        ...judgementNotes(reservations, stretchedPwmPeriods, facts.capture, profile),
      ],
    },
    durationMs: (endNs - startNs) / NS_PER_MS,
    cycles: { seen: cycles },
    checks,
    ...genericLimitsField(checks),
    ...(timing ? { timing } : {}),
    ...(await readExcerpts(set, { ...surveyed, endNs }, { profile, facts, checks, findings })),
    stretchedPwmPeriods,
    profile,
  };
  return withDdc(record, ddc, vdd);
}

/** The checker holds a rail to its least only under load, which a capture may not show. */
function settledTally(
  rail: RailName,
  reading: RailReading | undefined,
  profile: Profile,
  isRough: boolean,
  judged: readonly Check[],
  timeNs: number,
): DoubtingTally {
  const { min, max } = ratingOf(profile, rail);
  const severity = isRough ? "caution" : "limit";
  const tally = new DoubtingTally({ name: `${rail} once settled`, severity, unit: "V", min, max });
  // A sag or a slow fall that has broken another check is one finding, however long it lasts.
  const isFound = judged.some(({ name, verdict }) => name.startsWith(rail) && verdict === "fail");
  const volts = reading?.settledVolts && isFound ? reading.fullVolts : reading?.settledVolts;
  if (volts !== undefined && reading?.facts.kind === "analogue") {
    const { floorVolts } = reading.facts.noise;
    tally.addBetween(volts, volts - floorVolts, volts + floorVolts, { cycle: 1, timeNs });
  }
  return tally;
}

/** A pass has measured a gap's limit, broken no limit, and has none that only doubt keeps from breaking. */
function endingOf(checks: readonly Check[], { unresolved, wholeGaps }: Reservations): Ending {
  const ending = outcomeOf(checks, undefined, () => false);
  if (ending.outcome !== "pass") return ending;
  // PWM is often set right at a limit, where its readings fall on both sides by chance.
  const suspect = unresolved
    .filter(({ looksBroken, requirement }) => looksBroken && requirement.severity === "limit")
    .filter(({ mayBeAlias, requirement: { unit } }) => mayBeAlias || unit === "ms" || unit === "V");
  if (suspect.length > 0) {
    const names = suspect
      .map(({ requirement: { name }, mayBeAlias }) =>
        mayBeAlias ? `${name}, which may be aliasing` : name,
      )
      .join("; ");
    return { outcome: "fail", cause: `inconclusive, but reading outside the limit: ${names}` };
  }
  const whole = checks.filter((_, index) => wholeGaps.includes(index));
  if (whole.some(({ severity, verdict }) => severity === "limit" && verdict === "pass"))
    return ending;
  const isSeen = unresolved.some(({ requirement }) => requirement.gap);
  const lack = isSeen ? "closely enough to judge it" : "that has a limit";
  return { outcome: "fail", cause: `nothing measured: the capture shows no gap ${lack}` };
}
