/** A capture's DDC traffic as every report puts it. */
import { BLOCK_BYTES, fromHex, toHex } from "../../core/edid/blocks.js";
import { addressText } from "../../core/edid/ddc-addresses.js";
import { identityText } from "../../core/edid/identity.js";
import type { DdcEdid, DdcEdidRead, DdcTraffic, DdcTransfer } from "../record/ddc-traffic.js";

export const TRANSFER_HEADINGS = ["At, ms", "Address", "Transfer", "Bytes", "Data", "Remark"];

const MATCH_TEXT: Record<DdcEdid["match"], string> = {
  same: "is the profile's",
  "same-model": "is of the profile's model",
  "other-model": "is of another model than the profile's",
  "not-measured": "was not read well enough to compare it with the profile's",
};
const FLAW_TEXT = { aborted: "broke off inside a byte", garbled: "garbled" };
const SHOWN_BYTES = 8;
const SHOWN_READS = 3;

export function busText({ scl, sda, clockKhz }: DdcTraffic): string {
  return `SCL = ${scl}, SDA = ${sda}${clockKhz ? ` (${clockKhz} kHz)` : ""}`;
}

/** The first rows, and a sentence on the rest if there is any. */
export function transferRows(
  { transfers, omittedTransfers }: DdcTraffic,
  most: number,
): { rows: string[][]; rest: string | undefined } {
  const rows = transfers.slice(0, most).map(cellsOf);
  const more = omittedTransfers + transfers.length - rows.length;
  return { rows, rest: more > 0 ? `Transfers that are not listed: ${more}.` : undefined };
}

/** For each EDID, whose it is and when it was read. */
export function edidSentences({ edids }: DdcTraffic): string[] {
  return edids.map((edid) => {
    const { match, reads, omittedReads } = edid;
    const bytes = leadingBytesOf(edid);
    const name = bytes.length >= BLOCK_BYTES ? `, ${identityText(bytes)},` : "";
    const more = omittedReads + Math.max(0, reads.length - SHOWN_READS);
    const times = reads.slice(0, SHOWN_READS).map(readText).join("; ");
    const rest = more > 0 ? `; and ${more} more ${more === 1 ? "time" : "times"}` : "";
    return `The EDID${name} ${MATCH_TEXT[match]}. It was read ${times}${rest}.`;
  });
}

/** Up to the first that was not read. */
export function leadingBytesOf({ hex }: DdcEdid): Uint8Array {
  return fromHex(hex.replace(/\?.*/, ""));
}

function readText({ startMs, endMs, vdd }: DdcEdidRead): string {
  const span = `from ${startMs.toFixed(3)} to ${endMs.toFixed(3)} ms`;
  if (!vdd) return span;
  const { isUp, sinceMs, untilMs } = vdd;
  const since =
    sinceMs !== undefined && `${sinceMs.toFixed(3)} ms after VDD ${isUp ? "was up" : "fell"}`;
  const until =
    untilMs !== undefined &&
    (!isUp || untilMs < endMs - startMs) &&
    `${untilMs.toFixed(3)} ms before VDD ${isUp ? "fell" : "was up"}`;
  const edges = [since, until].filter(Boolean).join(" and ");
  return `${span}, ${edges ? `starting ${edges}` : `while VDD was ${isUp ? "up" : "down"}`}`;
}

function cellsOf(transfer: DdcTransfer): string[] {
  const { atMs, address, direction, acknowledged, count, hex, edidOffset, end, flaw } = transfer;
  const remarks = [
    !acknowledged && "no answer",
    edidOffset !== undefined && `from byte ${edidOffset}`,
    flaw && FLAW_TEXT[flaw],
    end === "cut" && "cut short",
  ];
  return [
    atMs.toFixed(3),
    addressText(address),
    direction,
    String(count),
    toHex(fromHex(hex).subarray(0, SHOWN_BYTES)) + (count > SHOWN_BYTES ? " …" : ""),
    remarks.filter(Boolean).join(", "),
  ];
}
