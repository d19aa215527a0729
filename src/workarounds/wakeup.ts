import * as ds from "@devicescript/core";
import { suspend } from "./time";

/** Lets one fiber sleep until a time is up or another has news for it. */
export class Wakeup {
  /** There is news. The sleeper clears this when it starts to look at what has changed. */
  hasNews = false;
  private sleeper: ds.Fiber | undefined = undefined;

  wake(): void {
    this.hasNews = true;
    if (this.sleeper?.suspended) this.sleeper.resume(true);
    this.sleeper = undefined;
  }

  async sleepUntil(dueMs: number): Promise<void> {
    this.sleeper = ds.Fiber.self();
    await suspend(dueMs - ds.millis());
    this.sleeper = undefined;
  }
}
