export const BLOCK_BYTES = 128;
/** What the companion can hold. */
export const MAX_EDID_BYTES = 1024;
export const EXTENSION_COUNT_OFFSET = 126;

export const HEADER = Uint8Array.of(0x00, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x00);
const ROW_BYTES = 16;
export const VERSION_OFFSET = 18;

export function startsWithHeader(bytes: Uint8Array): boolean {
  return HEADER.every((byte, offset) => bytes[offset] === byte);
}

export function toHex(bytes: Iterable<number>, separator = " "): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0").toUpperCase()).join(
    separator,
  );
}

export function fromHex(digits: string): Uint8Array {
  return new Uint8Array(Buffer.from(digits, "hex"));
}

export function hexRows(bytes: Uint8Array): string[] {
  return Array.from({ length: Math.ceil(bytes.length / ROW_BYTES) }, (_, row) =>
    toHex(bytes.subarray(row * ROW_BYTES, (row + 1) * ROW_BYTES)),
  );
}

/** One block, as long as the count of extensions is not there to say more. */
export function declaredBytes(dump: ArrayLike<number>): number {
  return ((dump[EXTENSION_COUNT_OFFSET] ?? 0) + 1) * BLOCK_BYTES;
}

/** The first thing that is wrong with the declared blocks, with its offset. */
export function problemOf(dump: Uint8Array): string | undefined {
  if (dump.length < BLOCK_BYTES)
    return `holds ${dump.length} bytes, but an EDID has at least ${BLOCK_BYTES}: block 0 ends at offset ${dump.length}`;
  if (!startsWithHeader(dump))
    return `starts with ${toHex(dump.subarray(0, HEADER.length))}, but an EDID starts with ${toHex(HEADER)}`;
  const length = declaredBytes(dump);
  for (let block = 0; block * BLOCK_BYTES < length; block++) {
    const end = (block + 1) * BLOCK_BYTES - 1;
    if (end >= dump.length)
      return `declares ${length} bytes, but ends after ${dump.length}: block ${block} is short from offset ${dump.length}`;
    const wanted = checksumFor(dump.subarray(block * BLOCK_BYTES));
    if (dump[end] !== wanted)
      return `block ${block} has the checksum ${toHex(dump.subarray(end, end + 1))} at offset ${end}, but its bytes need ${toHex([wanted])}`;
    // No checksum notices bytes that have changed places.
    if (dump[VERSION_OFFSET] !== 1)
      return `has the version ${dump[VERSION_OFFSET]} at offset ${VERSION_OFFSET}, and not 1; are its bytes out of order?`;
    if (length > MAX_EDID_BYTES)
      return `declares ${length} bytes, but the jig serves at most ${MAX_EDID_BYTES}`;
  }
  return undefined;
}

/** What follows an EDID in a dump. It is doubtful if it may well be a part of it. */
export function restOf(dump: Uint8Array, length: number): "nothing" | "other data" | "doubtful" {
  const rest = dump.subarray(length);
  const next = rest.subarray(0, BLOCK_BYTES);
  const isFiller = (some: Uint8Array): boolean =>
    [0x00, 0xff].some((filler) => some.every((byte) => byte === filler)) ||
    some.every((byte, offset) => byte === dump[offset]);
  if (isFiller(rest) || startsWithHeader(rest)) return "nothing";
  const isExtension = !isFiller(next) && next[BLOCK_BYTES - 1] === checksumFor(next);
  return rest.length % BLOCK_BYTES !== 0 || isExtension ? "doubtful" : "other data";
}

export function checksumFor(block: Uint8Array): number {
  return -block.subarray(0, BLOCK_BYTES - 1).reduce((sum, byte) => sum + byte, 0) & 0xff;
}
