/** The ranges of the parts that measure a rail. */
import type { RailCircuit } from "./schema.js";

export const RP2040_ADC = { volts: 3.3, counts: 4096 };
/** An INA226 reads no more than this across its shunt. */
export const MONITOR_FULL_SCALE_VOLTS = 0.08192;

/** One count of an RP2040's ADC, at the rail. */
export function voltsPerCountOf({ divider }: RailCircuit): number {
  return (divider * RP2040_ADC.volts) / RP2040_ADC.counts;
}
