import { expect, test } from "vitest";
import { Chip } from "../../sim/chip/chip.js";
import { VirtualClock } from "../../sim/time/clock.js";

const MS = 1_000_000;
const [CTRLR0, SSIENR, DR0, SS_CTRL] = [0x1800_0000, 0x1800_0008, 0x1800_0060, 0x4001_800c];
const [PROGRAM, READ, STATUS, ENABLE, ERASE] = [0x02, 0x03, 0x05, 0x06, 0x20];

function fit(flash = new Uint8Array()) {
  const clock = new VirtualClock();
  const { mcu, flashChip } = new Chip(clock, flash);
  mcu.writeUint32(CTRLR0, 7 << 16);
  mcu.writeUint32(SSIENR, 1);
  /** Returns the last byte received. */
  const send = (...bytes) => {
    mcu.writeUint32(SS_CTRL, 2 << 8);
    const received = bytes.map((byte) => (mcu.writeUint32(DR0, byte), mcu.readUint32(DR0)));
    mcu.writeUint32(SS_CTRL, 3 << 8);
    return received.at(-1);
  };
  return { clock, mcu, flashChip, send };
}

test("each write needs a write enable of its own", () => {
  const { clock, mcu, send } = fit();
  send(PROGRAM, 0, 0, 0, 1);
  send(ENABLE);
  send(PROGRAM, 0, 0, 1, 2);
  clock.advance(MS);
  send(PROGRAM, 0, 0, 2, 3);
  expect([...mcu.flash.subarray(0, 3)]).toEqual([0xff, 2, 0xff]);
});

test("a program only clears bits, and wraps within its page", () => {
  const { mcu, send } = fit(Uint8Array.of(0x0f));
  send(ENABLE);
  send(PROGRAM, 0, 0, 255, 1, 0x3c);
  expect([mcu.flash[255], mcu.flash[0], mcu.flash[256]]).toEqual([1, 0x0c, 0xff]);
});

test("while it is busy, it answers only for its status", () => {
  const { clock, send } = fit(Uint8Array.of(5));
  send(ENABLE);
  send(ERASE, 0, 0x10, 0);
  send(ENABLE);
  expect([send(STATUS, 0), send(READ, 0, 0, 0, 0)]).toEqual([3, 0xff]);
  clock.advance(45 * MS);
  expect([send(STATUS, 0), send(READ, 0, 0, 0, 0)]).toEqual([0, 5]);
});

test("a cut a third into an erase has set about a third of the sector's bits", () => {
  const { clock, flashChip, send } = fit(new Uint8Array(8192));
  send(ENABLE);
  send(ERASE, 0, 0, 9);
  clock.advance(15 * MS);
  const flash = flashChip.afterCut();
  const ones = [...flash.subarray(0, 4096)].flatMap((byte) => byte.toString(2).match(/1/g) ?? []);
  expect(ones.length / (8 * 4096)).toBeCloseTo(1 / 3, 1);
  expect(new Set(flash.subarray(4096, 8192))).toEqual(new Set([0]));
});

test("the SSI takes no new frame format while it is enabled, and a wrong one is refused", () => {
  const { mcu, send } = fit();
  mcu.writeUint32(CTRLR0, 31 << 16);
  expect(send(STATUS, 0)).toBe(0);
  mcu.writeUint32(SSIENR, 0);
  mcu.writeUint32(CTRLR0, 31 << 16);
  mcu.writeUint32(SSIENR, 1);
  expect(() => send(STATUS, 0)).toThrow("not set up");
});
