/** The part of `check` that reads DDC, and adds it to the record of the power sequence. */
import { isDdcAddress } from "../../../../core/edid/ddc-addresses.js";
import { edidOf } from "../../../../core/profile/parse.js";
import type { Profile } from "../../../../core/profile/schema.js";
import type { CaptureRecord } from "../../../record/capture-record.js";
import { EDID_ONLY_TEXT } from "../../../record/ddc-traffic.js";
import type { DdcEdid } from "../../../record/ddc-traffic.js";
import type { Labels } from "../../../record/labels.js";
import { outcomeOf, recordHead } from "../../../record/record.js";
import type { Ending } from "../../../record/record.js";
import { NS_PER_MS } from "../../../../core/trace/trace.js";
import type { CapturePart, CaptureSet } from "../capture-set.js";
import type { Channel } from "../capture.js";
import { listOf, noWireError } from "../channels/channel-map.js";
import type { ChannelMap } from "../channels/channel-map.js";
import { findBus } from "./find-bus.js";
import type { BusSearch } from "./find-bus.js";
import { judgeEdids } from "./judge-edids.js";
import { trafficRecordOf } from "./traffic-record.js";
import { noEdidText, trafficNotes, unreadText, wiresText } from "./traffic-notes.js";
import type { Traffic } from "./traffic.js";
import type { VddHistory } from "./vdd-history.js";

export interface DdcReading {
  traffic: Traffic | undefined;
  /** The channels of the capture that are not DDC's. */
  otherChannels: Channel[];
  notes: string[];
}

/** A search is one more pass or two, which a larger capture has no time for. */
const MOST_SEARCHED_BYTES = 32e6;
/** How the record of a power sequence says that it has no verdict. */
const NO_GAP = "nothing measured";

/** Without `taken`, DDC is all that the capture could show, so it is searched at any size. */
export async function readDdc(
  set: CaptureSet,
  map: ChannelMap,
  taken?: BusSearch["taken"],
): Promise<DdcReading> {
  const spanNs = taken ? taken.endNs - taken.startNs : 0;
  const bytes = set.parts.reduce((sum, part) => sum + bytesToRead(part, spanNs), 0);
  const triesUnnamed = !taken || bytes <= MOST_SEARCHED_BYTES;
  const found = await findBus(set, { map, taken, triesUnnamed });
  const isDdc =
    found.isNamed || [...(found.traffic?.counts.byAddress.keys() ?? [])].some(isDdcAddress);
  const traffic = isDdc || found.traffic?.edids.length ? found.traffic : undefined;
  const own = [traffic?.scl.channel, traffic?.sda.channel];
  return {
    traffic,
    otherChannels: set.channels.filter((channel) => !own.includes(channel)),
    notes: found.notes,
  };
}

/** For a capture that has none of the power sequence's wires. */
export async function checkDdcAlone(
  set: CaptureSet,
  options: Labels & { profile: Profile; map?: ChannelMap | undefined },
): Promise<CaptureRecord> {
  const started = new Date();
  const ddc = await readDdc(set, options.map ?? {});
  const { traffic, otherChannels } = ddc;
  if (!traffic) throw noWireError(set.channels);
  const offer = `No channel was found for the power sequence. Not used: ${listOf(otherChannels)}; --map can name them.`;
  const record: CaptureRecord = {
    ...recordHead({ outcome: "fail", cause: NO_GAP }, started, options),
    evidence: "capture",
    capture: {
      file: set.parts.map(({ name }) => name).join(", "),
      format: [...new Set(set.parts.map(({ capture }) => capture.format))].join(", "),
      bytes: set.parts.reduce((sum, { bytes }) => sum + bytes, 0),
      startMs: traffic.startNs / NS_PER_MS,
      sampleMs: traffic.sampleNs / NS_PER_MS,
      channels: [],
      notes: otherChannels.length > 0 ? [offer] : [],
    },
    durationMs: (traffic.endNs - traffic.startNs) / NS_PER_MS,
    cycles: { seen: 0 },
    checks: [],
    stretchedPwmPeriods: 0,
    profile: options.profile,
  };
  return withDdc(record, ddc, undefined);
}

export function withDdc(
  record: CaptureRecord,
  { traffic, notes }: DdcReading,
  vdd: VddHistory | undefined,
): CaptureRecord {
  const noted = (more: readonly string[]): CaptureRecord["capture"] => ({
    ...record.capture,
    notes: [...new Set([...record.capture.notes, ...notes, ...more])],
  });
  if (!traffic) return { ...record, capture: noted([]) };
  const { checks: own, matches } = judgeEdids(traffic, edidOf(record.profile), (timeNs) => {
    const rises = vdd?.edges.filter(({ atMs, isUp }) => isUp && atMs * NS_PER_MS <= timeNs) ?? [];
    return { cycle: Math.max(1, rises.length + Number(vdd?.startsUp ?? false)), timeNs };
  });
  const checks = [...record.checks, ...own];
  const unread = traffic.edids.flatMap((edid) => unreadText(edid) ?? []);
  const { cause, ...rest } = record;
  const broken = outcomeOf(checks, undefined, () => false);
  const ending =
    broken.outcome !== "pass"
      ? broken
      : cause?.startsWith(NO_GAP)
        ? endingWithoutGap(record, matches)
        : { outcome: record.outcome, ...(cause === undefined ? {} : { cause }) };
  return {
    ...rest,
    ...ending,
    capture: noted([
      ...traffic.fileNotes,
      ...(matches.length > 0
        ? []
        : [`No EDID is read on ${wiresText(traffic)}: ${noEdidText(traffic)}.`]),
      ...unread.map((words) => `Of the EDID, ${words}.`),
      ...trafficNotes(traffic),
      ...(ending.outcome === "pass" && cause ? [EDID_ONLY_TEXT] : []),
    ]),
    checks,
    ddcTraffic: trafficRecordOf(traffic, matches, vdd),
  };
}

/** VDD may be there only to time the read. Any other wire was probed for its gaps, which it owes. */
function endingWithoutGap(record: CaptureRecord, matches: readonly DdcEdid["match"][]): Ending {
  const isProven = matches.length > 0 && matches.every((match) => match.startsWith("same"));
  const owesGaps = record.capture.channels.some(({ wire }) => wire !== "VDD");
  if (isProven && !owesGaps) return { outcome: "pass" };
  const edid = isProven
    ? ", though its EDID is of the profile's model"
    : ", and no valid read of an EDID's base block";
  return { outcome: "fail", cause: `${NO_GAP}: the capture shows no gap that has a limit${edid}` };
}

/** A session's time goes by what it expands to: a bit for a digital sample, and a float for another. */
function bytesToRead({ bytes, capture }: CapturePart, spanNs: number): number {
  const { format, timebase, channels } = capture;
  if (format !== "sigrok session" || timebase.kind !== "stated") return bytes;
  const bits = channels.reduce((sum, { kind }) => sum + (kind === "digital" ? 1 : 32), 0);
  return Math.max(bytes, (Math.ceil(bits / 8) * spanNs) / timebase.sampleNs);
}
