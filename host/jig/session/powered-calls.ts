/** The calls of a session that take time, and that `off` ends where they are. */
import type { JigClient } from "../../../core/client/jig-client.js";
import { InputError, JigError } from "../../../core/errors.js";
import { MAX_WAIT_MS } from "../../plan/schema.js";
import { Meter } from "../run/meter.js";
import { checkState, LONGEST_WAIT_MS } from "../run/run-context.js";
import type { Connection } from "./connection.js";
import type { Measurement, Notification, SessionRunOptions, StatusJson } from "./options.js";

export interface PoweredCall {
  connection: Connection;
  client: JigClient;
  signal: AbortSignal;
}

export async function waitFor(
  { connection, client, signal }: PoweredCall,
  ms: number,
): Promise<StatusJson> {
  if (!(ms >= 0 && ms <= MAX_WAIT_MS))
    throw new InputError(`ms is ${ms}, but must be from 0 to ${MAX_WAIT_MS}`);
  const { bus } = connection.jig;
  const endMs = bus.timestamp + ms;
  for (;;) {
    await client.wait(Math.min(endMs - bus.timestamp, LONGEST_WAIT_MS));
    signal.throwIfAborted();
    const status = await connection.finish(client);
    if (bus.timestamp >= endMs) return status;
  }
}

export async function measureRails({
  connection,
  client,
  signal,
}: PoweredCall): Promise<Measurement> {
  const { state, monitors, linesOn } = await connection.settle(client, signal);
  if (state === "off") throw new InputError("the panel is off, so there is nothing to measure");
  const rails = monitors.filter((rail) => linesOn.includes(rail));
  if (rails.length === 0) throw new JigError("the jig has no monitor on a rail that is on");
  const meter = new Meter(() => connection.jig.bus.timestamp);
  const draws = await meter.measure(client, rails, async () =>
    checkState((await connection.settle(client, signal)).state, state),
  );
  return Object.fromEntries(
    Object.entries(draws).map(([rail, draw]) => [rail, { ...draw, watts: draw.volts * draw.amps }]),
  );
}

/** A run's callbacks, with a notification added for each whole percent. */
export function withProgress(
  { onProgress, onCycleDone }: SessionRunOptions,
  notify: (notification: Notification) => void,
): Pick<SessionRunOptions, "onProgress" | "onCycleDone"> {
  let [percent, cyclesDone] = [-1, 0];
  return {
    onCycleDone(cycle) {
      cyclesDone = cycle;
      onCycleDone?.(cycle);
    },
    onProgress(share) {
      onProgress?.(share);
      if (Math.floor(100 * share) === percent) return;
      percent = Math.floor(100 * share);
      notify({ method: "progress", params: { share, cyclesDone } });
    },
  };
}
