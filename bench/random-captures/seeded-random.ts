import { Random } from "../../sim/parts/random.js";

/** The choices of one draw, which follow from its seed. */
export class SeededRandom extends Random {
  between(low: number, high: number): number {
    return (low + high) / 2 + this.within((high - low) / 2);
  }

  /** Each decade is as likely as the next. */
  spread(low: number, high: number): number {
    return Math.exp(this.between(Math.log(low), Math.log(high)));
  }

  chance(share: number): boolean {
    return this.between(0, 1) < share;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[Math.floor(this.between(0, choices.length))] as T;
  }
}
