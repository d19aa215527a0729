/** Headings for a table that has no row of names: time first, and then the channels. */
import { InputError } from "../../../../../core/errors.js";
import { nanosecondsIn } from "../units.js";
import { instantIn, numberIn } from "./cells.js";
import type { Heading } from "./csv-headings.js";
import { setting } from "./csv-settings.js";
import type { CsvTable } from "./csv-table.js";
import { isTimeName } from "./heading-text.js";
import { isUnit, quantityIn } from "./quantities.js";

const ADD_HEADER = 'add a first line that names the columns, such as "Time (s),VDD,LED_EN"';
/** One step of an 8-bit ADC is a 25th of a division, so in millivolts it reads as 40 divisions. */
const LEAST_MILLIVOLT_STEP = 20;

export function unnamedHeadings(table: CsvTable): Heading[] {
  const { rows } = table;
  const count = Math.max(...rows.map((cells) => cells.findLastIndex(Boolean) + 1));
  refuseUnfitHeader(table, count);
  if (count < 2 || !isTime(rows.map(([cell = ""]) => cell)))
    throw new InputError(
      `has no header, and its first column is no time in seconds; ${ADD_HEADER}`,
    );
  // ngspice repeats the time before each vector.
  const isTimeColumn = (column: number): boolean =>
    column === 0 || (column % 2 === 0 && count % 2 === 0 && repeatsTime(table, column));
  const unitOf = (key: RegExp): string => [setting(table, key)].find(isUnit) ?? "";
  const unit = unitOf(/^(?:vertical |y ?)units?$/i) || hantekUnit(table);
  const source = count === 2 ? setting(table, /^(?:source|channel(?: name)?)$/i) : "";
  return Array.from({ length: count }, (_, column): Heading => {
    if (isTimeColumn(column))
      return { column, name: "Time", unit: unitOf(/^x ?units?$/i), isUnnamed: true };
    return { column, name: source || `column ${column + 1}`, unit, isUnnamed: !source };
  });
}

export function repeatsTime({ rows }: CsvTable, column: number, timeColumn = 0): boolean {
  return rows.every((cells) => cells[column] === cells[timeColumn] || cells[column] === undefined);
}

/** To pass over such a line as a title would lose its units. */
function refuseUnfitHeader({ above }: CsvTable, count: number): void {
  const at = above.findLastIndex(({ text }) => {
    const [word = ""] = /\p{L}+/u.exec(text) ?? [];
    const namesTime =
      isTimeName(word) || /^index$/i.test(word) || nanosecondsIn(word) !== undefined;
    return namesTime && !/[:=]/.test(text);
  });
  if (at < 0) return;
  throw new InputError(
    `line ${at + 1}: the header does not part into the ${count} columns of the data; ` +
      "part it as the rows are parted, with quotes around a heading that has a space",
  );
}

/** Volts stand still or go back, and whole numbers may count samples or any unit. */
function isTime(cells: readonly string[]): boolean {
  const [first = ""] = cells;
  if (instantIn(first)) return true;
  const units = cells.flatMap((cell) => quantityIn(cell)?.unit ?? []);
  if (units.length > 0) return units.every((unit) => nanosecondsIn(unit) !== undefined);
  // The last may be cut short.
  const times = cells
    .slice(0, Math.max(2, cells.length - 1))
    .flatMap((cell) => numberIn(cell) ?? []);
  const steps = times.slice(1).map((time, at) => time - (times[at] as number));
  const rises = steps.filter((step) => step > 0).length;
  const goesOn = steps.every((step) => step >= 0) && rises >= Math.floor(steps.length / 2);
  return goesOn && !times.every(Number.isInteger);
}

/** Hantek gives the microvolts of a division, and then writes volts or millivolts, by its firmware. */
function hantekUnit({ above, rows }: CsvTable): string {
  const microvolts = above.map(({ text }) => /#voltbase=(\d+)/.exec(text)?.[1]).find(Boolean);
  if (microvolts === undefined) return "";
  const values = rows.flatMap(([, cell = ""]) => numberIn(cell) ?? []);
  const steps = values.map((value, at) => Math.abs(value - (values[at - 1] ?? 0))).filter(Boolean);
  const divisions = Math.min(...steps) / (Number(microvolts) / 1e6);
  if (divisions < LEAST_MILLIVOLT_STEP / 2) return "V";
  if (divisions >= LEAST_MILLIVOLT_STEP && divisions < Infinity) return "mV";
  throw new InputError(
    'does not show whether its values are V or mV; put a line such as "Time (s),CH1 (mV)" above them',
  );
}
