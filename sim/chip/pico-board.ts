import { USBCDC } from "rp2040js";
import { pinsOf } from "../../core/image/boards.js";
import { LINES } from "../../core/profile/edges.js";
import { NS_PER_MS, NS_PER_S } from "../../core/trace/trace.js";
import type { ChipParts } from "../parts/chip-parts.js";
import type { VirtualClock } from "../time/clock.js";
import type { Controller } from "../parts/controller.js";
import type { JigWires } from "../parts/jig-wires.js";
import { findRuntimeClock } from "../runtime/runtime-clock.js";
import type { RuntimeClock } from "../runtime/runtime-clock.js";
import { corruptProgram } from "../runtime/corrupt-program.js";
import { Wire } from "../parts/wire.js";
import { Chip } from "./chip.js";
import { connectDividers } from "./dividers.js";
import { connectI2c } from "./i2c-port.js";

const TIMER = { base: 0x4005_4000, ALARM0: 0x10 };
/** Well before the program starts. */
const MAIN_LOOP_RUNS_NS = 500 * NS_PER_MS;

/** A Raspberry Pi Pico that boots a flash image through the real boot ROM, wired as boards/ says. */
export class PicoBoard implements Controller {
  onUsbData: (bytes: Uint8Array) => void = () => {};
  /** Called whenever the flash is erased or programmed. */
  onFlashWrite: () => void = () => {};
  /** How often the runtime has set its timer to a moment that was not in the future. */
  lostAlarms = 0;
  chip!: Chip;
  /** Once it has been found, on a board that was given an uptime. */
  runtimeClock: RuntimeClock | undefined;
  private serial: USBCDC | undefined;
  private readonly pins = pinsOf("pico");

  constructor(
    private readonly clock: VirtualClock,
    private readonly wires: JigWires,
    flash: Uint8Array,
    private readonly bootrom: Uint8Array,
    private readonly parts: ChipParts,
    uptimeMs: number,
  ) {
    this.start(flash);
    if (uptimeMs === 0) return;
    clock.after(MAIN_LOOP_RUNS_NS, () =>
      clock.spawn(
        findRuntimeClock(() => this.chip.mcu.sram),
        (found) => {
          found.ms = uptimeMs + clock.nanos / NS_PER_MS;
          this.runtimeClock = found;
        },
      ),
    );
  }

  hang(): void {
    this.chip.freeze();
  }

  crash(): void {
    corruptProgram(this.clock, this.chip.mcu.flash);
  }

  reset(): void {
    this.start(this.chip.stop());
  }

  /** What is sent before the port has enumerated, or beyond its buffer, is lost. */
  sendUsbData(bytes: Uint8Array): void {
    for (const byte of bytes) this.serial?.txFIFO.push(byte);
    // Only sendSerialByte completes a waiting read, and a zero between frames means nothing.
    this.serial?.sendSerialByte(0);
    this.chip.wake();
  }

  private start(flash: Uint8Array): void {
    const chip = (this.chip = new Chip(this.clock, flash, this.parts.crystal));
    chip.onResetRequest = () => this.reset();
    chip.flashChip.onWrite = () => this.onFlashWrite();
    this.connectPins(chip);
    this.connectUsb(chip);
    this.giveSpiItsTime(chip);
    this.countLostAlarms(chip);
    chip.boot(this.bootrom);
  }

  private pin(name: string): number {
    const pin = this.pins[name];
    if (pin === undefined) throw new Error(`the Pico's board file has no pin ${name}`);
    return pin;
  }

  private connectPins(chip: Chip): void {
    const { wires } = this;
    for (const line of LINES) {
      const name = line in this.pins ? line : `${line}_EN`;
      chip.connectOutput(this.pin(name), wires.outputs[line]);
    }
    chip.connectOutput(this.pin("STATUS"), wires.statusLed);
    chip.connectInput(this.pin("HPD"), wires.hpd);
    chip.connectToGround(this.pin("POWER_BTN"), wires.powerButton);
    chip.connectToGround(this.pin("DIM_BTN"), wires.dimButton);
    const port = chip.mcu.i2c[(this.pin("SDA") >> 1) & 1];
    if (port) connectI2c(chip, port, wires.link);
    chip.connectOutput(this.pin("VEDID_EN"), wires.romPower);
    chip.connectToGround(this.pin("VEDID_EN"), new Wire(wires.hasIsolator));
    connectDividers(
      chip,
      { VDD_ADC: this.pin("VDD_ADC"), VLED_ADC: this.pin("VLED_ADC") },
      this.parts.adc,
    );
  }

  private connectUsb(chip: Chip): void {
    this.serial = undefined;
    const serial = new USBCDC(chip.mcu.usbCtrl);
    serial.onDeviceConnected = () => (this.serial = serial);
    serial.onSerialData = (bytes) => this.onUsbData(bytes.slice());
  }

  /** In rp2040js a byte takes no time, but what keeps the runtime awake depends on it. */
  private giveSpiItsTime(chip: Chip): void {
    for (const spi of chip.mcu.spi) {
      const sent = chip.createAlarm(() => spi.completeTransmit(0));
      spi.onTransmit = () => sent.schedule((spi.dataBits * NS_PER_S) / spi.clockFrequency);
    }
  }

  /** Only counts. Such an alarm is missed, or fires at once and is cleared by the runtime itself. */
  private countLostAlarms({ mcu }: Chip): void {
    const timer = mcu.findPeripheral(TIMER.base);
    const write = timer.writeUint32.bind(timer);
    timer.writeUint32 = (offset, value) => {
      if (offset === TIMER.ALARM0 && ((value - Math.floor(mcu.clock.nanos / 1000)) | 0) <= 0)
        this.lostAlarms++;
      write(offset, value);
    };
  }
}
