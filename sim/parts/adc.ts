import { RP2040_ADC } from "../../core/circuit/sensing.js";
import type { RailName } from "../../core/profile/edges.js";
import type { Imperfections } from "./imperfections.js";
import type { JigWires } from "./jig-wires.js";
import { Random } from "./random.js";

export interface AdcType {
  bits: number;
  fullScaleVolts: number;
  gainTolerance: number;
  hasWideCodes: boolean;
}

/** Its reference is the Pico's 3.3 V regulator. */
export const RP2040_ADC_TYPE: AdcType = {
  bits: 12,
  fullScaleVolts: RP2040_ADC.volts,
  gainTolerance: 0.015,
  hasWideCodes: true,
};

const DIVIDER_TOLERANCE = 0.01;
/** Erratum RP2040-E11: one code in each quarter of the range is about nine counts wide. */
const WIDE = { every: 1024, code: 511, extraCounts: 8 };

/** One chip's ADC, on both rails' dividers. A test may change its errors at any time. */
export class Adc {
  /** These three are in counts of 12 bits. */
  noise: number;
  offset: number;
  /** The part of the offset that is one pin's own. */
  readonly leakage: Record<RailName, number> = { VDD: 0, VLED: 0 };
  /** With the divider's error, which both chips share. */
  readonly gains: Record<RailName, number>;
  private readonly random: Random;

  constructor(
    private readonly type: AdcType,
    private readonly wires: JigWires,
    { adcNoise, adcOffset, seed }: Imperfections,
    chip: string,
  ) {
    this.noise = adcNoise;
    this.offset = adcOffset;
    this.random = new Random(seed, `${chip} ADC`);
    const gain = 1 + this.random.within(type.gainTolerance);
    const dividers = new Random(seed, "dividers");
    const divided = (): number => gain * (1 + dividers.within(DIVIDER_TOLERANCE));
    this.gains = { VDD: divided(), VLED: divided() };
  }

  get bits(): number {
    return this.type.bits;
  }

  /** One conversion. */
  convert(rail: RailName): number {
    const { bits, fullScaleVolts, hasWideCodes } = this.type;
    const { rails, circuit } = this.wires;
    const volts = (this.gains[rail] * rails[rail].output.value) / circuit[rail].divider;
    const error = this.offset + this.leakage[rail] + this.random.noise(this.noise);
    const counts = (volts / fullScaleVolts) * RP2040_ADC.counts + error;
    const code =
      ((hasWideCodes ? withWideCodes(counts) : counts) * (1 << bits)) / RP2040_ADC.counts;
    return Math.min(Math.max(Math.round(code), 0), (1 << bits) - 1);
  }
}

/** The other codes are that much narrower, so the error is a sawtooth that ends at zero. */
function withWideCodes(counts: number): number {
  const { every, code, extraCounts } = WIDE;
  const start = every * Math.floor(counts / every);
  const stretched = ((counts - start) * (every + extraCounts)) / every;
  return start + Math.min(stretched, Math.max(code, stretched - extraCounts));
}
