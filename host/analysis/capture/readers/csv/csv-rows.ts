import { InputError } from "../../../../../core/errors.js";
import { NS_PER_MS } from "../../../../../core/trace/trace.js";
import type { SampleSink } from "../../capture.js";
import { MAX_TIME_NS, TIME_LIMIT_TEXT } from "../../limits.js";
import { cutLineNote, LF, quoted } from "../text-blocks.js";
import type { TextBlocks } from "../text-blocks.js";
import { CellReader } from "./cell-reader.js";
import { isComment, isCutCell } from "./cells.js";
import type { CsvChannel, TimeAxis } from "./csv-channels.js";
import { cellsIn, hasEachTimeTwice } from "./csv-table.js";
import type { CsvTable } from "./csv-table.js";
import { RowScanner } from "./row-scanner.js";
import { cellsOf, endsTables, isPageHeader, SPACES, spacedRowFault } from "./spaced-text.js";

export interface RowShape {
  table: CsvTable;
  columns: number;
  axis: TimeAxis;
  channels: (CsvChannel & { slot: number })[];
  /** Otherwise this axis may end before the file does. */
  areShared: boolean;
}

/** The rows of a CSV file, one at a time, for the channels on one axis of time. */
export class CsvRows {
  readonly notes: string[] = [];
  timeNs = -Infinity;
  /** After a skip, it no longer knows its line. */
  hasLostCount = false;
  hasRefused = false;
  /** False between the two rows of an envelope's time. */
  maySkip = true;
  private readonly scanner: RowScanner;
  private readonly cells: CellReader;
  /** By column. */
  private readonly figures: Float64Array;
  private readonly isEmpty: Uint8Array;
  /** By channel. */
  private readonly slots: Int32Array;
  private readonly columns: Int32Array;
  private readonly scales: Float64Array;
  private readonly timeCopies: Int32Array;
  /** The scanner would take a number that lacks its unit. */
  private readonly needsUnits: boolean;
  private readonly isPaired: boolean;
  private at: number;
  private rowAt = 0;
  private line: number;
  private rows = 0;
  /** Rows like the last one have been passed over. */
  private hasSkipped = false;
  private hasEnded = false;
  private isLogicOnly = true;
  private lastLineOfBlock = "";

  constructor(
    private readonly blocks: TextBlocks,
    private readonly shape: RowShape,
  ) {
    const { table, columns, axis, channels } = shape;
    const times = [axis.column ?? [], axis.copies ?? []].flat().map((column) => ({ column }));
    this.scanner = new RowScanner(table, columns, [...times, ...channels]);
    this.cells = new CellReader(table.decimalMark, (cause) => this.refuse(cause));
    this.figures = this.scanner.figures;
    this.isEmpty = this.scanner.isEmpty;
    this.slots = Int32Array.from(channels, ({ slot }) => slot);
    this.columns = Int32Array.from(channels, ({ column }) => column);
    this.scales = Float64Array.from(channels, ({ scale }) => scale);
    this.timeCopies = Int32Array.from(axis.copies ?? []);
    this.needsUnits = [axis, ...channels].some(({ needsUnit }) => needsUnit);
    this.isPaired = hasEachTimeTwice(table, axis.column);
    this.line = table.above.length;
    this.at = table.dataAt;
    blocks.next();
  }

  next(): boolean {
    const { column, nsPerUnit, startNs } = this.shape.axis;
    let units: number;
    for (;;) {
      if (this.at >= this.blocks.end && !this.nextBlock()) {
        if (!this.hasSkipped) return false;
        // The last of them still says where the capture ends.
        this.hasSkipped = false;
        units = this.rows - 1;
        break;
      }
      this.rowAt = this.at;
      this.line++;
      const nextAt = this.needsUnits ? -1 : this.scanner.scan(this.blocks.bytes, this.at);
      if (nextAt >= 0) this.at = nextAt;
      else if (!this.readOddRow()) continue;
      units = column === undefined ? this.rows++ : (this.figures[column] as number);
      if (column === undefined && this.isLogicOnly) this.skipRepeats();
      if (this.timeCopies.length > 0) this.checkTimeCopies(units);
      break;
    }
    const timeNs = Math.round(startNs + units * nsPerUnit);
    if (!(Math.abs(timeNs) <= MAX_TIME_NS)) this.refuse(`the time ${TIME_LIMIT_TEXT}`);
    if (timeNs < this.timeNs) {
      const [from, to] = [this.timeNs / NS_PER_MS, timeNs / NS_PER_MS];
      this.refuse(`time goes back from ${from} ms to ${to} ms; save one sweep, in order of time`);
    }
    this.maySkip = !this.isPaired || timeNs === this.timeNs;
    this.timeNs = timeNs;
    return true;
  }

  play(sink: SampleSink): void {
    const { figures, isEmpty, slots, columns, scales } = this;
    sink.tick(this.timeNs);
    for (let at = 0; at < slots.length; at++) {
      const column = columns[at] as number;
      const value = (figures[column] as number) * (scales[at] as number);
      if (isEmpty[column] === 0) sink.value(slots[at] as number, value);
    }
  }

