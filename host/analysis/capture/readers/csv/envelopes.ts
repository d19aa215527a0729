/** However a file holds an envelope, the sink gets each time twice: the least value, then the greatest. */
import type { SampleSink } from "../../capture.js";
import type { CsvChannel } from "./csv-channels.js";

/** As in "CH1 MIN", "C1_max", "CH1 (min)", "Min CH1" and "max(CH1)". */
const BOUND =
  /^(.+?)(?:[ _.:-]*[([]|[ _.:-]+|(?<=\d))(min|max)(?:imum)?[)\]]?$|^(min|max)(?:imum)?[ _.:(-]+(.+?)\)?$/i;

/** The pattern would take long over a line of nothing but separators. */
const MAX_HEADING_CHARS = 100;

/** Makes one channel of the columns of a least and a greatest value, in the place of the first. */
export function withEnvelopes(channels: readonly CsvChannel[]): CsvChannel[] {
  const bounds = channels.flatMap((channel) => {
    const [, before, last, first, after] =
      (channel.name.length <= MAX_HEADING_CHARS && BOUND.exec(channel.name)) || [];
    const [stem, word = ""] = [before ?? after, last ?? first];
    return stem ? [{ channel, stem, isLeast: word.toLowerCase() === "min" }] : [];
  });
  const byStem = new Map<string, typeof bounds>();
  for (const bound of bounds) byStem.set(bound.stem, [...(byStem.get(bound.stem) ?? []), bound]);
  const names = new Set(channels.map(({ name }) => name));
  const replaced = new Map<CsvChannel, CsvChannel[]>();
  for (const [stem, [one, other, third]] of byStem) {
    if (!one || !other || third || one.isLeast === other.isLeast) continue;
    const [least, greatest] = one.isLeast
      ? [one.channel, other.channel]
      : [other.channel, one.channel];
    if (least.axis !== greatest.axis) continue;
    const spellings = [least, greatest].flatMap(({ name, spellings = [] }) => [...spellings, name]);
    const name = names.has(stem) ? `${stem} envelope` : stem;
    const defect = least.defect ?? greatest.defect;
    replaced
      .set(one.channel, [{ ...least, name, spellings, defect, greatest }])
      .set(other.channel, []);
  }
  return channels.flatMap((channel) => replaced.get(channel) ?? channel);
}

/** For rows that give all of the sink's slots, and after those the greatest values of `slots`. */
export function fromColumns(sink: SampleSink, count: number, slots: readonly number[]): SampleSink {
  let [timeNs, isRepeated] = [0, false];
  return {
    tick(nowNs) {
      timeNs = nowNs;
      isRepeated = false;
      sink.tick(nowNs);
    },
    value(slot, value) {
      if (slot < count) return sink.value(slot, value);
      if (!isRepeated) sink.tick(timeNs);
      isRepeated = true;
      sink.value(slots[slot - count] as number, value);
    },
    rowsToSkip: () => sink.rowsToSkip?.() ?? 0,
  };
}

/** Tektronix gives the two values in rows of their own, as if they were two samples. */
export class AlternateRows implements SampleSink {
  private readonly pairs: number[][];
  private nowNs = 0;
  private pairNs = NaN;

  constructor(
    private readonly sink: SampleSink,
    count: number,
  ) {
    this.pairs = Array.from({ length: count }, () => []);
  }

  tick(timeNs: number): void {
    this.nowNs = timeNs;
  }

  value(slot: number, value: number): void {
    const pair = this.pairs[slot] as number[];
    if (pair.length === 2) this.flush();
    if (Number.isNaN(this.pairNs)) this.pairNs = this.nowNs;
    pair.push(value);
  }

  /** Half a pair bounds nothing, and is left out. */
  flush(): void {
    const { sink, pairs } = this;
    for (const bound of pairs.some(({ length }) => length === 2) ? [Math.min, Math.max] : []) {
      sink.tick(this.pairNs);
      pairs.forEach((pair, slot) => pair.length === 2 && sink.value(slot, bound(...pair)));
    }
    for (const pair of pairs) pair.length = 0;
    this.pairNs = NaN;
  }
}
