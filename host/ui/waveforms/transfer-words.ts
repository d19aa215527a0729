import { toHex } from "../../../core/edid/blocks.js";
import { addressWords } from "../../../core/edid/ddc-addresses.js";

interface Transfer {
  address: number;
  isRead: boolean;
  isAcknowledged: boolean;
  count: number;
  /** The first of them. */
  bytes: ArrayLike<number>;
}

const SHOWN_BYTES = 16;

export function transferWords({ address, isRead, isAcknowledged, count, bytes }: Transfer): string {
  const head = `${isRead ? "Read" : "Write"} ${addressWords(address)}`;
  if (!isAcknowledged) return `${head}, no answer`;
  const data = toHex(Uint8Array.from(bytes).subarray(0, SHOWN_BYTES));
  return `${head}, ${count} ${count === 1 ? "byte" : "bytes"}: ${data}${count > SHOWN_BYTES ? " …" : ""}`;
}
