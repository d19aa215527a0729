/** Finds the table in a CSV file, and the cells of each line that matter. */
import { isComment, plainCell, splitCells } from "../capture/readers/csv/cells.js";
import { InputError } from "../../../core/errors.js";
import { csvLines, csvText, shown } from "./csv-text.js";
import type { CsvLine } from "./csv-text.js";
import { rowNamed } from "./rows.js";

export interface SheetLine {
  line: number;
  name: string;
  value: string;
  unit: string;
}

export interface Sheet {
  /** From a heading such as "Value (cd/m²)". */
  headingUnit: string;
  lines: SheetLine[];
}

const DELIMITERS = [",", ";", "\t", "|"];
const HEADINGS = {
  name: /^(?:readings?|name|item|measurement)$/i,
  value: /^(?:values?|measured|measured[ _-]?value)(?: ?[([](.{0,40})[)\]]| in (.{1,40}))?$/i,
  unit: /^units?$/i,
};

export function sheetOf(bytes: Uint8Array): Sheet {
  const texts = csvText(bytes).split("\n");
  const { at, delimiter } = findHeader(texts);
  refuseReadingsIn(texts.slice(0, at), delimiter);
  const [header, ...body] = csvLines(texts.slice(at).join("\n"), delimiter, at + 1);
  const headings = header?.cells.map(headingText) ?? [];
  const column = (kind: keyof typeof HEADINGS): number => columnOf(headings, kind, at + 1);
  const [name, value, unit] = [column("name"), column("value"), column("unit")];
  const filled = body.filter(({ cells }) => !isRemark(cells, name));
  if (delimiter === ",") refuseSplitNumbers(filled, value);
  const [, bracketed, worded] = HEADINGS.value.exec(headings[value] ?? "") ?? [];
  const lines = filled.map(({ line, cells }) => {
    const cell = (index: number): string => cellText(cells[index]);
    if (cells.slice(headings.length).some((extra) => cellText(extra) !== ""))
      throw new InputError(
        `line ${line}: has more cells than the header; give each column a heading, and put quotes round a cell that holds ${shown(delimiter)}`,
      );
    return { line, name: cell(name), value: cell(value), unit: cell(unit) };
  });
  return {
    headingUnit: bracketed ?? worded ?? "",
    lines: lines.filter((one) => one.name !== "" || one.value !== ""),
  };
}

/** `plainCell` alone would make 102 of 10². */
function cellText(cell = ""): string {
  return cell === ""
    ? cell
    : plainCell(cell.replace(/(?<=[\d.,])(?=\p{No})/gu, "^").replace(/\p{Cf}/gu, ""));
}

function headingText(cell: string): string {
  return cellText(cell)
    .replace(/\s+/g, " ")
    .replace(/ ?[:*]$/, "");
}

function findHeader(texts: readonly string[]): { at: number; delimiter: string } {
  const declared = /^"?sep=([^\w" ])/i.exec(texts[0] ?? "")?.[1];
  const delimiters = declared ? [declared, ...DELIMITERS] : DELIMITERS;
  for (const [at, text] of texts.entries()) {
    if (!/value|measured/i.test(text)) continue;
    const delimiter = delimiters.find((one) => {
      const headings = splitCells(text, one).map(headingText);
      return [HEADINGS.name, HEADINGS.value].every((form) =>
        headings.some((cell) => form.test(cell)),
      );
    });
    if (delimiter) return { at, delimiter };
  }
  throw new InputError(
    'has no header line with the columns "Reading" and "Value"; add one, or start from --template',
  );
}

/** Sorting a sheet can move its header down, and a bad reading above it must not pass for a title. */
function refuseReadingsIn(titles: readonly string[], delimiter: string): void {
  const at = titles.findIndex((text) => text !== "" && splitCells(text, delimiter).some(rowNamed));
  if (at >= 0)
    throw new InputError(
      `line ${at + 1}: is a reading above the header; move the header to the top`,
    );
}

function columnOf(headings: readonly string[], kind: keyof typeof HEADINGS, line: number): number {
  const [first, second] = headings.filter((heading) => HEADINGS[kind].test(heading));
  if (first === undefined && kind !== "unit")
    throw new InputError(`line ${line}: the header has no ${kind} column; check its quotes`);
  if (first !== undefined && second !== undefined)
    throw new InputError(
      `line ${line}: ${shown(first)} and ${shown(second)} could both be the ${kind} column; rename or remove one`,
    );
  return first === undefined ? -1 : headings.indexOf(first);
}

/** A # before the name's column, such as a row's number, hides no reading. */
function isRemark(cells: readonly string[], nameColumn: number): boolean {
  return isComment(cellText(cells[0])) && (nameColumn === 0 || cellText(cells[nameColumn]) === "");
}

/** Between commas, 3,5 is two cells. The next column may hold numbers only if it does beside a fraction. */
function refuseSplitNumbers(lines: readonly CsvLine[], column: number): void {
  const pairs = lines
    .map(({ line, cells }) => ({ line, value: cells[column] ?? "", next: cells[column + 1] ?? "" }))
    .filter(({ next }) => /^\d+(?![\d./:-])/.test(next));
  if (pairs.some(({ value }) => /\d[.,]\d/.test(value))) return;
  const split = pairs.find(({ value }) => /^[-−]?\d+$/.test(value));
  if (split)
    throw new InputError(
      `line ${split.line}: ${shown(`${split.value},${split.next}`)} may be one number that its comma has split; write the value with a decimal point`,
    );
}
