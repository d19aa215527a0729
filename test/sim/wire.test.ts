import { expect, test } from "vitest";
import { VirtualClock } from "../../sim/time/clock.js";
import { OpenDrainWire } from "../../sim/parts/wire.js";

test.each(["abc", "acb", "bac", "bca", "cab", "cba"])(
  "an open-drain wire rises only when all have let go, in the order %s",
  (order) => {
    const wire = new OpenDrainWire(new VirtualClock(), 0);
    const parts = { a: {}, b: {}, c: {} };
    for (const name of "abca") wire.pull(parts[name], true);
    const levels = [...order].map((name) => {
      wire.pull(parts[name], false);
      wire.pull(parts[name], false);
      return wire.value;
    });
    expect(levels).toEqual([false, false, true]);
  },
);
