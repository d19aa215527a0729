/** The monitors, the isolator's chips, and the shunt regulator. */
import type { PartType } from "../netlist.js";

const TI = "Texas Instruments";
const ELECTRICAL = "Electrical Characteristics";

export const INA226: PartType = {
  kind: "ic",
  maker: TI,
  orderNumber: "INA226AIDGSR",
  label: "INA226",
  description: "Current and voltage monitor, 36 V, I2C, MSOP-10",
  datasheet: "SBOS547, June 2011",
  figures: {
    inputVolts: { min: 0, max: 36, unit: "V", where: ELECTRICAL },
    absoluteVolts: { min: -0.3, max: 40, unit: "V", where: "Absolute Maximum Ratings" },
    shuntMillivolts: { max: 81.92, unit: "mV", where: ELECTRICAL },
    busKilohms: { typ: 830, unit: "kΩ", where: ELECTRICAL },
    pinPicofarads: { typ: 3, unit: "pF", where: ELECTRICAL },
  },
  pinNumbers: {
    A1: "1",
    A0: "2",
    SDA: "4",
    SCL: "5",
    VS: "6",
    GND: "7",
    VBUS: "8",
    "IN-": "9",
    "IN+": "10",
  },
};

export const TCA4311A: PartType = {
  kind: "ic",
  maker: TI,
  orderNumber: "TCA4311ADGKR",
  label: "TCA4311A",
  description: "I2C buffer that isolates its two buses while it is unpowered, VSSOP-8",
  datasheet: "SCPS226A, page 5 only",
  figures: {
    supplyVolts: { min: 2.7, max: 5.5, unit: "V", where: ELECTRICAL },
    supplyMilliamps: { typ: 5.1, max: 7, unit: "mA", where: ELECTRICAL },
    offsetMillivolts: { min: 0, typ: 100, max: 175, unit: "mV", where: ELECTRICAL },
    pinPicofarads: { max: 10, unit: "pF", where: ELECTRICAL },
  },
};

export const TPS22918: PartType = {
  kind: "ic",
  maker: TI,
  orderNumber: "TPS22918DBVR",
  label: "TPS22918",
  description: "Load switch, 5.5 V, with output discharge, SOT-23-6",
  datasheet: "SLVSD76C, title and section 8 only",
  figures: {
    inputVolts: { max: 5.5, unit: "V", where: "8.1 Overview" },
    onOhms: { typ: 0.052, unit: "Ω", where: "Title" },
    enableVolts: { max: 1, unit: "V", where: "8.3.1 On and Off Control" },
    riseUs: { typ: 100, unit: "µs" },
    dischargeOhms: { typ: 25, unit: "Ω" },
  },
};

export const TLV758P: PartType = {
  kind: "ic",
  maker: TI,
  orderNumber: "TLV75801PDBVR",
  label: "TLV758P",
  description: "Adjustable regulator, 500 mA, with an enable, SOT-23-5",
  datasheet: "SBVS351D, section 5 only",
  figures: {
    inputVolts: { min: 1.5, max: 6, unit: "V", where: "5.3 Recommended Operating Conditions" },
    feedbackVolts: { typ: 0.55, unit: "V", where: `5.5 ${ELECTRICAL}` },
    accuracy: { min: -1, typ: 0, max: 1, unit: "%", where: `5.5 ${ELECTRICAL}` },
    enableVolts: { min: 0.3, max: 1, unit: "V", where: `5.5 ${ELECTRICAL}` },
    limitMilliamps: { min: 530, typ: 720, max: 865, unit: "mA", where: `5.5 ${ELECTRICAL}` },
    dischargeOhms: { typ: 95, unit: "Ω", where: `5.5 ${ELECTRICAL}` },
  },
};

export const TL431: PartType = {
  kind: "ic",
  maker: TI,
  orderNumber: "TL431ACDBZR",
  label: "TL431A",
  description: "Shunt regulator, 1 %, 100 mA, SOT-23",
  datasheet: "SLVS543R",
  figures: {
    referenceVolts: { min: 2.47, typ: 2.495, max: 2.52, unit: "V", where: `7.8 ${ELECTRICAL}` },
    dynamicOhms: { typ: 0.2, max: 0.5, unit: "Ω", where: `7.8 ${ELECTRICAL}` },
    cathodeMilliamps: {
      min: 1,
      max: 100,
      unit: "mA",
      where: "7.4 Recommended Operating Conditions",
    },
  },
  pinNumbers: { K: "1", REF: "2", A: "3" },
};
