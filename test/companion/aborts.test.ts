import { describe, expect, test } from "vitest";
import { i2cTiming } from "../../sim/parts/i2c-controller.js";
import { image, MS, R50, Rig, W50 } from "./rig.js";

// Segment 1 starts with a byte that holds SDA for eight bits, then one that alternates.
const edid = image(512).with(256, 0x00).with(257, 0x55);
const bitsOf = (byte) => [7, 6, 5, 4, 3, 2, 1, 0].map((bit) => ((byte >> bit) & 1) === 1);
const written = (byte) => [...bitsOf(byte), true];
/** S W30 [01] Sr W50 [00] Sr R50 r3, as the source's starts and bits. */
const script = [
  ...["start", ...written(0x60), ...written(1)],
  ...["start", ...written(0xa0), ...written(0)],
  ...["start", ...written(0xa1)],
  ...[false, false, true].flatMap((nack) => [...bitsOf(0xff), nack]),
];
const cuts = script.map((_, at) => at + 1);

describe.each([10, 100, 400])("at %i kHz, cut off at each bit, it recovers", (khz) => {
  const timing = i2cTiming(khz);
  const rig = Rig.showing(edid, timing);
  const { source, wires } = rig;

  function* upTo(cut) {
    for (const item of script.slice(0, cut)) {
      yield* item === "start" ? source.start() : source.bit(item);
    }
  }

  /** No source can make a start or stop while the target sends a 0, so it clocks on until it can. */
  function* clockUntilFree() {
    wires.ddc.sda.pull(source, false);
    yield timing.dataValidNs;
    for (let pulses = 0; !wires.ddc.sda.value; pulses++) {
      expect(pulses).toBeLessThan(9);
      yield* source.bit(true);
      yield timing.dataValidNs;
    }
  }

  function expectRecovered(cut) {
    rig.expectFreeBus();
    expect(rig.transfer(W50(0x10), R50(3)), `cut ${cut}`).toEqual(edid.slice(0x10, 0x13));
  }

  test("from a stop", () => {
    for (const cut of cuts) {
      for (const part of [upTo(cut), clockUntilFree(), source.stop()]) rig.run(part);
      expectRecovered(cut);
    }
  });

  test("from a start", () => {
    for (const cut of cuts) {
      rig.run(upTo(cut));
      rig.run(clockUntilFree());
      // That is a repeated start, so a segment may stand.
      const read = rig.transfer(W50(0x20), R50(2));
      expect([edid.slice(0x20, 0x22), edid.slice(0x120, 0x122)]).toContainEqual(read);
      expectRecovered(cut);
    }
  });

  test("from a stop that its own data bit hides, within 35 ms", () => {
    let hidden = 0;
    for (const cut of cuts) {
      rig.run(upTo(cut));
      rig.run(source.stop());
      if (!wires.ddc.sda.value) hidden++;
      rig.clock.advance(35 * MS);
      expectRecovered(cut);
    }
    expect(hidden).toBeGreaterThan(12);
  });

  test("from a source that vanishes, within 35 ms", () => {
    for (const cut of cuts) {
      rig.run(upTo(cut));
      rig.clock.advance(timing.lowNs);
      source.release();
      rig.clock.advance(35 * MS);
      expectRecovered(cut);
    }
  });

  test("from a source that dies with SCL low, within 260 ms", () => {
    for (const cut of cuts) {
      rig.run(upTo(cut));
      wires.ddc.sda.pull(source, false);
      rig.clock.advance(260 * MS);
      expect(wires.ddc.sda.value).toBe(true);
      source.release();
      rig.clock.advance(timing.busFreeNs);
      expectRecovered(cut);
    }
  });
});

test("a bit-banging source that is preempted for 20 ms with SCL high loses nothing", () => {
  const rig = Rig.showing(edid, { ...i2cTiming(100), highNs: 20 * MS });
  expect(rig.transfer(W50(1), R50(2))).toEqual(edid.slice(1, 3));
});
