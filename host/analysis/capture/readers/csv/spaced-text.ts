/** Tables whose columns are parted by spaces, as SPICE and numerical programs print them. */
import { numberIn, plainCell, splitCells } from "./cells.js";
import { isUnit } from "./quantities.js";

/** Stands for any run of spaces and tabs. */
export const SPACES = " ";

const BRACKETED = /^[([].*[)\]]$/;
const RULE = /^\s*[-=]{3}[-=\s]*$/;
const CLOSING = /^(?:Total (?:analysis|elapsed) time|CPU time since)/;

export function cellsOf(line: string, delimiter: string): string[] {
  if (delimiter !== SPACES) return splitCells(line, delimiter);
  return joined(wordsOf(line), (before, word) => isUnit(word) && numberIn(before) !== undefined);
}

/** A heading may have spaces of its own, so this takes the reading that gives one for each column. */
export function spacedHeadings(line: string, columns: number): string[] | undefined {
  const text = line.replace(/^\s*[#%/*]+/, "").trim();
  const words = wordsOf(text);
  const withUnits = joined(words, (before, word) => /^(?:in|\/)$/i.test(before) && isUnit(word));
  const readings = [
    text.split(/\s{2,}|\t/).map(plainCell),
    joined(withUnits, continuesHeading),
    // Below the names, "s (V) (V)" is three units. Anywhere else, the words were cut wrongly.
    ...(words.every((word) => BRACKETED.test(word) || isUnit(word)) ? [words] : []),
  ];
  return readings.find(({ length }) => length === columns);
}

/** A line of dashes, as under a header. */
export function isRule(line: string): boolean {
  return RULE.test(line);
}

/** A printed table repeats on each page what stands above its first. */
export function isPageHeader(line: string, above: readonly { text: string }[]): boolean {
  return isRule(line) || above.some(({ text }) => text.trim() === line.trim());
}

export function spacedRowFault(cells: readonly string[], columns: number): string | undefined {
  if (cells[0] === "Index") {
    return (
      "a second table begins, as ngspice prints one for the vectors that do not fit its page; " +
      'use wrdata, or "set width=1000" before print'
    );
  }
  // Nothing shows which cell is the missing one.
  return cells.length === columns
    ? undefined
    : `it has ${cells.length} cells, but the table has ${columns}; spaces cannot mark an empty cell`;
}

/** ngspice follows its last table with figures about its own run. */
export function endsTables(line: string): boolean {
  return CLOSING.test(line);
}

function continuesHeading(before: string, word: string): boolean {
  if (/^(?:channel|kanal|canal|ch|dio)$/i.test(before)) return /^(?:\d+|[A-H])\b/.test(word);
  return /^(?:in|\/) /i.test(word) || BRACKETED.test(word);
}

function wordsOf(line: string): string[] {
  return (line.match(/"[^"]*"|\S+/g) ?? []).map(plainCell);
}

function joined(
  words: readonly string[],
  continues: (before: string, word: string) => boolean,
): string[] {
  const cells: string[] = [];
  for (const word of words) {
    const before = cells.at(-1);
    cells.push(before !== undefined && continues(before, word) ? `${cells.pop()} ${word}` : word);
  }
  return cells;
}
