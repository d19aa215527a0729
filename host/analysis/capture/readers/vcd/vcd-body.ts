import { InputError } from "../../../../../core/errors.js";
import type { SampleSink } from "../../capture.js";
import { DecimalScanner, POINT } from "../decimal-scanner.js";
import { MAX_TIME_NS, TIME_LIMIT_TEXT } from "../../limits.js";
import { LF, quoted, SPACE } from "../text-blocks.js";
import type { TextBlocks } from "../text-blocks.js";
import type { VcdChannel, VcdHeader } from "./vcd-header.js";

/** Who wants a variable's values. */
type Takers = { slot: number; bit: number }[];

const [HASH, DOLLAR] = [35, 36];
const [LOWER_B, LOWER_R, LOWER_S] = [98, 114, 115];
const NO_STATE = -1;
/** A floating wire counts as low, as it does in the datasheets. The letters beyond x and z are VHDL's. */
const STATES = new Float64Array(256).fill(NO_STATE);
for (const [letters, state] of Object.entries({ "0zZlL": 0, "1hH": 1, "xXuUwW-": NaN }))
  for (const letter of Buffer.from(letters)) STATES[letter] = state;

/** The values of a Value Change Dump: words between any white space, a block at a time. */
export class VcdBody {
  line: number;
  private readonly byCode = new Map<string, Takers>();
  /** Nearly every code is one character, and needs no string. */
  private readonly byCharacter: (Takers | undefined)[];
  private readonly decimals = new DecimalScanner(POINT);
  private ticks = -Infinity;
  /** Those at the first time, of which the last for each channel is its state at the start. */
  private firstValues: Map<number, number> | undefined = new Map();
  private inComment = false;
  /** A real or a vector whose code is the next word. */
  private pending: number | string | undefined;

  constructor(
    private readonly header: VcdHeader,
    channels: readonly VcdChannel[],
    private readonly blocks: TextBlocks,
    private readonly sink: SampleSink,
  ) {
    this.line = header.bodyLine;
    for (const code of header.codes) this.byCode.set(code, []);
    channels.forEach(({ code, bit }, slot) => this.byCode.get(code)?.push({ slot, bit }));
    this.byCharacter = Array.from({ length: 256 }, (_, byte) =>
      this.byCode.get(String.fromCharCode(byte)),
    );
  }

  read(from: number): void {
    const { bytes, end } = this.blocks;
    for (let at = from; at < end; at++) {
      const first = bytes[at] as number;
      if (first > SPACE) {
        const start = at;
        while ((bytes[++at] as number) > SPACE);
        this.word(first, start, at);
      }
      if (bytes[at] === LF) this.line++;
    }
  }

  /** Returns whether the last line was whole, as far as can be told. */
  readUnended(from: number): boolean {
    const lastWord = this.blocks.text(from).trimEnd().split(/\s/).at(-1) ?? "";
    const isCutCode = (code: string): boolean =>
      [lastWord, lastWord.slice(1)].some((part) => code !== part && code.startsWith(part));
    if (/^[^#$]/.test(lastWord) && [...this.header.codes].some(isCutCode)) return false;
    try {
      this.read(from);
      return this.pending === undefined;
    } catch (error) {
      if (error instanceof MisreadError) return false;
      throw error;
    }
  }

  finish(): void {
    if (this.firstValues?.size) this.endFirstValues();
  }

  private word(first: number, start: number, end: number): void {
    if (this.inComment) {
      this.inComment = this.blocks.text(start, end) !== "$end";
    } else if (this.pending !== undefined) {
      this.deliverPending(this.pending, start, end);
    } else if (first === HASH) {
      this.stamp(start, end);
    } else if (STATES[first] !== NO_STATE) {
      const state = STATES[first] as number;
      for (const { slot } of this.takers(start + 1, end)) this.deliver(slot, state);
    } else if ((first | 32) === LOWER_R) {
      this.pending = this.real(start, end);
    } else if ((first | 32) === LOWER_B || (first | 32) === LOWER_S) {
      this.pending = this.blocks.bytes.toString("latin1", start + 1, end);
    } else if (first === DOLLAR) {
      // The values inside $dumpvars and its kin are like any others.
      this.inComment = !/^\$(?:dump|end$)/.test(this.blocks.text(start, end));
    } else {
      this.refuse(start, end, "is neither a time nor a value");
    }
  }

  private stamp(start: number, end: number): void {
    const ticks = this.decimals.scan(this.blocks.bytes, start + 1);
    if (this.decimals.end !== end || Number.isNaN(ticks)) this.refuse(start, end, "is not a time");
    if (ticks < this.ticks) this.refuse(start, end, `goes back in time from #${this.ticks}`);
    const timeNs = Math.round(ticks * this.header.tickNs);
    if (Math.abs(timeNs) > MAX_TIME_NS) this.refuse(start, end, TIME_LIMIT_TEXT);
    if (ticks === this.ticks) return;
    if (this.firstValues?.size && (this.ticks > -Infinity || ticks > 0)) this.endFirstValues();
    this.ticks = ticks;
    this.sink.tick(timeNs);
  }

  private endFirstValues(): void {
    if (this.ticks === -Infinity) this.sink.tick((this.ticks = 0));
    this.firstValues?.forEach((value, slot) => this.sink.value(slot, value));
    this.firstValues = undefined;
  }

  private real(start: number, end: number): number {
    const value = this.decimals.scan(this.blocks.bytes, start + 1);
    if (this.decimals.end === end && !Number.isNaN(value)) return value;
    const text = this.blocks.text(start + 1, end);
    if (/^[+-]?inf/i.test(text)) return text.startsWith("-") ? -Infinity : Infinity;
    return /^[+-]?nan$/i.test(text) ? NaN : this.refuse(start, end, "is not a number");
  }

  private deliverPending(value: number | string, start: number, end: number): void {
    this.pending = undefined;
    for (const { slot, bit } of this.takers(start, end)) {
      const state = typeof value === "number" ? value : bitOf(value, bit);
      if (typeof value === "string" && state === NO_STATE)
        this.refuse(start, end, `is given ${quoted(value)}, which is not binary`);
      this.deliver(slot, state);
    }
  }

  private deliver(slot: number, value: number): void {
    if (this.firstValues) this.firstValues.set(slot, value);
    else this.sink.value(slot, value);
  }

  private takers(start: number, end: number): Takers {
    const { blocks } = this;
    const takers =
      end === start + 1
        ? this.byCharacter[blocks.bytes[start] as number]
        : this.byCode.get(blocks.bytes.toString("latin1", start, end));
    return takers ?? this.refuse(start, end, "is not the code of any $var");
  }

  private refuse(start: number, end: number, cause: string): never {
    throw new MisreadError(`line ${this.line}: ${quoted(this.blocks.text(start, end))} ${cause}`);
  }
}

/** The text is at fault, and not what the sink made of it. */
class MisreadError extends InputError {}

/** A vector may leave out its left end, which is then 0, or x if it starts with x. */
function bitOf(bits: string, bit: number): number {
  const state = STATES[bits.charCodeAt(Math.max(0, bits.length - 1 - bit))] ?? NO_STATE;
  return bit >= bits.length && state === 1 ? 0 : state;
}
