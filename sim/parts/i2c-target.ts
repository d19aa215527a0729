import type { I2cBus } from "./wire.js";

/** A part on an I2C bus, byte by byte. */
export interface I2cDevice {
  readonly address: number;
  /** Whether it is powered and joined to the bus. */
  isPresent(): boolean;
  /** `index` counts the bytes of one message. */
  write(byte: number, index: number): void;
  read(index: number): number;
}

const ACK_SLOT = 8;

/** Puts parts on real wires. They acknowledge every byte written, and never stretch the clock. */
export function fitI2cTargets({ scl, sda }: I2cBus, devices: readonly I2cDevice[]): void {
  let listening = false;
  let device: I2cDevice | undefined;
  let reading = false;
  let slot = 0;
  let bits = 0;
  let index = 0;
  let sending = 0;

  sda.watch((high) => {
    if (!scl.value) return;
    listening = !high;
    device = undefined;
    slot = ACK_SLOT;
  });

  /** Returns whether to pull SDA low in the slot that now begins. */
  function nextSlot(): boolean {
    slot = slot === ACK_SLOT ? 0 : slot + 1;
    if (!device) {
      if (slot !== ACK_SLOT) return false;
      device = devices.find((part) => part.address === (bits & 0xff) >> 1 && part.isPresent());
      [reading, index] = [(bits & 1) === 1, 0];
      return (listening = device !== undefined);
    }
    if (!reading) {
      if (slot === ACK_SLOT) device.write(bits & 0xff, index++);
      return slot === ACK_SLOT;
    }
    if (slot === 0 && bits & 1) return (listening = false);
    if (slot === 0) sending = device.read(index++);
    return slot !== ACK_SLOT && ((sending << slot) & 0x80) === 0;
  }

  scl.watch((high) => {
    if (!listening) return;
    if (high) bits = (bits << 1) | Number(sda.value);
    else sda.pull(devices, nextSlot());
  });
}
