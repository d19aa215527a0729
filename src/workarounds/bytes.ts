/** Compares natively. A loop over a kilobyte would stall the RP2040 for longer than some maxima allow. */
export function sameBytes(one: Buffer, other: Buffer): boolean {
  return one.length === other.length && one.toString("hex") === other.toString("hex");
}

export function littleEndian(bytes: number, value: number): Buffer {
  const buffer = Buffer.alloc(4);
  buffer.setAt(0, "u32", value);
  return buffer.slice(0, bytes);
}

/** Up to `most` bytes. Here `slice` does not stop at the end, but goes on with zeros. */
export function pieceOf(bytes: Buffer, offset: number, most: number): Buffer {
  return bytes.slice(offset, Math.min(offset + most, bytes.length));
}

/** Modulo 256. */
export function sumOf(bytes: Buffer): number {
  let sum = 0;
  for (let at = 0; at < bytes.length; at++) sum += bytes[at];
  return sum & 0xff;
}

export function startsWith(bytes: Buffer, start: Buffer): boolean {
  return sameBytes(pieceOf(bytes, 0, start.length), start);
}
