/** What the player of a plan's cycles and its sweeper share. */
import type { JigClient } from "../../../core/client/jig-client.js";
import type { JigState } from "../../../core/client/jig-status.js";
import { JigError } from "../../../core/errors.js";
import type { Profile } from "../../../core/profile/schema.js";
import type { Meter } from "./meter.js";
import type { SourceTracker } from "./source-tracker.js";

/** A longer wait is cut into these, so that a fault, a button or an interruption is noticed. */
export const LONGEST_WAIT_MS = 250;

export interface RunContext {
  profile: Profile;
  allowUnchecked: boolean | undefined;
  /** Ends the cycle where it is, with the signal's reason. */
  signal: AbortSignal | undefined;
  meter: Meter;
  source: SourceTracker;
  nowMs: () => number;
  /** Empties the jig's logs into the evidence. */
  collect: (client: JigClient) => Promise<void>;
  /** Told of the expected time of each thing that has been done. */
  advance: (ms: number) => void;
}

/** The buttons stay live during a run, so that the panel can always be switched off by hand. */
export function checkState(state: JigState, planned: JigState): void {
  if (state !== planned)
    throw new JigError(
      `the panel is ${state}, not ${planned}; was the jig's Power button pressed?`,
    );
}
