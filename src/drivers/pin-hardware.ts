import * as ds from "@devicescript/core";
import { GPIOMode, PanelbenchLine as Line } from "@devicescript/core";
import "@devicescript/gpio";
import { i2c } from "@devicescript/i2c";
import { askService } from "../workarounds/ask-service";
import { Board } from "./boards";
import { Button, Hardware } from "./hardware";
import { startPacer } from "../workarounds/pacer";
import { sendPacket, sleep } from "../workarounds/time";

const GET_VOLUME = 0x1001;
const BUZZER_REPLY_MS = 100;

export interface JigPins {
  VDD_EN: ds.IOPin;
  VIDEO_EN: ds.IOPin;
  VLED_EN: ds.IOPin;
  LED_EN: ds.IOPin;
  DCR_EN: ds.IOPin;
  VEDID_EN: ds.IOPin;
  STATUS: ds.IOPin;
  POWER_BTN: ds.IOPin;
  DIM_BTN: ds.IOPin;
  HPD: ds.IOPin;
  WAKE: ds.IOPin;
  VDD_ADC: ds.IOPin;
  VLED_ADC: ds.IOPin;
}

export class PinHardware implements Hardware {
  private readonly outputs: ds.IOPin[] = [];

  constructor(
    readonly board: Board,
    private readonly pins: JigPins,
    private readonly buzzer: ds.Buzzer,
  ) {
    startPacer(pins.WAKE, board.pacerUs);
    this.outputs[Line.Vdd] = pins.VDD_EN;
    this.outputs[Line.Video] = pins.VIDEO_EN;
    this.outputs[Line.Vled] = pins.VLED_EN;
    this.outputs[Line.LedEn] = pins.LED_EN;
    this.outputs[Line.DcrEn] = pins.DCR_EN;
    pins.HPD.setMode(GPIOMode.InputPullDown);
    pins.POWER_BTN.setMode(GPIOMode.InputPullUp);
    pins.DIM_BTN.setMode(GPIOMode.InputPullUp);
    pins.VDD_ADC.setMode(GPIOMode.AnalogIn);
    pins.VLED_ADC.setMode(GPIOMode.AnalogIn);
  }

  async setLine(line: Line, high: boolean): Promise<void> {
    // 28 µs on the RP2040, where write() takes 325.
    this.outputs[line].setMode(high ? GPIOMode.OutputHigh : GPIOMode.OutputLow);
  }

  readAdc(rail: Line, conversions: number): number {
    const pin = rail === Line.Vdd ? this.pins.VDD_ADC : this.pins.VLED_ADC;
    let shares = 0;
    for (let left = conversions; left > 0; left--) shares += pin.value;
    return Math.round((shares * 0xffff) / conversions);
  }

  readHpd(): boolean {
    return this.pins.HPD.value === 1;
  }

  /** By its pull-down, which is too strong for the pin's own pull-up to switch it on. */
  async senseIsolator(): Promise<boolean> {
    const { VEDID_EN } = this.pins;
    VEDID_EN.setMode(GPIOMode.InputPullUp);
    await sleep(2);
    const fitted = VEDID_EN.value === 0;
    VEDID_EN.setMode(GPIOMode.OutputLow);
    return fitted;
  }

  async setRomPower(on: boolean): Promise<void> {
    this.pins.VEDID_EN.setMode(on ? GPIOMode.OutputHigh : GPIOMode.OutputLow);
  }

  readButtons(): number {
    const { POWER_BTN, DIM_BTN } = this.pins;
    return (POWER_BTN.value ? 0 : Button.Power) | (DIM_BTN.value ? 0 : Button.Dim);
  }

  async setLed(on: boolean): Promise<void> {
    this.pins.STATUS.setMode(on ? GPIOMode.OutputHigh : GPIOMode.OutputLow);
  }

  async awaitTone(): Promise<boolean> {
    // Padded to a tone's size: if the runtime's queue had room for this, it had room for the tone.
    const padding = hex`000000000000`;
    return (await askService(this.buzzer, GET_VOLUME, padding, BUZZER_REPLY_MS)) !== undefined;
  }

  async playTone(periodUs: number, duty: number, durationMs: number): Promise<void> {
    const { buzzer } = this;
    await sendPacket(async () => await buzzer.playTone(periodUs, duty, durationMs));
  }

  async transferI2c(
    address: number,
    write: Buffer,
    readCount: number,
  ): Promise<Buffer | undefined> {
    try {
      return await i2c.xfer(address, write, readCount);
    } catch {
      return undefined;
    }
  }
}
