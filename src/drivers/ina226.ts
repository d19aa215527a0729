/** A TI INA226 on one supply, upstream of its switch. Figures are from its datasheet, SBOS547B. */
import { Hardware } from "./hardware";

/** A1 and A0 to ground; A1 to ground and A0 to its supply. */
export const VDD_MONITOR_ADDRESS = 0x40;
export const VLED_MONITOR_ADDRESS = 0x41;
/** No reading reaches back further: two results of four averages, with its clock 10 % slow. */
export const MONITOR_MEMORY_MS = 74;

enum Register {
  Configuration = 0x00,
  ShuntVoltage = 0x01,
  BusVoltage = 0x02,
  ManufacturerId = 0xfe,
  DieId = 0xff,
}

const TEXAS_INSTRUMENTS = 0x5449;
const DEVICE_ID = 0x226;
/**
 * Continuous, with four averages of the shunt for 8.244 ms and the bus for 140 µs. It is blind to
 * current while it reads the bus, so that is kept too short for a pulse of PWM to hide in.
 */
const CONFIGURATION = 0x423f;
const BUS_MV_PER_COUNT = 1.25;
const SHUNT_MV_PER_COUNT = 0.0025;

export class Ina226 {
  fitted = false;
  shuntOhms!: number;

  constructor(
    private readonly hardware: Hardware,
    readonly address: number,
  ) {}

  /** Looks for it, twice, and sets it going. */
  async start(): Promise<void> {
    for (let attempt = 0; attempt < 2 && !this.fitted; attempt++) {
      if ((await this.read(Register.ManufacturerId)) !== TEXAS_INSTRUMENTS) continue;
      if (((await this.read(Register.DieId)) || 0) >> 4 !== DEVICE_ID) continue;
      const write = Buffer.from([Register.Configuration, CONFIGURATION >> 8, CONFIGURATION & 0xff]);
      this.fitted = (await this.hardware.transferI2c(this.address, write, 0)) !== undefined;
    }
  }

  /** Gives `undefined` if it does not answer. */
  async readMv(): Promise<number | undefined> {
    const counts = await this.read(Register.BusVoltage);
    return counts === undefined ? undefined : Math.round(counts * BUS_MV_PER_COUNT);
  }

  /** A little below the end of its range, where any current would read the same. */
  mostMa(): number {
    return (0x7d80 * SHUNT_MV_PER_COUNT) / this.shuntOhms;
  }

  async readMa(): Promise<number | undefined> {
    const counts = await this.read(Register.ShuntVoltage);
    return counts === undefined
      ? undefined
      : (((counts << 16) >> 16) * SHUNT_MV_PER_COUNT) / this.shuntOhms;
  }

  private async read(register: Register): Promise<number | undefined> {
    const bytes = await this.hardware.transferI2c(this.address, Buffer.from([register]), 2);
    return bytes ? (bytes[0] << 8) | bytes[1] : undefined;
  }
}
