import { InputError } from "../../../../../core/errors.js";
import type { SampleSink } from "../../capture.js";
import { quoted } from "../text-blocks.js";
import type { Pod, Radix } from "./pods.js";

interface Candidate {
  radix: Radix;
  last: number;
  /** How many changes of a channel it makes of the column. */
  edges: number;
}

/** No pod has so many digits, unless they are binary. Beyond them, a double would soon lose some. */
const BINARY_FROM = 16 ** 11;

/** Tells the radix of a pod's bare numbers from all of them. It is given each as if it were hexadecimal. */
export class RadixEvidence implements SampleSink {
  private candidates = ([10, 16, 2] as const).map((radix): Candidate => ({
    radix,
    last: 0,
    edges: 0,
  }));
  private last = NaN;
  /** The first number whose value depends on the radix. */
  private doubtful: number | undefined;

  constructor(private readonly pod: Pod) {}

  get isSettled(): boolean {
    return this.candidates.length < 2;
  }

  tick(): void {}

  value(_: number, digits: number): void {
    if (digits === this.last || Number.isNaN(digits) || this.isSettled) return;
    const isFirst = Number.isNaN(this.last);
    this.last = digits;
    if (digits >= 16) this.doubtful ??= digits;
    const text = digits.toString(16);
    this.candidates = this.candidates.filter((candidate) => {
      const { radix, last } = candidate;
      if (digits >= BINARY_FROM) return radix === 2;
      const value = parseInt(text, radix);
      if (!isFirst)
        candidate.edges += ((value ^ last) >>> 0).toString(2).replaceAll("0", "").length;
      candidate.last = value;
      return value < 2 ** this.pod.bits && value.toString(radix) === text;
    });
  }

  /** A bare number is decimal, but only if no other reading would explain the column as simply. */
  radix(): Radix {
    const [first, ...others] = this.candidates;
    // If none fits, reading it will name the line at fault.
    if (!first || this.doubtful === undefined || others.length === 0) return first?.radix ?? 10;
    if (first.radix === 10 && others.every(({ edges }) => edges > first.edges)) return 10;
    const { heading } = this.pod;
    throw new InputError(
      `the column of ${quoted(heading)} does not show whether numbers such as ${this.doubtful.toString(16)} ` +
        `are decimal, hexadecimal or binary; head it "${heading} (dec)", or hex or bin`,
    );
  }
}
