/** The 32-bit cells of a device tree's property. */
import { InputError } from "../../../core/errors.js";
import type { DtsProperty } from "./dts-nodes.js";
import { excerpt } from "./pasted-text.js";

const CELL_BYTES = 4;
const LONGEST_VALUE = 400;
const INTEGER = /^\(?(?:0x([0-9a-f]{1,8})|0([0-7]{1,11})|(0|[1-9]\d{0,9}))u?l{0,2}\)?$/i;
const ESCAPES: Partial<Record<string, number>> = {
  0: 0,
  a: 7,
  b: 8,
  t: 9,
  n: 10,
  v: 11,
  f: 12,
  r: 13,
};

export function cellsOf(name: string, { value, line, doubt }: DtsProperty): number[] {
  const place = `${name} on line ${line}`;
  if (doubt) throw new InputError(`${place} ${doubt}; keep only the one that is used`);
  const short = value.replace(/\s+/g, " ");
  const cells =
    short.length > LONGEST_VALUE
      ? []
      : short.startsWith('"')
        ? stringCells(short)
        : listCells(short);
  if (cells.length > 0 && !cells.some(Number.isNaN)) return cells;
  const advice = value.includes("=")
    ? "is a semicolon missing?"
    : "give plain numbers, as in <48>, or the tree as dtc decompiles it";
  throw new InputError(`${place} is ${excerpt(short)}; ${advice}`);
}

function listCells(value: string): number[] {
  const [, inner = ""] = /^<([^<>]*)>$/.exec(value.replace(/> ?, ?</g, " ")) ?? [];
  return (inner.match(/\S+/g) ?? []).map((word) => {
    const [, hex, octal, decimal = ""] = INTEGER.exec(word) ?? [];
    return hex ? parseInt(hex, 16) : octal ? parseInt(octal, 8) : parseInt(decimal, 10);
  });
}

/** dtc decompiles a cell as a string if its bytes happen to be printable and its last is zero. */
function stringCells(value: string): number[] {
  const [, inner = ""] = /^"(.*)"$/.exec(value.replace(/(?<!\\)", "/g, "\\0")) ?? [];
  const bytes = (inner.match(/\\.|./g) ?? []).map((piece) =>
    piece.length > 1 ? (ESCAPES[piece.charAt(1)] ?? piece.charCodeAt(1)) : piece.charCodeAt(0),
  );
  // A figure that someone put in quotes is no cell.
  if (bytes.length !== CELL_BYTES - 1 || /^\d+$/.test(inner)) return [];
  return [[...bytes, 0].reduce((sum, byte) => 256 * sum + byte, 0)];
}
