/** A bus's traffic as the record holds it. */
import type { DdcEdid, DdcTraffic, DdcTransfer } from "../../../record/ddc-traffic.js";
import { NS_PER_MS } from "../../../../core/trace/trace.js";
import type { SomeBytes } from "./block-reads.js";
import { unreadRanges } from "./seen-edids.js";
import { isDoubtful } from "./traffic-notes.js";
import type { Traffic } from "./traffic.js";
import { vddAt } from "./vdd-history.js";
import type { VddHistory } from "./vdd-history.js";

const KEPT = { edids: 20, reads: 100 };

export function trafficRecordOf(
  traffic: Traffic,
  matches: readonly DdcEdid["match"][],
  history: VddHistory | undefined,
): DdcTraffic {
  const { scl, sda, periodNs, transfers, counts, edids } = traffic;
  return {
    scl: scl.channel.name,
    sda: sda.channel.name,
    ...(periodNs ? { clockKhz: Number((NS_PER_MS / periodNs).toPrecision(3)) } : {}),
    isDoubtful: isDoubtful(traffic),
    transfers: transfers.map(transferOf),
    omittedTransfers: counts.all - transfers.length,
    edids: edids.slice(0, KEPT.edids).map(({ bytes, reads }, at) => ({
      hex: hexOf(bytes),
      unread: unreadRanges(bytes),
      match: matches[at] ?? "not-measured",
      reads: reads.slice(0, KEPT.reads).map(({ startNs, endNs }) => {
        const vdd = history && vddAt(history, startNs / NS_PER_MS);
        return { startMs: startNs / NS_PER_MS, endMs: endNs / NS_PER_MS, ...(vdd ? { vdd } : {}) };
      }),
      omittedReads: Math.max(0, reads.length - KEPT.reads),
    })),
  };
}

function transferOf(transfer: Traffic["transfers"][number]): DdcTransfer {
  const { startNs, address, isRead, isAcknowledged, count, bytes, edidOffset, end, flaw } =
    transfer;
  return {
    atMs: startNs / NS_PER_MS,
    address,
    direction: isRead ? "read" : "write",
    acknowledged: isAcknowledged,
    count,
    hex: hexOf(bytes),
    ...(edidOffset === undefined ? {} : { edidOffset }),
    end,
    ...(flaw ? { flaw } : {}),
  };
}

function hexOf(bytes: SomeBytes): string {
  return bytes.map((byte) => byte?.toString(16).padStart(2, "0") ?? "??").join("");
}
