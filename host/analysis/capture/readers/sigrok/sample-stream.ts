import type { CaptureFile } from "../capture-file.js";
import type { Member } from "./zip-archive.js";
import { expand } from "./zip-members.js";

/** Samples of one size, which run on from one member of a session to the next. */
export class SampleStream {
  /** The present sample is at `at` in here. */
  view = new DataView<ArrayBufferLike>(new ArrayBuffer(0));
  at = 0;
  private readonly pieces: AsyncGenerator<Buffer, void>;

  constructor(
    file: CaptureFile,
    members: readonly Member[],
    readonly sampleBytes: number,
  ) {
    this.pieces = expand(file, members);
  }

  /** Returns how many samples are at hand, which is 0 only at the end. */
  async ready(): Promise<number> {
    while (this.view.byteLength - this.at < this.sampleBytes) {
      const { done, value } = await this.pieces.next();
      if (done) return 0;
      const { buffer, byteOffset, byteLength } = this.view;
      const rest = new Uint8Array(buffer, byteOffset + this.at, byteLength - this.at);
      const piece = rest.length > 0 ? Buffer.concat([rest, value]) : value;
      this.view = new DataView(piece.buffer, piece.byteOffset, piece.length);
      this.at = 0;
    }
    return Math.floor((this.view.byteLength - this.at) / this.sampleBytes);
  }

  async close(): Promise<void> {
    await this.pieces.return();
  }
}
