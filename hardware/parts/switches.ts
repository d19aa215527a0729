/** The rails' current-limited switches. Both have the same figures, so that one model serves both. */
import type { PartType } from "../netlist.js";

/** Its electrical table could not be opened. Each range without a source is our own cautious guess. */
export const MP5077: PartType = {
  kind: "ic",
  maker: "Monolithic Power Systems",
  orderNumber: "MP5077GG-Z",
  label: "MP5077",
  description:
    "Load switch, 0.5 to 5.5 V, adjustable current limit and rise time, thermal shutdown, QFN-12",
  datasheet: "MP5077 Rev. 1.01, pages 1, 10 and 11 only",
  figures: {
    inputVolts: { min: 0.5, max: 5.5, unit: "V", where: "Features" },
    absoluteVolts: { max: 6.5, unit: "V" },
    biasVolts: { min: 3, unit: "V", where: "Typical Application" },
    onOhms: { typ: 0.01, unit: "Ω", where: "Features" },
    enableVolts: { typ: 1.5, unit: "V", where: "Operation, Enable" },
    delayUs: { min: 50, typ: 200, max: 500, unit: "µs" },
    delayUsPerNanofarad: { typ: 0, unit: "µs/nF" },
    turnOffUs: { typ: 10, unit: "µs" },
    rampMicroamps: { typ: 9, unit: "µA", where: "Figure 1" },
    rampGain: { min: 2.25, typ: 3, max: 3.75, unit: "V/V" },
    rampNanofarads: { min: 4.7, unit: "nF" },
    limitAmpOhms: { typ: 82_000, unit: "A·Ω", where: "Operation, Current Limit" },
    limitSpread: { min: 0.75, typ: 1, max: 1.25, unit: "A/A" },
    limitResponseUs: { typ: 20, unit: "µs", where: "Operation, Current Limit" },
    shortTripAmps: { typ: 13, unit: "A" },
    shortTripUs: { max: 0.2, unit: "µs", where: "Features" },
  },
};

/** Its tables could not be opened. These figures are from a third party's transcription, and from the TPS1653's tables. */
export const TPS16630: PartType = {
  kind: "ic",
  maker: "Texas Instruments",
  orderNumber: "TPS16630PWPR",
  label: "TPS16630",
  description:
    "Electronic fuse, 4.5 to 60 V, adjustable current limit and rise time, thermal shutdown, HTSSOP-20",
  datasheet: "SLVSET9G, section 9.2.2.2 only, and SFFS110 for the pins",
  figures: {
    inputVolts: { min: 4.5, max: 60, unit: "V" },
    absoluteVolts: { max: 67, unit: "V" },
    onOhms: { min: 0.019, typ: 0.0304, max: 0.053, unit: "Ω" },
    enableVolts: { typ: 1.2, unit: "V", where: "9.2.2.2 Undervoltage Lockout" },
    delayUs: { typ: 742, unit: "µs" },
    delayUsPerNanofarad: { typ: 49.5, unit: "µs/nF" },
    turnOffUs: { min: 9, typ: 11, max: 16, unit: "µs" },
    rampMicroamps: { min: 1.775, typ: 2, max: 2.225, unit: "µA" },
    rampGain: { min: 23.5, typ: 25, max: 26, unit: "V/V" },
    rampNanofarads: { min: 10, unit: "nF" },
    limitAmpOhms: { typ: 18_000, unit: "A·Ω" },
    limitSpread: { min: 0.92, typ: 1, max: 1.08, unit: "A/A" },
    limitResponseUs: { min: 2.2, typ: 3.2, max: 4.5, unit: "µs" },
    limitMs: { min: 129, typ: 162, max: 202, unit: "ms" },
    shortTripAmps: { typ: 45, unit: "A" },
    shortTripUs: { typ: 1, unit: "µs" },
  },
  pinNumbers: {
    IN: "1-3",
    P_IN: "6",
    UVLO: "7",
    OVP: "8",
    GND: "9",
    dVdT: "10",
    ILIM: "11",
    MODE: "12",
    SHDN: "13",
    IMON: "14",
    FLT: "15",
    PGOOD: "16",
    OUT: "18-20",
  },
};
