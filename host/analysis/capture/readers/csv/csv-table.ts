/** Finds the table in the first lines of a CSV file: its delimiter, and where its data begins. */
import { InputError } from "../../../../../core/errors.js";
import { MAX_LINES_ABOVE_DATA } from "../../limits.js";
import { LF } from "../text-blocks.js";
import type { TextBlocks } from "../text-blocks.js";
import { isComment, isFigure, numberIn } from "./cells.js";
import { delimiterOf, isReading } from "./delimiter.js";
import { quantityIn } from "./quantities.js";
import { cellsOf, endsTables, isRule, SPACES } from "./spaced-text.js";

export interface CsvTable {
  delimiter: string;
  decimalMark: "." | ",";
  /** Every line above the data, as it stands and as cells. */
  above: { text: string; cells: string[] }[];
  /** Where the data begins in the first block. */
  dataAt: number;
  /** The first rows of data. */
  rows: string[][];
  /** Columns before this hold settings, beside the data and not above it. */
  firstColumn: number;
}

const PROBED_ROWS = 200;
/** Tektronix and Siglent may fill three columns with settings. */
export const SETTINGS_COLUMNS = 3;

export function findTable(head: TextBlocks): CsvTable {
  const lines: { text: string; at: number }[] = [];
  for (let at = 0; at < head.end && lines.length < MAX_LINES_ABOVE_DATA + PROBED_ROWS;) {
    const end = head.bytes.indexOf(LF, at);
    const text = head.text(at, end);
    if (endsTables(text)) break;
    lines.push({ text, at });
    at = end + 1;
  }
  const delimiter = delimiterOf(lines.map(({ text }) => text).filter((text) => !isComment(text)));
  const all = lines.map((line, index) => ({
    ...line,
    index,
    cells: cellsOf(line.text, delimiter),
  }));
  const filled = all.filter(
    ({ text, cells }) => !isComment(text) && !isRule(text) && cells.some(Boolean),
  );

  const [top = []] = filled.map(({ cells }) => cells);
  const hasSettingsBeside = top[0] === "Record Length" && Boolean(top[SETTINGS_COLUMNS + 1]);
  const firstColumn = hasSettingsBeside ? SETTINGS_COLUMNS : 0;
  const keyColumn = hasSettingsBeside ? SETTINGS_COLUMNS : usualFirstFigure(filled);
  // A lone number above the header is a title, or a count.
  const isData = (at: number): boolean => !filled[at] || isReading(filled[at].cells[keyColumn]);
  let startsData = filled.findIndex((_, at) => isData(at) && isData(at + 1));
  // A row with a spoilt time is to be refused as that, and not taken for the header.
  while (startsData > 1 && hasFiguresLike(filled, startsData, keyColumn)) startsData--;
  const first = filled[startsData];
  if (!first || first.index > MAX_LINES_ABOVE_DATA) {
    throw new InputError(
      `has no rows of numbers within the limit of ${MAX_LINES_ABOVE_DATA} lines from its start; ` +
        "check reads VCD, sigrok .sr, and CSV with commas, semicolons, tabs or spaces",
    );
  }
  const rows = filled
    .slice(startsData)
    .map(({ cells }) => cells)
    // A printed table repeats its header on each page.
    .filter((cells) => delimiter !== SPACES || isReading(cells[keyColumn]));
  const figures = rows.flatMap((cells) => cells.slice(firstColumn));
  const decimal =
    figures.find((cell) => /[.,]/.test(cell) && numberIn(cell) !== undefined) ??
    figures.find((cell) => /[.,]/.test(cell) && quantityIn(cell) !== undefined);
  // With no decimal in sight, a semicolon is the sign of a locale whose mark is the comma.
  const decimalMark = (decimal?.includes(",") ?? delimiter === ";") ? "," : ".";
  const above = all.slice(0, first.index);
  return { delimiter, decimalMark, above, dataAt: first.at, rows, firstColumn };
}

/** Of the first rows. */
export function cellsIn({ rows }: CsvTable, column: number): string[] {
  return rows.map((cells) => cells[column] ?? "");
}

/** As an instrument's peak detection gives them, in the first rows at least. */
export function hasEachTimeTwice(table: CsvTable, column: number | undefined): boolean {
  const times = column === undefined ? [] : cellsIn(table, column);
  const repeats = (time: string, at: number): boolean => time === times[at - 1];
  return times.length > 1 && times.every((time, at) => repeats(time, at) === (at % 2 === 1));
}

/** Whether the row before `at` has numbers in the same places, and is no header of numbered channels. */
function hasFiguresLike(rows: readonly { cells: string[] }[], at: number, key: number): boolean {
  const [before = [], row = []] = [rows[at - 1]?.cells, rows[at]?.cells];
  const shape = (cells: string[]): string =>
    cells
      .slice(key + 1)
      .map(isFigure)
      .join();
  const isHeader = /^(?:t|x)\b|time|second/i.test(before[key] ?? "");
  return !isHeader && shape(row).includes("true") && shape(before) === shape(row);
}

/** The leftmost column that holds numbers, in the last rows that have any. */
function usualFirstFigure(rows: readonly { cells: string[] }[]): number {
  const columns = rows.map(({ cells }) => cells.findIndex(isReading)).filter((at) => at >= 0);
  return Math.min(...columns.slice(-3));
}
