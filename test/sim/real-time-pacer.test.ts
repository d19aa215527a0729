import { expect, test } from "vitest";
import { RealTimePacer } from "../../sim/time/real-time-pacer.js";

function paced() {
  const wall = { ms: 5000, nowMs: () => wall.ms, sleep: async (ms) => void (wall.ms += ms) };
  return { wall, pace: new RealTimePacer(wall) };
}

test("virtual time that is ahead waits for the wall, counted from the first call", async () => {
  const { wall, pace } = paced();
  for (const virtualMs of [700, 710, 710.5, 790]) await pace.awaitWall(virtualMs);
  expect(wall.ms).toBe(5090);
});

test("a jump of virtual time is not waited out", async () => {
  const { wall, pace } = paced();
  for (const virtualMs of [0, 60_000, 60_010]) await pace.awaitWall(virtualMs);
  expect(wall.ms).toBe(5110);
});

test("a short delay is made up, and a long one is not", async () => {
  const { wall, pace } = paced();
  await pace.awaitWall(0);
  wall.ms += 60;
  for (const virtualMs of [10, 100]) await pace.awaitWall(virtualMs);
  expect(wall.ms).toBe(5100);
  wall.ms += 60_000;
  for (const virtualMs of [100, 200, 250]) await pace.awaitWall(virtualMs);
  expect(wall.ms).toBe(65_100 + 50);
});
