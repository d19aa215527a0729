import type { Timed } from "../time/clock.js";
import type { I2cBus } from "./wire.js";

export interface I2cTiming {
  lowNs: number;
  highNs: number;
  /** From the fall of SCL to our change of SDA. Negative if SCL falls so slowly that SDA is first. */
  dataHoldNs: number;
  /** From the fall of SCL to our look at the target's bit: the latest that it may be valid. */
  dataValidNs: number;
  /** Start hold, and set-up of a stop. */
  conditionNs: number;
  repeatedStartSetupNs: number;
  busFreeNs: number;
  /** If set, it waits for as long as someone holds the clock, and looks this often. */
  heldPollNs?: number;
}

export interface I2cMessage {
  address: number;
  write?: ArrayLike<number>;
  readCount?: number;
}

/** The hardest timing that the I2C specification allows at a frequency: no hold, short conditions. */
export function i2cTiming(khz: number): I2cTiming {
  const periodNs = Math.ceil(1e6 / khz);
  const fast = khz > 100;
  const lowNs = Math.max(fast ? 1300 : 4700, Math.ceil(periodNs / 2));
  return {
    lowNs,
    highNs: periodNs - lowNs,
    dataHoldNs: 0,
    dataValidNs: fast ? 900 : 3450,
    conditionNs: fast ? 600 : 4000,
    repeatedStartSetupNs: fast ? 600 : 4700,
    busFreeNs: fast ? 1300 : 4700,
  };
}

/** The controller's end of the link, as in boards/. Its runtime waits for ever on a held clock. */
export const LINK_TIMING: I2cTiming = { ...i2cTiming(100), heldPollNs: 1_000_000 };

/** A byte's eight bits, and the acknowledgement, which is low. */
const BYTE_SLOTS = 9;
const written = (byte: number): number => (byte << 1) | 1;
const released = (ack: boolean): number => (0xff << 1) | Number(!ack);
const isAcked = (levels: number): boolean => (levels & 1) === 0;

/** An I2C controller that bangs bits. */
export class I2cController {
  /** Bits at which the target stretched the clock, or changed SDA later than it may. */
  lateBits = 0;
  /** It is waiting for a clock that another holds low. */
  isHeld = false;
  private holdsClock = false;
  /** The clock's rise comes out of its high phase, down to the shortest that is allowed. */
  private readonly highNs: number;

  constructor(
    private readonly bus: I2cBus,
    private readonly timing: I2cTiming,
  ) {
    const { highNs, conditionNs } = timing;
    this.highNs = Math.max(highNs - bus.scl.delayNs, Math.min(highNs, conditionNs));
  }

  /** Sends messages joined by repeated starts. Returns the bytes read, or nothing after a NACK. */
  *transfer(messages: readonly I2cMessage[]): Timed<number[] | undefined> {
    const read: number[] = [];
    let acked = true;
    for (const { address, write = [], readCount = 0 } of messages) {
      yield* this.start();
      acked = isAcked(yield* this.pulses(written((address << 1) | (readCount > 0 ? 1 : 0))));
      for (let at = 0; acked && at < write.length; at++) {
        acked = isAcked(yield* this.pulses(written(write[at] ?? 0)));
      }
      if (!acked) break;
      for (let left = readCount; left > 0; left--)
        read.push((yield* this.pulses(released(left > 1))) >> 1);
    }
    yield* this.stop();
    return acked ? read : undefined;
  }

  *start(): Timed {
    if (this.holdsClock) {
      yield* this.pulses(1, 1, "leave high");
      yield this.timing.repeatedStartSetupNs;
    }
    if (!this.bus.scl.value) yield* this.awaitClock();
    this.bus.sda.pull(this, true);
    yield this.timing.conditionNs;
    this.pullClock(true);
  }

  *stop(): Timed {
    yield* this.pulses(0, 1, "leave high");
    yield this.timing.conditionNs;
    this.bus.sda.pull(this, false);
    yield this.bus.sda.delayNs + this.timing.busFreeNs;
  }

  *writeByte(byte: number): Timed<boolean> {
    return isAcked(yield* this.pulses(written(byte)));
  }

  *readByte(ack: boolean): Timed<number> {
    return (yield* this.pulses(released(ack))) >> 1;
  }

  /** One clock pulse, from SCL low to SCL low. Returns the level of SDA. */
  *bit(high: boolean): Timed<boolean> {
    return (yield* this.pulses(Number(high), 1)) === 1;
  }

  /** Lets go of both wires, as an unplugged source does. */
  release(): void {
    this.isHeld = false;
    this.bus.sda.pull(this, false);
    this.pullClock(false);
  }

  private pullClock(low: boolean, hasRisen?: true): void {
    this.holdsClock = low;
    this.bus.scl.pull(this, low, hasRisen);
  }

  private *awaitClock(): Timed {
    const { heldPollNs } = this.timing;
    while (heldPollNs !== undefined && (this.isHeld = !this.bus.scl.value)) yield heldPollNs;
  }

  /**
   * Sends bits, the highest first, and returns the levels that SDA had. It is one generator, because
   * every wait passes through each generator that it is nested in.
   */
  private *pulses(bits: number, count = BYTE_SLOTS, clockAtEnd?: "leave high"): Timed<number> {
    const { scl, sda } = this.bus;
    const { lowNs, dataHoldNs, dataValidNs } = this.timing;
    let levels = 0;
    for (let at = count - 1; at >= 0; at--) {
      /** SDA at the data-valid time, unless our own change of it came after that. */
      let whenValid: boolean | undefined;
      if (dataHoldNs > 0) yield dataHoldNs;
      sda.pull(this, ((bits >> at) & 1) === 0);
      if (dataHoldNs < dataValidNs) {
        yield dataValidNs - dataHoldNs;
        whenValid = sda.value;
      }
      yield lowNs - Math.max(dataHoldNs, dataValidNs) + scl.delayNs;
      this.pullClock(false, true);
      if (!scl.value) yield* this.awaitClock();
      if (at === 0 && clockAtEnd) break;
      const level = sda.value;
      const stretched = !scl.value;
      yield this.highNs;
      if (stretched || sda.value !== level || (whenValid ?? level) !== level) this.lateBits++;
      this.pullClock(true);
      levels = (levels << 1) | Number(level);
    }
    return levels;
  }
}