  /** About that many rows, going by the length of the last, and no further than the block goes. */
  skip(count: number): void {
    const { bytes, end } = this.blocks;
    const target = this.at + count * (this.at - this.rowAt) - 1;
    if (count === 0 || target >= end) return;
    let at = bytes.indexOf(LF, target) + 1;
    if (this.isPaired) {
      if (at >= end) return;
      const nextAt = bytes.indexOf(LF, at) + 1;
      if (this.timeCellBefore(at) === this.timeCellBefore(nextAt)) at = nextAt;
    }
    this.at = at;
    this.rows += count;
    this.hasLostCount = true;
  }

  /** With no column of time, nearly every row of a logic analyser is the one before, byte for byte. */
  private skipRepeats(): void {
    const { bytes, end } = this.blocks;
    for (const { column } of this.shape.channels)
      this.isLogicOnly &&= this.figures[column] === 0 || this.figures[column] === 1;
    const length = this.at - this.rowAt;
    let { at } = this;
    if (this.isLogicOnly) while (at < end && bytes[at] === bytes[at - length]) at++;
    const repeats = Math.floor((at - this.at) / length);
    this.hasSkipped = repeats > 0;
    this.at += repeats * length;
    this.rows += repeats;
    this.line += repeats;
  }

  private nextBlock(): boolean {
    const { blocks } = this;
    if (this.hasEnded) return false;
    if (blocks.end > 1)
      this.lastLineOfBlock = blocks.text(blocks.bytes.lastIndexOf(LF, blocks.end - 2) + 1);
    this.at = 0;
    if (!blocks.next()) return false;
    if (!blocks.isUnended || !this.isCut(blocks.text())) return true;
    this.notes.push(cutLineNote(this.line + 1));
    this.at = blocks.end;
    return false;
  }

  /** A number that has lost its last digits is still a number, so only the rows before can tell. */
  private isCut(line: string): boolean {
    const { table } = this.shape;
    const [cells, before] = [
      cellsOf(line, table.delimiter),
      cellsOf(this.lastLineOfBlock, table.delimiter),
    ];
    if (isComment(line) || !cells.some(Boolean) || line.endsWith("\r\n")) return false;
    if (cells.length !== before.length) return cells.length < before.length;
    const [last = "", other = ""] = [cells.at(-1), before.at(-1)];
    const column = cellsIn(table, cells.length - 1);
    return last.startsWith('"') || isCutCell(last, other, column);
  }

  /** Returns whether the line is a row of this axis. */
  private readOddRow(): boolean {
    const { blocks, figures, isEmpty } = this;
    const { table, axis, channels, areShared } = this.shape;
    const end = blocks.bytes.indexOf(LF, this.at);
    const line = blocks.text(this.at, end);
    this.at = end + 1;
    const cells = cellsOf(line, table.delimiter);
    // DOS ends a file with Ctrl-Z.
    if (isComment(line) || cells.every((cell) => cell === "" || cell === "\x1a")) return false;
    if (table.delimiter === SPACES && !this.isSpacedRow(line, cells)) return false;
    const count = cells.findLastIndex(Boolean) + 1;
    if (count > figures.length) {
      this.refuse(
        `it has ${count} cells, but the header has ${figures.length}; ` +
          "if commas are also its decimal marks, save it with semicolons",
      );
    }
    if (axis.column !== undefined) {
      if ((cells[axis.column] ?? "") === "" && !areShared) return false;
      for (const column of [axis.column, ...this.timeCopies])
        figures[column] = this.cells.timeIn(cells[column] ?? "", axis);
    }
    for (const channel of channels) {
      const { name, column } = channel;
      const cell = cells[column] ?? this.refuse(`it ends before the column of ${quoted(name)}`);
      isEmpty[column] = Number(cell === "");
      if (cell !== "") figures[column] = this.cells.valueIn(cell, channel);
    }
    return true;
  }

  private isSpacedRow(line: string, cells: readonly string[]): boolean {
    this.hasEnded = endsTables(line);
    if (this.hasEnded) this.at = this.blocks.end;
    if (this.hasEnded || isPageHeader(line, this.shape.table.above)) return false;
    const fault = spacedRowFault(cells, this.figures.length);
    return fault === undefined || this.refuse(fault);
  }

  private checkTimeCopies(units: number): void {
    for (const column of this.timeCopies)
      if (this.figures[column] !== units)
        this.refuse(`column ${column + 1} no longer repeats the time; save vectors of one run`);
  }

  /** The time of the line that ends before `end`, as it is written. */
  private timeCellBefore(end: number): string | undefined {
    const { blocks, shape } = this;
    const line = blocks.text(blocks.bytes.lastIndexOf(LF, end - 2) + 1, end);
    return cellsOf(line, shape.table.delimiter)[shape.axis.column ?? 0];
  }

  private refuse(cause: string): never {
    this.hasRefused = true;
    throw new InputError(`line ${this.line}: ${cause}`);
  }
}
