import { z } from "zod";
import { InputError } from "../errors.js";
import { RAILS } from "../profile/edges.js";
import type { RailName } from "../profile/edges.js";
import { checkFormatVersion, parseWith } from "../files/schema-issues.js";
import { REFERENCE_CIRCUIT } from "./reference.js";
import { REV_A_CIRCUIT } from "./rev-a.js";
import { CIRCUIT_FORMAT_VERSION, circuitSchema } from "./schema.js";
import type { Circuit, RailCircuit } from "./schema.js";
import { RP2040_ADC } from "./sensing.js";

export const BUILT_IN_CIRCUITS = { reference: REFERENCE_CIRCUIT, "rev-a": REV_A_CIRCUIT };

const fields = z.record(z.string(), z.unknown());

const fileSchema = z.looseObject({
  formatVersion: z.literal(CIRCUIT_FORMAT_VERSION),
  base: z.enum(["reference", "rev-a"]).optional(),
  VDD: fields.nullish(),
  VLED: fields.nullish(),
});

/** For a file without a base. No limit, divider or shunt has a default. */
const RAIL_DEFAULTS: Partial<RailCircuit> = {
  limitAmps: null,
  limitMs: null,
  inputOhms: 0,
  switchOhms: 0.05,
  delayMs: 0,
  rampCapacitor: "C_RAMP",
  minRampNanofarads: 0,
  rampTolerance: 0.2,
  dischargeResistor: "R_DRAIN",
  minDischargeOhms: 1,
  outputMicrofarads: 0,
};
const DEFAULTS = {
  logicDriver: "the controller",
  hasPwmSense: false,
  VDD: { ...RAIL_DEFAULTS, switchName: "the VDD switch" },
  VLED: { ...RAIL_DEFAULTS, switchName: "the VLED switch" },
};

/** Checks a parsed circuit file, and fills in what it leaves to its base. An error names the field. */
export function parseCircuit(json: unknown, name = "custom"): Circuit {
  checkFormatVersion(json, CIRCUIT_FORMAT_VERSION);
  const file = parseWith(fileSchema, json, "the circuit");
  const own = Object.entries(file).filter(([key]) => key !== "formatVersion" && key !== "base");
  const base = file.base === undefined ? DEFAULTS : BUILT_IN_CIRCUITS[file.base];
  return checkedCircuit({
    ...base,
    name,
    ...Object.fromEntries(own),
    VDD: { ...base.VDD, ...file.VDD },
    VLED: { ...base.VLED, ...file.VLED },
  });
}

export function checkedCircuit(whole: unknown): Circuit {
  const circuit = parseWith(circuitSchema, whole, "the circuit");
  for (const rail of RAILS) checkRail(rail, circuit[rail]);
  return circuit;
}

function checkRail(rail: RailName, circuit: RailCircuit): void {
  const ascending = [
    ["minVolts", "maxVolts"],
    ["maxAmps", "limitAmps"],
    ["minRampNanofarads", "rampNanofarads"],
    ["minDischargeOhms", "dischargeOhms"],
  ] as const;
  for (const [lower, upper] of ascending) {
    if (circuit[lower] > (circuit[upper] ?? Infinity))
      throw new InputError(
        `${rail}.${upper}: ${circuit[upper]} is below ${lower}, which is ${circuit[lower]}`,
      );
  }
  const { maxVolts, divider, limitAmps, limitMs } = circuit;
  if (maxVolts / divider > RP2040_ADC.volts) {
    throw new InputError(
      `${rail}.divider: with ${divider}, the maxVolts of ${maxVolts} would put more than ${RP2040_ADC.volts} V on the ADC's pin`,
    );
  }
  if (limitAmps === null && limitMs !== null)
    throw new InputError(`${rail}.limitMs: must be null for a switch without limitAmps`);
}
