/**
 * A jig's Jacdac bus, as far as its users need it. It is a `JDBus` of jacdac-ts, whose own typings a
 * user's compiler cannot find (see jacdac-ts.d.ts). Its clock is the jig's, which is virtual in the simulator.
 */
export interface JigBus {
  /** In milliseconds. */
  readonly timestamp: number;
  delay(ms: number): Promise<unknown>;
  readonly scheduler: {
    setInterval(action: () => void, everyMs: number): unknown;
    clearInterval(interval: unknown): void;
  };
}
