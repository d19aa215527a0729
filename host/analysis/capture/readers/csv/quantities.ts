/** Cells that carry their own unit, such as "3.3V" and "31.818 000 ms". */
import { isCurrent, nanosecondsIn, voltsIn } from "../units.js";

export interface Quantity {
  /** Without the spaces between groups of digits. */
  number: string;
  unit: string;
}

const QUANTITY =
  /^([+-]?(?:\d{1,3}(?: \d{3})+|\d+|(?=[.,]\d))(?:[.,](?:(?:\d{3} )+\d{1,3}|\d*))?(?:e[+-]?\d+)?) *(\p{L}+)$/iu;

export function quantityIn(cell: string): Quantity | undefined {
  const [, number, unit = ""] = QUANTITY.exec(cell) ?? [];
  return number && isUnit(unit) ? { number: number.replaceAll(" ", ""), unit } : undefined;
}

export function isUnit(text: string): boolean {
  return (nanosecondsIn(text) ?? voltsIn(text)) !== undefined || isCurrent(text);
}
