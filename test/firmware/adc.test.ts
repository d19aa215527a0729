import { describe, expect, test } from "vitest";
import {
  PanelbenchEdge as Edge,
  PanelbenchFault as Fault,
  PanelbenchLogKind as LogKind,
} from "../../core/generated/service.js";
import { MS, onBench, within } from "./bench.js";

async function cycle({ client, light }) {
  expect((await light()).state).toBe("lit");
  await client.wait(600);
  await client.setPower(false);
  expect((await client.settle()).state).toBe("off");
}

describe("the zero", () => {
  test.each([0, 39, 60, 95])("an offset of %d counts is taken off", async (adcOffset) => {
    await onBench({ parts: { adcOffset, adcNoise: 6 }, monitors: false }, cycle);
  });

  test("one pin's leakage of 23 counts does no harm", async () => {
    const shape = (_, jig) => (jig.controllerAdc.leakage.VLED = 23);
    await onBench({ parts: { adcOffset: 60 }, shape }, cycle);
  });

  test("follows an offset that drifts", async () => {
    await onBench({ parts: { adcOffset: 0 } }, async (bench) => {
      for (let count = 0; count < 60; count++) {
        bench.jig.controllerAdc.offset = count;
        await cycle(bench);
      }
    });
  });

  // Each is less than the offset that the jig tolerates would make of it.
  test.each([
    ["vled", 0.8, 0, Fault.VledDidNotFall],
    ["vled", 0.8, 60, Fault.VledDidNotFall],
    ["vdd", 0.14, 0, Fault.VddDidNotFall],
    ["vled", 12, 60, Fault.VledDidNotFall],
  ])(
    "%s at %d V from boot is not taken for zero at an offset of %d",
    async (rail, volts, adcOffset, fault) => {
      const shape = (_, jig) => jig.wires[rail].set(volts);
      await onBench({ parts: { adcOffset }, shape, unsafe: true }, async ({ client, switched }) => {
        await client.wait(2000);
        await expect(client.setPower(true)).rejects.toThrow("was still up");
        expect([(await client.latchedFault()).fault, switched]).toEqual([fault, []]);
      });
    },
  );

  test("is found once two rails that were up at boot have fallen", async () => {
    const shape = (_, { wires, clock }) => {
      const setRails = (share) => (wires.vdd.set(3.3 * share), wires.vled.set(12 * share));
      setRails(1);
      clock.after(700 * MS, () => setRails(0));
    };
    await onBench({ parts: { adcOffset: 90 }, shape, unsafe: true }, cycle);
  });
});

test.each([
  [
    { adcNoise: 15, adcOffset: 60 },
    /ADC has too much noise \(wanted at most 10 counts, measured 1\d counts/,
  ],
  [{ adcNoise: 400 }, /ADC has too much noise/],
  [{ adcOffset: 130 }, /ADC has too much offset.*at most 100 counts, measured 13\d counts/],
])("an ADC with %j is the jig's fault, and powers nothing", async (parts, words) => {
  await onBench({ parts }, async ({ light, switched }) => {
    await expect(light()).rejects.toMatchObject({
      name: "JigError",
      message: expect.stringMatching(words),
    });
    expect(switched).toEqual([]);
  });
});

test("a noisy ADC that has been repaired passes the next check", async () => {
  await onBench({ parts: { adcNoise: 40, adcOffset: 90 } }, async (bench) => {
    await expect(bench.light()).rejects.toThrow("too much noise");
    bench.jig.controllerAdc.noise = 2;
    await bench.client.rest();
    await bench.client.clearFault();
    await cycle(bench);
  });
});

describe("the gain", () => {
  const shapeFor = (gain) => (_, jig) =>
    Object.assign(jig.controllerAdc.gains, { VDD: gain, VLED: gain });

  test.each([
    [true, 0.95, 12],
    [true, 1.05, 12],
    [false, 1.05, 12.6],
  ])("with monitors: %s, a gain of %d reads 12 V as %d V", async (monitors, gain, volts) => {
    await onBench({ monitors, shape: shapeFor(gain) }, async (bench) => {
      await cycle(bench);
      await cycle(bench);
      const { entries } = await bench.client.readEvents();
      const ups = entries.filter(
        ({ kind, subject }) => kind === LogKind.Observed && subject === Edge.VledOn,
      );
      expect(ups.map(({ value }) => value / 1000)).toEqual([
        within(volts, 0.06),
        within(volts, 0.06),
      ]);
    });
  });

  test("an ADC that reads 5 % low still cuts a rail 8 % above its rating", async () => {
    await onBench({ shape: shapeFor(0.95), unsafe: true }, async ({ client, jig, light }) => {
      await light();
      await client.wait(500);
      jig.model.VDD.supplyVolts = 3.6 * 1.08 + 0.02;
      jig.wires.modelChanged.announce();
      await client.wait(100);
      expect((await client.rest()).fault).toBe(Fault.VddTooHigh);
    });
  });
});
