import type { VirtualClock } from "../time/clock.js";
import { DISABLE_DEBUGGING, RESUME } from "./debug-frames.js";

const SUSPENDS = /^dbg: suspend /;
/** A debugger may also end a suspended program, to start it again or to replace it. */
const RESUMES = /^(dbg: resume|\* stop program)$/;

/**
 * Where a debugger plugs into the VM. The jig's clock is paused for as long as the program is suspended.
 * The port is no part of the USB cable, so it needs no time to pass, and works when the cable does not.
 */
export class DebugPort {
  /** Called with every Jacdac frame that the VM sends. */
  onFrame: (frame: Uint8Array) => void = () => {};
  /** Called with each line of the runtime's log. */
  onLog: (line: string) => void = () => {};
  /** Called with each entry of the firmware's event log, as it is made. */
  onEvent: (entry: Buffer) => void = () => {};
  private isDetached = false;
  private resumeClock: (() => void) | undefined;

  /** `send` hands a frame to the VM. It must not be called from within a callback of this port's. */
  constructor(
    private readonly clock: VirtualClock,
    readonly send: (frame: Uint8Array) => void,
  ) {}

  get isSuspended(): boolean {
    return this.resumeClock !== undefined;
  }

  /** The program runs on, and until `attach` it is let go from any stop that it still comes to. */
  detach(): void {
    this.isDetached = true;
    queueMicrotask(() => {
      if (this.isDetached && this.isSuspended)
        for (const frame of [DISABLE_DEBUGGING, RESUME]) this.send(frame);
    });
  }

  attach(): void {
    this.isDetached = false;
  }

  /** The runtime tells of a suspension in its log, within the pass of its main loop that led to it. */
  log(line: string): void {
    if (SUSPENDS.test(line)) {
      this.resumeClock ??= this.clock.pause();
      if (this.isDetached) this.detach();
    } else if (RESUMES.test(line)) {
      this.resumeClock?.();
      this.resumeClock = undefined;
    }
    this.onLog(line);
  }
}
