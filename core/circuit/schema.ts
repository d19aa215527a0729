/** What the software knows of a jig's circuit. docs/circuit-file.md describes each field. */
import { z } from "zod";
import { INVERTIBLE_LINES } from "../profile/edges.js";

export const CIRCUIT_FORMAT_VERSION = 1;
export const NAME_BYTES = 16;

/** The jig stores these names, and has room for no more. */
const nameOf = (mostBytes: number): z.ZodString =>
  z
    .string()
    .regex(/^\P{Cc}+$/u, "must be one line of text")
    .refine(
      (name) => new TextEncoder().encode(name).length <= mostBytes,
      `the jig stores at most ${mostBytes} bytes of it`,
    );
const partName = nameOf(NAME_BYTES);
const designator = nameOf(10);

const between = (min: number, max: number): z.ZodNumber => z.number().min(min).max(max);

export const railCircuitSchema = z.strictObject({
  switchName: partName,
  /** The supply voltages at which the switch, and all else on the rail, may work. */
  minVolts: between(0.5, 60),
  maxVolts: between(0.5, 60),
  /** What it carries for good. With a current limit, this is the least that the limit can be. */
  maxAmps: between(0.05, 30),
  /** The typical current into a short, or null if the switch has no limit. */
  limitAmps: between(0.05, 60).nullable(),
  /** After so long in a short it opens, until it is enabled again. With null it stays closed. */
  limitMs: between(0.001, 10_000).nullable(),
  /** What lies between the supply's terminals and the shunt. */
  inputOhms: between(0, 2),
  /** All that lies between the monitor and the panel. */
  switchOhms: between(0, 2),
  shuntOhms: between(0.001, 1),
  /** The rail's voltage over that at the ADC's pin. */
  divider: between(1, 100),
  /** From the enable to the start of the rise. */
  delayMs: between(0, 50),
  /** The rail rises in a straight line, by rampMicroamps / rampNanofarads volts in a millisecond. */
  rampCapacitor: designator,
  rampNanofarads: between(0.01, 10_000),
  minRampNanofarads: between(0, 10_000),
  rampMicroamps: between(0.01, 10_000),
  /** The rise may take this share more or less than is typical. */
  rampTolerance: between(0, 0.9),
  /** While the switch is open, this drains the jig's own capacitors and the panel's. */
  dischargeResistor: designator,
  dischargeOhms: between(1, 1_000_000),
  minDischargeOhms: between(1, 1_000_000),
  outputMicrofarads: between(0, 10_000),
});

export const circuitSchema = z.strictObject({
  name: partName,
  /** The high level of PWM, LED_EN and DCR_EN at the connector. */
  logicVolts: between(0.8, 5.5),
  /** The part that sets that level. */
  logicDriver: partName,
  /** The lines that leave through an open-drain inverter, with a pull-up to the panel's VDD. */
  activeLow: z.array(z.enum(INVERTIBLE_LINES)).max(2).optional(),
  /** PWM leaves through a resistor, and the companion has an input from beyond it. */
  hasPwmSense: z.boolean(),
  VDD: railCircuitSchema,
  VLED: railCircuitSchema,
});

export type RailCircuit = z.infer<typeof railCircuitSchema>;
export type Circuit = z.infer<typeof circuitSchema>;
