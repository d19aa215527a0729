import { describe, expect, test } from "vitest";
import { i2cTiming } from "../../sim/parts/i2c-controller.js";
import { Command, image, MS, R50, Rig, W30, W50 } from "./rig.js";

const big = image(1024);

describe.each([10, 100, 400])("at %i kHz", (khz) => {
  const rig = Rig.showing(big, i2cTiming(khz));

  test("it is silent after boot and when disabled, and answers when enabled", () => {
    const fresh = new Rig(i2cTiming(khz));
    const answers = () => [fresh.transfer(W50(0), R50(1)), fresh.transfer(W30(0))];
    expect(answers()).toEqual([undefined, undefined]);
    fresh.run(fresh.ask(Command.enable, [1]));
    expect(answers()).toEqual([[0xff], []]);
    fresh.run(fresh.ask(Command.enable, [0]));
    expect(answers()).toEqual([undefined, undefined]);
  });

  test("the offset wraps within its segment", () => {
    expect(rig.transfer(W30(2), W50(0xfe), R50(4))).toEqual(
      [766, 767, 512, 513].map((n) => big[n]),
    );
  });

  test("the offset survives a stop and a long pause, and counts the NACKed byte", () => {
    rig.transfer(W50(10), R50(3));
    rig.clock.advance(1000 * MS);
    expect(rig.transfer(R50(2))).toEqual(big.slice(13, 15));
  });

  test("an address-only write changes neither offset nor segment", () => {
    rig.transfer(W50(20));
    rig.transfer(W50());
    expect(rig.transfer(W30(1), W30(), W50(), R50(1))).toEqual([big[256 + 20]]);
  });

  test("an address-only read does not move the offset", () => {
    const offset = big.findIndex((byte) => byte >= 0x80);
    rig.transfer(W50(offset));
    rig.run(
      (function* () {
        yield* rig.source.start();
        yield* rig.source.writeByte(0xa1);
        yield* rig.source.stop();
      })(),
    );
    expect(rig.transfer(R50(1))).toEqual([big[offset]]);
  });

  test("written data never alters the image", () => {
    rig.transfer(W50(4, 1, 2, 3, 4));
    expect(rig.transfer(W50(0), R50(16))).toEqual(big.slice(0, 16));
  });

  test("the segment survives repeated starts, and a stop clears it", () => {
    expect(rig.transfer(W30(3), W50(5), W50(6), R50(1))).toEqual([big[768 + 6]]);
    rig.transfer(W30(3));
    expect(rig.transfer(W50(6), R50(1))).toEqual([big[6]]);
  });

  test("a NACK clears the segment, the source's or its own", () => {
    expect(rig.transfer(W30(1), W50(0), R50(1), R50(1))).toEqual([big[256], big[1]]);
    function* strayAddress() {
      for (const bytes of [[0x60, 1], [0x6e]]) {
        yield* rig.source.start();
        for (const byte of bytes) yield* rig.source.writeByte(byte);
      }
      return yield* rig.source.transfer([W50(9), R50(1)]);
    }
    expect(rig.run(strayAddress())).toEqual([big[9]]);
  });

  test("past the image it reads FF", () => {
    expect(rig.transfer(W30(4), W50(0), R50(2))).toEqual([0xff, 0xff]);
    expect(rig.transfer(W30(0xff), W50(0xff), R50(2))).toEqual([0xff, 0xff]);
    const three = Rig.showing(image(384), i2cTiming(khz));
    expect(three.transfer(W30(1), W50(127), R50(2))).toEqual([big[383], 0xff]);
  });

  test("it answers all through a swap, and each transfer gets one whole image", () => {
    const images = [0, 1, 2, 3].map((seed) => image(64, seed));
    const swapping = Rig.showing(images[0], i2cTiming(khz));
    let swapped = false;
    const seen = new Set();
    function* swaps() {
      for (const next of images.slice(1)) yield* swapping.show(next);
      swapped = true;
    }
    function* reads() {
      for (let last = false; !last;) {
        last = swapped;
        const read = yield* swapping.source.transfer([W50(0), R50(32), R50(32)]);
        expect(images).toContainEqual(read);
        seen.add(read[0]);
      }
    }
    swapping.run(swaps(), reads());
    swapping.expectFreeBus();
    expect([...seen].at(0)).toBe(images[0][0]);
    expect([...seen].at(-1)).toBe(images[3][0]);
  });
});

test("a transfer keeps its image through two swaps", () => {
  const rig = Rig.showing(image(128, 0));
  rig.run(rig.source.start());
  rig.run(rig.show(image(128, 1)));
  rig.run(rig.show(image(128, 2)));
  expect(rig.transfer(W50(0), R50(128))).toEqual(image(128, 0));
  expect(rig.transfer(W50(0), R50(128))).toEqual(image(128, 2));
});

test("the log says what was read and when", () => {
  const rig = Rig.showing(big);
  const startUs = rig.clock.nanos / 1000;
  rig.transfer(W50(0), R50(1));
  rig.transfer(W50(7));
  rig.clock.advance(5 * MS);
  rig.transfer(W30(2), W50(128), R50(128));
  const { first, reads } = rig.log(0);
  expect(first).toBe(0);
  expect(reads).toMatchObject([
    { address: 0, count: 1 },
    { address: 640, count: 128 },
  ]);
  // Two bytes, a repeated start and an address, at 10 µs a bit.
  expect(Math.abs(reads[0].timeUs - startUs - 280)).toBeLessThan(10);
  expect(reads[1].timeUs - reads[0].timeUs).toBeGreaterThan(5000);
  expect(rig.log(2)).toEqual({ first: 2, reads: [] });
});

test("an overflowing log says where it now starts", () => {
  const rig = Rig.showing(big, i2cTiming(400));
  for (let count = 0; count < 600; count++) rig.transfer(R50(1));
  const { first, reads } = rig.log(0);
  expect(first).toBe(96);
  expect(reads.map((read) => read.address)).toEqual([96, 97, 98, 99]);
});
