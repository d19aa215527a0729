import { createHash } from "node:crypto";

/**
 * Marsaglia's xorshift128. Each part has a sequence of its own, so leaving one part out does not
 * change the errors of another.
 */
export class Random {
  private readonly state: Int32Array;

  constructor(seed: number, part: string) {
    const digest = createHash("sha256").update(`${seed} ${part}`).digest();
    this.state = Int32Array.from([0, 4, 8, 12], (at) => digest.readInt32LE(at));
  }

  /** Evenly between `-tolerance` and `tolerance`. */
  within(tolerance: number): number {
    return tolerance * (2 * this.next() - 1);
  }

  /** Normally distributed around 0. */
  noise(deviation: number): number {
    return deviation * Math.sqrt(-2 * Math.log(this.next())) * Math.cos(2 * Math.PI * this.next());
  }

  /** Above 0 and below 1. */
  private next(): number {
    const { state } = this;
    const oldest = state[0] as number;
    const newest = state[3] as number;
    const mixed = oldest ^ (oldest << 11);
    for (let at = 0; at < 3; at++) state[at] = state[at + 1] as number;
    state[3] = newest ^ (newest >>> 19) ^ mixed ^ (mixed >>> 8);
    return ((state[3] >>> 0) + 0.5) / 2 ** 32;
  }
}
