/** What to do about a latched fault depends on how long the jig lasts. The errors are worded for a real one. */
import { PanelbenchFault as Fault } from "../generated/service.js";

/**
 * A real jig outlasts the program, so the command line can clear its fault. A simulated one is gone
 * with the session that has opened it, and one that a command has opened is gone before the advice is read.
 */
export type JigLifetime = "real" | "session" | "command";

const STAYS_OFF = "the panel stays off until";
const BY_COMMAND = "off --clear-fault";
const NEXT_RUN = ", or the next run";

export const CLEAR_FIRST = `clear it first, with ${BY_COMMAND}`;

export function jigLifetimeOf(kind: string, endsWithCommand = false): JigLifetime {
  return kind === "port" ? "real" : endsWithCommand ? "command" : "session";
}

export function latchAdvice(fault: Fault): string {
  return `${STAYS_OFF} ${BY_COMMAND}${fault === Fault.HostLost ? NEXT_RUN : ""}`;
}

/** Rewords an error's advice so that it is true of this jig, and returns the same error. */
export function withAdviceFor<Thrown>(life: JigLifetime, error: Thrown): Thrown {
  if (life === "real" || !(error instanceof Error)) return error;
  const real = `; ${STAYS_OFF} ${BY_COMMAND}`;
  const message =
    life === "session"
      ? error.message
          .replace(real, `; ${STAYS_OFF} the fault is cleared`)
          .replace(CLEAR_FIRST, "clear it first")
      : error.message
          .replace(real + NEXT_RUN, "")
          .replace(real, "")
          .replace(`; ${CLEAR_FIRST}`, "");
  // The message of an abort's DOMException cannot be set.
  if (message !== error.message) error.message = message;
  return error;
}
