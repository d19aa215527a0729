/** Negative if `toMs` is the earlier. As 32-bit numbers, because the jig's uptime wraps after 49 days. */
export function uptimeBetweenMs(fromMs: number, toMs: number): number {
  return (toMs - fromMs) | 0;
}
