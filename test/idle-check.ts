/** The files share a process, so a simulation that one of them left running would slow all that follow. */
import { setImmediate } from "node:timers/promises";
import { afterAll, expect } from "vitest";

/** Enough for a closed jig's last request to time out. */
const MOST_TURNS = 2000;

/** A simulation that is being driven always has its next turn queued. */
const isSimulating = () => process.getActiveResourcesInfo().includes("Immediate");

afterAll(async () => {
  let turns = 0;
  do await setImmediate();
  while (isSimulating() && ++turns < MOST_TURNS);
  expect(isSimulating(), "this file has left a simulation running").toBe(false);
});
