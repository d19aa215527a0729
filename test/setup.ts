/** The files share a process, so each must leave it as it found it. */
import { setImmediate } from "node:timers/promises";
import { afterAll, afterEach, expect, vi } from "vitest";

/** Enough for a closed jig's last request to time out. */
const MOST_TURNS = 2000;

/** A simulation that is being driven always has its next turn queued. */
const isSimulating = () => process.getActiveResourcesInfo().includes("Immediate");

// Vitest's own options would do this before the next test, which is after the next file has looked for its tools.
afterEach(() => void vi.restoreAllMocks().unstubAllEnvs().unstubAllGlobals());

// A simulation that is left running would slow every file that follows.
afterAll(async () => {
  let turns = 0;
  do await setImmediate();
  while (isSimulating() && ++turns < MOST_TURNS);
  expect(isSimulating(), "this file has left a simulation running").toBe(false);
});
