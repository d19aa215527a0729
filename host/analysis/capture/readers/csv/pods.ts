/** A pod is a column whose numbers each hold several logic channels, such as "D7-D0". */
import type { SampleSink } from "../../capture.js";
import { numberIn } from "./cells.js";

export type Radix = 2 | 10 | 16;

export interface Pod {
  heading: string;
  /** The channel of its lowest bit. */
  first: number;
  bits: number;
  /** Its heading names the lowest channel first. */
  isAscending: boolean;
  /** Undefined if neither its heading nor its first rows tell. */
  radix: Radix | undefined;
}

const RANGE =
  /^(?:D|DIO) ?\[?(\d\d?) ?(?:-|–|:|\.{2,3}|~) ?(?:D|DIO)? ?(\d\d?)\]?(?: ?[([](\w+)[)\]])?$/i;
const RADIX_WORDS: [RegExp, Radix][] = [
  [/^hex/i, 16],
  [/^dec/i, 10],
  [/^bin/i, 2],
];
const MAX_BITS = 32;
/** "D1-D0" in volts is a difference. */
const SURE_BITS = 4;
const MARKED_HEX = /^(?:0x|#h|\$)([\da-f]+)$|^([\da-f]+)h$/i;
const MARKED_BINARY = /^(?:0b|#B|b)([01]+)$|^([01]+)b$/;
const DIGITS = { 2: /^[01]+$/, 16: /^[\da-f]+$/i };

export function podOf(heading: string, unit: string, cells: readonly string[]): Pod | undefined {
  const [, left, right, word = unit] = RANGE.exec(heading) ?? [];
  const bits = Math.abs(Number(left) - Number(right)) + 1;
  const stated = RADIX_WORDS.find(([pattern]) => pattern.test(word))?.[1];
  if (!(bits > 1 && bits <= MAX_BITS) || (bits < SURE_BITS && unit && !stated)) return undefined;
  const filled = cells.map(withoutGroups).filter((cell) => /\d|^[a-f]+$/i.test(cell));
  return {
    heading,
    first: Math.min(Number(left), Number(right)),
    bits,
    isAscending: Number(left) < Number(right),
    radix: stated ?? radixShown(filled, bits),
  };
}

/** Undefined if the cell is no number that fits the pod. */
export function podValueIn(cell: string, bits: number, radix: Radix): number | undefined {
  const text = withoutGroups(cell);
  const marked = (pattern: RegExp): string | undefined =>
    pattern.exec(text)?.slice(1).find(Boolean);
  const hex = marked(MARKED_HEX);
  const digits = (radix === 2 ? marked(MARKED_BINARY) : undefined) ?? text;
  const plain =
    radix === 10 ? numberIn(text) : DIGITS[radix].test(digits) && parseInt(digits, radix);
  const value = hex === undefined ? plain : parseInt(hex, 16);
  const isWhole = typeof value === "number" && Number.isInteger(value);
  return isWhole && value >= 0 && value < 2 ** bits ? value : undefined;
}

/** For rows that give a pod's whole number to each of its channels. `bits` are by slot. */
export function fromPods(sink: SampleSink, bits: readonly (number | undefined)[]): SampleSink {
  if (bits.every((bit) => bit === undefined)) return sink;
  return {
    tick: (timeNs) => sink.tick(timeNs),
    value(slot, value) {
      const bit = bits[slot];
      sink.value(slot, bit === undefined || Number.isNaN(value) ? value : (value >>> bit) & 1);
    },
    rowsToSkip: () => sink.rowsToSkip?.() ?? 0,
  };
}

/** Binary digits that could as well be a list of the channels, in the order of the heading. */
export function hasDoubtfulOrder(pod: Pod, cells: readonly string[]): boolean {
  return pod.radix === 2 && pod.isAscending && !cells.some((cell) => MARKED_BINARY.test(cell));
}

function radixShown(cells: readonly string[], bits: number): Radix | undefined {
  const widthIn = (radix: Radix): number => (2 ** bits - 1).toString(radix).length;
  const some = (pattern: RegExp): boolean => cells.some((cell) => pattern.test(cell));
  if (some(MARKED_HEX)) return 16;
  // "0b10" and "1b" are also hexadecimal.
  const isMarkedBinary = (cell: string): boolean => MARKED_BINARY.test(cell);
  if (cells.every(isMarkedBinary) && cells.some(({ length }) => length !== widthIn(16))) return 2;
  if (some(/[.,+]/)) return 10;
  if (some(/[a-f]/i)) return 16;
  // Zeros in front pad every number to the length of the greatest.
  const padded = cells.find((cell) => /^0\d/.test(cell));
  if (!padded || cells.some(({ length }) => length < padded.length)) return undefined;
  return ([2, 16, 10] as const).find((radix) => widthIn(radix) === padded.length);
}

function withoutGroups(cell: string): string {
  return cell.replace(/[ _]/g, "");
}
