/** What parts the columns of a table, judged by its first lines. */
import { isFigure } from "./cells.js";
import { isCountName, isTimeName } from "./heading-text.js";
import { quantityIn } from "./quantities.js";
import { cellsOf, spacedHeadings, SPACES } from "./spaced-text.js";

/** In the order in which a tie is decided, since a comma may also be a decimal mark. */
const MARKS = ["\t", ";", "|", ","];
const PROBED_ROWS = 200;

export function delimiterOf(lines: readonly string[]): string {
  const last = lines.slice(-PROBED_ROWS);
  const scores = MARKS.map((mark) => scoreOf(last, mark));
  const most = Math.max(...scores.map(({ readings }) => readings));
  const bestAt = scores.findIndex(({ readings }) => readings === most);
  const spaced = scoreOf(last, SPACES);
  if (most === 0) return spaced.readings > last.length / 2 ? SPACES : ",";
  // Spaces also pad cells and part words, so they win only by making more rows all numbers.
  if (spaced.wholeRows > Math.max(last.length / 2, scores[bestAt]?.wholeRows ?? 0)) return SPACES;
  const mark = MARKS[bestAt] ?? ",";
  return mark === "\t" && hasSpacedHeader(lines) ? SPACES : mark;
}

/** A number, in any form that a row of data may have. */
export function isReading(cell: string | undefined): boolean {
  if (cell === undefined) return false;
  return isFigure(cell) || /^0x[\da-f]+$/i.test(cell) || quantityIn(cell) !== undefined;
}

function scoreOf(
  lines: readonly string[],
  delimiter: string,
): { readings: number; wholeRows: number } {
  const rows = lines.map((line) => cellsOf(line, delimiter)).filter(({ length }) => length > 1);
  const counts = rows.map((cells) => cells.filter(isReading).length);
  return {
    readings: counts.reduce((sum, count) => sum + count, 0),
    wholeRows: rows.filter((cells, at) => cells.filter(Boolean).length === counts[at]).length,
  };
}

/** ngspice prints tabs between its numbers, but spaces between their names. */
function hasSpacedHeader(lines: readonly string[]): boolean {
  const at = lines.findIndex((line) => line.includes("\t"));
  const row = cellsOf(lines[at] ?? "", SPACES);
  return (
    row.every(isReading) &&
    lines.slice(0, at).some((line) => {
      const [first = ""] = spacedHeadings(line, row.length) ?? [];
      return isCountName(first) || isTimeName(first.replace(/ ?[([].*/, ""));
    })
  );
}
