import { toHex } from "../../../core/edid/blocks.js";
import { addressText } from "../../../core/edid/ddc-addresses.js";

interface Transfer {
  address: number;
  isRead: boolean;
  isAcknowledged: boolean;
  count: number;
  /** The first of them. */
  bytes: ArrayLike<number>;
}

const SHOWN_BYTES = 16;

export function transferText({ address, isRead, isAcknowledged, count, bytes }: Transfer): string {
  const head = `${isRead ? "Read" : "Write"} ${addressText(address)}`;
  if (!isAcknowledged) return `${head}, no answer`;
  const data = toHex(Uint8Array.from(bytes).subarray(0, SHOWN_BYTES));
  return `${head}, ${count} ${count === 1 ? "byte" : "bytes"}: ${data}${count > SHOWN_BYTES ? " …" : ""}`;
}
