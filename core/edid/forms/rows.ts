/**
 * Dumps in rows of bare numbers, among whatever else their lines hold: a log's prefix, offsets, ASCII.
 * The row with the header shows how the others are laid out.
 */
import { BLOCK_BYTES, declaredBytes, fromHex, problemOf } from "../blocks.js";
import { headersIn, MOST_BYTES } from "./dump.js";
import type { Dump } from "./dump.js";
import { NOTATIONS } from "./notations.js";
import type { Notation } from "./notations.js";

interface Row {
  numbers: string[];
  /** Where each starts in the line. */
  starts: number[];
}

const MOST_OTHER_LINES = 6;
/** Column headings, which some tools repeat above each block. */
const RULER = /^(00)?0102030405060708090a0b0c0d0e0f$/i;

export function readRows(text: string): Dump[] {
  // A dump inside a JSON string has its line ends escaped.
  const plain = text.replace(/(?:\\[rn])+(?=[\s\\]|[0-9a-f]{2})/gi, " ").replaceAll("\\t", " ");
  return NOTATIONS.flatMap((form) =>
    Array.from(headersIn(plain, form.header), ({ line, before, rest }) => {
      const lines = (before + rest).split("\n", MOST_BYTES);
      const read = (takesShortRows: boolean): Dump =>
        new RowReader(form, takesShortRows).read(lines, before.length, line);
      const even = read(false);
      if (!even.damage && !problemOf(even.bytes)) return even;
      // A dump with a field on each line. It must come out exactly, or it could be anything.
      const ragged = read(true);
      const isExact = ragged.bytes.length === declaredBytes(ragged.bytes);
      return isExact && !ragged.damage && !problemOf(ragged.bytes) ? ragged : even;
    }),
  );
}

class RowReader {
  private hex = "";
  private lastRowHex = "";
  /** Of the first row: how many numbers stand before its data, how many are data, and its offset. */
  private lead = 0;
  private width = 0;
  private firstOffset = "";
  /** Those in which the offsets so far make sense. None if the rows have no offsets. */
  private radixes: number[] = [];
  private damage: string | undefined;
  private suspicion: string | undefined;

  constructor(
    private readonly form: Notation,
    private readonly takesShortRows: boolean,
  ) {}

  read([first = "", ...others]: readonly string[], column: number, line: number): Dump {
    this.readFirst(first, column);
    let [otherLines, repeats, isSecond] = [0, false, true];
    for (const [index, text] of others.entries()) {
      if (text.trim() === "") continue;
      if (this.damage || this.hex.length >= 2 * MOST_BYTES || otherLines > MOST_OTHER_LINES) break;
      if (text.trim() === "*") {
        repeats = true;
        continue;
      }
      const row = this.longestRow(text);
      if (isSecond && this.isData(row)) {
        this.learnLayout(text, row);
        isSecond = false;
      }
      const outcome = this.readLine(text, row, line + 1 + index, repeats);
      if (outcome === "end" || (outcome === "other" && this.missingDigits() <= 0)) break;
      otherLines = outcome === "other" ? otherLines + 1 : 0;
      repeats = false;
    }
    const { hex, damage, suspicion } = this;
    return { bytes: fromHex(hex), line, damage, suspicion };
  }

  private readFirst(text: string, column: number): void {
    const row = this.rowsOf(text).find(({ starts }) => starts.includes(column));
    this.lead = row?.starts.indexOf(column) ?? 0;
    const numbers = row?.numbers.slice(this.lead) ?? [];
    this.width = numbers.length;
    this.firstOffset = offsetBefore(text, column);
    this.hex = this.lastRowHex = numbers.map(this.form.toHex).join("");
  }

  private learnLayout(text: string, { numbers, starts }: Row): void {
    const offset = offsetBefore(text, starts[this.lead] ?? 0);
    const rowBytes = this.hex.length / 2;
    this.radixes = [16, 10, 8].filter((radix) => {
      const step = this.byteAt(offset, radix);
      return parseInt(this.firstOffset, radix) % 16 === 0 && step > 0 && step % rowBytes === 0;
    });
    // Otherwise what stood before the header was a label of the first row alone.
    if (this.radixes.length === 0 && numbers.length < this.lead + this.width) this.lead = 0;
  }

