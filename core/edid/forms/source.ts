/** An EDID in a program's source: a list of literals, a string with escapes, or base64. */
import { declaredBytes } from "../blocks.js";
import { headersIn, MOST_BYTES } from "./dump.js";
import type { Dump } from "./dump.js";

/** C and most others, Pascal and assemblers, Basic, Verilog; and Intel's suffix. */
const PREFIX = String.raw`(?:0x|\$|&h|8'h)`;
const hexLiteral = (digits: string): string =>
  String.raw`(?<![\w.])(?:${PREFIX}0?(${digits})u?|0?(${digits})h)(?![\w.])`;
const COMMENT = String.raw`/\*(?:(?!\*/)[^]){0,400}\*/|(?://|[#;])[^\n]{0,400}(?![^\n])`;
/** A Windows driver has each block on a line of its own, after the flag for binary data. */
const INF_LEAD = String.raw`EDID_OVERRIDE[\s,"]{1,9}\d[\s,"]{1,9}\w+`;
const ZERO = String.raw`(?:${hexLiteral("0?0")}|(?<![\w.])0(?=\s*,))`;
/** Between two literals there may be a cast, a comment, and the next line's directive or prefix. */
const FILLER = String.raw`(?:${COMMENT}|(?![/#;]|${PREFIX}|\d\dh|ffh)[^]){1,80}?`;
const LIST_HEADER = new RegExp(`${ZERO}(?:${FILLER}${hexLiteral("ff")}){6}${FILLER}${ZERO}`, "gi");
/** Much quicker to look for. */
const FULL_LITERAL = new RegExp(hexLiteral("ff"), "i");
const LIST_PIECE = new RegExp(
  [
    `${hexLiteral("[0-9a-f]{1,2}")}(?!\\s*(?::|\\]\\s*=))`,
    String.raw`'([ -~]|\\n)'`,
    String.raw`(?<![\w.:[-])(\d{1,3})(?=[ \t]*,)`,
    COMMENT,
    INF_LEAD,
    String.raw`\}(?!\s*,\s*\{)`,
  ].join("|"),
  "gi",
);

const STRING_HEADER = /\\(?:x00|0{1,3})(?:\\(?:xff|377)){6}\\(?:x00|0)/gi;
const ESCAPES: Partial<Record<string, number>> = {
  a: 7,
  b: 8,
  t: 9,
  n: 10,
  v: 11,
  f: 12,
  r: 13,
  e: 27,
};
const STRING_PIECE = /\\x([0-9a-fA-F]{2})|\\([0-7]{1,3})|\\([^])|([^\\\n])/y;
const STRING_JOINT = new RegExp(String.raw`(?:[\s+.\\]|(?!;)(?:${COMMENT})){0,200}b?(["'])`, "y");

const BASE64_HEADER = /AP(?:\\?\/){7}w[A-P]/g;

export function readSource(text: string): Dump[] {
  const read = (header: RegExp, bytesOf: (rest: string, before: string) => number[]): Dump[] =>
    Array.from(headersIn(text, header), ({ line, before, rest }) => ({
      bytes: Uint8Array.from(bytesOf(rest, before).slice(0, MOST_BYTES)),
      line,
    }));
  return [
    ...(FULL_LITERAL.test(text) ? read(LIST_HEADER, listBytes) : []),
    ...read(STRING_HEADER, stringBytes),
    ...read(BASE64_HEADER, base64Bytes),
  ];
}

function listBytes(text: string): number[] {
  const bytes: number[] = [];
  let endOfLast = 0;
  for (const piece of text.matchAll(LIST_PIECE)) {
    const [whole, prefixed, suffixed, character, decimal] = piece;
    const isWhole = bytes.length >= declaredBytes(bytes);
    const hasMovedOn = /[^\s,]/.test(text.slice(endOfLast, piece.index));
    if (bytes.length >= MOST_BYTES || whole === "}" || (isWhole && hasMovedOn)) break;
    endOfLast = piece.index + whole.length;
    const digits = prefixed ?? suffixed;
    if (digits !== undefined) bytes.push(parseInt(digits, 16));
    else if (character !== undefined)
      bytes.push(character.length > 1 ? 10 : character.charCodeAt(0));
    else if (decimal !== undefined && Number(decimal) < 256) bytes.push(Number(decimal));
  }
  return bytes;
}

/** Literals that follow one another are joined. */
function stringBytes(text: string, before: string): number[] {
  let quote = /["']/.exec(before.at(-1) ?? "")?.[0] ?? " ";
  const bytes: number[] = [];
  for (let at = 0; bytes.length < MOST_BYTES;) {
    STRING_PIECE.lastIndex = at;
    STRING_JOINT.lastIndex = at + 1;
    if (text[at] === quote) {
      const [, next] = STRING_JOINT.exec(text) ?? [];
      if (!next) break;
      [quote, at] = [next, STRING_JOINT.lastIndex];
      continue;
    }
    const [whole, hex, octal, escaped, plain] = STRING_PIECE.exec(text) ?? [];
    if (whole === undefined) break;
    at += whole.length;
    if (hex ?? octal) bytes.push(hex ? parseInt(hex, 16) : parseInt(octal ?? "", 8));
    else if (escaped !== "\n")
      bytes.push(ESCAPES[escaped ?? ""] ?? (escaped ?? plain ?? "").charCodeAt(0));
  }
  return bytes;
}

function base64Bytes(text: string): number[] {
  const unescaped = text
    .slice(0, 8 * MOST_BYTES)
    .replaceAll("\\/", "/")
    .replace(/\\[rn]/g, "\n")
    .replace(/(?:["'][ \t,+\\]{0,9})?\n[\s>#]{0,40}(?:\+ ?(?=["']))?["']?/g, "\n");
  const [digits = ""] = /^[A-Za-z0-9+/\s]*/.exec(unescaped) ?? [];
  const bytes = [...Buffer.from(digits.replace(/\s/g, ""), "base64")];
  // Without padding, the words that follow it look like more of it.
  return bytes.slice(0, declaredBytes(bytes));
}
