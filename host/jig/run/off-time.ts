import type { JigClient } from "../../../core/client/jig-client.js";
import { uptimeBetweenMs } from "../../../core/client/uptime.js";
import { longestOffMs } from "../../../core/profile/rest.js";
import type { Profile } from "../../../core/profile/schema.js";
import { LONGEST_WAIT_MS } from "./run-context.js";

/** Evidence that begins on a used jig must hold the first cycle's off time, like any other's. */
export async function waitOutOffTime(
  client: JigClient,
  profile: Profile,
  signal: AbortSignal | undefined,
): Promise<void> {
  const { uptimeMs } = await client.status();
  // By the jig's clock, with a millisecond for its rounding.
  for (let leftMs = longestOffMs(profile) + 1, sinceMs = 0; sinceMs < leftMs;) {
    signal?.throwIfAborted();
    await client.wait(Math.min(leftMs - sinceMs, LONGEST_WAIT_MS));
    sinceMs = uptimeBetweenMs(uptimeMs, (await client.status()).uptimeMs);
  }
}
