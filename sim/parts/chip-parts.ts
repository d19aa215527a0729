import { NS_PER_US } from "../../core/trace/trace.js";
import { Adc, RP2040_ADC_TYPE } from "./adc.js";
import type { AdcType } from "./adc.js";
import { drawCrystal } from "./crystal.js";
import type { Crystal } from "./crystal.js";
import { uptimeMsOf } from "./imperfections.js";
import type { Imperfections } from "./imperfections.js";
import type { JigWires } from "./jig-wires.js";
import { Random } from "./random.js";

/** What makes one chip differ from the next. It outlasts a reset. */
export interface ChipParts {
  adc: Adc;
  crystal: Crystal;
}

export function controllerParts(wires: JigWires, chosen: Imperfections, adc: AdcType): ChipParts {
  return {
    adc: new Adc(adc, wires, chosen, "controller"),
    crystal: drawCrystal(new Random(chosen.seed, "controller crystal")),
  };
}

/** Its program reads only the low 32 bits of its microseconds, so those are what the uptime sets. */
export function companionParts(wires: JigWires, chosen: Imperfections): ChipParts {
  const startUs = (1000 * uptimeMsOf(chosen)) % 2 ** 32;
  return {
    adc: new Adc(RP2040_ADC_TYPE, wires, chosen, "companion"),
    crystal: drawCrystal(new Random(chosen.seed, "companion crystal"), startUs * NS_PER_US),
  };
}
