import type { RP2040 } from "rp2040js";
import { JigError } from "../../core/errors.js";
import { FLASH_BYTES, SECTOR_BYTES } from "../../core/image/rp2040-flash.js";
import { NS_PER_MS } from "../../core/trace/trace.js";
import { RegisterFile } from "./register-file.js";

const SSI = { base: 0x1800_0000, CTRLR0: 0x00, SSIENR: 0x08, RXFLR: 0x24, SR: 0x28, DR0: 0x60 };
/** Standard SPI in 8-bit frames, sending and receiving, but for the clock's polarity and phase. */
const BYTE_FRAMES = { mask: 0x7f_0300, value: 0x07_0000 };
const SR_TX_IDLE = 0x06;
const SR_RX_WAITING = 0x08;
const IO_QSPI = { base: 0x4001_8000, SS_CTRL: 0x0c };
const OUTOVER_LOW = 2;
const CHIP_SELECT_PIN = 1;

enum Command {
  Program = 0x02,
  Read = 0x03,
  ReadStatus = 0x05,
  WriteEnable = 0x06,
  EraseSector = 0x20,
  ReadStatus2 = 0x35,
  ReadUniqueId = 0x4b,
}

const HEADER_BYTES = 4;
const PAGE_BYTES = 256;
const STATUS = { BUSY: 1, WRITE_ENABLED: 2 };
const QUAD_ENABLED = 0x02;
/** The typical times of a Pico's W25Q16JV. */
const PROGRAM_NS = 0.4 * NS_PER_MS;
const ERASE_NS = 45 * NS_PER_MS;

export interface FlashWrite {
  kind: "erase" | "program";
  /** Of the sector or the page. */
  address: number;
  /** What that held. */
  before: Uint8Array;
  startNs: number;
  endNs: number;
}

/**
 * The flash chip behind the SSI. Code is fetched past it. It takes a write only after a write enable,
 * wraps a program within its page, and answers nothing but its status while it is busy.
 */
export class FlashChip {
  /** Called as each erase and each program starts. The chip's memory already has the outcome. */
  onWrite: (write: FlashWrite) => void = () => {};
  eraseNs = ERASE_NS;
  private selected = false;
  private sent: number[] = [];
  private readonly received: number[] = [];
  private ignoring = false;
  private writeEnabled = false;
  private lastWrite: FlashWrite | undefined;

  constructor(private readonly mcu: RP2040) {
    const ssi = new RegisterFile(mcu, SSI.base);
    let [enabled, frames] = [false, 0];
    ssi.writes[SSI.CTRLR0] = (value) => {
      if (!enabled) frames = value & BYTE_FRAMES.mask;
    };
    ssi.writes[SSI.SSIENR] = (value) => {
      enabled = value === 1;
      this.received.length = 0;
      if (!this.selected) this.sent = [];
    };
    ssi.writes[SSI.DR0] = (value) => {
      if (this.selected && !(enabled && frames === BYTE_FRAMES.value))
        throw new JigError("the SSI is not set up to exchange bytes with the flash chip");
      this.received.push(this.exchange(value & 0xff));
    };
    ssi.reads[SSI.DR0] = () => {
      const byte = this.received.shift() ?? 0;
      // Unless it is forced, the SSI ends a command when its FIFO runs empty.
      if (!this.selected && this.received.length === 0) this.sent = [];
      return byte;
    };
    ssi.reads[SSI.RXFLR] = () => this.received.length;
    ssi.reads[SSI.SR] = () => SR_TX_IDLE | (this.received.length > 0 ? SR_RX_WAITING : 0);
    new RegisterFile(mcu, IO_QSPI.base).writes[IO_QSPI.SS_CTRL] = (value) =>
      this.select(((value >> 8) & 3) === OUTOVER_LOW);
    // BOOTSEL is not pressed.
    const select = mcu.qspi[CHIP_SELECT_PIN];
    if (select) Object.defineProperty(select, "inputValue", { value: true });
  }

