/** The sentences that tell a reader what a capture did not show. */
import { samplingOfWire } from "../../checker/capture-facts.js";
import type { CaptureFacts } from "../../checker/capture-facts.js";
import type { Reservations } from "../../checker/checker.js";
import type { Unresolved } from "../../checker/doubting-tally.js";
import { boundsText } from "../../../core/profile/gap-text.js";
import { needPwmOf, pwmOf } from "../../../core/profile/rating.js";
import type { Profile } from "../../../core/profile/schema.js";
import { CONNECTOR_WIRES, NS_PER_S } from "../../../core/trace/trace.js";
import type { Channel } from "./capture.js";
import { listOf } from "./channels/channel-map.js";
import type { ChannelSurvey } from "./survey/channel-survey.js";

import { shortestPulseNs } from "./feed/trace-facts.js";

const SAMPLES_PER_PULSE = 2;

export function channelNotes(
  all: readonly Channel[],
  surveys: readonly ChannelSurvey[],
  { link, sequence }: Profile,
): string[] {
  const matches = surveys.map(({ match }) => match);
  const missing = CONNECTOR_WIRES.filter(
    (wire) =>
      !matches.some((match) => match.wire === wire) &&
      (wire === "HPD" ? link.type === "edp" : sequence.order.includes(wire)),
  );
  const unused = all.filter((channel) => !matches.some((match) => match.channel === channel));
  const notes = [];
  if (missing.length > 0) {
    const offer = unused.length > 0 ? ` Not used: ${listOf(unused)}; --map can name them.` : "";
    notes.push(`No channel was found for ${missing.join(", ")}.${offer}`);
  }
  const peakDetected = surveys.filter(({ envelope }) => envelope).map(({ match }) => match.wire);
  if (peakDetected.length > 0)
    notes.push(
      `Read as peak detect, with the least and the most at each time: ${peakDetected.join(", ")}.`,
    );
  for (const { match, isEmpty } of surveys) {
    if (isEmpty) notes.push(`The channel of ${match.wire} has no values.`);
    if (match.isEnvelope) notes.push("PWM shows only whether it runs, so no pulse is measured.");
  }
  return notes;
}

export function judgementNotes(
  { unresolved, countedFromStart, pwmEdgesVoid }: Reservations,
  stretchedPwmPeriods: number,
  capture: CaptureFacts,
  profile: Profile,
): string[] {
  // A limit and a caution may have the same edges and bounds.
  const notes = [...new Set(unresolved.flatMap(unresolvedText))];
  if (pwmOf(profile) && (pwmEdgesVoid || unresolved.some(({ reading }) => !reading)))
    notes.push(slowPwmText(samplingOfWire(capture, "PWM").sampleNs, profile));
  if (countedFromStart)
    notes.push(
      "A gap that began before the capture counts from its start, so it was at least that long.",
    );
  if (stretchedPwmPeriods > 0) {
    notes.push(
      `${stretchedPwmPeriods} PWM periods were stretched by a change of setting, and not judged.`,
    );
  }
  return notes;
}

function slowPwmText(sampleNs: number, profile: Profile): string {
  const { pwmHz, dutyPercent } = needPwmOf(profile);
  const neededHz = (SAMPLES_PER_PULSE * NS_PER_S) / shortestPulseNs(profile);
  const rate = `The sample rate of ${rateText(NS_PER_S / sampleNs)} is too low to trust PWM's pulses, so what depends on them is not measured.`;
  if (NS_PER_S / sampleNs >= neededHz) return `${rate} Some last less than two samples.`;
  return (
    `${rate} ${rateText(neededHz)} would do for any PWM that this panel allows, up to ` +
    `${pwmHz.max} Hz at ${dutyPercent.min} %. Peak detect shows its start and stop at any rate.`
  );
}

function rateText(hertz: number): string {
  const [figure, prefix] =
    hertz >= 1e6 ? [hertz / 1e6, "M"] : hertz >= 1e3 ? [hertz / 1e3, "k"] : [hertz, ""];
  return `${Number(figure.toPrecision(3))} ${prefix}S/s`;
}

function unresolvedText({ requirement, reading, mayBeAlias }: Unresolved): string[] {
  if (!reading) return [];
  const { name, unit, min, max } = requirement;
  const [value, low, high] = [reading.value, reading.low, reading.high].map((figure) =>
    Number(figure.toFixed(3)),
  );
  const range = high === Infinity ? `as little as ${low}` : `anything from ${low} to ${high}`;
  const allowed = boundsText(min, max);
  if (mayBeAlias) {
    return [
      `${name} reads ${value} ${unit}, and must be ${allowed}. That may be aliasing: sample faster to tell.`,
    ];
  }
  return [
    `Too close to call: ${name} reads ${value} ${unit}, but may be ${range}; it must be ${allowed}.`,
  ];
}
