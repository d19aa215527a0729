/**
 * A datasheet's table that is printed in several parts side by side, so that a line has several bytes,
 * each with its own address. The addresses run down each part, or along each line.
 */
import { MOST_BYTES, MOST_DUMPS } from "./dump.js";
import type { Dump } from "./dump.js";
import {
  addressOf,
  filledLinesOf,
  FULL_ROW,
  layoutOf,
  MOST_OTHER_LINES,
  readingOf,
  readTable,
  wordsOf,
} from "./table.js";
import type { Layout } from "./table.js";

/** The words of one byte, from its address on. */
type Entry = string[];

interface WideLayout extends Layout {
  /** How far each later address in a line lies from the line's first, in rising order. */
  strides: number[];
}

/** Enough to reach the address that tells hex from decimal. */
const FIRST_LINES = 11;
const MOST_PARTS = 8;
/** Places in a line that are tried for one address. */
const MOST_CUTS = 3;
const MOST_WORDS = 160;
const FIRST_ADDRESS = /(?<!\w)(?:0x)?0{0,3}[01]h?(?!\w)/i;

export function readSideBySide(text: string): Dump[] {
  const lines = filledLinesOf(text);
  const known: string[][] = [];
  const wordsAt = (at: number): string[] =>
    (known[at] ??= wordsOf(lines[at]?.line ?? "").slice(0, MOST_WORDS));
  const dumps: Dump[] = [];
  for (const [at, { line, number }] of lines.entries()) {
    if (dumps.length > MOST_DUMPS) break;
    // The line of address 1 could pass for the start of a table that counts from 1.
    if (dumps.at(-1)?.line === lines[at - 1]?.number && dumps.length > 0) continue;
    if (!FIRST_ADDRESS.test(line.slice(0, 80))) continue;
    if (!FULL_ROW.test(line) && !FULL_ROW.test(lines[at + 1]?.line ?? "")) continue;
    const lineAt = (row: number): string[] => wordsAt(at + row);
    const layout = wideLayoutOf(lineAt, 16) ?? wideLayoutOf(lineAt, 10);
    if (!layout) continue;
    const entries = entriesOf(lineAt, layout);
    dumps.push({ ...readTable((row) => entries[row] ?? [], layout), line: number });
  }
  return dumps;
}

function wideLayoutOf(lineAt: (row: number) => string[], radix: number): WideLayout | undefined {
  const first = addressOf(lineAt(0), radix);
  const step = addressOf(lineAt(1), radix) - first;
  if (!(first <= 1 && step >= 1 && step <= MOST_PARTS)) return undefined;
  const lines: string[][] = [];
  for (let row = 0; row < FIRST_LINES; row++) {
    if (addressOf(lineAt(row), radix) !== first + row * step) return undefined;
    lines.push(lineAt(row));
  }
  const strides = sharedStrides(lines, radix).filter(
    (stride) => stride < step || stride >= FIRST_LINES * step,
  );
  if (strides.length === 0 || strides.length >= MOST_PARTS) return undefined;
  const entries = lines
    .flatMap((words) => split(words, addressesOf(words, strides, radix), radix, () => true))
    .sort((a, b) => addressOf(a, radix) - addressOf(b, radix));
  const layout = layoutOf((row) => entries[row] ?? []);
  return layout && { ...layout, radix, strides };
}

/** The distances from a line's first address at which each of the lines has another. */
function sharedStrides(lines: readonly string[][], radix: number): number[] {
  const [first = [], ...others] = lines.map((words) =>
    words.slice(2).map((word) => addressOf([word], radix) - addressOf(words, radix)),
  );
  return [...new Set(first)]
    .filter((stride) => stride > 0 && others.every((strides) => strides.includes(stride)))
    .sort((a, b) => a - b);
}

/** Each byte's entry, in the order of the addresses. */
function entriesOf(lineAt: (row: number) => string[], layout: WideLayout): Entry[] {
  const { radix, firstAddress, strides } = layout;
  const isReadable = (entry: Entry): boolean => readingOf(entry, layout) !== undefined;
  const found = new Map<number, { entry: Entry; neighbours: number }>();
  for (let [row, otherLines] = [0, 0]; otherLines++ < MOST_OTHER_LINES; row++) {
    const words = lineAt(row);
    const isNextTable = row > 0 && addressOf(words, radix) === firstAddress;
    if (isNextTable && FULL_ROW.test([...words, ...lineAt(row + 1)].join(" "))) break;
    // A later page may have fewer lines, and so other strides, which three lines in a row then share.
    const local = [row - 2, row - 1, row]
      .filter((top) => top >= 0)
      .map((top) => sharedStrides([top, top + 1, top + 2].map(lineAt), radix))
      .filter(({ length }) => length <= strides.length);
    const ways = [strides, ...local].map((some) =>
      split(words, addressesOf(words, some, radix), radix, isReadable),
    );
    const entries = mostReadable(ways, isReadable) ?? [];
    for (const entry of entries.filter(isReadable)) {
      const address = addressOf(entry, radix);
      // A page's footer may look like an entry, but it stands alone on its line.
      if (!(address <= MOST_BYTES) || entries.length <= (found.get(address)?.neighbours ?? 0))
        continue;
      found.set(address, { entry, neighbours: entries.length });
      otherLines = 0;
    }
  }
  return [...found].sort(([a], [b]) => a - b).map(([, { entry }]) => entry);
}

/** A value may equal an address in its line, so the line is cut where the most entries can be read. */
function split(
  words: string[],
  addresses: readonly number[],
  radix: number,
  isReadable: (entry: Entry) => boolean,
): Entry[] {
  const [address, ...later] = addresses;
  const places = words
    .flatMap((word, at) =>
      at >= 2 && at < words.length - 1 && addressOf([word], radix) === address ? at : [],
    )
    .slice(0, MOST_CUTS);
  // Of two equal words in a row, the first is more often a value.
  const cuts = places.toSorted(
    (a, b) => Number(places.includes(a + 1)) - Number(places.includes(b + 1)),
  );
  const ways = cuts.map((at) => [
    words.slice(0, at),
    ...split(words.slice(at), later, radix, isReadable),
  ]);
  return mostReadable(ways, isReadable) ?? [words];
}

/** Of equals, the first. */
function mostReadable(ways: Entry[][], isReadable: (entry: Entry) => boolean): Entry[] | undefined {
  const count = (entries: Entry[]): number => entries.filter(isReadable).length;
  return ways.toSorted((a, b) => count(b) - count(a))[0];
}

function addressesOf(words: string[], strides: readonly number[], radix: number): number[] {
  return strides.map((stride) => addressOf(words, radix) + stride);
}