  /** How long the present write will still take. */
  get busyNs(): number {
    return Math.max(0, (this.lastWrite?.endNs ?? 0) - this.mcu.clock.nanos);
  }

  /** Goes on where the same chip was, before the processor beside it was reset. */
  carryOn(earlier: FlashChip): void {
    this.onWrite = earlier.onWrite;
    this.eraseNs = earlier.eraseNs;
    this.writeEnabled = earlier.writeEnabled;
    this.lastWrite = earlier.lastWrite;
  }

  /**
   * A copy of what it would hold if its power were cut now, or when the last write had gone through
   * `share` of its time. About that share of the write's bits have then changed.
   */
  afterCut(share?: number): Uint8Array {
    const flash = this.mcu.flash.slice(0, FLASH_BYTES);
    if (!this.lastWrite) return flash;
    const { address, before, startNs, endNs } = this.lastWrite;
    share ??= 1 - this.busyNs / (endNs - startNs);
    let noise = address;
    for (const [at, old] of before.entries()) {
      let late = 0;
      for (let bit = 0; bit < 8; bit++) {
        noise = (Math.imul(noise, 1664525) + 1013904223) >>> 0;
        if (noise / 2 ** 32 >= share) late |= 1 << bit;
      }
      flash[address + at] = ((flash[address + at] ?? 0) & ~late) | (old & late);
    }
    return flash;
  }

  private exchange(byte: number): number {
    const position = this.sent.push(byte) - 1;
    if (position === 0) this.ignoring = this.busyNs > 0;
    if (this.command() === Command.ReadStatus) {
      if (this.busyNs > 0) return STATUS.BUSY | STATUS.WRITE_ENABLED;
      return this.writeEnabled ? STATUS.WRITE_ENABLED : 0;
    }
    if (this.ignoring) return 0xff;
    switch (this.command()) {
      case Command.ReadStatus2:
        return QUAD_ENABLED;
      case Command.ReadUniqueId:
        return (position * 37) & 0xff;
      case Command.Read:
        return this.byteAt(this.address() + position - HEADER_BYTES);
      default:
        return 0xff;
    }
  }

  private select(selected: boolean): void {
    if (selected === this.selected) return;
    this.selected = selected;
    if (!selected && !this.ignoring) this.carryOut();
    this.sent = [];
  }

  private carryOut(): void {
    const [command, count] = [this.command(), this.sent.length];
    if (command === Command.WriteEnable && count === 1) this.writeEnabled = true;
    const erases = command === Command.EraseSector && count === HEADER_BYTES;
    const programs = command === Command.Program && count > HEADER_BYTES;
    if (!this.writeEnabled || !(erases || programs)) return;
    this.writeEnabled = false;

    const bytes = erases ? SECTOR_BYTES : PAGE_BYTES;
    const offset = this.address() % bytes;
    const address = this.address() - offset;
    const cells = this.mcu.flash.subarray(address, address + bytes);
    const before = cells.slice();
    if (erases) cells.fill(0xff);
    this.sent.slice(HEADER_BYTES).forEach((byte, at) => {
      const place = (offset + at) % PAGE_BYTES;
      cells[place] = (before[place] ?? 0) & byte;
    });
    const startNs = this.mcu.clock.nanos;
    const endNs = startNs + (erases ? this.eraseNs : PROGRAM_NS);
    this.lastWrite = { kind: erases ? "erase" : "program", address, before, startNs, endNs };
    this.onWrite(this.lastWrite);
  }

  private command(): Command | undefined {
    return this.sent[0];
  }

  private byteAt(address: number): number {
    return address < FLASH_BYTES ? (this.mcu.flash[address] as number) : 0xff;
  }

  private address(): number {
    const [, high = 0, middle = 0, low = 0] = this.sent;
    return (high << 16) | (middle << 8) | low;
  }
}
