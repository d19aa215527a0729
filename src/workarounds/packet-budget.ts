/**
 * The runtime lets a program send one Jacdac packet in 20 ms, with five in hand. Reports to the
 * host and writes to the on-board PWM share them, and only the PWM has a deadline. So this keeps the
 * same account as the runtime, and holds reports back while fewer than three are in hand.
 */
import * as ds from "@devicescript/core";
import { sleep } from "./time";

/** The runtime's 20 ms, and a little more, so that a difference between the two accounts dies away. */
const PACKET_MS = 21;
const BURST_MS = 100;
const RESERVE_MS = 40;
/** Each waiting report is a fiber on a small heap. */
const MAX_WAITING = 4;

export class PacketBudget {
  private spentUntilMs = 0;
  private nextTicket = 0;
  private serving = 0;

  spend(): void {
    this.spentUntilMs = Math.max(this.spentUntilMs, ds.millis() - BURST_MS) + PACKET_MS;
  }

  /** Waits for a report's turn. False if the report must be dropped. */
  async admitReport(): Promise<boolean> {
    if (this.nextTicket - this.serving >= MAX_WAITING) return false;
    await this.takeTurn();
    return true;
  }

  /** Waits, first come first served, until a packet that has no deadline may be sent. */
  async takeTurn(): Promise<void> {
    const ticket = this.nextTicket++;
    for (;;) {
      const waitMs = this.spentUntilMs + PACKET_MS + RESERVE_MS - ds.millis();
      if (waitMs <= 0 && ticket === this.serving) break;
      await sleep(Math.max(1, waitMs));
    }
    this.serving++;
    this.spend();
  }
}
