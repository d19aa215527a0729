/** Reads a file of readings. Whatever could be misread is an error. */
import { InputError, naming } from "../../../core/errors.js";
import type { Reading } from "../../record/optical-record.js";
import { shown } from "./csv-text.js";
import { decimalMarkOf, figureIn, numberOf } from "./figures.js";
import { WHITE_CENTRE } from "./points.js";
import { isUnitOf, rowNamed, ROWS } from "./rows.js";
import type { Row } from "./rows.js";
import { sheetOf } from "./sheet.js";
import type { SheetLine } from "./sheet.js";

export const MAX_READINGS_KB = 256;

/** Several times what any LCD with a steady backlight reaches. */
const MOST_CONTRAST = 20_000;
const BLANK = /^(?:|\p{Pd}|n\/?a)$/iu;

export function parseReadings(bytes: Uint8Array): Reading[] {
  const { lines, headingUnit } = sheetOf(bytes);
  if (headingUnit && !ROWS.some(({ quantity }) => isUnitOf(quantity, headingUnit)))
    throw new InputError(
      `the value column's heading gives the unit ${shown(headingUnit)}, which no reading has; use the units of --template`,
    );
  const decimalMark = decimalMarkOf(lines.map(({ value }) => value));
  const firstLines = new Map<Row, number>();
  const readings = lines.flatMap((one) =>
    naming(`line ${one.line}`, () => {
      const row = rowOf(one);
      const first = firstLines.get(row);
      if (first)
        throw new InputError(`repeats "${row.name}" of line ${first}; keep one of the two`);
      firstLines.set(row, one.line);
      const value = naming(row.name, () => valueOf(one, row, headingUnit, decimalMark));
      if (value === undefined) return [];
      return [{ name: row.name, value, unit: row.quantity.unit, line: one.line }];
    }),
  );
  refuseUnlitBlack(readings);
  return readings;
}

function rowOf({ name, value }: SheetLine): Row {
  if (name === "") throw new InputError(`${shown(value)} has no name; name it or remove it`);
  const row = rowNamed(name);
  if (row) return row;
  throw new InputError(
    `${shown(name)} is not the name of a reading; use a name from --template, or start a remark with #`,
  );
}

function valueOf(
  cells: SheetLine,
  { quantity }: Row,
  headingUnit: string,
  decimalMark: string | undefined,
): number | undefined {
  const { unit, least, most, advice } = quantity;
  const figure = figureIn(cells.value);
  if (!figure && !BLANK.test(cells.value))
    throw new InputError(
      `${shown(cells.value)} is not a number; write one without thousands separators, or leave the cell empty`,
    );
  const own = [figure?.unit ?? "", cells.unit].filter((one) => !BLANK.test(one));
  const units = own.length === 0 && figure && headingUnit ? [headingUnit] : own;
  const wrong = units.find((one) => !isUnitOf(quantity, one));
  if (wrong) {
    const garbled = /\P{ASCII}/u.test(wrong)
      ? ", or save the file as UTF-8 if it looks garbled"
      : "";
    throw new InputError(`its unit is ${unit}, not ${shown(wrong)}; give it in ${unit}${garbled}`);
  }
  if (!figure) return undefined;
  const value = numberOf(figure, decimalMark);
  if (value >= least && value <= most) return value;
  throw new InputError(`${figure.digits} is outside ${least} to ${most} (${unit}); ${advice}`);
}

function refuseUnlitBlack(readings: readonly Reading[]): void {
  const [white, black] = [WHITE_CENTRE, "black centre"].map((wanted) =>
    readings.find(({ name }) => name === wanted),
  );
  if (white && black && white.value / black.value > MOST_CONTRAST)
    throw new InputError(
      `line ${black.line}: ${black.name}: ${black.value} makes a contrast above ${MOST_CONTRAST}, which no LCD has; measure it with the backlight on and DCR off`,
    );
}
