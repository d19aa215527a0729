/** What each column of a CSV file is called, and its unit, wherever the instrument puts them. */
import { InputError } from "../../../../../core/errors.js";
import { quoted } from "../text-blocks.js";
import { nanosecondsIn, voltsIn } from "../units.js";
import { isComment, isFigure } from "./cells.js";
import { SETTINGS_COLUMNS } from "./csv-table.js";
import type { CsvTable } from "./csv-table.js";
import { splitUnit } from "./heading-text.js";
import type { HeadingText } from "./heading-text.js";
import { unnamedHeadings } from "./headerless.js";
import { isUnit } from "./quantities.js";
import { isRule, spacedHeadings, SPACES } from "./spaced-text.js";

export interface Heading extends HeadingText {
  column: number;
  /** As the file has it, with its unit. */
  spelling?: string | undefined;
  label?: string | undefined;
  isUnnamed?: boolean;
}

export function readHeadings(table: CsvTable): Heading[] {
  const { firstColumn } = table;
  const above = rowsAbove(table).filter((cells) => cells.slice(firstColumn).some(Boolean));
  if (above.length === 0 && firstColumn > 0) return besideSettings(table.rows);
  const rowOf = (key: string): string[] | undefined =>
    above.findLast((cells) => cells[firstColumn]?.toLowerCase() === key);

  // Remarks may stand between the names and the data, but have fewer cells.
  const lastAt = above.findLastIndex(
    (cells) => cells.slice(firstColumn).filter(Boolean).length > 1,
  );
  const last = above.at(lastAt);
  if (!last || (firstColumn === 0 && isNoHeader(last, table))) return unnamedHeadings(table);
  const hasUnitsRow = isUnitsRow(last.slice(firstColumn));
  const before = above[lastAt - 1];
  const namesBefore = before && namesColumns(before, last, firstColumn) ? before : undefined;
  const names = (hasUnitsRow ? (rowOf("source") ?? namesBefore) : undefined) ?? last;
  const [labels, verticalUnits] = [rowOf("label"), rowOf("vertical units")];

  return Array.from({ length: Math.max(names.length, last.length) }, (_, column): Heading => {
    const spelling = names[column] ?? "";
    const heading = splitUnit(spelling, column === firstColumn);
    const below = hasUnitsRow ? bare(last[column] ?? "").replace(/^-$/, "") : "";
    const setting = column > firstColumn ? (verticalUnits?.[column] ?? "") : "";
    if (below && heading.unit && !isSameUnit(below, heading.unit)) {
      throw new InputError(
        `the header gives ${quoted(heading.name)} two units, ${heading.unit} and ${below}; keep one`,
      );
    }
    const unit = below || heading.unit || (isUnit(setting) ? setting : "");
    const label = column > firstColumn ? labels?.[column] : undefined;
    return { column, name: heading.name, spelling, unit, label: label || undefined };
  }).slice(firstColumn);
}

/** As cells. Where spaces part the columns, only a line with a cell for each can be the header. */
function rowsAbove({ above, delimiter, rows }: CsvTable): string[][] {
  if (delimiter !== SPACES)
    return above
      .filter(({ text, cells }) => !isRule(text) && !isRemark(text, cells, rows))
      .map(({ cells }) => cells.map((cell, at) => (at ? cell : cell.replace(/^[#%/]+\s*/, ""))));
  const columns = rows[0]?.length ?? 0;
  return above.flatMap(({ text }) => {
    const isSetting = isComment(text) && /[:=]/.test(text);
    const cells = isRule(text) || isSetting ? undefined : spacedHeadings(text, columns);
    return cells ? [cells] : [];
  });
}

/** A comment may be the header, unless it lists settings, or has too few cells and no time. */
function isRemark(text: string, cells: readonly string[], [first = []]: string[][]): boolean {
  if (!isComment(text)) return false;
  if (cells.every((cell) => cell.includes("="))) return true;
  return !cells.some((cell) => /time/i.test(cell)) && cells.length < first.filter(Boolean).length;
}

/** A title above several columns, or the last of some settings. */
function isNoHeader(cells: readonly string[], { rows: [first = []] }: CsvTable): boolean {
  const isTitle = cells.filter(Boolean).length === 1 && first.filter(Boolean).length > 1;
  return isTitle || Boolean(cells[0]?.endsWith(":"));
}

/** Tektronix's older files have no header, but a block of settings, time and volts for each channel. */
function besideSettings(rows: readonly string[][]): Heading[] {
  return (rows[0] ?? []).flatMap((cell, at): Heading[] => {
    if (cell !== "Record Length") return [];
    const setting = (key: string): string | undefined =>
      rows.find((cells) => cells[at] === key)?.[at + 1];
    const column = at + SETTINGS_COLUMNS;
    const source = setting("Source");
    const name = source ?? `column ${column + 2}`;
    return [
      { column, name: "Time", unit: setting("Horizontal Units") ?? "s" },
      { column: column + 1, name, unit: setting("Vertical Units") ?? "", isUnnamed: !source },
    ];
  });
}

function isUnitsRow(cells: readonly string[]): boolean {
  const [first = "", ...rest] = cells.map(bare);
  // Rohde & Schwarz heads its time with the unit alone, as in "[s],CH1[V]".
  if (rest.some((cell) => !isUnit(cell) && splitUnit(cell, false).unit)) return false;
  if (/^(?:sequence|counter)$/i.test(first) || nanosecondsIn(first) !== undefined) return true;
  const isBracketed = /^[([].*[)\]]$/.test(cells[0] ?? "");
  const isBlank = (cell: string): boolean => cell === "" || cell === "-";
  return isBracketed || (isBlank(first) && rest.every((cell) => isBlank(cell) || isUnit(cell)));
}

function namesColumns(names: readonly string[], units: readonly string[], from: number): boolean {
  const isNamed = (unit: string, at: number): boolean =>
    at <= from || !unit || isFigure(unit) || Boolean(names[at]);
  const isSetting = names.slice(from + 1).some((cell) => isFigure(cell) && !/^\d\d?$/.test(cell));
  return units.every(isNamed) && !isSetting;
}

function isSameUnit(one: string, other: string): boolean {
  return nanosecondsIn(one) === nanosecondsIn(other) && voltsIn(one) === voltsIn(other);
}

function bare(cell: string): string {
  return cell.replace(/^[([](.*)[)\]]$/, "$1").trim();
}
