import { describe, expect, test } from "vitest";
import { i2cTiming } from "../../sim/parts/i2c-controller.js";
import { image, MS, R50, Rig, W30, W50 } from "./rig.js";

const big = image(1024);
const small = image(128);
const times = (count, action) => Array.from({ length: count }, (_, at) => action(at)).flat();

describe.each([10, 100, 400])("at %i kHz the companion serves", (khz) => {
  const rig = Rig.showing(big, i2cTiming(khz));
  const smallRig = Rig.showing(small, i2cTiming(khz));
  const padded = [...small, ...Array(128).fill(0xff)];

  test("the probes of Linux and radeon", () => {
    expect(rig.transfer(W50(0), R50(1))).toEqual(big.slice(0, 1));
    expect(rig.transfer(W50(0), R50(8))).toEqual(big.slice(0, 8));
  });

  test("all eight blocks to Linux, which never sends segment 0", () => {
    const read = times(8, (block) =>
      rig.transfer(...(block < 2 ? [] : [W30(block >> 1)]), W50((block & 1) * 128), R50(128)),
    );
    expect(read).toEqual(big);
  });

  test("radeon r100, which closes its offset write with a stop and reads byte by byte", () => {
    rig.transfer(W50(0x36));
    expect(times(18, () => rig.transfer(R50(1)))).toEqual(big.slice(0x36, 0x48));
  });

  test("libgfxinit, which never retries, in the first transfer after boot", () => {
    expect(Rig.showing(small, i2cTiming(khz)).transfer(W50(0), R50(128))).toEqual(small);
  });

  test("ddcutil: 128 or 256 bytes, with or without an offset write", () => {
    rig.transfer(W50(0));
    expect(rig.transfer(R50(128))).toEqual(big.slice(0, 128));
    rig.transfer(W50(0));
    expect(rig.transfer(R50(256))).toEqual(big.slice(0, 256));
    expect(rig.transfer(R50(256))).toEqual(big.slice(0, 256));
  });

  test("edid-decode, which reads 256 bytes of a 128-byte EDID", () => {
    expect(smallRig.transfer(W50(0), R50(256))).toEqual(padded);
  });

  test("read-edid, which needs byte 128 to be FF", () => {
    expect(times(256, (at) => smallRig.transfer(W50(at), R50(1)))).toEqual(padded);
  });

  test.each([1, 2, 32])("i2cdump, %i bytes at a time", (size) => {
    const read = times(256 / size, (at) => rig.transfer(W50(at * size), R50(size)));
    expect(read).toEqual(big.slice(0, 256));
  });

  test("i2cdump in consecutive mode", () => {
    rig.transfer(W50(0));
    expect(times(256, () => rig.transfer(R50(1)))).toEqual(big.slice(0, 256));
  });

  test("i2cdetect -r, answering 0x50 alone and leaving the bus free", () => {
    const addresses = [...times(8, (at) => 0x30 + at), ...times(16, (at) => 0x50 + at)];
    expect(addresses.filter((address) => rig.transfer({ address, readCount: 1 }))).toEqual([0x50]);
    expect(rig.transfer(W50(0), R50(8))).toEqual(big.slice(0, 8));
  });

  test.each([
    ["pauses", false],
    ["repeated starts", true],
  ])("an AUX bridge that holds the bus, with %s between chunks", (_, restart) => {
    const { source } = rig;
    function* bridge() {
      const read = [];
      for (const write of [[], [0x80]]) {
        yield* source.start();
        for (const byte of [0xa0, ...write]) expect(yield* source.writeByte(byte)).toBe(true);
        yield 2 * MS;
      }
      for (let chunk = 0; chunk < 8; chunk++) {
        if (restart || chunk === 0) {
          yield* source.start();
          expect(yield* source.writeByte(0xa1)).toBe(true);
        }
        const endsRead = restart || chunk === 7;
        for (let at = 0; at < 16; at++) read.push(yield* source.readByte(at < 15 || !endsRead));
        yield 40 * MS;
      }
      expect(yield* source.transfer([W50()])).toEqual([]);
      return read;
    }
    expect(rig.run(bridge())).toEqual(big.slice(128, 256));
    rig.expectFreeBus();
  });

  test("nouveau, which pulses SCL before a start", () => {
    function* pulse() {
      for (const low of [true, false]) {
        rig.wires.ddc.scl.pull(rig.source, low);
        yield i2cTiming(khz).lowNs;
      }
    }
    for (let count = 0; count < 9; count++) {
      rig.run(pulse());
      expect(rig.transfer(W50(count), R50(2))).toEqual(big.slice(count, count + 2));
    }
  });
});
