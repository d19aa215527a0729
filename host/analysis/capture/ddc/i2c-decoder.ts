/** Turns the levels of SCL and SDA into I2C transfers. */
import { NS_PER_MS, NS_PER_US } from "../../../../core/trace/trace.js";

/** A line's level beside 0 and 1. */
export const UNKNOWN = 2;

/** From a start to the next start or stop. */
export interface Transfer {
  startNs: number;
  /** The end of its last whole byte. */
  endNs: number;
  address: number;
  isRead: boolean;
  isAcknowledged: boolean;
  /** The first of the bytes after the address, and when each was complete. */
  bytes: number[];
  byteTimesNs: number[];
  count: number;
  /** Its last byte, or its address if it has none, got a NACK. */
  endsInNack: boolean;
  /** "cut" is the end of the capture, or of the bus's power. */
  end: "stop" | "restart" | "cut";
  /** Data that goes on after a NACK is garbled: a clock was lost or gained on the way. */
  flaw: "aborted" | "garbled" | undefined;
  /** Of the address, which no target stretches. */
  periodNs: number;
}

export interface TransferSink {
  transfer(transfer: Transfer): void;
  /** Something was clocked that is no transfer, or the power went. `isOpen`: no stop has followed. */
  lose(isOpen: boolean): void;
}

export interface BusSink {
  /** Both levels, whenever one has changed. */
  change(timeNs: number, scl: number, sda: number): void;
}

const KEPT_BYTES = 2048;
/** With its acknowledge. */
const BYTE_CLOCKS = 9;
/** Longer than any target stretches the clock. */
const UNPOWERED_NS = 200 * NS_PER_MS;
/** SDA may seem to move this far inside a high clock, by unlike thresholds and slopes. */
const SKEW = { share: 0.25, maxNs: NS_PER_US };
const USUAL_HIGH_RATIO = 1.5;
const ONE_SAMPLE = 1.5;

export class I2cDecoder implements BusSink {
  /** Starts that led to no whole address, and runs of clocks that had no start. */
  fragments = 0;
  beganInside = false;
  clocks = 0;
  /** Those with a high or a low of one sample, beside which another may have been missed. */
  narrowClocks = 0;
  private scl = UNKNOWN;
  private sda = UNKNOWN;
  private changeNs = NaN;
  private riseNs = NaN;
  private fallNs = NaN;
  private lastHighNs = Infinity;
  /** What the present high clock carries, unless it has proved to be a start or a stop. */
  private bit: number | undefined;
  /** When SDA moved in this high clock. What that means shows only when the clock falls. */
  private movedNs: number | undefined;
  private startNs: number | undefined;
  private hasSeenCondition = false;
  private firstBitNs = NaN;
  private bits = 0;
  private shifted = 0;
  private transfer: Transfer | undefined;

  constructor(
    private readonly sink: TransferSink,
    private readonly sampleNs: number,
  ) {}

  change(timeNs: number, scl: number, sda: number): void {
    if (scl === UNKNOWN || (scl === 1 && sda === UNKNOWN)) {
      if (this.scl !== UNKNOWN) this.cut();
      scl = UNKNOWN;
    } else if (this.scl !== UNKNOWN) {
      if (this.scl === 0 && this.sda === 0 && timeNs - this.changeNs > UNPOWERED_NS) this.cut();
      // SDA that changes in the same sample as SCL has changed while SCL was low.
      if (scl > this.scl) {
        this.riseNs = timeNs;
        this.bit = sda;
      } else if (scl < this.scl) {
        this.fall(timeNs);
        const isIdle = this.startNs === undefined && this.bits === 0 && this.hasSeenCondition;
        if (isIdle && sda < this.sda) this.startNs = timeNs;
      } else if (scl === 1 && sda !== this.sda) {
        this.takeCondition();
        this.movedNs = timeNs;
      }
    }
    this.scl = scl;
    this.sda = sda;
    this.changeNs = timeNs;
  }

  finish(): void {
    this.takeCondition();
    this.close("cut");
  }

  private cut(): void {
    this.finish();
    this.bit = undefined;
    this.sink.lose(false);
  }

