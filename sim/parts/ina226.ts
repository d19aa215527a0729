/** A TI INA226, register by register, from its datasheet (SBOS547B). Its Alert pin is not connected. */
import { NS_PER_US } from "../../core/trace/trace.js";
import type { Alarm, VirtualClock } from "../time/clock.js";
import type { I2cDevice } from "./i2c-target.js";
import type { Random } from "./random.js";
import type { Wire } from "./wire.js";

enum Register {
  Configuration,
  ShuntVoltage,
  BusVoltage,
  Power,
  Current,
  Calibration,
  MaskEnable,
  AlertLimit,
  ManufacturerId = 0xfe,
  DieId = 0xff,
}

const AT_RESET = {
  [Register.Configuration]: 0x4127,
  [Register.ManufacturerId]: 0x5449,
  [Register.DieId]: 0x2260,
};
const RESET = 0x8000;
const MODE = { shunt: 1, bus: 2, continuous: 4 };
const CONVERSION_READY = 0x0008;
const AVERAGES = [1, 4, 16, 64, 128, 256, 512, 1024];
const CONVERSION_US = [140, 204, 332, 588, 1100, 2116, 4156, 8244];
const SHUNT_VOLTS_PER_COUNT = 2.5e-6;
const BUS_VOLTS_PER_COUNT = 1.25e-3;
/** As in docs/building.md. */
/** The datasheet's maxima. */
const TOLERANCES = { shuntOffsetVolts: 10e-6, busOffsetVolts: 7.5e-3, gain: 0.001 };
/**
 * Of the shortest conversion, and less by the root of a longer one's time. The datasheet only plots
 * its noise, so this figure is an estimate.
 */
const NOISE = { counts: 4, atUs: 140 };

/** One of its two inputs, in counts. */
interface Errors {
  offset: number;
  gain: number;
}

export class Ina226 implements I2cDevice {
  /** A test may take it off the bus. */
  connected = true;
  private registers: Partial<Record<Register, number>> = { ...AT_RESET };
  private pointer: Register = Register.Configuration;
  private word = 0;
  private conversions: Generator<number, void> | undefined;
  private readonly converted: Alarm;
  /** Amps times nanoseconds since the shunt's conversion began, up to `chargedNs`. */
  private charge = 0;
  private chargedNs = 0;
  private amps = 0;
  private readonly shuntErrors: Errors;
  private readonly busErrors: Errors;

  /** Without `random`, it has no errors. */
  constructor(
    private readonly clock: VirtualClock,
    readonly address: number,
    private readonly shuntOhms: number,
    private readonly busVolts: () => number,
    amps: Wire<number>,
    private readonly random?: Random,
  ) {
    const errors = (offsetCounts: number): Errors => ({
      offset: random?.within(offsetCounts) ?? 0,
      gain: 1 + (random?.within(TOLERANCES.gain) ?? 0),
    });
    this.shuntErrors = errors(TOLERANCES.shuntOffsetVolts / SHUNT_VOLTS_PER_COUNT);
    this.busErrors = errors(TOLERANCES.busOffsetVolts / BUS_VOLTS_PER_COUNT);
    amps.watch((value) => {
      this.integrate();
      this.amps = value;
    });
    this.converted = clock.createAlarm(() => this.convertNext());
    this.restart();
  }

  isPresent(): boolean {
    return this.connected;
  }

  write(byte: number, index: number): void {
    if (index === 0) this.pointer = byte;
    this.word = ((this.word << 8) | byte) & 0xffff;
    if (index === 2) this.store(this.word);
  }

  read(index: number): number {
    if (index & 1) return this.word & 0xff;
    this.word = this.valueOf(this.pointer) & 0xffff;
    if (this.pointer === Register.MaskEnable) this.setReady(false);
    return this.word >> 8;
  }

  private valueOf(register: Register): number {
    return this.registers[register] ?? 0;
  }

  private store(word: number): void {
    const { pointer, registers } = this;
    if (pointer === Register.Configuration) {
      if (word & RESET) this.registers = { ...AT_RESET };
      else registers[pointer] = 0x4000 | (word & 0x0fff);
      this.restart();
    } else if (pointer === Register.Calibration) registers[pointer] = word & 0x7fff;
    else if (pointer === Register.AlertLimit) registers[pointer] = word;
    else if (pointer === Register.MaskEnable)
      registers[pointer] = (word & 0xfc03) | (this.valueOf(pointer) & CONVERSION_READY);
  }

  private setReady(ready: boolean): void {
    const rest = this.valueOf(Register.MaskEnable) & ~CONVERSION_READY;
    this.registers[Register.MaskEnable] = rest | (ready ? CONVERSION_READY : 0);
  }

  /** A write to the configuration ends the conversion that is under way. */
  private restart(): void {
    this.setReady(false);
    this.converted.cancel();
    this.conversions = this.convert(this.valueOf(Register.Configuration));
    this.convertNext();
  }

  private convertNext(): void {
    const step = this.conversions?.next();
    if (step && !step.done) this.converted.schedule(step.value);
  }

  /** Shunt and bus take turns, and the results change only once a whole average is in. */
  private *convert(configuration: number): Generator<number, void> {
    const field = (table: number[], shift: number): number =>
      table[(configuration >> shift) & 7] ?? 0;
    const averages = field(AVERAGES, 9);
    const [busNs, shuntNs] = [
      field(CONVERSION_US, 6) * NS_PER_US,
      field(CONVERSION_US, 3) * NS_PER_US,
    ];
    const [shunt, bus] = [configuration & MODE.shunt, configuration & MODE.bus];
    if (!shunt && !bus) return;
    do {
      let [shuntCounts, busCounts] = [0, 0];
      for (let count = 0; count < averages; count++) {
        if (shunt) {
          this.integrate();
          this.charge = 0;
          yield shuntNs;
          this.integrate();
          const volts = (this.charge / shuntNs) * this.shuntOhms;
          const counts = this.withErrors(volts / SHUNT_VOLTS_PER_COUNT, this.shuntErrors, shuntNs);
          shuntCounts += clamp(counts, -0x8000, 0x7fff);
        }
        if (bus) {
          yield busNs;
          const counts = this.busVolts() / BUS_VOLTS_PER_COUNT;
          busCounts += clamp(this.withErrors(counts, this.busErrors, busNs), 0, 0x7fff);
        }
      }
      if (shunt) this.registers[Register.ShuntVoltage] = Math.round(shuntCounts / averages);
      if (bus) this.registers[Register.BusVoltage] = Math.round(busCounts / averages);
      this.calculate();
    } while (configuration & MODE.continuous);
  }

  private withErrors(counts: number, { offset, gain }: Errors, conversionNs: number): number {
    const deviation = NOISE.counts * Math.sqrt((NOISE.atUs * NS_PER_US) / conversionNs);
    return gain * counts + offset + (this.random?.noise(deviation) ?? 0);
  }

  private calculate(): void {
    const scaled =
      (this.valueOf(Register.ShuntVoltage) * this.valueOf(Register.Calibration)) / 2048;
    const current = clamp(Math.trunc(scaled), -0x8000, 0x7fff);
    const power = (Math.abs(current) * this.valueOf(Register.BusVoltage)) / 20_000;
    this.registers[Register.Current] = current;
    this.registers[Register.Power] = Math.trunc(power);
    this.setReady(true);
  }

  private integrate(): void {
    this.charge += this.amps * (this.clock.nanos - this.chargedNs);
    this.chargedNs = this.clock.nanos;
  }
}

function clamp(value: number, min: number, max: number): number {
  return Math.min(Math.max(value, min), max);
}
