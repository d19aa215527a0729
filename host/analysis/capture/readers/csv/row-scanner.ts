import { DecimalScanner } from "../decimal-scanner.js";
import { CR, LF, SPACE } from "../text-blocks.js";
import type { CsvTable } from "./csv-table.js";
import type { Pod } from "./pods.js";

const [TAB, QUOTE, HASH, PERCENT, ZERO, LOWER_X] = [9, 34, 35, 37, 48, 120];
const UNWANTED = 0;
const NUMBER = 1;
const POD = 2;
const BEYOND = 3;
const DIGITS = Uint8Array.from({ length: 256 }, (_, byte) => {
  const digit = parseInt(String.fromCharCode(byte), 16);
  return Number.isNaN(digit) ? 255 : digit;
});

/** The quick way to read a row whose wanted cells are all plain numbers. It leaves any other alone. */
export class RowScanner {
  /** By column. */
  readonly figures: Float64Array;
  readonly isEmpty: Uint8Array;
  private readonly uses: Uint8Array;
  private readonly radixes: Uint8Array;
  private readonly limits: Float64Array;
  private readonly lastWanted: number;
  private readonly delimiter: number;
  /** The delimiter is also the decimal mark. */
  private readonly needsQuotes: boolean;
  private readonly decimals: DecimalScanner;

  constructor(
    table: CsvTable,
    columns: number,
    wanted: readonly { column: number; pod?: Pod | undefined }[],
  ) {
    this.lastWanted = Math.max(...wanted.map(({ column }) => column));
    const length = Math.max(columns, this.lastWanted + 1);
    this.figures = new Float64Array(length);
    this.isEmpty = new Uint8Array(length);
    this.uses = new Uint8Array(length);
    this.radixes = new Uint8Array(length);
    this.limits = new Float64Array(length);
    for (const { column, pod } of wanted) {
      this.uses[column] = pod ? POD : NUMBER;
      this.radixes[column] = pod?.radix ?? 0;
      this.limits[column] = 2 ** (pod?.bits ?? 0);
    }
    this.delimiter = table.delimiter.charCodeAt(0);
    this.needsQuotes = table.delimiter === table.decimalMark;
    this.decimals = new DecimalScanner(table.decimalMark.charCodeAt(0));
  }

  /** Returns where the next row begins, or -1 for a row that it leaves alone. */
  scan(bytes: Uint8Array, at: number): number {
    return this.delimiter === SPACE ? this.scanSpaced(bytes, at) : this.scanDelimited(bytes, at);
  }

  private scanDelimited(bytes: Uint8Array, start: number): number {
    const { delimiter, decimals, figures, isEmpty, uses } = this;
    for (let column = 0, at = start; ; column++, at++) {
      const use = column < uses.length ? uses[column] : BEYOND;
      if (use === BEYOND) {
        while (bytes[at] === delimiter || bytes[at] === SPACE || bytes[at] === CR) at++;
        if (bytes[at] !== LF) return -1;
      } else if (use !== UNWANTED) {
        while (bytes[at] === SPACE) at++;
        const isQuoted = bytes[at] === QUOTE;
        if (isQuoted) at++;
        const figure = use === NUMBER ? decimals.scan(bytes, at) : this.scanPod(bytes, at, column);
        at = decimals.end;
        if (Number.isNaN(figure) || (isQuoted && bytes[at++] !== QUOTE)) return -1;
        if (!isQuoted && this.needsQuotes) return -1;
        figures[column] = figure;
        isEmpty[column] = 0;
        while (bytes[at] === SPACE || bytes[at] === CR) at++;
      } else {
        // A comment may have numbers in just the wanted places.
        if (column === 0 && (bytes[at] === HASH || bytes[at] === PERCENT)) return -1;
        for (let inQuotes = false; bytes[at] !== LF && (inQuotes || bytes[at] !== delimiter); at++)
          if (bytes[at] === QUOTE) inQuotes = !inQuotes;
      }
      if (bytes[at] === delimiter) continue;
      return bytes[at] !== LF || column < this.lastWanted ? -1 : at + 1;
    }
  }

  private scanSpaced(bytes: Uint8Array, start: number): number {
    const { decimals, figures, uses } = this;
    for (let column = 0, at = start; ; column++) {
      while (bytes[at] === SPACE || bytes[at] === TAB || bytes[at] === CR) at++;
      if (column === uses.length) return bytes[at] === LF ? at + 1 : -1;
      if (uses[column] === UNWANTED) {
        // A word here may be a comment, or the unit of the number before.
        if ((DIGITS[bytes[at] as number] as number) > 9 && Number.isNaN(decimals.scan(bytes, at)))
          return -1;
        while ((bytes[at] as number) > SPACE) at++;
      } else {
        const figure =
          uses[column] === NUMBER ? decimals.scan(bytes, at) : this.scanPod(bytes, at, column);
        at = decimals.end;
        if (Number.isNaN(figure) || (bytes[at] as number) > SPACE) return -1;
        figures[column] = figure;
      }
    }
  }

  /** Like a decimal, it leaves its end in `decimals.end`. */
  private scanPod(bytes: Uint8Array, start: number, column: number): number {
    const radix = this.radixes[column] as number;
    let value = 0;
    if (radix === 10) {
      value = this.decimals.scan(bytes, start);
    } else {
      const isMarked = radix === 16 && bytes[start] === ZERO && bytes[start + 1] === LOWER_X;
      const first = isMarked ? start + 2 : start;
      let at = first;
      for (let digit; (digit = DIGITS[bytes[at] as number] as number) < radix; at++)
        value = value * radix + digit;
      this.decimals.end = at;
      if (at === first) return NaN;
    }
    const fits = value >= 0 && value < (this.limits[column] as number);
    return fits && Number.isInteger(value) ? value : NaN;
  }
}
