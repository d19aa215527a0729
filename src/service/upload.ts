import { Answer, answer, outOfRange } from "./answer";
import { PanelbenchResult as Result } from "@devicescript/core";

/** The largest encoded profile: 96 waits and a 1 KB EDID. */
const CAPACITY_BYTES = 1536;

/** Gathers something larger than a Jacdac packet. */
export class Upload {
  private readonly bytes: Buffer = Buffer.alloc(CAPACITY_BYTES);
  private length = 0;

  add(offset: number, piece: Buffer): Answer {
    if (offset + piece.length > CAPACITY_BYTES) return outOfRange(0, CAPACITY_BYTES);
    if (offset > this.length) return answer(Result.Malformed);
    this.bytes.blitAt(offset, piece, 0, piece.length);
    this.length = offset + piece.length;
    return answer(Result.Ok);
  }

  /** A copy of the upload, if exactly `length` bytes have arrived. */
  take(length: number): Buffer | undefined {
    return length === this.length ? this.bytes.slice(0, length) : undefined;
  }
}
