import { expect, test } from "vitest";
import { VirtualClock } from "../../sim/time/clock.js";
import { I2cController, i2cTiming } from "../../sim/parts/i2c-controller.js";
import { fitI2cTargets } from "../../sim/parts/i2c-target.js";
import { Ina226 } from "../../sim/parts/ina226.js";
import { I2cBus, Wire } from "../../sim/parts/wire.js";

const MS = 1_000_000;

function rig() {
  const clock = new VirtualClock();
  const [bus, amps] = [new I2cBus(clock), new Wire(0)];
  fitI2cTargets(bus, [new Ina226(clock, 0x40, 0.02, () => 11.98, amps)]);
  const controller = new I2cController(bus, i2cTiming(400));
  const transfer = (...messages) => {
    let result;
    clock.spawn(controller.transfer(messages), (read) => (result = { read }));
    clock.runUntil(() => result !== undefined);
    return result.read;
  };
  const word = (bytes) => (bytes[0] << 8) | bytes[1];
  return {
    clock,
    amps,
    transfer,
    read: (register) =>
      word(transfer({ address: 0x40, write: [register] }, { address: 0x40, readCount: 2 })),
    write: (register, value) =>
      transfer({ address: 0x40, write: [register, value >> 8, value & 0xff] }),
  };
}

test("it has the datasheet's values at reset, again after RST, and answers only its own address", () => {
  const { read, write, transfer } = rig();
  expect([0, 5, 0xfe, 0xff].map(read)).toEqual([0x4127, 0, 0x5449, 0x2260]);
  write(5, 2560);
  write(0xfe, 1);
  expect([5, 0xfe].map(read)).toEqual([2560, 0x5449]);
  write(0, 0x8000);
  expect([0, 5].map(read)).toEqual([0x4127, 0]);
  expect(transfer({ address: 0x41, readCount: 2 })).toBeUndefined();
});

test("it gives the datasheet's worked example: 20 mV, 11.98 V and a calibration of 2560", () => {
  const { clock, amps, read, write } = rig();
  amps.set(1);
  write(5, 2560);
  clock.advance(5 * MS);
  expect([1, 2, 4, 3].map(read)).toEqual([8000, 9584, 10_000, 4792]);
});

test("its results change only when a whole average is in, and the shunt is signed and saturates", () => {
  const { clock, amps, read, write } = rig();
  write(0, 0x423f);
  amps.set(-0.1);
  clock.advance(33 * MS);
  expect([read(1), read(6)]).toEqual([0, 0]);
  clock.advance(MS);
  expect([(read(1) << 16) >> 16, read(6), read(6)]).toEqual([expect.closeTo(-800, -1), 8, 0]);
  amps.set(9);
  clock.advance(70 * MS);
  expect(read(1)).toBe(0x7fff);
});

test("it is blind to current while it converts the bus", () => {
  const { clock, amps, read, write } = rig();
  write(0, 0x41fb);
  clock.advance(9 * MS);
  amps.set(1);
  clock.advance(20 * MS);
  expect([read(1), read(2)]).toEqual([0, 9584]);
});