  private readLine(
    text: string,
    row: Row,
    line: number,
    repeats: boolean,
  ): "data" | "other" | "end" {
    const { lead, width } = this;
    const hasOffsets = this.radixes.length > 0;
    // A column of offsets means a fixed width, and whatever follows is the same bytes in ASCII.
    const numbers = row.numbers.slice(lead, hasOffsets ? lead + width : undefined);
    const rowHex = numbers.map(this.form.toHex).join("");
    if (RULER.test(rowHex) || RULER.test(row.numbers.join(""))) return "other";
    if (/^00f{12}00/i.test(rowHex)) return "end";
    if (this.missingDigits() <= 0 && rowHex.length !== this.lastRowHex.length) return "end";
    const isData = this.isData({ ...row, numbers });
    if (repeats && !hasOffsets)
      this.damage = `the * before line ${line} does not say how many rows it stands for; dump them all, as with -v`;
    if (hasOffsets && (isData || repeats)) {
      const offset = offsetBefore(text, isData ? (row.starts[lead] ?? 0) : text.length);
      if (!this.catchUp(offset, line, repeats)) return "end";
    }
    if (!isData) return "other";
    if (rowHex.length !== this.lastRowHex.length && rowHex.length !== this.missingDigits())
      this.suspicion ??= `line ${line} has ${rowHex.length / 2} bytes, and the one before ${this.lastRowHex.length / 2}`;
    this.hex += this.lastRowHex = rowHex;
    return "data";
  }

  /** False if the dump cannot go on at this offset. */
  private catchUp(offset: string, line: number, repeats: boolean): boolean {
    const atByte = this.byteAt(offset, this.radixes[0] ?? 16);
    while (repeats && this.hex.length < 2 * Math.min(atByte, MOST_BYTES))
      this.hex += this.lastRowHex;
    const readBytes = this.hex.length / 2;
    // Offsets may start again with each block.
    const fitting = this.radixes.filter((radix) => {
      const behind = readBytes - this.byteAt(offset, radix);
      return offset === "" || (behind >= 0 && behind % BLOCK_BYTES === 0);
    });
    if (fitting.length > 0) this.radixes = fitting;
    else if (this.missingDigits() > 0)
      this.damage = `line ${line} goes on at byte ${atByte}, but ${readBytes} bytes come before it`;
    return fitting.length > 0;
  }

  private byteAt(offset: string, radix: number): number {
    return parseInt(offset, radix) - parseInt(this.firstOffset, radix);
  }

  /** A stray number or two, as in a log's time of day, make no row. */
  private isData({ numbers }: Row): boolean {
    const digits = numbers.map(this.form.toHex).join("").length;
    if (digits === 0) return false;
    const usualDigits = Math.min(this.lastRowHex.length, 32);
    return this.takesShortRows || 2 * digits >= usualDigits || digits === this.missingDigits();
  }

  private missingDigits(): number {
    const base = fromHex(this.hex.slice(0, 2 * BLOCK_BYTES));
    return 2 * declaredBytes(base) - this.hex.length;
  }

  private longestRow(text: string): Row {
    const size = ({ numbers }: Row): number => numbers.join("").length;
    const none: Row = { numbers: [], starts: [] };
    return this.rowsOf(text).reduce((best, row) => (size(row) > size(best) ? row : best), none);
  }

  private rowsOf(text: string): Row[] {
    return Array.from(text.matchAll(this.form.run), (run) => {
      const found = [...run[0].matchAll(this.form.number)].slice(0, 2 * MOST_BYTES);
      return {
        numbers: found.map(([one]) => one),
        starts: found.map(({ index }) => run.index + index),
      };
    });
  }
}

function offsetBefore(text: string, column: number): string {
  const before = text.slice(Math.max(0, column - 40), column);
  return /(?<![\w.])(?:0x)?([0-9a-f]+)h?\W*$/i.exec(before)?.[1] ?? "";
}
