/** Derives what the software knows of the circuit from its parts' values and figures. */
import type { Circuit, RailCircuit } from "../core/circuit/schema.js";
import type { RailName } from "../core/profile/edges.js";
import { figureOf, opposite, partOn, partsOn, valueAt, valueOf } from "./lookup.js";
import type { Bound } from "./lookup.js";
import type { Sheet } from "./netlist.js";

/** The pull-down that we assume in a panel, on each of its logic inputs. */
const PANEL_INPUT_OHMS = 100_000;
/** The share of a monitor's range that a supply may use. The rest is for the leads' ringing. */
const MONITOR_HEADROOM = 0.8;
/** How far above its highest threshold a discharge transistor's gate must be. */
const GATE_DRIVE_VOLTS = 0.3;

export function limitsOf(sheets: readonly Sheet[]): Circuit {
  const controller = partOn(sheets, "module", "CTL_LED_EN");
  const driverOhms = figureOf(controller.type, "sourceOhms") + ohms(sheets, "CTL_LED_EN", "LED_EN");
  const outputOhms = ohms(sheets, "LED_EN", "PANEL_LED_EN") + PANEL_INPUT_OHMS;
  const loadOhms = 1 / (1 / ohms(sheets, "LED_EN", "GND") + 1 / outputOhms);
  const lineVolts = (figureOf(controller.type, "supplyVolts") * loadOhms) / (loadOhms + driverOhms);
  return {
    name: "reference",
    logicVolts: rounded((lineVolts * PANEL_INPUT_OHMS) / outputOhms),
    logicDriver: controller.reference,
    hasPwmSense: partsOn(sheets, "module", "PWM_SENSE").length > 0,
    VDD: railLimitsOf(sheets, "VDD"),
    VLED: railLimitsOf(sheets, "VLED"),
  };
}

function railLimitsOf(sheets: readonly Sheet[], rail: RailName): RailCircuit {
  const { reference, type } = partOn(sheets, "ic", `${rail}_IN`, rail);
  const ramp = partOn(sheets, "capacitor", `${rail}_RAMP`, "GND");
  const limit = partOn(sheets, "resistor", `${rail}_LIMIT`, "GND");
  const discharge = partOn(sheets, "resistor", rail, `${rail}_DRAIN`);

  const limitAmps = (bound: Bound): number =>
    (figureOf(type, "limitAmpOhms", bound) * figureOf(type, "limitSpread", bound)) /
    valueAt(limit, opposite(bound));
  const rampMicroamps = (bound: Bound): number =>
    figureOf(type, "rampMicroamps", bound) * figureOf(type, "rampGain", bound);
  const riseTime = (bound: Bound): number => valueAt(ramp, bound) / rampMicroamps(opposite(bound));
  const nanofarads = valueOf(ramp) * 1e9;
  const delayUs = figureOf(type, "delayUs") + figureOf(type, "delayUsPerNanofarad") * nanofarads;

  const monitor = partOn(sheets, "ic", `${rail}_SUPPLY`).type;
  const maxVolts = Math.min(
    figureOf(type, "inputVolts", "max"),
    Math.floor(MONITOR_HEADROOM * figureOf(monitor, "inputVolts", "max")),
  );
  const outputFarads = partsOn(sheets, "capacitor", rail, "GND").map(valueOf);
  return {
    switchName: reference,
    minVolts: rounded(Math.max(figureOf(type, "inputVolts", "min"), dischargeVolts(sheets, rail))),
    maxVolts,
    maxAmps: rounded(limitAmps("min")),
    limitAmps: rounded(limitAmps("typ")),
    limitMs: type.figures.limitMs ? figureOf(type, "limitMs") : null,
    inputOhms: rounded(inputOhmsOf(sheets, rail)),
    switchOhms: figureOf(type, "onOhms"),
    shuntOhms: ohms(sheets, `${rail}_SUPPLY`, `${rail}_IN`),
    divider: 1 + ohms(sheets, rail, `${rail}_ADC`) / ohms(sheets, `${rail}_ADC`, "GND"),
    delayMs: rounded(delayUs / 1000),
    rampCapacitor: ramp.reference,
    rampNanofarads: rounded(nanofarads),
    minRampNanofarads: figureOf(type, "rampNanofarads", "min"),
    rampMicroamps: rounded(rampMicroamps("typ")),
    rampTolerance: rounded(
      Math.max(riseTime("max") / riseTime("typ") - 1, 1 - riseTime("min") / riseTime("typ")),
    ),
    dischargeResistor: discharge.reference,
    dischargeOhms: valueOf(discharge),
    // It must survive a switch that has failed closed.
    minDischargeOhms: Math.ceil(maxVolts ** 2 / figureOf(discharge.type, "watts")),
    outputMicrofarads: rounded(outputFarads.reduce((sum, farads) => sum + farads, 0) * 1e6),
  };
}

/** Of the transistors before the monitor. Those with one drain and one source are side by side. */
function inputOhmsOf(sheets: readonly Sheet[], rail: RailName): number {
  return [`${rail}_TERMINAL`, `${rail}_SUPPLY`]
    .map((net) => partsOn(sheets, "pmos", net).filter(({ pins }) => pins.D === net))
    .filter((parts) => parts.length > 0)
    .map((parts) => 1 / parts.reduce((sum, { type }) => sum + 1 / figureOf(type, "onOhms"), 0))
    .reduce((sum, stageOhms) => sum + stageOhms, 0);
}

/** The least supply that turns the discharge transistor on. */
function dischargeVolts(sheets: readonly Sheet[], rail: RailName): number {
  const { type } = partOn(sheets, "nmos", `${rail}_DRAIN`);
  const [lower] = partsOn(sheets, "resistor", `${rail}_OFF`, "GND");
  const divider = lower ? 1 + ohms(sheets, `${rail}_IN`, `${rail}_OFF`) / valueOf(lower) : 1;
  return divider * (figureOf(type, "thresholdVolts", "max") + GATE_DRIVE_VOLTS);
}

function ohms(sheets: readonly Sheet[], one: string, two: string): number {
  return valueOf(partOn(sheets, "resistor", one, two));
}

function rounded(value: number): number {
  return Number(value.toPrecision(3));
}
