import { InputError } from "../../../../../core/errors.js";
import type { CaptureFile } from "../capture-file.js";
import type { CaptureSource } from "../../capture.js";
import { limitChannels } from "../../limits.js";
import type { TextBlocks } from "../text-blocks.js";
import { instantIn } from "./cells.js";
import type { CsvChannel } from "./csv-channels.js";
import { readLayout } from "./csv-layout.js";
import { CsvPlayer } from "./csv-player.js";
import { acquisitionOf, settingValues } from "./csv-settings.js";
import { findTable, hasEachTimeTwice } from "./csv-table.js";
import type { CsvTable } from "./csv-table.js";
import { AlternateRows, fromColumns } from "./envelopes.js";
import { fromPods } from "./pods.js";
import { readSigrokLayout } from "./sigrok-layout.js";

export function openCsv(file: CaptureFile, head: TextBlocks): CaptureSource {
  const table = findTable(head);
  refuseSegments(table);
  const layout = readSigrokLayout(table) ?? readLayout(table);
  const { format, channels, columns } = layout;
  limitChannels(channels.length);
  const areShared = channels.every(({ axis }) => axis === channels[0]?.axis);
  const timeColumn = channels[0]?.axis.column;
  const alternates = statesEnvelope(table) && !hasEachTimeTwice(table, timeColumn);
  const sampleNs = layout.sampleNs && layout.sampleNs * (alternates ? 2 : 1);
  const player = new CsvPlayer(file, { table, columns, areShared });
  return {
    format,
    channels,
    timebase: sampleNs === undefined ? { kind: "rows", areShared } : { kind: "stated", sampleNs },
    acquisition: acquisitionOf(table),
    zero: instantIn(table.rows[0]?.[timeColumn ?? -1] ?? ""),
    *pass(chosen, sink) {
      const own = chosen as readonly CsvChannel[];
      const greatest = own.flatMap((channel) => channel.greatest ?? []);
      const slots = own.flatMap((channel, slot) => (channel.greatest ? slot : []));
      const pairs =
        alternates && slots.length === 0 ? new AlternateRows(sink, own.length) : undefined;
      const rows = slots.length > 0 ? fromColumns(sink, own.length, slots) : (pairs ?? sink);
      const notes = yield* player.play(
        [...own, ...greatest],
        fromPods(
          rows,
          own.map(({ bit }) => bit),
        ),
      );
      pairs?.flush();
      return [...new Set([...layout.notes, ...notes])];
    },
  };
}

/** In Tektronix's words, and of every channel. */
function statesEnvelope(table: CsvTable): boolean {
  const key = /^(?:pt fmt|point format)$/i;
  const formats = settingValues(table, key).filter((cell) => cell && !key.test(cell));
  return formats.length > 0 && formats.every((format) => /^env/i.test(format));
}

function refuseSegments({ above }: CsvTable): void {
  const count = Number(above.find(({ cells }) => cells[0] === "Segments")?.cells[1]);
  if (count > 1)
    throw new InputError(`holds ${count} segments with unseen time between them; save one sweep`);
}
