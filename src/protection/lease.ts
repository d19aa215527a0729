import * as ds from "@devicescript/core";

/** The time for which a host may be silent before its panel is powered down. */
export class Lease {
  durationMs = 0;
  /** Infinity without a lease. */
  endMs: number = Infinity;

  /** 0 ends it. */
  grant(durationMs: number): void {
    this.durationMs = durationMs;
    this.renew();
  }

  renew(): void {
    this.endMs = this.durationMs > 0 ? ds.millis() + this.durationMs : Infinity;
  }
}
