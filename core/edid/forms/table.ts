/**
 * A datasheet's table, with a byte in each row: its address, some words, and its value in hex and
 * perhaps in binary and decimal too. Copying from a PDF spoils cells and rows, so the columns vote.
 */
import { declaredBytes, toHex } from "../blocks.js";
import { MOST_BYTES, MOST_DUMPS } from "./dump.js";
import type { Dump } from "./dump.js";

type Column = "hex" | "binary" | "decimal";

export interface Layout {
  columns: Column[];
  radix: number;
  firstAddress: number;
  /** For a lone column: how many words follow it. */
  wordsAfter: number;
}

interface Reading {
  /** Undefined if the columns have no majority. */
  value: number | undefined;
  isUnanimous: boolean;
}

const SHAPES: Record<Column, { pattern: RegExp; radix: number; digits: number; full: RegExp }> = {
  hex: { pattern: /^(?:0x)?([0-9a-f]{2})h?$/i, radix: 16, digits: 2, full: /^(0x)?ffh?$/i },
  // A digit may be lost or doubled.
  binary: { pattern: /^(?:0b)?([01]{7,9})b?$/i, radix: 2, digits: 8, full: /^(0b)?1{7,9}b?$/i },
  decimal: { pattern: /^(\d{1,3})$/, radix: 10, digits: 1, full: /^255$/ },
};
const COLUMNS = Object.keys(SHAPES) as Column[];
/** Cyrillic and Greek capitals that look like hex digits, and the letter O. */
const LOOKALIKES: Partial<Record<string, string>> = {
  ...{ "\u0410": "A", "\u0412": "B", "\u0421": "C", "\u0415": "E", "\u041e": "0" },
  ...{ "\u0391": "A", "\u0392": "B", "\u0395": "E", "\u039f": "0", O: "0", o: "0" },
};
export const FULL_ROW = /(?<!\w)(?:(?:0x)?ffh?|255)(?!\w)/i;
export const MOST_OTHER_LINES = 60;
const LONGEST_JUMP = 32;
const LONGEST_ROW = 2000;

export function readTables(text: string): Dump[] {
  const rows = filledLinesOf(text);
  const dumps: Dump[] = [];
  let fullRows = 0;
  for (const [at, { line }] of rows.entries()) {
    fullRows = line.length < LONGEST_ROW && FULL_ROW.test(line) ? fullRows + 1 : 0;
    const first = fullRows === 6 && dumps.length <= MOST_DUMPS ? rows[at - 6] : undefined;
    const wordsAt = (row: number): string[] => wordsOf(rows[at - 6 + row]?.line ?? "");
    const layout = first && layoutOf(wordsAt);
    if (layout) dumps.push({ ...readTable(wordsAt, layout), line: first.number });
  }
  return dumps;
}

export function filledLinesOf(text: string): { line: string; number: number }[] {
  return text
    .split("\n")
    .flatMap((line, index) => (/\w/.test(line) ? { line, number: index + 1 } : []));
}

