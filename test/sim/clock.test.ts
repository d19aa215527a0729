import { expect, test } from "vitest";
import { VirtualClock } from "../../sim/time/clock.js";

test("alarms fire by time, and those of one instant in the order they were set", () => {
  const clock = new VirtualClock();
  const fired = [];
  for (const [name, ns] of Object.entries({ c: 20, a: 10, d: 20, b: 10 })) {
    clock.after(ns, () => fired.push(`${name}${clock.nanos}`));
  }
  clock.advance(30);
  expect(fired).toEqual(["a10", "b10", "c20", "d20"]);
});

test("an alarm that is set again fires once, and a cancelled one never", () => {
  const clock = new VirtualClock();
  const fired = [];
  const [moved, cancelled] = [0, 1].map(() => clock.createAlarm(() => fired.push(clock.nanos)));
  moved.schedule(5);
  cancelled.schedule(6);
  moved.schedule(9);
  cancelled.cancel();
  clock.advance(30);
  expect(fired).toEqual([9]);
});

test("an alarm can be cancelled at any place in the queue, and set again as it fires", () => {
  for (const cancelled of [0, 1, 2]) {
    const clock = new VirtualClock();
    const fired = [];
    const alarms = [0, 1, 2].map((at) =>
      clock.createAlarm(() => {
        fired.push(at);
        if (clock.nanos < 10) alarms[at].schedule(10);
      }),
    );
    alarms.forEach((alarm, at) => alarm.schedule(at));
    alarms[cancelled].cancel();
    expect(alarms.map(({ isSet }) => isSet)).toEqual([0, 1, 2].map((at) => at !== cancelled));
    clock.advance(30);
    const others = [0, 1, 2].filter((at) => at !== cancelled);
    expect(fired).toEqual([...others, ...others]);
  }
});

test("a CPU cannot run past an alarm", () => {
  const clock = new VirtualClock();
  clock.after(10, () => {});
  expect([clock.tryAdvance(9), clock.tryAdvance(1), clock.nanos]).toEqual([true, false, 9]);
});

test("waiting for what cannot happen is an error, not a hang", () => {
  expect(() => new VirtualClock().runUntil(() => false)).toThrow("nothing more will ever happen");
});
