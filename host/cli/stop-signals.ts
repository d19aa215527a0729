export const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"] as const;

/** Not just once: a second Ctrl-C must not cut the power-down short. */
export function onStop(stop: () => void): void {
  for (const signal of STOP_SIGNALS) process.on(signal, () => stop());
}
