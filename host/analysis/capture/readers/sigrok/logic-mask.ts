import type { SampleStream } from "./sample-stream.js";

interface ByteMask {
  byte: number;
  mask: number;
}

const WORD_BYTES = 4;
/** Tested together, since a branch for each word would take longer than reading it. */
const STRIDE_BYTES = 4 * WORD_BYTES;

/** The bits of a logic sample that are in use. The others may be busy, and must cost no time. */
export class LogicMask {
  private readonly bytes: ByteMask[];
  /** Over as many samples as fill a word, if whole ones do. */
  private readonly wordMask: number | undefined;

  constructor(
    private readonly sampleBytes: number,
    bits: readonly ByteMask[],
  ) {
    const masks = Buffer.alloc(sampleBytes);
    for (const { byte, mask } of bits) masks[byte] = (masks[byte] as number) | mask;
    this.bytes = [...masks].flatMap((mask, byte) => (mask ? [{ byte, mask }] : []));
    if (WORD_BYTES % sampleBytes === 0)
      this.wordMask = Buffer.alloc(WORD_BYTES, masks).readInt32LE();
  }

  /** The last sample of the run that starts at `index`. Nearly all of a capture is such runs. */
  lastAlike({ view, at }: SampleStream, index: number, count: number): number {
    const { sampleBytes, wordMask } = this;
    const first = at + index * sampleBytes;
    const end = at + count * sampleBytes;
    let next = wordMask === undefined ? first : this.passWords(view, first, end, wordMask);
    while (next < end && this.isAlike(view, first, next)) next += sampleBytes;
    return (next - at) / sampleBytes - 1;
  }

  private isAlike(view: DataView, one: number, other: number): boolean {
    const { bytes } = this;
    for (let at = 0; at < bytes.length; at++) {
      const { byte, mask } = bytes[at] as ByteMask;
      if ((view.getUint8(one + byte) ^ view.getUint8(other + byte)) & mask) return false;
    }
    return true;
  }

  /** Returns where the first stride begins that differs from the sample at `first`. */
  private passWords(view: DataView, first: number, end: number, wordMask: number): number {
    const last = end - STRIDE_BYTES;
    if (first > last) return first;
    let word = 0;
    for (let byte = 0; byte < WORD_BYTES; byte++)
      word |= view.getUint8(first + (byte % this.sampleBytes)) << (8 * byte);
    let at = first;
    for (; at <= last; at += STRIDE_BYTES) {
      const changed =
        (view.getInt32(at, true) ^ word) |
        (view.getInt32(at + 4, true) ^ word) |
        (view.getInt32(at + 8, true) ^ word) |
        (view.getInt32(at + 12, true) ^ word);
      if ((changed & wordMask) !== 0) break;
    }
    return at;
  }
}
