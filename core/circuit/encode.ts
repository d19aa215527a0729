/** A circuit as the jig stores it. docs/protocol.md gives the layout. */
import { JigError, messageOf } from "../errors.js";
import { RAILS } from "../profile/edges.js";
import { checkedCircuit } from "./parse.js";
import type { Circuit } from "./schema.js";

const ENCODING_VERSION = 1;
const NUMBER_BYTES = 3;
const DIGITS = 4;
/** The firmware reads the first two of each rail. */
const RAIL_NUMBERS = [
  "divider",
  "shuntOhms",
  "minVolts",
  "maxVolts",
  "maxAmps",
  "limitAmps",
  "limitMs",
  "inputOhms",
  "switchOhms",
  "delayMs",
  "rampNanofarads",
  "minRampNanofarads",
  "rampMicroamps",
  "rampTolerance",
  "dischargeOhms",
  "minDischargeOhms",
  "outputMicrofarads",
] as const;
const RAIL_NAMES = ["switchName", "rampCapacitor", "dischargeResistor"] as const;
const NAMES_OFFSET = 1 + NUMBER_BYTES * (RAILS.length * RAIL_NUMBERS.length + 2);

export function encodeCircuit(circuit: Circuit): Uint8Array {
  const numbers = RAILS.flatMap((rail) => RAIL_NUMBERS.map((field) => circuit[rail][field] ?? 0));
  const names = RAILS.flatMap((rail) => RAIL_NAMES.map((field) => circuit[rail][field]));
  return Uint8Array.from([
    ENCODING_VERSION,
    ...[...numbers, circuit.logicVolts, Number(circuit.hasPwmSense)].flatMap(encodeNumber),
    ...Buffer.from(
      [...names, circuit.logicDriver, circuit.name, ...(circuit.activeLow ?? [])].join("\n"),
    ),
  ]);
}

export function decodeCircuit(encoded: Uint8Array): Circuit {
  const bytes = Buffer.from(encoded);
  try {
    if (bytes[0] !== ENCODING_VERSION) throw new Error(`its version is ${bytes[0]}`);
    const names = bytes.subarray(NAMES_OFFSET).toString().split("\n");
    let offset = 1 - NUMBER_BYTES;
    const nextNumber = (): number =>
      Number(`${bytes.readUInt16LE((offset += NUMBER_BYTES))}e${bytes.readInt8(offset + 2)}`);
    const [VDD, VLED] = RAILS.map((): unknown => {
      const numbers = Object.fromEntries(RAIL_NUMBERS.map((field) => [field, nextNumber()]));
      return {
        ...numbers,
        limitAmps: numbers.limitAmps || null,
        limitMs: numbers.limitMs || null,
        ...Object.fromEntries(RAIL_NAMES.map((field) => [field, names.shift()])),
      };
    });
    const [logicDriver, name, ...activeLow] = names;
    const inverters = activeLow.length > 0 ? { activeLow } : {};
    return checkedCircuit({
      name,
      logicVolts: nextNumber(),
      hasPwmSense: nextNumber() !== 0,
      logicDriver,
      ...inverters,
      VDD,
      VLED,
    });
  } catch (error) {
    throw new JigError(
      `the circuit that the jig has stored cannot be read (${messageOf(error)}); declare it again with --circuit`,
    );
  }
}

/** A whole number of four digits, and the power of ten that it is to be multiplied by. */
function encodeNumber(value: number): number[] {
  const [mantissa = "", exponent = ""] = value.toExponential(DIGITS - 1).split("e");
  const digits = Number(mantissa.replace(".", ""));
  const power = Math.max(Number(exponent) - (DIGITS - 1), -128);
  return [digits & 0xff, digits >> 8, power & 0xff];
}
