/** The sentences that tell a reader what a DDC bus did not show. */
import { toHex } from "../../../../core/edid/blocks.js";
import { addressText, EDID_ADDRESS } from "../../../../core/edid/ddc-addresses.js";
import { NS_PER_MS, NS_PER_S } from "../../../../core/trace/trace.js";
import { quoted } from "../readers/text-blocks.js";
import { unreadRanges } from "./seen-edids.js";
import type { SeenEdid } from "./seen-edids.js";
import type { Traffic } from "./traffic.js";

const LISTED = 8;

export function wiresText({ scl, sda }: Traffic): string {
  return `SCL = ${quoted(scl.channel.name)} and SDA = ${quoted(sda.channel.name)}`;
}

/** A checksum proves a block at any rate, unless other transfers show that clocks were lost. */
export function isDoubtful({ isCoarse, counts, edids, badReads }: Traffic): boolean {
  const isProven = edids[0]?.blocks[0]?.state === "valid" && badReads.length === 0;
  return isCoarse && !(isProven && counts.broken === 0);
}

export function trafficNotes(traffic: Traffic): string[] {
  const { counts, badReads, unplacedBytes, omittedBlockReads, edids } = traffic;
  const [bad] = badReads;
  const isRepaired = bad && edids.some(({ blocks }) => blocks[bad.block]?.state === "valid");
  return [
    isDoubtful(traffic) && slowRateText(traffic.sampleNs),
    traffic.beganInside && "The capture begins inside a transfer, which is left out.",
    traffic.endedInside && "The last transfer is cut short.",
    counts.broken > 0 &&
      `${counted(counts.broken, "transfer")} broke off or lost count of the clock.`,
    counts.unanswered > 0 && `${counted(counts.unanswered, "transfer")} to the EDID got no answer.`,
    unplacedBytes > 0 &&
      `${counted(unplacedBytes, "byte")} came from an offset that the capture does not show.`,
    bad &&
      `${counted(badReads.length, "read")} of a block went wrong, the first of block ${bad.block} at ` +
        `${msText(bad.startNs)}${isRepaired ? "; a valid read of it is taken instead" : ""}.`,
    omittedBlockReads > 0 &&
      `${counted(omittedBlockReads, "late read")} of a block went uncounted.`,
  ].filter((note) => typeof note === "string");
}

export function slowRateText(sampleNs: number): string {
  const hertz = NS_PER_S / sampleNs;
  const [figure, prefix] = hertz >= 1e6 ? [hertz / 1e6, "M"] : [hertz / 1e3, "k"];
  return (
    `The sample rate of ${Number(figure.toPrecision(3))} ${prefix}S/s is too low to be sure of DDC's bits. Sample at ` +
    "1 MS/s or more for a clock of 100 kHz, and at 4 MS/s for 400 kHz."
  );
}

/** Why there is no EDID, as the end of a sentence. */
export function noEdidText({ counts, foreignStart }: Traffic): string {
  if (foreignStart)
    return `what was read from ${addressText(EDID_ADDRESS)} starts with ${toHex(foreignStart)}, and lacks an EDID's header or version`;
  const addresses = [...counts.byAddress.keys()].sort((one, other) => one - other);
  if (addresses.length === 0) return "they carry no whole I2C transfer";
  return `they carry ${counted(counts.all, "transfer")}, to ${listed(addresses.map(addressText))}`;
}

export function unreadText({ bytes }: SeenEdid): string | undefined {
  const ranges = unreadRanges(bytes);
  const words = ranges.map(([first, last]) =>
    first === last ? `${first}` : `${first} to ${last}`,
  );
  const isOne = ranges.length === 1 && ranges[0]?.[0] === ranges[0]?.[1];
  if (ranges.length === 0) return undefined;
  return isOne ? `byte ${listed(words)} was not read` : `bytes ${listed(words)} were not read`;
}

export function msText(timeNs: number): string {
  return `${(timeNs / NS_PER_MS).toFixed(3)} ms`;
}

function listed(items: readonly string[]): string {
  const more = items.length > LISTED ? ` and ${items.length - LISTED} more` : "";
  return items.slice(0, LISTED).join(", ") + more;
}

function counted(count: number, thing: string): string {
  return `${count} ${thing}${count === 1 ? "" : "s"}`;
}
