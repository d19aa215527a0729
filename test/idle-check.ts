/** The files share a process, so a simulation that one of them left running would slow all that follow. */
import { setImmediate } from "node:timers/promises";
import { afterAll, expect } from "vitest";

afterAll(async () => {
  // A simulation that is being driven always has its next turn queued.
  for (let turn = 0; turn < 10; turn++) await setImmediate();
  const queued = process.getActiveResourcesInfo().filter((kind) => kind === "Immediate");
  expect(queued, "this file has left a simulation running").toEqual([]);
});
