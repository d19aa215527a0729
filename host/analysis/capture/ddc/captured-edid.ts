/** The EDID that was read on a capture's DDC bus, for `edid`. */
import {
  BLOCK_BYTES,
  declaredBytes,
  MAX_EDID_BYTES,
  problemOf,
} from "../../../../core/edid/blocks.js";
import type { FoundEdid } from "../../../../core/edid/parse.js";
import { InputError } from "../../../../core/errors.js";
import type { CaptureSet } from "../capture-set.js";
import { listOf } from "../channels/channel-map.js";
import type { ChannelMap } from "../channels/channel-map.js";
import { findBus, NAMING_ADVICE } from "./find-bus.js";
import { leadingBytes, unreadRanges } from "./seen-edids.js";
import type { SeenEdid } from "./seen-edids.js";
import { isDoubtful, msText, noEdidText, slowRateText } from "./traffic-notes.js";
import { trafficNotes, unreadText, wiresText } from "./traffic-notes.js";
import { FAST_SAMPLE_NS } from "./traffic.js";
import type { Traffic } from "./traffic.js";

/** Its bytes end at the first that was not read. */
export interface CapturedEdid extends FoundEdid {
  unread: [first: number, last: number][];
  /** The base block is valid, and all that is wrong is that extensions were not read. */
  lacksOnlyExtensions: boolean;
}

/** One or more, in order of time. */
export async function capturedEdids(set: CaptureSet, map: ChannelMap): Promise<CapturedEdid[]> {
  const { traffic, sampleNs, notes } = await findBus(set, { map, triesUnnamed: true });
  if (!traffic) {
    const rate = sampleNs > 2 * FAST_SAMPLE_NS ? [slowRateText(sampleNs)] : [];
    const cause = `is a capture, but no two of its channels carry I2C. It has ${listOf(set.channels)}; ${NAMING_ADVICE} names the wires.`;
    throw new InputError([cause, ...rate, ...notes].join(" "));
  }
  const remarks = [...traffic.fileNotes, ...notes, ...trafficNotes(traffic)];
  if (traffic.edids.length === 0) {
    const cause = `no EDID is read on ${wiresText(traffic)}: ${noEdidText(traffic)}.`;
    throw new InputError([cause, ...remarks].join(" "));
  }
  return traffic.edids.map((edid) => capturedOf(edid, traffic, remarks));
}

function capturedOf(edid: SeenEdid, traffic: Traffic, remarks: string[]): CapturedEdid {
  const { blocks, reads } = edid;
  const bytes = leadingBytes(edid.bytes);
  const place = msText(reads[0]?.startNs ?? 0);
  const unread = unreadText(edid);
  const isBad = blocks.some((read) => read?.state === "bad");
  const isTooLong = declaredBytes(bytes) > MAX_EDID_BYTES;
  const wrong = unread === undefined || isBad || isTooLong ? problemOf(bytes) : undefined;
  const problem = [wrong, unread].filter(Boolean).join(", and ");
  const rate = isDoubtful(traffic) ? ` (${slowRateText(traffic.sampleNs)})` : "";
  const times = reads.length > 1 ? `${reads.length} times, first ` : "";
  return {
    bytes,
    place,
    problem: problem ? problem + rate : undefined,
    isUnusable: bytes.length === 0,
    notes: [`read ${times}at ${place}, on ${wiresText(traffic)}`, ...remarks],
    unread: unreadRanges(edid.bytes),
    lacksOnlyExtensions: unread !== undefined && bytes.length >= BLOCK_BYTES && !isBad,
  };
}
