/** The cells of a CSV line as text. This is for the header, and for whatever is not a plain number. */
import type { Instant } from "../../capture.js";
import { quantityIn } from "./quantities.js";

const NUMBER = /^[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d+)?$/i;
const PADDED = /[.,]\d*0$/;
const INSTANT = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d:\d\d)(?:[.,](\d+))?(Z|[+-]\d\d:\d\d)?$/;
/** A spreadsheet's errors, such as #DIV/0! and #N/A, are no comments. */
const COMMENT = /^"?\s*(?:#(?![A-Z/0]+[!?]|N\/A)|%|\/\/|; [A-Za-z])/;

export function splitCells(line: string, delimiter: string): string[] {
  const cells = [];
  let [start, inQuotes] = [0, false];
  for (let at = 0; at <= line.length; at++) {
    if (line[at] === '"') inQuotes = !inQuotes;
    if (at < line.length && (inQuotes || line[at] !== delimiter)) continue;
    cells.push(plainCell(line.slice(start, at)));
    start = at + 1;
  }
  return cells;
}

export function plainCell(text: string): string {
  const cell = text.normalize("NFKC").trim();
  const bare = /^=?"(.*)"$/s.exec(cell)?.[1]?.replaceAll('""', '"').trim() ?? cell;
  return bare.replace(/^'(?=[+\-\d])/, "").replace(/\u2212/g, "-");
}

/** With either decimal mark. */
export function numberIn(cell: string): number | undefined {
  return NUMBER.test(cell) ? Number(cell.replace(",", ".")) : undefined;
}

/** An ISO 8601 time. */
export function instantIn(cell: string): Instant | undefined {
  const [, date, time, fraction = "0", zone = "Z"] = INSTANT.exec(cell) ?? [];
  const wholeMs = date ? Date.parse(`${date}T${time}${zone}`) : NaN;
  return Number.isNaN(wholeMs) ? undefined : { wholeMs, restNs: Number(`0.${fraction}e9`) };
}

export function isFigure(cell: string | undefined): boolean {
  return cell !== undefined && (numberIn(cell) ?? instantIn(cell)) !== undefined;
}

export function isComment(line: string): boolean {
  return COMMENT.test(line);
}

/** Whether a cell seems to have lost its end, by the one before it and the first of its column. */
export function isCutCell(cell: string, before: string, column: readonly string[]): boolean {
  const [last, other] = [cell.replace(/^-/, ""), before.replace(/^-/, "")];
  if (last.length >= other.length || column.includes(cell) || quantityIn(cell)) return false;
  if (other.startsWith(last) || numberIn(cell) === undefined) return true;
  // Where digits are padded to a fixed count, a whole number of any size has them all.
  const isPadded = /e/i.test(other) || [other, ...column].some((each) => PADDED.test(each));
  const decimalsOf = (number: string): number => number.replace(/^\+?\d*/, "").length;
  return isPadded && decimalsOf(last) < decimalsOf(other);
}
