import { CallQueue } from "../../../core/client/call-queue.js";
import { InputError } from "../../../core/errors.js";

/** The caller's own `off`, `reset` or `close` has ended a call, or kept it from starting. */
export class CancelledError extends InputError {}

/** Puts a session's calls in order, and lets `off` overtake them. */
export class SessionQueue {
  private readonly calls = new CallQueue();
  /** One for each call that has not ended, and that switches the panel on or needs it on. */
  private readonly powered = new Set<AbortController>();
  private hasEnded = false;

  add<T>(call: () => Promise<T>, { isUrgent = false } = {}): Promise<T> {
    if (this.hasEnded) return Promise.reject(new InputError("the jig has been closed"));
    return this.calls.add(call, { isUrgent });
  }

  /** The call's signal is aborted by `cancelPoweredCalls`, and with the caller's own. */
  addPowered<T>(call: (signal: AbortSignal) => Promise<T>, callers?: AbortSignal): Promise<T> {
    const own = new AbortController();
    const abort = (): void => own.abort(new CancelledError("the call was called off"));
    if (callers?.aborted) abort();
    callers?.addEventListener("abort", abort);
    this.powered.add(own);
    return this.add(() => call(own.signal)).finally(() => {
      this.powered.delete(own);
      callers?.removeEventListener("abort", abort);
    });
  }

  addIfIdle(call: () => Promise<void>): void {
    if (!this.calls.isBusy && !this.hasEnded) void this.calls.add(call);
  }

  cancelPoweredCalls(cause = "the panel is to go off"): void {
    for (const call of this.powered)
      call.abort(new CancelledError(`the call was called off, because ${cause}`));
  }

  overtake<T>(call: () => Promise<T>): Promise<T> {
    this.cancelPoweredCalls();
    return this.add(call, { isUrgent: true });
  }

  /** Adds the last call. Those before it that need no power are still carried out. */
  end(call: () => Promise<void>): Promise<void> {
    this.cancelPoweredCalls();
    const ended = this.add(call);
    this.hasEnded = true;
    return ended;
  }
}
