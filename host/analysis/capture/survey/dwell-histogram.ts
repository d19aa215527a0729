export interface Plateau {
  volts: number;
  heldNs: number;
  /** It is only where the channel turned round, so its volts are rough. */
  isRough: boolean;
}

interface Band extends Omit<Plateau, "volts"> {
  from: number;
  to: number;
}

const BINS_PER_NOMINAL = 500;
/** Wide enough for a probe that is set ten times too high. */
const BINS = 20 * BINS_PER_NOMINAL;
/** A plateau takes in this much on either side, or its noise if that is more. */
const WIDTH_SHARE = 0.03;
/** How much longer than the next band down a plateau must be held. A ramp holds each alike. */
const PROMINENCE = 3;
/** Where the channel has turned round, it has stood still, even if its decay was slow. */
const TOP_PROMINENCE = 1.6;
const MAX_PLATEAUS = 32;

/** How long a channel has stood at each voltage above 0. */
export class DwellHistogram {
  private readonly heldNs = new Float64Array(BINS);
  private readonly voltNs = new Float64Array(BINS);
  private readonly binVolts: number;
  private topBin = 0;

  constructor(nominalVolts: number) {
    this.binVolts = nominalVolts / BINS_PER_NOMINAL;
  }

  add(volts: number, heldNs: number): void {
    if (!(volts > 0 && volts < Infinity)) return;
    const exact = volts / this.binVolts;
    const bin = exact < BINS - 1 ? (exact + 0.5) | 0 : BINS - 1;
    if (bin > this.topBin) this.topBin = bin;
    (this.heldNs[bin] as number) += heldNs;
    (this.voltNs[bin] as number) += volts * heldNs;
  }

  /** The levels above `floorVolts` at which it has stood still, the longest held first. */
  plateaus(floorVolts: number, noiseVolts: number, lastVolts: number): Plateau[] {
    const { heldNs: bins, binVolts, topBin } = this;
    const sums = new Float64Array(topBin + 2);
    for (let bin = 0; bin <= topBin; bin++)
      sums[bin + 1] = (sums[bin] as number) + (bins[bin] as number);
    const below = (bin: number): number => sums[Math.max(0, Math.min(topBin + 1, bin))] as number;
    const noiseBins = Math.ceil(noiseVolts / binVolts);
    const bands: Band[] = [];
    for (let bin = Math.ceil(floorVolts / binVolts); bin <= topBin; bin++) {
      if (!bins[bin]) continue;
      const reach = Math.max(noiseBins, Math.ceil(WIDTH_SHARE * bin));
      const bandOf = (half: number): Band & { at(step: number): number } => {
        const [from, to] = [bin - half, bin + half + 1];
        const at = (step: number): number =>
          below(to + step * (to - from)) - below(from + step * (to - from));
        return { from, to, heldNs: at(0), isRough: half < reach, at };
      };
      const [wide, narrow] = [bandOf(reach), bandOf(Math.ceil(reach / 2))];
      // Nothing is kept below 0 V, so the band below may be narrower.
      const underNs = wide.at(-1) * Math.max(1, (2 * reach + 1) / Math.max(1, wide.from));
      // The capture may end on a ramp, which then has nothing on one side of it.
      const isLast = Math.abs(lastVolts / binVolts - bin) <= 3 * reach;
      const besideNs = Math.max(underNs, isLast ? Math.min(wide.at(1), wide.at(2)) : 0);
      const isTop = !isLast && wide.at(1) < wide.heldNs / 20;
      if (wide.heldNs > PROMINENCE * besideNs) bands.push(wide);
      else if (isTop && narrow.heldNs > (TOP_PROMINENCE * (narrow.at(-1) + narrow.at(-2))) / 2)
        bands.push(narrow);
    }
    const apart: typeof bands = [];
    for (const band of bands.sort((one, other) => other.heldNs - one.heldNs)) {
      if (apart.length === MAX_PLATEAUS) break;
      if (apart.every(({ from, to }) => band.to <= from || band.from >= to)) apart.push(band);
    }
    return apart.map(({ from, heldNs, isRough }) => {
      const median = sums.findIndex((ns) => ns >= below(from) + heldNs / 2) - 1;
      const half = isRough ? Math.ceil(noiseBins / 2) : noiseBins;
      return {
        volts: this.meanOf(Math.max(0, median - half), median + half + 1),
        heldNs,
        isRough,
      };
    });
  }

  /** To the millivolt, so that the ramps' brief visits do not show. */
  private meanOf(from: number, to: number): number {
    const sum = (bins: Float64Array): number => bins.subarray(from, to).reduce((a, b) => a + b, 0);
    return Math.round((1000 * sum(this.voltNs)) / sum(this.heldNs)) / 1000;
  }
}
