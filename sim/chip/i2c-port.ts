import { I2CMode } from "rp2040js";
import type { RPI2C } from "rp2040js";
import type { Timed } from "../time/clock.js";
import { I2cController, LINK_TIMING } from "../parts/i2c-controller.js";
import type { I2cBus } from "../parts/wire.js";
import type { Chip } from "./chip.js";

const IC_RAW_INTR_STAT = 0x34;
const TX_EMPTY = 1 << 4;
/** A core that only asks whether a held bus has moved is let skip this long, or it would take minutes. */
const SPIN_CYCLES = 20_000;

/** Puts one of the chip's I2C controllers on real wires. rp2040js only says which bytes it wants sent. */
export function connectI2c(chip: Chip, port: RPI2C, bus: I2cBus): void {
  const wires = new I2cController(bus, LINK_TIMING);
  let resume = (): void => {};
  let onWire = false;
  const alarm = chip.createAlarm(() => resume());
  function perform<T>(process: Timed<T>, done: (result: T) => void): void {
    onWire = true;
    resume = () => {
      const step = process.next();
      if (!step.done) return alarm.schedule(step.value);
      onWire = false;
      done(step.value);
    };
    alarm.schedule(0);
  }

  port.onStart = () => perform(wires.start(), () => port.completeStart());
  port.onConnect = (address, mode) =>
    perform(wires.writeByte((address << 1) | Number(mode === I2CMode.Read)), (ack) =>
      port.completeConnect(ack),
    );
  port.onWriteByte = (byte) => perform(wires.writeByte(byte), (ack) => port.completeWrite(ack));
  port.onReadByte = (ack) => perform(wires.readByte(ack), (byte) => port.completeRead(byte));
  port.onStop = () => perform(wires.stop(), () => port.completeStop());
  chip.whenStopped(() => wires.release());

  // The runtime sets TX_EMPTY_CTRL, with which TX_EMPTY means that the last byte has left the wire,
  // or was flushed by a NACK. rp2040js sets it as a byte starts, and never after a NACK.
  const read = port.readUint32.bind(port);
  port.readUint32 = (offset) => {
    if (wires.isHeld) chip.stall(SPIN_CYCLES);
    const value = read(offset);
    return offset === IC_RAW_INTR_STAT ? (value & ~TX_EMPTY) | (onWire ? 0 : TX_EMPTY) : value;
  };
}
