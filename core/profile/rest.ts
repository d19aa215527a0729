/** How long a panel must be left alone. */
import { EDGES, PWM_STOP_PERIODS } from "./edges.js";
import { longestPwmPeriodMs } from "./rating.js";
import type { Profile } from "./schema.js";

/** Lets the rails reach 0 V, and PWM count as stopped, before a trace ends. */
export function restMsOf(profile: Profile): number {
  return 50 + PWM_STOP_PERIODS * longestPwmPeriodMs(profile);
}

/** The longest minimum from an edge on the way down to one on the way up. */
export function longestOffMs({ sequence }: Profile): number {
  const offTimes = sequence.gaps.filter(({ from, to }) => !EDGES[from].rising && EDGES[to].rising);
  return Math.max(...offTimes.map(({ minMs = 0 }) => minMs));
}
