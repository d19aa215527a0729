/**
 * Waiting, at any uptime. Nothing else may call the runtime's `sleep`, or its `suspend` with a time.
 *
 * `millis()` has 64 bits, but a fiber's wake time has 32. A fiber that is due after those wrap, at 49.7
 * days, or that is due before and has not yet had its turn, would sleep for another 49.7 days. So near
 * the wrap, a fiber waits in a list, and the pacer, which needs no timer, resumes them all just after it.
 */
import * as ds from "@devicescript/core";

const WRAP_MS = 0x100000000;
/** No stall that the jig survives is longer. */
const NEAR_MS = 60000;

export const wrap = {
  /** The pacer calls `passWrap` once this is past. */
  atMs: (Math.floor(ds.millis() / WRAP_MS) + 1) * WRAP_MS,
  /** How many this program has been through. */
  count: 0,
};
let nearFromMs = wrap.atMs - NEAR_MS;
const waiting: ds.Fiber[] = [];

export function passWrap(): void {
  wrap.atMs += WRAP_MS;
  wrap.count++;
  nearFromMs += WRAP_MS;
  for (const fiber of waiting) if (fiber.suspended) fiber.resume(false);
}

/** Until the time is up, or another fiber resumes this one. It ends early at the wrap. */
export async function suspend(durationMs: number): Promise<void> {
  const dueMs = ds.millis() + durationMs;
  if (dueMs < nearFromMs) return await ds.suspend<undefined>(durationMs);
  const fiber = ds.Fiber.self();
  waiting.push(fiber);
  await ds.suspend(dueMs < wrap.atMs && ds.millis() < wrap.atMs ? durationMs : undefined);
  waiting.insert(waiting.indexOf(fiber), -1);
}

export async function sleep(durationMs: number): Promise<void> {
  const dueMs = ds.millis() + durationMs;
  if (dueMs < nearFromMs) return await ds.sleep(durationMs);
  await suspend(durationMs);
  while (ds.millis() < dueMs) await suspend(dueMs - ds.millis());
}

/**
 * A time that is certainly not before now.
 *
 * millis() is rounded down, and stands still from when a fiber resumes, so a sleep that counts from
 * it can end early. Yielding refreshes it.
 */
export async function latestNowMs(): Promise<number> {
  if (ds.millis() < nearFromMs) await ds.sleep(0);
  else await sleep(0);
  return ds.millis() + 1;
}

/**
 * For every Jacdac packet. The runtime puts its sender to sleep, in a way that nothing can resume. So
 * near the wrap a fiber of its own sends it, and is replaced if the wrap has caught it.
 */
export async function sendPacket(send: () => Promise<void>): Promise<void> {
  if (ds.millis() < nearFromMs) return await send();
  const caller = ds.Fiber.self();
  const { count } = wrap;
  let sent = false;
  const sendAndResume = async (): Promise<void> => {
    await send();
    sent = true;
    if (caller.suspended) caller.resume(true);
  };
  const sender = sendAndResume.start();
  while (!sent && wrap.count === count) await suspend(NEAR_MS);
  if (sent) return;
  sender.terminate();
  await send();
}
