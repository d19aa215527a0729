import type { VirtualJig } from "../../sim/virtual-jig.js";
import { faultOf } from "../../core/client/faults.js";
import { JigClient } from "../../core/client/jig-client.js";
import { JigError } from "../../core/errors.js";
import type { SerialJig } from "./transport/serial-jig.js";

export type Jig = VirtualJig | SerialJig;

/** The runtime starts a crashed program again after 5 s, and it can then say what happened. */
const REGAIN_MS = 6000;

/** Connects to a jig of any kind, and lets its time pass until `task` has ended. */
export function withClient<T>(jig: Jig, task: (client: JigClient) => Promise<T>): Promise<T> {
  return drive(jig, connect(jig).then(task));
}

/** Lets the jig's time pass until `task` has ended. An error of the jig's says if the firmware has crashed. */
export async function drive<T>(jig: Jig, task: Promise<T>): Promise<T> {
  try {
    return await jig.drive(task);
  } catch (error) {
    const crash = /^[!*] (Unhandled exception|Exception:).*(\r?\n[!*].*)*/m.exec(jig.runtimeLog);
    const fault = faultOf(error);
    // The log may still hold a crash from long before a fault of another kind.
    const mayBeCause =
      error instanceof JigError && (!fault || fault.fault.startsWith("Controller"));
    const quote = crash && `; its log says:\n${crash[0].trimEnd()}`;
    if (mayBeCause && quote && !error.message.endsWith(quote)) error.message += quote;
    throw error;
  }
}

export async function connect(jig: Jig): Promise<JigClient> {
  if (jig.kind === "port") return JigClient.connect(jig.bus, jig.lost, jig.declaredCircuit);
  await jig.awaitController();
  return JigClient.connect(jig.bus, undefined, jig.declaredCircuit);
}

export function isUnplugged(jig: Jig): boolean {
  return jig.kind === "port" && jig.lost.aborted;
}

/** Repeats `attempt` for as long as a jig may need to restart. Gives nothing if none succeeds. */
export async function retryUntilAnswered<T>(
  jig: Jig,
  attempt: () => Promise<T>,
): Promise<T | undefined> {
  const endMs = jig.bus.timestamp + REGAIN_MS;
  while (jig.bus.timestamp < endMs && !isUnplugged(jig)) {
    const result = await attempt().catch(() => undefined);
    if (result !== undefined) return result;
  }
  return undefined;
}
