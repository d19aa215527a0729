import { describe, expect, test } from "vitest";
import { findProfile } from "../../core/profile/library.js";
import { Adc, RP2040_ADC_TYPE } from "../../sim/parts/adc.js";
import { VirtualClock } from "../../sim/time/clock.js";
import { imperfectionsOf } from "../../sim/parts/imperfections.js";
import { JigWires } from "../../sim/parts/jig-wires.js";
import { VirtualJig } from "../../sim/virtual-jig.js";
import { OpenDrainWire } from "../../sim/parts/wire.js";
import { onBench } from "../firmware/bench.js";

function adcWith(chosen) {
  const wires = new JigWires(new VirtualClock(), false);
  return [new Adc(RP2040_ADC_TYPE, wires, imperfectionsOf(chosen), "controller"), wires];
}

const meanOf = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

describe("an ADC", () => {
  test.each([
    [{}, 15, 2],
    [{ adcNoise: 6, adcOffset: 60 }, 60, 6],
  ])("given %j reads %d at 0 V, with a deviation of %d", (chosen, offset, noise) => {
    const [adc] = adcWith(chosen);
    const codes = Array.from({ length: 20_000 }, () => adc.convert("VDD"));
    const mean = meanOf(codes);
    expect(Math.abs(mean - offset)).toBeLessThan(0.6);
    expect(Math.sqrt(meanOf(codes.map((code) => (code - mean) ** 2))) / noise).toBeCloseTo(1, 1);
  });

  test("has the RP2040's four wide codes, and misses none", () => {
    const [adc, wires] = adcWith({ adcNoise: 0, adcOffset: 0 });
    const widths = new Array(4096).fill(0);
    for (let step = 0; step < 43_000; step++) {
      wires.vdd.set((step * 6.6) / 40_960);
      widths[adc.convert("VDD")]++;
    }
    const inner = [...widths.keys()].slice(1, -1);
    expect(inner.filter((code) => widths[code] > 15)).toEqual([511, 1535, 2559, 3583]);
    expect(inner.filter((code) => widths[code] < 8)).toEqual([]);
  });

  test("has a gain error that the seed draws", () => {
    const gains = [1, 2, 3, 4, 5, 6, 7, 8].map((seed) => adcWith({ seed })[0].gains.VLED);
    expect(new Set(gains).size).toBe(8);
    expect(Math.max(...gains.map((gain) => Math.abs(gain - 1)))).toSatisfy(
      (most) => most > 0.005 && most < 0.026,
    );
    expect(adcWith({ seed: 3 })[0].gains.VLED).toBe(gains[2]);
  });
});

test("a released wire is seen high once its RC curve reaches 70 %, unless it is pulled again first", () => {
  const clock = new VirtualClock();
  const wire = new OpenDrainWire(clock, 847);
  const edges = [];
  wire.watch((high) => edges.push([clock.nanos, high]));
  for (const [low, waitNs] of [
    [true, 100],
    [false, 1000],
    [true, 100],
    [false, 5000],
  ]) {
    wire.pull(clock, low);
    clock.advance(waitNs);
  }
  // With RC at 1000 ns, 30 % to 70 % takes 847 ns, and 0 to 70 % takes 1204.
  expect(edges).toEqual([
    [0, false],
    [1200 + 1204, true],
  ]);
});

test("the rails droop with their loads, and the monitors see the part that lies before the switch", async () => {
  const shape = (model) => Object.assign(model.panel, { vddAmps: 0.3, ledWatts: 3.6 });
  await onBench({ panel: "B140RW01-V1", shape }, async ({ client, jig, light }) => {
    jig.model.VDD.supplyOhms = 0.5;
    await light();
    await client.wait(300);
    expect([jig.wires.vdd.value, jig.wires.vled.value]).toEqual([3.147, 11.967]);
    expect(Math.abs((await client.readDraw()).VDD.volts - 3.15)).toBeLessThan(0.02);
  });
});

test("the monitors have an offset within their datasheet's, and some noise", async () => {
  await onBench({}, async ({ client, light }) => {
    await light();
    const volts = [];
    for (let count = 0; count < 30; count++) {
      await client.wait(200);
      volts.push((await client.readDraw()).VLED.volts);
    }
    expect(new Set(volts).size).toBeGreaterThan(3);
    expect(Math.abs(meanOf(volts) - 11.99)).toBeLessThan(0.0075 + 0.012 + 0.002);
  });
});

test("the two chips' crystals differ, and PWM on the wire shows it", async () => {
  const errorsPpm = [];
  for (const companion of [true, false]) {
    await onBench({ companion }, async ({ client, light, pwmEdgesNs }) => {
      await client.setBrightness(50);
      await light();
      await client.wait(1100);
      const spanNs = pwmEdgesNs.at(-1) - pwmEdgesNs.at(-2001);
      errorsPpm.push(Math.round((spanNs / 1e9 - 1) * 1e7) / 10);
    });
  }
  expect(errorsPpm[0]).not.toBe(errorsPpm[1]);
  for (const ppm of errorsPpm) expect(Math.abs(ppm)).toSatisfy((size) => size > 0 && size <= 60);
});

test.each([
  [{ adcNoise: -1 }, "adcNoise is -1, but must be a number from 0 to 1000"],
  [{ seed: 1.5 }, "seed is 1.5, but must be a whole number"],
  [{ uptimeDays: NaN }, "uptimeDays is NaN"],
  [{ board: "esp32c3" }, "no board esp32c3 can be simulated"],
])("the library refuses %j", async (parts, words) => {
  const profile = findProfile("B101EW05-V3");
  await expect(VirtualJig.create(profile, { companion: false, ...parts })).rejects.toThrow(words);
});
