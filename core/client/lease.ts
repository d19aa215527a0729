import { uptimeBetweenMs } from "./uptime.js";

/** Outlasts two lost reports in a row. */
export const LEASE_MS = 3000;
export const RENEW_MS = 500;

/** Says when a client must renew its lease, without which the jig powers down. */
export class Lease {
  /** While it is held: the jig's uptime when it was last renewed. */
  private renewedMs: number | undefined;
  /** When the jig's uptime was last read, on the host's clock. */
  private askedMs = 0;

  get isHeld(): boolean {
    return this.renewedMs !== undefined;
  }

  begin(uptimeMs: number): void {
    this.renewedMs = uptimeMs;
  }

  end(): void {
    this.renewedMs = undefined;
  }

  /** Whether it is time to read the jig's uptime again. */
  needsUptime(nowMs: number): boolean {
    return this.isHeld && nowMs - this.askedMs >= RENEW_MS;
  }

  /** Takes each reading of the uptime. True if the caller must renew now, which then counts as done. */
  renewsAt(uptimeMs: number, nowMs: number): boolean {
    this.askedMs = nowMs;
    if (this.renewedMs === undefined || uptimeBetweenMs(this.renewedMs, uptimeMs) < RENEW_MS)
      return false;
    this.renewedMs = uptimeMs;
    return true;
  }
}
