/** Numbers as people type them: with either decimal mark, and perhaps a unit. */
import { InputError } from "../../../core/errors.js";
import { shown } from "./csv-text.js";

export interface Figure {
  digits: string;
  unit: string;
}

const FIGURE = /^([+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d+)?)\s*([\p{L}°%([].*)?$/iu;
/** What a thousands separator looks like too. */
const GROUPED = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const LONGEST = 60;

export function figureIn(cell: string): Figure | undefined {
  if (cell.length > LONGEST) return undefined;
  const [, digits, unit = ""] = FIGURE.exec(cell.replace(/^\p{Pd}/u, "-")) ?? [];
  return digits === undefined ? undefined : { digits, unit };
}

/** The mark of the numbers that can be read in only one way, if they agree. */
export function decimalMarkOf(cells: readonly string[]): string | undefined {
  const marks = new Set(
    cells
      .map((cell) => figureIn(cell)?.digits ?? "")
      .filter((digits) => !GROUPED.test(digits))
      .flatMap((digits) => /[.,](?=\d)/.exec(digits) ?? []),
  );
  return marks.size === 1 ? [...marks][0] : undefined;
}

export function numberOf({ digits }: Figure, decimalMark: string | undefined): number {
  const decimal = digits.replace(",", ".");
  if (GROUPED.test(digits) && !(decimalMark && digits.includes(decimalMark))) {
    const whole = decimal.replace(".", "");
    throw new InputError(
      `${shown(digits)} may be ${whole} or a number with three decimals; write ${whole} or ${digits}0`,
    );
  }
  return Number(decimal);
}
