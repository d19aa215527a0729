/** Plays several passes as one, in order of time, holding no more than a stretch of each. */
import type { Pass, SampleSink } from "../capture.js";

export interface JoinedFile {
  /** For each channel of its pass, the sink's slot. */
  slots: readonly number[];
  /** What puts its times on the common clock. */
  offsetNs: number;
  pass(sink: SampleSink): Pass;
  /** What to throw in place of an error of its pass. */
  blame(error: unknown): unknown;
}

/** Marks a time, where the other entries have a slot. */
const TICK = -1;
const FIRST_ENTRIES = 16_384;

/** Returns the notes of each file. */
export async function joinByTime(
  files: readonly JoinedFile[],
  sink: SampleSink,
): Promise<string[][]> {
  const queues = files.map((file) => new RowQueue(file));
  try {
    for (;;) {
      for (const queue of queues) await queue.fill();
      if (!playRows(queues, sink)) return queues.map(({ notes }) => notes ?? []);
    }
  } finally {
    for (const queue of queues) await queue.close();
  }
}

/** Until a queue must be filled. Returns false once all have ended. */
function playRows(queues: readonly RowQueue[], sink: SampleSink): boolean {
  for (;;) {
    let timeNs = Infinity;
    for (const queue of queues) {
      if (queue.needsFill) return true;
      if (queue.timeNs < timeNs) timeNs = queue.timeNs;
    }
    if (timeNs === Infinity) return false;
    sink.tick(timeNs);
    // One row of each, so that envelopes give all their least values, and then all their greatest.
    for (const queue of queues) if (queue.timeNs === timeNs) queue.playRow(sink);
  }
}

/** The rows that one file has read, and that are not yet played. */
class RowQueue implements SampleSink {
  /** Set when its pass has ended. */
  notes: string[] | undefined;
  private slots = new Int32Array(FIRST_ENTRIES);
  private figures = new Float64Array(FIRST_ENTRIES);
  private at = 0;
  private end = 0;
  private lastTickAt = 0;
  private readonly pass: Pass;

  constructor(private readonly file: JoinedFile) {
    this.pass = file.pass(this);
  }

  /** A row is whole only when the next has begun. */
  get needsFill(): boolean {
    return this.at >= this.lastTickAt && this.notes === undefined;
  }

  get timeNs(): number {
    return this.at < this.end ? (this.figures[this.at] as number) : Infinity;
  }

  tick(timeNs: number): void {
    this.lastTickAt = this.end;
    this.add(TICK, timeNs + this.file.offsetNs);
  }

  value(slot: number, value: number): void {
    // A list of changes may give a channel any number of values at one time.
    if (this.end === this.slots.length && this.lastTickAt === 0) this.keepLastValues();
    this.add(this.file.slots[slot] as number, value);
  }

  playRow(sink: SampleSink): void {
    const { slots, figures, end } = this;
    let at = this.at + 1;
    for (; at < end && slots[at] !== TICK; at++)
      sink.value(slots[at] as number, figures[at] as number);
    this.at = at;
  }

  async fill(): Promise<void> {
    if (!this.needsFill) return;
    this.slots.copyWithin(0, this.at, this.end);
    this.figures.copyWithin(0, this.at, this.end);
    this.end -= this.at;
    this.at = this.lastTickAt = 0;
    try {
      while (this.needsFill) {
        const step = await this.pass.next();
        if (step.done) this.notes = step.value;
      }
    } catch (error) {
      throw this.file.blame(error);
    }
  }

  async close(): Promise<void> {
    await this.pass.return([]);
  }

  private add(slot: number, figure: number): void {
    if (this.end === this.slots.length) this.grow();
    this.slots[this.end] = slot;
    this.figures[this.end++] = figure;
  }

  private grow(): void {
    const { slots, figures } = this;
    (this.slots = new Int32Array(2 * slots.length)).set(slots);
    (this.figures = new Float64Array(2 * slots.length)).set(figures);
  }

  private keepLastValues(): void {
    const last = new Map<number, number>();
    for (let at = 0; at < this.end; at++)
      last.set(this.slots[at] as number, this.figures[at] as number);
    this.end = 0;
    for (const [slot, figure] of last) this.add(slot, figure);
  }
}
