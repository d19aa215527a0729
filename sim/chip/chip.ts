import { GPIOPinState } from "rp2040js";
import type { RPPIO } from "rp2040js";
import { JigError } from "../../core/errors.js";
import {
  BOOT2_BYTES,
  checkBootable,
  FLASH_ADDRESS,
  FLASH_BYTES,
} from "../../core/image/rp2040-flash.js";
import { NS_PER_S } from "../../core/trace/trace.js";
import type { Alarm, VirtualClock } from "../time/clock.js";
import { EXACT_CRYSTAL } from "../parts/crystal.js";
import type { Crystal } from "../parts/crystal.js";
import type { OpenDrainWire, Wire } from "../parts/wire.js";
import { crystalClock } from "./crystal-clock.js";
import { fitExceptions } from "./exceptions.js";
import { FlashChip } from "./flash-chip.js";
import { Mcu } from "./mcu.js";
import { RAM } from "./memory-map.js";
import { fitMissingBlocks } from "./missing-blocks.js";
import { runInstruction } from "./peripheral-instructions.js";
import type { Pin } from "./pin.js";
import { clockPio } from "./pio-clock.js";
import { PlainInstructions } from "./plain-instructions.js";

/** Where the boot ROM runs the second-stage loader from. */
const BOOT2_RAM_ADDRESS = 0x2004_1f00;
/** Keeps the count a small integer, which V8 need not box. */
const LONGEST_STRETCH_CYCLES = 1_000_000;

/** An RP2040 that runs instruction by instruction on the virtual clock, and costs nothing asleep. */
export class Chip {
  readonly mcu: Mcu;
  readonly flashChip: FlashChip;
  /** The program has asked for a reset. The chip has stopped by then. */
  onResetRequest: () => void = () => {};
  /** The registers that were used although the emulator lacks them. */
  readonly unmodelled = new Set<string>();
  /** How often the core has gone to sleep. */
  sleeps = 0;
  private readonly plain: PlainInstructions;
  private readonly runner: Alarm;
  private readonly updatePio: () => void;
  private readonly alarms: Alarm[] = [];
  private readonly releases: (() => void)[] = [];
  private running = false;
  private stopped = false;
  private frozen = false;
  /** Cycles that pass before the next instruction starts. */
  private stallCycles = 0;

  constructor(
    private readonly clock: VirtualClock,
    flash: Uint8Array,
    /** Its timers and PWM follow this. An instruction keeps its nominal time, which is quicker. */
    crystal: Crystal = EXACT_CRYSTAL,
  ) {
    this.runner = clock.createAlarm(() => this.run());
    this.mcu = new Mcu(crystalClock(clock, crystal, (callback) => this.createAlarm(callback)));
    this.updatePio = clockPio(this.mcu, this.mcu.pio[0] as RPPIO);
    const complain = (part: string, message: string): never => {
      const place = this.mcu.core.PC.toString(16);
      throw new JigError(`the emulated chip cannot go on at 0x${place}: ${part}: ${message}`);
    };
    const warn = (part: string, message: string): void => {
      if (!message.startsWith("Unimplemented")) complain(part, message);
      this.unmodelled.add(`${part}: ${message.split(":")[0]}`);
    };
    this.mcu.logger = { debug() {}, info() {}, warn, error: complain };
    this.mcu.onBreak = () => complain("core", "the program has crashed into a breakpoint");
    this.mcu.flash.set(flash);
    this.plain = new PlainInstructions(this.mcu);
    this.flashChip = new FlashChip(this.mcu);
    fitMissingBlocks(this.mcu, () => {
      this.stop();
      clock.after(0, () => this.onResetRequest());
    });
    fitExceptions(this.mcu, (cycles) => this.stall(cycles));
    this.shortenMemoryPath();
  }

  /** Starts in the real boot ROM, or else does what that does for a good flash image. */
  boot(bootrom?: Uint8Array): void {
    const { mcu } = this;
    if (bootrom) {
      new Uint8Array(mcu.bootrom.buffer).set(bootrom);
      mcu.core.reset();
    } else {
      checkBootable(mcu.flash);
      for (let at = 0; at < BOOT2_BYTES; at++)
        mcu.writeUint8(BOOT2_RAM_ADDRESS + at, mcu.flash[at] ?? 0);
      mcu.core.SP = BOOT2_RAM_ADDRESS;
      mcu.core.PC = BOOT2_RAM_ADDRESS;
    }
    // The boot ROM tries again until the flash chip answers.
    this.runner.schedule(bootrom ? 0 : this.flashChip.busyNs);
  }

  /** Stops it for good, and returns what its flash holds once any write has ended. */
  stop(): Uint8Array {
    this.stopped = true;
    for (const alarm of [this.runner, ...this.alarms]) alarm.cancel();
    for (const release of this.releases.splice(0)) release();
    return this.mcu.flash.subarray(0, FLASH_BYTES);
  }

  /** The core stops for good. Its pins, timers and PWM carry on. */
  freeze(): void {
    this.frozen = true;
    this.runner.cancel();
  }

  stall(cycles: number): void {
    this.stallCycles += cycles;
  }

  whenStopped(release: () => void): void {
    this.releases.push(release);
  }

