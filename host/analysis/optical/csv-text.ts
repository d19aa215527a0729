/** From the bytes that a spreadsheet saves to lines of cells. */
import { InputError } from "../../../core/errors.js";
import { detectEncoding } from "../../../core/files/encoding.js";

export interface CsvLine {
  /** Where it starts, from 1. A quoted cell may run over several. */
  line: number;
  cells: string[];
}

/** A zip archive, as .xlsx and .ods are, and the container of .xls. */
const WORKBOOK_SIGNATURES = ["504b0304", "d0cf11e0"];
const UTF8_CHARACTER = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}/g;
/** No language has these, and normalising them takes time by the square of their number. */
const HEAPED_ACCENTS = /[\p{M}\p{Cf}\uff9e\uff9f]{32,}/gu;
const MOST_SHOWN = 40;

export function csvText(bytes: Uint8Array): string {
  if (WORKBOOK_SIGNATURES.includes(Buffer.from(bytes.subarray(0, 4)).toString("hex")))
    throw new InputError("is a workbook or an archive, not CSV; save the sheet as CSV");
  const text = decode(bytes)
    .replace(/\r{0,2}\n|\r/g, "\n")
    .replace(HEAPED_ACCENTS, "\ufffd");
  const zeroLine = text.split("\n").findIndex((line) => line.includes("\0")) + 1;
  if (zeroLine > 0)
    throw new InputError(
      `line ${zeroLine}: has a zero byte, so is not text; save the sheet as CSV in UTF-8`,
    );
  if (text.trim() === "") throw new InputError("is empty; start from --template");
  // Some DOS programs end a file with Ctrl-Z.
  return text.endsWith("\x1a") ? text.slice(0, -1) : text;
}

/** Names and digits are the same in every code page. A unit that is not will be refused by name. */
function decode(bytes: Uint8Array): string {
  const encoding = detectEncoding(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    if (encoding === "utf-8") return decodeMixed(bytes);
    throw new InputError("is not text, or is UTF-16 cut short; save the sheet as CSV in UTF-8");
  }
}

/** Latin-1, but for what is UTF-8: two editors may have had the file. */
function decodeMixed(bytes: Uint8Array): string {
  return Buffer.from(bytes)
    .toString("latin1")
    .replace(UTF8_CHARACTER, (one) => Buffer.from(one, "latin1").toString("utf8"))
    .replace(/^\ufeff/, "");
}

/** A quote means something only at the start of a cell, so that 10.1" in a remark is harmless. */
export function* csvLines(text: string, delimiter: string, firstLine: number): Generator<CsvLine> {
  let [at, line] = [0, firstLine];
  while (at < text.length) {
    const current: CsvLine = { line, cells: [] };
    do {
      while (text[at] === " ") at++;
      const start = at;
      const isQuoted = text[at] === '"';
      if (isQuoted) at = afterQuoted(text, at, line);
      const closed = at;
      while (at < text.length && text[at] !== delimiter && text[at] !== "\n") at++;
      if (isQuoted && text.slice(closed, at).trim() !== "") throw unclosedQuote(line);
      const cell = text.slice(start, at);
      if (isQuoted) line += cell.split("\n").length - 1;
      current.cells.push(cell);
    } while (text[at++] === delimiter);
    line++;
    yield current;
  }
}

function afterQuoted(text: string, opening: number, line: number): number {
  for (let at = text.indexOf('"', opening + 1); at >= 0; at = text.indexOf('"', at + 2)) {
    if (text[at + 1] !== '"') return at + 1;
  }
  throw unclosedQuote(line);
}

function unclosedQuote(line: number): InputError {
  return new InputError(
    `line ${line}: a cell opens with a quote but does not end with one; close it or remove it`,
  );
}

/** A cell as an error quotes it. */
export function shown(cell: string): string {
  const text = cell.length > MOST_SHOWN ? `${cell.slice(0, MOST_SHOWN)}…` : cell;
  return `"${text.replaceAll("\n", " ")}"`;
}
