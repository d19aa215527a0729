/**
 * Turns the controller's conversions into the rails' millivolts. It finds the ADC's zero and noise while
 * the panel is off, and its gain against the monitors while it is on.
 *
 * One zero serves both rails: the lower of their two readings, and only if that is within what an
 * offset can be. So a rail that is up is not taken for zero, unless the other is up as well.
 */
import { PanelbenchFault as Fault, PanelbenchLine as Line } from "@devicescript/core";
import { FaultLatch } from "../protection/fault-latch";
import { Hardware } from "./hardware";

/** The readings have 16 bits. The limits are in counts of 12, as ADCs are usually described. */
const PER_COUNT = 16;
const MOST_OFFSET_COUNTS = 100;
const MOST_NOISE_COUNTS = 10;
/** Two pins' leakage into the dividers may differ by half of this. */
const ALIKE_COUNTS = 48;
const SURVEY_CONVERSIONS = 32;
/** For noise that is normally distributed: the mean step between two conversions, over its deviation. */
const STEP_PER_DEVIATION = 1.128;
/** A reading that differs more from the monitor's is of another voltage, and not a gain error. */
const MOST_GAIN_ERROR = 1 / 16;
/** After so many the gain stands, or it would follow a drop that grows beyond the monitor, and hide it. */
const MOST_CALIBRATIONS = 16;

export class RailAdc {
  /** False while both rails read too high to tell. */
  isZeroed = false;
  private zero = 0;
  private noiseCounts: number = Infinity;
  /** These are by line. */
  private readonly restCounts: number[] = [0, 0, 0];
  private nominalMv!: number[];
  private mvPerUnit!: number[];
  private calibrations!: number[];

  constructor(
    private readonly hardware: Hardware,
    private readonly latch: FaultLatch,
  ) {
    this.survey();
  }

  /** Comes before any reading, and forgets the gains that it has found. */
  setDividers(dividers: number[]): void {
    const mv = this.hardware.board.adcFullScaleMv / 0x10000;
    this.nominalMv = dividers.map((divider) => mv * divider);
    this.mvPerUnit = this.nominalMv.slice();
    this.calibrations = [0, 0, 0];
  }

  readMv(rail: Line, conversions: number): number {
    const units = this.hardware.readAdc(rail, conversions) - this.zero;
    return units > 0 ? Math.round(units * this.mvPerUnit[rail]) : 0;
  }

  isCalibrated(rail: Line): boolean {
    return this.calibrations[rail] > 0;
  }

  /** For a rail that is up, and has stood still at `monitorMv`. */
  calibrate(rail: Line, monitorMv: number): void {
    if (this.calibrations[rail] >= MOST_CALIBRATIONS) return;
    const isFirst = !this.isCalibrated(rail);
    const mvPerUnit = monitorMv / (this.hardware.readAdc(rail, isFirst ? 8 : 2) - this.zero);
    if (!(Math.abs(mvPerUnit / this.nominalMv[rail] - 1) < MOST_GAIN_ERROR)) return;
    this.mvPerUnit[rail] += (mvPerUnit - this.mvPerUnit[rail]) / (isFirst ? 1 : 8);
    this.calibrations[rail]++;
  }

  /** With both rails switched off. It blocks the runtime for some milliseconds. */
  survey(): void {
    const noiseCounts = Math.max(this.surveyRail(Line.Vdd), this.surveyRail(Line.Vled));
    // A rise is averaged with the last figure, so that one unlucky survey refuses no panel.
    this.noiseCounts = Math.min(noiseCounts, (noiseCounts + this.noiseCounts) / 2);
    const counts = Math.min(this.restCounts[Line.Vdd], this.restCounts[Line.Vled]);
    if (counts > MOST_OFFSET_COUNTS) return;
    // An offset drifts slowly. What rises faster is the tail of both rails' fall.
    this.zero = Math.round(
      Math.min(counts * PER_COUNT, this.isZeroed ? this.zero + PER_COUNT : Infinity),
    );
    this.isZeroed = true;
  }

  /** Surveys it, and latches a fault if it is noisier than the jig can work with. */
  checkNoise(): void {
    this.survey();
    if (this.noiseCounts > MOST_NOISE_COUNTS)
      this.latch.trip(Fault.AdcNoise, Math.ceil(this.noiseCounts), 0, MOST_NOISE_COUNTS);
  }

  /** For a rail that does not read as down: latches a fault if the ADC is the likelier cause. */
  checkZero(): void {
    this.checkNoise();
    const [vddCounts, , vledCounts] = this.restCounts;
    const counts = Math.min(vddCounts, vledCounts);
    if (counts > MOST_OFFSET_COUNTS && Math.abs(vddCounts - vledCounts) < ALIKE_COUNTS)
      this.latch.trip(Fault.AdcOffset, Math.ceil(counts), 0, MOST_OFFSET_COUNTS);
  }

  /** Gives the noise. A rail that is still falling adds its fall to the steps, so that is taken off. */
  private surveyRail(rail: Line): number {
    const { hardware } = this;
    const first = hardware.readAdc(rail, 1);
    let last = first;
    let sum = 0;
    let steps = 0;
    for (let left = SURVEY_CONVERSIONS; left > 0; left--) {
      const units = hardware.readAdc(rail, 1);
      steps += units > last ? units - last : last - units;
      sum += last = units;
    }
    this.restCounts[rail] = sum / SURVEY_CONVERSIONS / PER_COUNT;
    return (
      (steps - Math.abs(first - last)) / (SURVEY_CONVERSIONS - 1) / STEP_PER_DEVIATION / PER_COUNT
    );
  }
}
