import { RP2040_ADC } from "../../core/circuit/sensing.js";
import type { Adc } from "../parts/adc.js";
import type { Chip } from "./chip.js";

const FIRST_ADC_PIN = 26;
/** A Pico has a third of its 5 V on this channel, by which the runtime tells it from a Pico W. */
const VSYS = { channel: 3, counts: Math.floor((5 / 3 / RP2040_ADC.volts) * RP2040_ADC.counts) };

/** Joins a Pico's ADC to both rails. */
export function connectDividers(
  { mcu }: Chip,
  pins: { VDD_ADC: number; VLED_ADC: number },
  adc: Adc,
): void {
  const counts: Record<number, () => number> = {
    [pins.VDD_ADC - FIRST_ADC_PIN]: () => adc.convert("VDD"),
    [pins.VLED_ADC - FIRST_ADC_PIN]: () => adc.convert("VLED"),
    [VSYS.channel]: () => VSYS.counts,
  };
  const convert = mcu.adc.onADCRead;
  mcu.adc.onADCRead = (channel) => {
    mcu.adc.channelValues[channel] = counts[channel]?.() ?? 0;
    convert(channel);
  };
}
