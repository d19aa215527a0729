import { PanelbenchLine as Line } from "@devicescript/core";
import { Board } from "./boards";

export enum Button {
  Power = 1,
  Dim = 2,
}

/** All that the firmware knows of the world. One implementation has pins, the other a socket. */
export interface Hardware {
  readonly board: Board;

  /** Switches any line but PWM. */
  setLine(line: Line, high: boolean): Promise<void>;

  /** The mean of some conversions of VDD or VLED behind its divider, as a whole number of 16 bits. */
  readAdc(rail: Line, conversions: number): number;

  readHpd(): boolean;

  /** Whether the isolator in front of the panel's EDID ROM is fitted. Only while that is off. */
  senseIsolator(): Promise<boolean>;

  /** Powers the panel's EDID ROM, and joins it to the I2C bus. */
  setRomPower(on: boolean): Promise<void>;

  /** The buttons that are down, as bits. */
  readButtons(): number;

  setLed(on: boolean): Promise<void>;

  /** The arguments of the runtime's buzzer service, its only PWM with a choice of period. */
  playTone(periodUs: number, duty: number, durationMs: number): Promise<void>;

  /** True once the last tone has taken effect; false if it may have been lost. Costs a packet. */
  awaitTone(): Promise<boolean>;

  /** Writes, then reads. Gives `undefined` if the target does not acknowledge. */
  transferI2c(address: number, write: Buffer, readCount: number): Promise<Buffer | undefined>;
}
