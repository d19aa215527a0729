/** How imperfect a simulated jig's parts are. Apart from their models, so that help is quick. */
import { InputError } from "../../core/errors.js";

export interface Imperfections {
  /** The standard deviation of each ADC's noise, in counts of 12 bits. */
  adcNoise: number;
  /** What each ADC reads at 0 V, in the same counts. */
  adcOffset: number;
  /** Of the I2C and DDC wires, from 30 % to 70 %. */
  riseNs: number;
  /** Draws the noise, and each part's error within its tolerance. */
  seed: number;
  /** The age of both chips' clocks at the start. */
  uptimeDays: number;
}

export type ChosenImperfections = { [Name in keyof Imperfections]?: number | undefined };

export const IMPERFECTIONS: Record<
  keyof Imperfections,
  { usual: number; max: number; isWhole: boolean }
> = {
  adcNoise: { usual: 2, max: 1000, isWhole: false },
  adcOffset: { usual: 15, max: 1000, isWhole: false },
  // 4.7k on 50 pF of DDC cable, or 2.2k on the link's 100 pF.
  riseNs: { usual: 200, max: 10_000, isWhole: true },
  seed: { usual: 1, max: 2 ** 32 - 1, isWhole: true },
  uptimeDays: { usual: 0, max: 10_000, isWhole: false },
};

export const IMPERFECTION_NAMES = Object.keys(IMPERFECTIONS) as (keyof Imperfections)[];

export const MS_PER_DAY = 86_400_000;

export function uptimeMsOf({ uptimeDays }: Imperfections): number {
  return Math.round(uptimeDays * MS_PER_DAY);
}

/** Fills in what was not chosen. */
export function imperfectionsOf(chosen: ChosenImperfections): Imperfections {
  const entries = IMPERFECTION_NAMES.map((name) => {
    const { usual, max, isWhole } = IMPERFECTIONS[name];
    const value = chosen[name] ?? usual;
    if (value >= 0 && value <= max && (!isWhole || Number.isInteger(value))) return [name, value];
    throw new InputError(
      `${name} is ${value}, but must be a ${isWhole ? "whole " : ""}number from 0 to ${max}`,
    );
  });
  return Object.fromEntries(entries) as Imperfections;
}
