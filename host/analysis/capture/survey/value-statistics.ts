import { DwellHistogram } from "./dwell-histogram.js";
import { NoiseEstimator } from "./noise-estimator.js";
import { OffsetEstimator } from "./offset-estimator.js";

/** The levels, the noise and the offset of one channel. */
export class ValueStatistics {
  readonly noise: NoiseEstimator;
  readonly zero: OffsetEstimator;
  readonly dwell: DwellHistogram;
  lastVolts = NaN;
  /** The most that it has gone up from an earlier value. */
  risenVolts = 0;
  private lowestVolts = Infinity;
  private lastNs = 0;

  constructor(nominalVolts: number) {
    this.noise = new NoiseEstimator(nominalVolts);
    this.zero = new OffsetEstimator(nominalVolts);
    this.dwell = new DwellHistogram(nominalVolts);
  }

  add(timeNs: number, volts: number): void {
    this.noise.add(volts);
    this.zero.add(volts);
    if (volts < this.lowestVolts) this.lowestVolts = volts;
    if (volts - this.lowestVolts > this.risenVolts) this.risenVolts = volts - this.lowestVolts;
    this.hold(timeNs, volts);
  }

  /** For a value that is no sample of the noise. */
  hold(timeNs: number, volts = this.lastVolts): void {
    this.dwell.add(this.lastVolts, timeNs - this.lastNs);
    this.lastNs = timeNs;
    this.lastVolts = volts;
  }
}
