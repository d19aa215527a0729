import { OVER_RANGE_VOLTS } from "../../analysis/capture/survey/channel-survey.js";
import { BLOCK_SAMPLES, Chunk, CHUNK_SAMPLES } from "./chunk.js";
import type { Samples } from "./chunk.js";
import { ColumnReducer } from "./columns.js";
import type { RingFile } from "./ring-file.js";
import type { Column, Span } from "./window.js";

/** Every change of one wire, to the nanosecond. Only the latest are in memory, with an index of the rest. */
export class Signal {
  /** Its value is known until then. */
  endNs = -Infinity;
  /** From 0 to its extremes. A scale that followed the zoom would draw a shorted rail as high as a healthy one. */
  readonly range: [least: number, most: number] = [0, 0];
  private chunks: Chunk[] = [];
  private readonly latest: Samples = {
    timesNs: new Float64Array(CHUNK_SAMPLES),
    values: new Float32Array(CHUNK_SAMPLES),
  };
  private count = 0;
  private value = NaN;

  constructor(private readonly file: RingFile) {}

  /** Infinity while it has no sample. */
  get startNs(): number {
    const [oldest] = this.readableChunks();
    return oldest?.summary.firstNs ?? this.unpacked().timesNs[0] ?? Infinity;
  }

  /** The value holds until the next. NaN is not known. A time that goes back counts as the latest. */
  add(timeNs: number, value: number): void {
    this.extendTo(timeNs);
    if (value === this.value || (Number.isNaN(value) && Number.isNaN(this.value))) return;
    if (value < this.range[0] && value > -OVER_RANGE_VOLTS) this.range[0] = value;
    if (value > this.range[1] && value < OVER_RANGE_VOLTS) this.range[1] = value;
    if (this.count === CHUNK_SAMPLES) this.packLatest();
    this.latest.timesNs[this.count] = this.endNs;
    this.latest.values[this.count++] = this.value = value;
  }

  extendTo(timeNs: number): void {
    if (timeNs > this.endNs) this.endNs = Math.round(timeNs);
  }

  columns(span: Span, count: number): { first: number; columns: Column[] } {
    const reducer = new ColumnReducer(span, count);
    const addSamples = ({ timesNs, values }: Samples, from: number, to: number): void => {
      for (let at = from; at < to; at++)
        reducer.addSample(timesNs[at] as number, values[at] as number);
    };
    for (const chunk of this.chunksIn(span)) {
      if (reducer.addSummary(chunk.summary)) continue;
      let samples: Samples | undefined;
      chunk.blocks().forEach((block, at) => {
        if (reducer.addSummary(block)) return;
        addSamples((samples ??= chunk.samples()), at * BLOCK_SAMPLES, (at + 1) * BLOCK_SAMPLES);
      });
    }
    addSamples(this.latest, 0, this.count);
    return { first: reducer.first, columns: reducer.finish() };
  }

  valueAt(timeNs: number): number {
    return timeNs > this.endNs ? NaN : this.columns({ fromNs: timeNs, toNs: timeNs }, 1).first;
  }

  /** The changes after the span's start, as they stand now, however slowly they are taken. */
  changesIn(span: Span): Iterable<[timeNs: number, value: number]> {
    const chunks = this.chunksIn(span);
    const { timesNs, values } = this.unpacked();
    const latest = { timesNs: timesNs.slice(), values: values.slice() };
    return (function* () {
      for (const chunk of [...chunks, undefined]) {
        if (chunk?.isReadable === false)
          throw new Error("the waveforms were overwritten or closed");
        const { timesNs, values } = chunk?.samples() ?? latest;
        for (let at = 0; at < timesNs.length; at++) {
          const timeNs = timesNs[at] as number;
          if (timeNs > span.toNs) return;
          if (timeNs > span.fromNs) yield [timeNs, values[at] as number];
        }
      }
    })();
  }

  private unpacked(): Samples {
    const { timesNs, values } = this.latest;
    return { timesNs: timesNs.subarray(0, this.count), values: values.subarray(0, this.count) };
  }

  /** After a chunk that is lost, those before it go too, so that no level seems to hold across the hole. */
  private packLatest(): void {
    const chunk = Chunk.write(this.file, this.latest);
    if (chunk) this.readableChunks().push(chunk);
    else this.chunks = [];
    this.count = 0;
  }

  private readableChunks(): Chunk[] {
    while (this.chunks[0]?.isReadable === false) this.chunks.shift();
    return this.chunks;
  }

  /** With the one that holds the value at the span's start. */
  private chunksIn({ fromNs, toNs }: Span): Chunk[] {
    const chunks = this.readableChunks();
    const countBegunBy = (timeNs: number): number => {
      let [low, high] = [0, chunks.length];
      while (low < high) {
        const middle = (low + high) >> 1;
        if ((chunks[middle] as Chunk).summary.firstNs <= timeNs) low = middle + 1;
        else high = middle;
      }
      return low;
    };
    return chunks.slice(Math.max(0, countBegunBy(fromNs) - 1), countBegunBy(toNs));
  }
}
