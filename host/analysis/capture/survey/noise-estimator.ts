const BLOCK_SAMPLES = 64;
/** Of a block that the end, or a rise from 0 V, cuts short. */
const FEWEST_SAMPLES = 24;
/** For Gaussian noise, the mean square of a sample's overhang is this share of the variance. */
const OVERHANG_SHARE = 0.78;
/** Blocks are counted by their noise, in bins of 4.4 % from a microvolt up. */
const BINS_PER_OCTAVE = 16;
const BINS = 30 * BINS_PER_OCTAVE;
const FINEST_VOLTS = 1e-6;
/** An overhang of this many times the usual one is a spike or a dip of the signal. */
const SPIKE_RATIO = 8;
/** A step must be seen to flicker this often to be the ADC's. */
const FLICKERS = 8;

/**
 * Measures a channel's noise by how far each sample sticks out beyond both of its neighbours. That is
 * nothing on a ramp, a step or a plateau. A spike or two in a block is left out, and more are outvoted by other blocks.
 */
export class NoiseEstimator {
  private readonly blocks = { off: new Uint32Array(BINS), on: new Uint32Array(BINS) };
  private older = NaN;
  private newer = NaN;
  private squares = 0;
  /** The two largest of them. */
  private firstSquare = 0;
  private secondSquare = 0;
  private sumVolts = 0;
  private count = 0;
  private lastMoveVolts = 0;
  private leastMoveVolts = Infinity;
  private flickers = 0;

  constructor(private readonly nominalVolts: number) {}

  add(volts: number): void {
    const { older, newer } = this;
    this.older = newer;
    this.newer = volts;
    if (Number.isNaN(older)) return;
    if (volts !== newer) this.move(volts - newer);
    const high = older > volts ? older : volts;
    const low = older > volts ? volts : older;
    const overhang = newer > high ? newer - high : low - newer;
    // A list of changes has the whole swing as its overhang.
    if (overhang > 0 && overhang < this.nominalVolts / 2) this.addSquare(overhang * overhang);
    this.sumVolts += newer;
    this.count++;
    if (this.count === BLOCK_SAMPLES) this.endBlock();
    else if (this.count >= FEWEST_SAMPLES && volts > this.nominalVolts / 4 && this.isOff())
      this.endBlock();
  }

  /** The next sample is no neighbour of the last. */
  interrupt(): void {
    this.older = this.newer = NaN;
  }

  /** Standard deviations, while the channel is near 0 V and while it is not. */
  sigmaVolts(): { off: number | undefined; on: number | undefined } {
    if (this.count >= FEWEST_SAMPLES) this.endBlock();
    return { off: upperQuartile(this.blocks.off), on: upperQuartile(this.blocks.on) };
  }

  /** 0 unless the values flicker by one step. */
  stepVolts(): number {
    const isStep = this.flickers >= FLICKERS && this.leastMoveVolts <= this.nominalVolts / 10;
    return isStep ? this.leastMoveVolts : 0;
  }

  private addSquare(square: number): void {
    this.squares += square;
    if (square <= this.secondSquare) return;
    this.secondSquare = Math.min(square, this.firstSquare);
    this.firstSquare = Math.max(square, this.firstSquare);
  }

  private move(moveVolts: number): void {
    const size = Math.abs(moveVolts);
    // Printing may round one step to several sizes.
    if (size < this.leastMoveVolts / 1.5) [this.leastMoveVolts, this.flickers] = [size, 0];
    const isBack = Math.abs(moveVolts + this.lastMoveVolts) < size / 2;
    if (isBack && size < 1.5 * this.leastMoveVolts) this.flickers++;
    this.lastMoveVolts = moveVolts;
  }

  private isOff(): boolean {
    return this.sumVolts < (this.count * this.nominalVolts) / 10;
  }

  private endBlock(): void {
    const largest = [this.firstSquare, this.secondSquare];
    const rest = Math.max(0, this.squares - this.firstSquare - this.secondSquare);
    const noise = largest.filter((square) => square < (SPIKE_RATIO ** 2 * rest) / this.count);
    const squares = noise.reduce((sum, square) => sum + square, rest);
    const sigma = Math.sqrt(squares / this.count / OVERHANG_SHARE);
    const bin = Math.round(BINS_PER_OCTAVE * Math.log2(Math.max(1, sigma / FINEST_VOLTS)));
    (this.blocks[this.isOff() ? "off" : "on"][Math.min(bin, BINS - 1)] as number)++;
    this.squares = this.firstSquare = this.secondSquare = this.sumVolts = this.count = 0;
  }
}

function upperQuartile(blocks: Uint32Array): number | undefined {
  const total = blocks.reduce((sum, count) => sum + count, 0);
  if (total === 0) return undefined;
  let seen = 0;
  const bin = blocks.findIndex((count) => (seen += count) >= 0.75 * total);
  return bin === 0 ? 0 : FINEST_VOLTS * 2 ** (bin / BINS_PER_OCTAVE);
}