  /** An alarm for a peripheral, which may leave an interrupt pending. */
  createAlarm(callback: () => void): Alarm {
    const alarm = this.clock.createAlarm(() => {
      if (this.stopped) return;
      callback();
      this.wake();
    });
    this.alarms.push(alarm);
    return alarm;
  }

  /** Call after doing anything to a peripheral from outside. */
  wake(): void {
    const { core } = this.mcu;
    if (this.running || this.stopped || this.frozen || this.runner.isSet) return;
    if (!core.waiting || core.interruptsUpdated) this.runner.schedule(0);
  }

  connectInput(index: number, wire: Wire<boolean>): void {
    const pin = this.listenAt(index);
    pin.setInputValue(wire.value);
    wire.watch((high) => {
      if (this.stopped) return;
      pin.setInputValue(high);
      this.wake();
    });
  }

  /** A button or resistor to ground. Without it, the pin reads high through its own pull-up. */
  connectToGround(index: number, pressed: Wire<boolean>): void {
    const pin = this.listenAt(index);
    const update = (): void => pin.setInputValue(!pressed.value && pin.pullupEnabled);
    pressed.watch(update);
    pin.addListener(update);
  }

  /** A wire with a pull-down, which is low unless the pin drives it high. */
  connectOutput(index: number, wire: Wire<boolean>): void {
    this.pin(index).addListener((state) => wire.set(state === GPIOPinState.High));
    this.whenStopped(() => wire.set(false));
  }

  /** A wire that has the pin's level while the pin drives, and else `undefined`. */
  connectDriver(index: number, wire: Wire<boolean | undefined>): void {
    const pin = this.pin(index);
    pin.addListener((state) =>
      wire.set(pin.outputEnable ? state === GPIOPinState.High : undefined),
    );
    this.whenStopped(() => wire.set(undefined));
  }

  connectOpenDrain(index: number, wire: OpenDrainWire): void {
    this.connectInput(index, wire);
    this.pin(index).addListener((state) => {
      if (state === GPIOPinState.High) throw new JigError(`pin ${index} drives an I2C wire high`);
      wire.pull(this, state === GPIOPinState.Low);
    });
    this.whenStopped(() => wire.pull(this, false));
  }

  pin(index: number): Pin {
    const pin = this.mcu.gpio[index];
    if (!pin) throw new RangeError(`the RP2040 has no pin ${index}`);
    return pin;
  }

  private listenAt(index: number): Pin {
    const pin = this.pin(index);
    const setInputValue = pin.setInputValue.bind(pin);
    pin.setInputValue = (high) => {
      this.updatePio();
      setInputValue(high);
    };
    return pin;
  }

  private run(): void {
    const { core } = this.mcu;
    this.running = true;
    while (!this.stopped && !this.frozen) {
      if (core.interruptsUpdated && core.checkForInterrupts()) core.waiting = false;
      if (core.waiting) break;
      const executed = this.stallCycles === 0 ? this.execute() : 0;
      if (core.waiting) this.sleeps++;
      const takenNs = Math.round(((executed + this.stallCycles) * NS_PER_S) / this.mcu.clkSys);
      this.stallCycles = 0;
      if (!this.clock.tryAdvance(takenNs)) {
        this.runner.schedule(takenNs);
        break;
      }
    }
    this.running = false;
  }

  /**
   * Runs the plain instructions that start before the next alarm, and the other one that may end them.
   * Returns the cycles by which the clock has yet to move.
   */
  private execute(): number {
    const { clock, plain } = this;
    const cycleNs = NS_PER_S / this.mcu.clkSys;
    // Unless a cycle is whole nanoseconds, each instruction's time is rounded by itself.
    const freeCycles = Number.isInteger(cycleNs) ? clock.freeNs / cycleNs : 0;
    const cycles = plain.run(Math.min(freeCycles, LONGEST_STRETCH_CYCLES) | 0);
    if (!plain.foundOther) return cycles;
    clock.tryAdvance(cycles * cycleNs);
    return runInstruction(this.mcu.core);
  }

  /** Most accesses are fetches, or words in RAM, which the stock path reaches last. */
  private shortenMemoryPath(): void {
    const { core, sram, flash16 } = this.mcu;
    const halves = new Uint16Array(sram.buffer, sram.byteOffset);
    const words = new Uint32Array(sram.buffer, sram.byteOffset);
    const { mcu } = this;
    const inRam = (address: number): boolean =>
      address >= RAM.address && address < RAM.address + sram.length;
    core.readUint16 = (address) => {
      if (address & 1) return mcu.readUint16(address);
      if (inRam(address)) return halves[(address - RAM.address) >> 1] ?? 0;
      return address >>> 24 === FLASH_ADDRESS >>> 24
        ? (flash16[(address - FLASH_ADDRESS) >> 1] ?? 0)
        : mcu.readUint16(address);
    };
    core.readUint32 = (address) =>
      inRam(address) && !(address & 3)
        ? (words[(address - RAM.address) >> 2] ?? 0)
        : mcu.readUint32(address);
    core.writeUint32 = (address, value) => {
      if (inRam(address) && !(address & 3)) words[(address - RAM.address) >> 2] = value;
      else mcu.writeUint32(address, value);
    };
  }
}