  private fall(timeNs: number): void {
    if (this.movedNs !== undefined && !this.takeSkewedBit(this.movedNs, timeNs))
      this.takeCondition();
    if (this.bit !== undefined) {
      const highNs = timeNs - this.riseNs;
      this.clocks++;
      if (Math.min(highNs, this.riseNs - this.fallNs) < ONE_SAMPLE * this.sampleNs)
        this.narrowClocks++;
      this.lastHighNs = highNs;
      this.shift(this.bit, timeNs);
    }
    this.bit = undefined;
    this.fallNs = timeNs;
  }

  /** Returns whether SDA's move was only data that came a little early or late. */
  private takeSkewedBit(movedNs: number, fallNs: number): boolean {
    const { transfer, startNs, sampleNs, lastHighNs } = this;
    if (startNs === undefined) return false;
    const beforeNs = movedNs - (this.bit === undefined ? startNs : this.riseNs);
    const afterNs = fallNs - movedNs;
    const mayEnd = this.bits === 0 && transfer && (!transfer.isRead || transfer.endsInNack);
    const isSkew = (shortNs: number, longNs: number): boolean =>
      shortNs <= Math.min(SKEW.share * Math.min(longNs, lastHighNs), SKEW.maxNs) ||
      (!mayEnd && shortNs <= sampleNs && shortNs < longNs);
    const isLate =
      this.bit === 0 &&
      isSkew(beforeNs, afterNs) &&
      beforeNs + afterNs <= USUAL_HIGH_RATIO * lastHighNs;
    if (!isLate && !isSkew(afterNs, beforeNs)) return false;
    if (isLate) this.bit = 1;
    this.movedNs = undefined;
    return true;
  }

  private takeCondition(): void {
    const { movedNs } = this;
    if (movedNs === undefined) return;
    const isStart = this.sda === 0;
    this.close(isStart ? "restart" : "stop");
    this.startNs = isStart ? movedNs : undefined;
    this.hasSeenCondition = true;
    this.movedNs = this.bit = undefined;
  }

  private shift(bit: number, timeNs: number): void {
    if (this.bits++ === 0) this.firstBitNs = timeNs;
    if (this.startNs === undefined) {
      // With no start to count from, all that is kept is whether SDA was ever low.
      this.shifted |= 1 - bit;
    } else if (this.bits < BYTE_CLOCKS) {
      this.shifted = (this.shifted << 1) | bit;
    } else {
      this.takeByte(this.startNs, bit === 1, timeNs);
    }
  }

  private takeByte(startNs: number, isNack: boolean, timeNs: number): void {
    const { transfer, shifted: byte } = this;
    this.bits = this.shifted = 0;
    if (!transfer) {
      this.transfer = {
        startNs,
        endNs: timeNs,
        address: byte >> 1,
        isRead: (byte & 1) === 1,
        isAcknowledged: !isNack,
        bytes: [],
        byteTimesNs: [],
        count: 0,
        endsInNack: isNack,
        end: "cut",
        flaw: undefined,
        periodNs: (timeNs - this.firstBitNs) / (BYTE_CLOCKS - 1),
      };
      return;
    }
    if (transfer.isRead && transfer.endsInNack) {
      // Nobody drives SDA any more, so a source that clocks on gets only ones.
      if (byte !== 0xff) transfer.flaw = "garbled";
      return;
    }
    if (transfer.count++ < KEPT_BYTES) {
      transfer.bytes.push(byte);
      transfer.byteTimesNs.push(timeNs);
    }
    transfer.endsInNack = isNack;
    transfer.endNs = timeNs;
  }

  private close(end: Transfer["end"]): void {
    const { transfer, startNs } = this;
    // A byte is whole without its acknowledge, in whose clock some sources make their stop.
    if (transfer?.isRead && startNs !== undefined && this.bits === BYTE_CLOCKS - 1)
      this.takeByte(startNs, false, this.fallNs);
    const { bits } = this;
    if (transfer) {
      transfer.end = end;
      if (bits > 0 && end !== "cut") transfer.flaw ??= "aborted";
      this.sink.transfer(transfer);
    } else if (startNs === undefined ? this.shifted !== 0 : bits > 0) {
      if (startNs === undefined && !this.hasSeenCondition) this.beganInside = true;
      else if (end !== "cut") this.fragments++;
      this.sink.lose(end === "restart");
    }
    this.transfer = this.startNs = undefined;
    this.bits = this.shifted = 0;
  }
}
