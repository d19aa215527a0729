/** The signs that two files were not saved from one acquisition. Each returns the cause, if it finds one. */
import { NS_PER_MS } from "../../../core/trace/trace.js";
import type { Acquisition, Capture, Channel, ChannelKind } from "./capture.js";
import { quoted } from "./readers/text-blocks.js";

export interface Span {
  capture: Capture;
  startNs: number;
  endNs: number;
}

const FACTS: Record<keyof Acquisition, string> = {
  instrument: "instruments",
  serialNumber: "serial numbers",
  triggerTime: "trigger times",
};
/** The ends of channels at different rates lie up to a sample apart, which is far less of the span. */
const END_SHARE = 0.02;
/** The next setting of a timebase shows half as long a time, or less. */
const LEAST_SHARED = 0.55;

export function headerConflict(one: Capture, other: Capture): string | undefined {
  for (const [fact, words] of Object.entries(FACTS) as [keyof Acquisition, string][]) {
    const [ours, theirs] = [one.acquisition?.[fact], other.acquisition?.[fact]];
    if (ours && theirs && ours !== theirs)
      return `their headers give different ${words}, ${quoted(ours)} and ${quoted(theirs)}`;
  }
  if (!one.zero !== !other.zero)
    return "only one has dates for times, so they have no time 0 in common";
  // An analyser may save one probe twice, in volts and as logic.
  const keyOf = (channel: Channel): string => `${kindOf(channel)} ${channel.name.toUpperCase()}`;
  const keys = new Set(one.channels.filter(kindOf).map(keyOf));
  const twice = other.channels.find((channel) => keys.has(keyOf(channel)));
  return twice && `both hold the channel ${quoted(twice.name)}`;
}

export function spanConflict(one: Span, other: Span): string | undefined {
  const lengths = [one, other].map(({ startNs, endNs }) => endNs - startNs);
  const sharedNs = Math.min(one.endNs, other.endNs) - Math.max(one.startNs, other.startNs);
  const spans = [one, other].map(spanText).join(" and ");
  if (sharedNs < 0 || (sharedNs === 0 && Math.min(...lengths) > 0))
    return `their times, ${spans}, do not overlap`;
  // Logic has a memory of its own, and a list of changes may end at its last change.
  if (![one, other].every(({ capture }) => isAnalogue(capture))) return undefined;

  const longerNs = Math.max(...lengths);
  const [start, end] = [one.startNs - other.startNs, one.endNs - other.endNs].map((apartNs) =>
    Math.abs(apartNs) > END_SHARE * longerNs ? Math.sign(apartNs) : 0,
  );
  const isShifted = start !== 0 && start === end;
  const isOneScope = [one, other].every(({ capture }) => capture.acquisition?.instrument);
  const differ = isOneScope ? start !== 0 || end !== 0 : isShifted;
  return differ || sharedNs < LEAST_SHARED * longerNs ? `their times, ${spans}, differ` : undefined;
}

function kindOf({ kind, likelyKind }: Channel): ChannelKind | undefined {
  return kind ?? likelyKind;
}

/** An oscilloscope's samples, which cover all of its screen. */
function isAnalogue({ channels, timebase }: Capture): boolean {
  const isSampled = timebase.kind === "rows" || timebase.kind === "stated";
  return isSampled && channels.every((channel) => kindOf(channel) === "analogue");
}

function spanText({ startNs, endNs }: Span): string {
  return `${startNs / NS_PER_MS} to ${endNs / NS_PER_MS} ms`;
}
