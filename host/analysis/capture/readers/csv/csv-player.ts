import { InputError } from "../../../../../core/errors.js";
import type { CaptureFile } from "../capture-file.js";
import type { SampleSink } from "../../capture.js";
import { STRETCH_TICKS } from "../../limits.js";
import { quoted, TextBlocks } from "../text-blocks.js";
import type { CsvChannel } from "./csv-channels.js";
import { CsvRows } from "./csv-rows.js";
import type { RowShape } from "./csv-rows.js";
import { cellsIn } from "./csv-table.js";
import { hasDoubtfulOrder } from "./pods.js";
import type { Pod, Radix } from "./pods.js";
import { RadixEvidence } from "./radix-evidence.js";

const NO_SINK: SampleSink = { tick() {}, value() {} };

/** Plays the rows of a CSV file to a sink, in order of time. */
export class CsvPlayer {
  constructor(
    private readonly file: CaptureFile,
    private readonly shape: Omit<RowShape, "axis" | "channels">,
  ) {}

  *play(channels: readonly CsvChannel[], sink: SampleSink): Generator<void, string[]> {
    for (const channel of channels) if (channel.pod) this.settle(channel.pod, channel);
    const slots = channels.map((each, slot) => ({ ...each, slot }));
    // Each column of time runs at its own pace, so each gets its own place in the file.
    const cursors = [...new Set(slots.map(({ axis }) => axis))].map((axis) => {
      const onAxis = slots.filter((channel) => channel.axis === axis);
      return new CsvRows(new TextBlocks(this.file), { ...this.shape, axis, channels: onAxis });
    });
    const [only] = cursors;
    if (only && cursors.length === 1) {
      try {
        while (playAlone(only, sink)) yield;
      } catch (error) {
        // A pass that skips nothing will meet the same row, and can name its line.
        if (only.hasLostCount && only.hasRefused) yield* this.play(channels, NO_SINK);
        throw error;
      }
    } else {
      const live = cursors.filter((cursor) => cursor.next());
      while (merge(live, sink)) yield;
    }
    return cursors.flatMap(({ notes }) => notes);
  }

  /** Only for a pod in use, since it may take a pass of its own, or refuse the file. */
  private settle(pod: Pod, channel: CsvChannel): void {
    pod.radix ??= this.radixOf(pod, channel);
    if (!hasDoubtfulOrder(pod, cellsIn(this.shape.table, channel.column))) return;
    const [lowest, highest] = [`D${pod.first}`, `D${pod.first + pod.bits - 1}`];
    throw new InputError(
      `the column of ${quoted(pod.heading)} does not show which of its binary digits is ${lowest}; ` +
        `head it "${highest}-${lowest}" if that is the last, or save it as hexadecimal`,
    );
  }

  private radixOf(pod: Pod, channel: CsvChannel): Radix {
    const evidence = new RadixEvidence(pod);
    const digits = {
      ...channel,
      pod: { ...pod, bits: Infinity, radix: 16 as const },
    };
    const pass = this.play([digits], evidence);
    while (!evidence.isSettled && !pass.next().done);
    return evidence.radix();
  }
}

/** Plays a stretch, and returns whether more may follow. */
function playAlone(cursor: CsvRows, sink: SampleSink): boolean {
  for (let rows = 0; rows < STRETCH_TICKS; rows++) {
    if (!cursor.next()) return false;
    cursor.play(sink);
    if (sink.rowsToSkip && cursor.maySkip) cursor.skip(sink.rowsToSkip());
  }
  return true;
}

/** Likewise, and takes from `live` each cursor that ends. */
function merge(live: CsvRows[], sink: SampleSink): boolean {
  for (let rows = 0; rows < STRETCH_TICKS && live.length > 0; rows++) {
    let earliest = live[0] as CsvRows;
    for (const cursor of live) if (cursor.timeNs < earliest.timeNs) earliest = cursor;
    earliest.play(sink);
    if (!earliest.next()) live.splice(live.indexOf(earliest), 1);
  }
  return live.length > 0;
}
