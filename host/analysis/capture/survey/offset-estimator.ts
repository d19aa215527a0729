const BLOCK_SAMPLES = 8;
/** An offset is looked for within this share of the nominal volts. A rail that rests higher has a leak. */
const WIDEST_SHARE = 0.05;
const BINS_PER_SIDE = 100;

/** Measures what a channel reads while it is at rest near 0 V, which is the instrument's offset. */
export class OffsetEstimator {
  private readonly blocks = new Uint32Array(2 * BINS_PER_SIDE + 1);
  private readonly binVolts: number;
  private sumVolts = 0;
  private count = 0;

  constructor(nominalVolts: number) {
    this.binVolts = (WIDEST_SHARE * nominalVolts) / BINS_PER_SIDE;
  }

  add(volts: number): void {
    this.sumVolts += volts;
    if (++this.count < BLOCK_SAMPLES) return;
    const bin = Math.round(this.sumVolts / BLOCK_SAMPLES / this.binVolts) + BINS_PER_SIDE;
    if (bin >= 0 && bin < this.blocks.length) (this.blocks[bin] as number)++;
    this.sumVolts = this.count = 0;
  }

  /** A little below the median, since a rail's tail adds only to the upper side. Undefined if it never rests. */
  offsetVolts(): number | undefined {
    const total = this.blocks.reduce((sum, count) => sum + count, 0);
    let seen = 0;
    const bin = this.blocks.findIndex((count) => (seen += count) > 0.4 * total);
    return total === 0 ? undefined : (bin - BINS_PER_SIDE) * this.binVolts;
  }
}
