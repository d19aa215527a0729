import { BLOCK_BYTES, problemOf } from "../../core/edid/blocks.js";
import { Tally } from "./check.js";
import type { Check, Requirement } from "./check.js";

/** One fetch of the EDID, as its two ends saw it. */
export interface EdidFetch {
  timeNs: number;
  /** What the source received. */
  bytes: Uint8Array;
  lateBits: number;
  /** What the companion says it served. */
  reads: readonly { address: number; count: number }[];
}

/** A source gives up after a bad block, so only the base block of a bad EDID is sure to be read. */
export function fetchable(edid: Uint8Array): Uint8Array {
  return problemOf(edid) ? edid.subarray(0, BLOCK_BYTES) : edid;
}

/** With no fetch, nothing is measured. */
export function judgeEdidFetch(shown: Uint8Array, fetch: EdidFetch | undefined): Check[] {
  const none = (
    name: string,
    unit: Requirement["unit"],
    count: (fetch: EdidFetch) => number,
  ): Check => {
    const tally = new Tally({ name, severity: "limit", unit, max: 0 });
    if (fetch) tally.add(count(fetch), { cycle: 1, timeNs: fetch.timeNs });
    return tally.result();
  };
  return [
    none(
      "EDID wrong or missing at the source",
      "bytes",
      ({ bytes }) => shown.filter((byte, at) => bytes[at] !== byte).length,
    ),
    none(
      "EDID missing from the companion's log",
      "bytes",
      ({ reads }) =>
        shown.filter(
          (_, at) => !reads.some(({ address, count }) => at >= address && at < address + count),
        ).length,
    ),
    none("DDC late or stretched", "bits", ({ lateBits }) => lateBits),
  ];
}
