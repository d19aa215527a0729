/** Many tools, and the jig itself, read only an EDID's base block, although that declares extensions. */
import { BLOCK_BYTES, declaredBytes, EXTENSION_COUNT_OFFSET, problemOf } from "./blocks.js";

export interface ShortenedEdid {
  /** A valid EDID, whose base block counts only the extensions that are there. */
  bytes: Uint8Array;
  note: string;
}

/** Undefined unless whole extension blocks are missing, and nothing else is wrong. */
export function withoutMissingExtensions(dump: Uint8Array): ShortenedEdid | undefined {
  const missing = (declaredBytes(dump) - dump.length) / BLOCK_BYTES;
  if (dump.length < BLOCK_BYTES || missing <= 0 || !Number.isInteger(missing)) return undefined;
  const bytes = Uint8Array.from(dump);
  const [count = 0, checksum = 0] = bytes.subarray(EXTENSION_COUNT_OFFSET);
  // The checksum is moved and not worked out anew, so that a wrong one stays wrong.
  bytes.set([count - missing, checksum + missing], EXTENSION_COUNT_OFFSET);
  if (problemOf(bytes)) return undefined;
  const blocks = missing === 1 ? "1 extension block" : `${missing} extension blocks`;
  return {
    bytes,
    note: `the EDID lacks ${blocks} that it declares, so its count and checksum were changed to match, and any mode in what is missing is lost`,
  };
}