export function wordsOf(line: string): string[] {
  const plain = line
    .slice(0, LONGEST_ROW)
    .replace(/<\/?\w{1,8}>/g, " ")
    .replace(/^\s*(\w) (\w)(?=\t)/, "$1$2")
    .replace(/\b([01]{4})[ _]([01]{4})\b/g, "$1$2");
  const fix = (word: string): string => word.replace(/./g, (one) => LOOKALIKES[one] ?? one);
  const words = (plain.match(/[^\s|,;:"*=[\]{}]+/g) ?? []).map((word) =>
    word.length <= 2 ? fix(word) : word,
  );
  // The name of a group of rows, or of an array, may stand before the address.
  return words.slice(
    Math.max(
      0,
      words.findIndex((word) => !/^(?=.*[g-z])[a-z_]{3,}$/i.test(word)),
    ),
  );
}

export function addressOf([word = ""]: readonly string[], radix: number): number {
  const digits = /^(?:0x)?([0-9a-f]{1,4})h?$/i.exec(word)?.[1] ?? "";
  return radix === 10 && /\D/.test(digits) ? NaN : parseInt(digits, radix);
}

/** From the six rows of FF in the header, and the two whose addresses tell hex from decimal. */
export function layoutOf(wordsAt: (row: number) => string[]): Layout | undefined {
  const firstAddress = addressOf(wordsAt(0), 16);
  const full = [1, 2, 3, 4, 5, 6].map(wordsAt);
  if (
    !(firstAddress <= 1) ||
    full.some((words, at) => addressOf(words, 16) !== firstAddress + 1 + at)
  )
    return undefined;
  const columnsOf = (words: string[]): Column[] =>
    words.slice(1).flatMap((word) => COLUMNS.filter((column) => SHAPES[column].full.test(word)));
  const [columns = []] = full.map(columnsOf).sort((a, b) => b.length - a.length);
  const [words = []] = full;
  const wordsAfter = words.length - 1 - words.findLastIndex((word) => FULL_ROW.test(word));
  const hasLetters = [9, 10, 11].some((row) => /^(0x)?0*[ab]h?$/i.test(wordsAt(row)[0] ?? ""));
  const layout = {
    columns: [...new Set(columns)],
    radix: hasLetters ? 16 : 10,
    firstAddress,
    wordsAfter,
  };
  return columns.length > 0 ? layout : undefined;
}

function valueIn(word: string | undefined, column: Column): number | undefined {
  const { pattern, radix } = SHAPES[column];
  const value = parseInt(pattern.exec(word ?? "")?.[1] ?? "", radix);
  return value < 256 ? value : undefined;
}

export function readingOf(
  words: readonly string[],
  { columns, wordsAfter }: Layout,
): Reading | undefined {
  const [lone, second] = columns;
  if (lone && !second) {
    // A remark may follow, such as the character that the byte stands for.
    const values = words.slice(1, words.length - wordsAfter).map((word) => valueIn(word, lone));
    const value = values.findLast((one) => one !== undefined);
    return value === undefined ? undefined : { value, isUnanimous: true };
  }
  let best: (Reading & { score: number }) | undefined;
  for (let at = 1; at < words.length; at++) {
    // A spreadsheet drops leading zeros. Such cells count only if all of them agree.
    const padded = columns.map((column, next) =>
      valueIn(words[at + next]?.padStart(SHAPES[column].digits, "0"), column),
    );
    const [firstPadded] = padded;
    const votes =
      firstPadded !== undefined && padded.every((one) => one === firstPadded)
        ? padded.map(() => firstPadded)
        : columns.flatMap((column, next) => valueIn(words[at + next], column) ?? []);
    const value = votes.find((one, index) => votes.indexOf(one) < index);
    const agreeing = votes.filter((one) => one === value).length;
    const score = 10 * agreeing + votes.length;
    if (votes.length > 1 && score > (best?.score ?? 0))
      best = { value, isUnanimous: agreeing === votes.length, score };
  }
  return best;
}

export function readTable(wordsAt: (row: number) => string[], layout: Layout): Omit<Dump, "line"> {
  const readings: (Reading | undefined)[] = [];
  const valuesOf = (): number[] => Array.from(readings, (reading) => reading?.value ?? 0);
  const isWhole = (): boolean => readings.length >= Math.min(declaredBytes(valuesOf()), MOST_BYTES);
  /** Rows with a spoilt address. They count if they exactly fill the gap between two good ones. */
  let strays: Reading[] = [];
  for (let [row, otherLines] = [0, 0]; otherLines++ < MOST_OTHER_LINES && !isWhole(); row++) {
    const words = wordsAt(row);
    const reading = readingOf(words, layout);
    if (!reading) continue;
    const jump = addressOf(words, layout.radix) - layout.firstAddress - readings.length;
    if (jump === 0 || (jump > 0 && jump <= LONGEST_JUMP && reading.value !== undefined)) {
      readings.push(...(strays.length === jump ? strays : Array<undefined>(jump)), reading);
      [strays, otherLines] = [[], 0];
    } else if (reading.value !== undefined) strays.push(reading);
  }

  const bytes = Uint8Array.from(valuesOf());
  const rowsWhere = (test: (reading: Reading | undefined) => boolean): string =>
    rowText(
      Array.from({ length: declaredBytes(bytes) }, (_, at) => at).filter((at) =>
        test(readings[at]),
      ),
      layout,
    );
  const missing = rowsWhere((reading) => !reading);
  const disagreeing = rowsWhere((reading) => reading !== undefined && reading.value === undefined);
  const outvoted = rowsWhere((reading) => reading?.value !== undefined && !reading.isUnanimous);
  const faults = [
    missing && `has no readable ${missing}`,
    disagreeing && `has columns that disagree in ${disagreeing}`,
  ];
  const vote =
    outvoted && `in ${outvoted} one column disagrees with the two others, which were taken`;
  return {
    bytes,
    damage:
      missing || disagreeing ? `the table ${faults.filter(Boolean).join(", and ")}` : undefined,
    suspicion: vote || undefined,
    notes: vote ? [vote] : [],
  };
}

/** As the table numbers them, such as "rows 47 to 4D, 6C". */
function rowText(offsets: readonly number[], { radix, firstAddress }: Layout): string {
  const name = (offset: number): string =>
    radix === 16 ? toHex([offset + firstAddress]) : String(offset + firstAddress);
  const set = new Set(offsets);
  const ranges = offsets
    .filter((offset) => !set.has(offset - 1))
    .map((start) => {
      let end = start;
      while (set.has(end + 1)) end++;
      return end > start ? `${name(start)} to ${name(end)}` : name(start);
    });
  return offsets.length > 0 ? `${offsets.length > 1 ? "rows" : "row"} ${ranges.join(", ")}` : "";
}
