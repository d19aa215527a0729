/** A fixed number of one signal's samples, packed into a file with a summary of each block of them. */
import { deflateRawSync, inflateRawSync } from "node:zlib";
import type { RingFile } from "./ring-file.js";

export const CHUNK_SAMPLES = 4096;
export const BLOCK_SAMPLES = 64;

/** Each value holds until the next. NaN is not known. */
export interface Samples {
  timesNs: Float64Array;
  values: Float32Array;
}

/** All that is needed to draw a run of samples that is narrower than a pixel. */
export interface Summary {
  firstNs: number;
  lastNs: number;
  min: number;
  max: number;
  last: number;
  /** The integral of the value from `firstNs` to `lastNs`. */
  area: number;
}

const SUMMARY_FIELDS = 6;
const BLOCKS = CHUNK_SAMPLES / BLOCK_SAMPLES;
const INDEX_BYTES = BLOCKS * SUMMARY_FIELDS * Float64Array.BYTES_PER_ELEMENT;
const TIMES_BYTES = CHUNK_SAMPLES * Float64Array.BYTES_PER_ELEMENT;

export class Chunk {
  /** Nothing if it could not be written. */
  static write(file: RingFile, samples: Samples): Chunk | undefined {
    const index = new Float64Array(BLOCKS * SUMMARY_FIELDS);
    for (let block = 0; block < BLOCKS; block++) {
      const { firstNs, lastNs, min, max, last, area } = summaryOf(
        samples,
        block * BLOCK_SAMPLES,
        BLOCK_SAMPLES,
      );
      index.set([firstNs, lastNs, min, max, last, area], block * SUMMARY_FIELDS);
    }
    const packed = pack(samples);
    const address = file.append(Buffer.concat([new Uint8Array(index.buffer), packed]));
    if (address === undefined) return undefined;
    return new Chunk(file, address, packed.length, summaryOf(samples, 0, CHUNK_SAMPLES));
  }

  private constructor(
    private readonly file: RingFile,
    private readonly address: number,
    private readonly packedBytes: number,
    readonly summary: Summary,
  ) {}

  get isReadable(): boolean {
    return this.file.holds(this.address);
  }

  blocks(): Summary[] {
    const index = new Float64Array(BLOCKS * SUMMARY_FIELDS);
    this.file.readInto(index, this.address);
    const blocks: Summary[] = [];
    for (let at = 0; at < index.length;) {
      const next = (): number => index[at++] as number;
      blocks.push({
        firstNs: next(),
        lastNs: next(),
        min: next(),
        max: next(),
        last: next(),
        area: next(),
      });
    }
    return blocks;
  }

  samples(): Samples {
    const packed = Buffer.allocUnsafe(this.packedBytes);
    this.file.readInto(packed, this.address + INDEX_BYTES);
    const { buffer } = new Uint8Array(inflateRawSync(packed, { chunkSize: 2 * TIMES_BYTES }));
    const timesNs = new Float64Array(buffer, 0, CHUNK_SAMPLES);
    for (let at = 1; at < CHUNK_SAMPLES; at++)
      timesNs[at] = (timesNs[at] as number) + (timesNs[at - 1] as number);
    return { timesNs, values: new Float32Array(buffer, TIMES_BYTES) };
  }
}

/** Times go in as steps, which repeat in PWM and in even sampling, and so pack well. */
function pack({ timesNs, values }: Samples): Buffer {
  const buffer = new ArrayBuffer(TIMES_BYTES + values.byteLength);
  const steps = new Float64Array(buffer, 0, CHUNK_SAMPLES);
  for (let at = 0, beforeNs = 0; at < CHUNK_SAMPLES; at++) {
    steps[at] = (timesNs[at] as number) - beforeNs;
    beforeNs = timesNs[at] as number;
  }
  new Float32Array(buffer, TIMES_BYTES).set(values);
  return deflateRawSync(buffer, { level: 1 });
}

function summaryOf({ timesNs, values }: Samples, first: number, count: number): Summary {
  const firstNs = timesNs[first] as number;
  let [lastNs, min, max, last, area] = [firstNs, Infinity, -Infinity, 0, 0];
  for (let at = first; at < first + count; at++) {
    area += last * ((timesNs[at] as number) - lastNs);
    lastNs = timesNs[at] as number;
    last = values[at] as number;
    if (last < min) min = last;
    if (last > max) max = last;
  }
  return { firstNs, lastNs, min, max, last, area };
}
