/** Where a channel that may be SCL or SDA switches. Its volts are its own, whatever the probe. */
import type { CaptureSet } from "../capture-set.js";
import type { Channel } from "../capture.js";

export interface Line {
  channel: Channel;
  /** It goes low below the one, and high above the other. */
  lowVolts: number;
  highVolts: number;
  isDigital: boolean;
}

const BIN_VOLTS = 0.01;
/** Wide enough for a probe that is set ten times too high. */
const [LEAST_VOLTS, BINS] = [-20, 9000];
const HYSTERESIS_SHARE = 0.1;
/** Less than this between its levels is a channel at rest, with its noise. */
const LEAST_SWING_VOLTS = 0.1;
/** Of the samples at either extreme, which may be spikes. A bus that is seldom used is low for more. */
const OUTLIER_SHARE = 2e-5;

/** Goes through the capture once, unless every channel is known to be digital. */
export async function linesOf(set: CaptureSet, channels: readonly Channel[]): Promise<Line[]> {
  const unknown = channels.filter(({ kind }) => kind !== "digital");
  const histograms = unknown.map(() => new LevelHistogram());
  if (unknown.length > 0) {
    await set.read(unknown, {
      tick() {},
      value: (slot, volts) => (histograms[slot] as LevelHistogram).add(volts),
    });
  }
  return channels.map((channel) => {
    const histogram = histograms[unknown.indexOf(channel)];
    if (!histogram || histogram.isBinary)
      return { channel, lowVolts: 0.5, highVolts: 0.5, isDigital: true };
    const [low, high] = histogram.levels();
    const middle = (low + high) / 2;
    const reach = high - low < LEAST_SWING_VOLTS ? Infinity : HYSTERESIS_SHARE * (high - low);
    return { channel, lowVolts: middle - reach, highVolts: middle + reach, isDigital: false };
  });
}

class LevelHistogram {
  isBinary = true;
  private readonly counts = new Float64Array(BINS);
  private last = NaN;
  private beforeLast = NaN;

  add(volts: number): void {
    if (Number.isNaN(volts)) return;
    if (volts !== 0 && volts !== 1) this.isBinary = false;
    const { last, beforeLast } = this;
    this.beforeLast = last;
    this.last = volts;
    // The median of three leaves out a lone spike.
    const median = Math.max(Math.min(last, volts), Math.min(Math.max(last, volts), beforeLast));
    const bin = Math.round((median - LEAST_VOLTS) / BIN_VOLTS);
    if (bin >= 0 && bin < BINS) (this.counts[bin] as number)++;
  }

  /** The usual volts on either side of the middle between its extremes. */
  levels(): [low: number, high: number] {
    const extremes = [OUTLIER_SHARE, 1 - OUTLIER_SHARE].map((at) => this.quantile(0, BINS, at));
    const middle = Math.ceil(((extremes[0] as number) + (extremes[1] as number)) / 2);
    const voltsOf = (bin: number): number => LEAST_VOLTS + bin * BIN_VOLTS;
    return [voltsOf(this.quantile(0, middle, 0.5)), voltsOf(this.quantile(middle, BINS, 0.5))];
  }

  private quantile(from: number, to: number, share: number): number {
    const counts = this.counts.subarray(from, to);
    let rest = share * counts.reduce((sum, count) => sum + count, 0);
    const at = counts.findIndex((count) => count > 0 && (rest -= count) <= 0);
    return at < 0 ? to : from + at;
  }
}
