/** What the supervisor's fiber does while the panel is off: the flash, the ADC's zero, and the companion's guard. */
import * as ds from "@devicescript/core";
import { GuardState } from "../protection/guard";
import { Parts } from "../parts";
import { LineDriver } from "./line-driver";

export const IDLE_MS = 1000;
export const RETRY_MS = 100;

export class IdleTasks {
  private guardPolledMs: number = -Infinity;
  private surveyMs = 0;

  constructor(
    private readonly parts: Parts,
    private readonly lineDriver: LineDriver,
  ) {}

  /** The companion may have acted, or found more, which must be known before a fault can be cleared. */
  noteFault(): void {
    this.guardPolledMs = -Infinity;
  }

  hasUnsaved(): boolean {
    return this.parts.choice.saveMs < Infinity || this.parts.history.unsaved;
  }

  /** Returns when there is more to do. `hurry` is for a power-up that is waiting. */
  async run(hurry: boolean): Promise<number> {
    const { choice, history } = this.parts;
    const nextMs = Math.min(await this.pollGuard(hurry), this.zeroAdc());
    if (!this.hasUnsaved() || !this.lineDriver.inputs.railsAreDown()) return nextMs;
    // In this fiber, so that no line can rise while the flash is being written.
    if (history.unsaved && history.restored) await history.save();
    if (ds.millis() >= choice.saveMs || (hurry && choice.saveMs < Infinity)) await choice.save();
    return Math.min(nextMs, history.unsaved ? ds.millis() + RETRY_MS : choice.saveMs);
  }

  /** Both rails may have been up at boot. Until the zero is known, they may never read as down. */
  private zeroAdc(): number {
    const { adc } = this.parts;
    if (!adc.isZeroed && ds.millis() >= this.surveyMs) {
      adc.survey();
      this.surveyMs = ds.millis() + RETRY_MS;
    }
    return adc.isZeroed ? Infinity : this.surveyMs;
  }

  private async pollGuard(hurry: boolean): Promise<number> {
    const { guard } = this.parts;
    // The checks before a power-up have a heartbeat of their own.
    if (!guard || (hurry && guard.state === GuardState.Watching)) return Infinity;
    const everyMs = (): number => (guard.state === GuardState.Watching ? IDLE_MS : RETRY_MS);
    if (ds.millis() < this.guardPolledMs + everyMs()) return this.guardPolledMs + everyMs();
    if (await guard.pollAndClaim()) {
      this.lineDriver.sequencer.forgetTimes(ds.millis() + 1);
      this.lineDriver.inputs.expectRailsDown();
    }
    const { store, choice, history } = this.parts;
    if (guard.state === GuardState.Watching && store.wasInterrupted()) {
      choice.retry();
      history.retry();
    }
    this.guardPolledMs = ds.millis();
    return this.guardPolledMs + everyMs();
  }
}
