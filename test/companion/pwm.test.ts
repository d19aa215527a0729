import { expect, test } from "vitest";
import { i2cTiming } from "../../sim/parts/i2c-controller.js";
import { Command, image, MS, R50, Rig, W50 } from "./rig.js";

const TICK_NS = 200;

function record(rig) {
  const edges = [];
  rig.wires.pwm.watch(() => edges.push(rig.clock.nanos));
  return edges;
}

/** "period/high" in ticks for each whole period. */
function periodsOf(edges) {
  const ticks = (from, to) => Math.round((edges[to] - edges[from]) / TICK_NS);
  const periods = [];
  for (let at = 0; at + 2 < edges.length; at += 2) {
    periods.push(`${ticks(at, at + 2)}/${ticks(at, at + 1)}`);
  }
  return periods;
}

test("every period is wholly old or wholly new, at any phase, with DDC at its busiest", () => {
  const rig = Rig.showing(image(128), i2cTiming(400));
  const edges = record(rig);
  const settings = ["100/90", "250/13", "1000/900", "333/7", "101/50"];
  const asked = Array.from({ length: 150 }, (_, at) => settings[(at * 3) % settings.length]);
  let changing = true;
  function* changes() {
    for (const [at, setting] of asked.entries()) {
      yield* rig.setPwm(...setting.split("/").map(Number));
      yield at * 137;
    }
    yield MS;
    changing = false;
  }
  function* reads() {
    while (changing) yield* rig.source.transfer([W50(0), R50(64)]);
  }
  rig.run(changes(), reads());
  expect(periodsOf(edges).filter((period, at, all) => period !== all[at - 1])).toEqual(asked);
});

test("it starts with a whole pulse before it replies, and stops after a whole one", () => {
  const rig = new Rig();
  const edges = record(rig);
  for (let phase = 0; phase < 10; phase++) {
    edges.length = 0;
    rig.run(rig.setPwm(50_000, 35_000));
    expect(edges).toHaveLength(1);
    rig.clock.advance((20 + phase) * MS);
    rig.run(rig.setPwm(0, 0));
    const stoppedNs = rig.clock.nanos;
    rig.clock.advance(50 * MS);
    expect(rig.wires.pwm.value).toBe(false);
    expect(new Set(periodsOf(edges))).toEqual(new Set(["50000/35000"]));
    expect(edges.at(-1) - edges.at(-2)).toBe(7 * MS);
    expect(Math.abs(edges.at(-1) - stoppedNs)).toBeLessThan(10 * MS);
  }
});

test("full duty is a steady high, which a stop ends within a period", () => {
  const rig = new Rig();
  const edges = record(rig);
  rig.run(rig.setPwm(5000, 5000));
  rig.clock.advance(20 * MS);
  expect(edges).toHaveLength(1);
  rig.run(rig.setPwm(0, 0));
  rig.clock.advance(MS);
  expect(edges).toHaveLength(2);
});

test("it refuses a setting that it cannot make", () => {
  const rig = new Rig();
  const edges = record(rig);
  rig.run(rig.setPwm(99, 50, 0));
  rig.run(rig.setPwm(1000, 1001, 0));
  rig.clock.advance(5 * MS);
  expect(edges).toEqual([]);
});

test("after a reset it starts no PWM until it has been claimed again", () => {
  const rig = new Rig();
  rig.run(rig.setPwm(5000, 5000));
  rig.board.reset();
  const edges = record(rig);
  rig.clock.advance(20 * MS);
  rig.run(rig.setPwm(5000, 2500, 0));
  rig.run(rig.setPwm(0, 0));
  rig.clock.advance(5 * MS);
  expect([rig.wires.pwm.value, edges]).toEqual([false, []]);
  rig.run(rig.ask(Command.claim, [], 5));
  rig.run(rig.setPwm(5000, 2500));
  expect(edges).not.toEqual([]);
});
