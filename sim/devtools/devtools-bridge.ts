/**
 * Puts the simulator's VM on the Jacdac bus of `devs devtools`, for DeviceScript's own tools. That bus may
 * carry a real jig too, so the VM hears only what is addressed to it, and never learns of another device.
 */
import { randomBytes } from "node:crypto";
import { setTimeout } from "node:timers/promises";
import { Packet } from "jacdac-ts";
import { JigError } from "../../core/errors.js";
import type { DebugPort } from "../vm/debug-port.js";
import { DEVTOOLS_PORT, DevtoolsLink } from "./devtools-link.js";

/** Unlike that of any other VM on the bus. */
export const devtoolsDeviceId = randomBytes(8).toString("hex");

const PATIENCE_MS = 5000;
const POLL_MS = 10;
const ANNOUNCE_MS = 500;

export class DevtoolsBridge {
  private readonly ended = new AbortController();
  readonly closed = new Promise((resolve) => this.ended.signal.addEventListener("abort", resolve));
  /** The latest of each of the VM's two devices: the runtime's, and the firmware's. */
  private readonly announcements = new Map<string, Uint8Array>();
  private readonly link = new DevtoolsLink(
    (frame) => this.handleFrame(frame),
    // Without devtools, nothing could continue the program.
    (isUp) => (isUp ? this.port.attach() : this.port.detach()),
  );
  /** Devtools forget a device that is silent for 3 s, as one is that is paused or behind the wall's clock. */
  private readonly announcer = setInterval(() => {
    for (const frame of this.announcements.values()) this.link.send(frame);
  }, ANNOUNCE_MS);

  constructor(private readonly port: DebugPort) {
    port.onFrame = (frame) => {
      const packets = Packet.fromFrame(frame, 0);
      // One may stand anywhere in a frame, and to repeat an older one would look like a restart.
      for (const packet of packets.filter(({ isAnnounce }) => isAnnounce))
        this.announcements.set(packet.deviceIdentifier, packet.toBuffer());
      if (!packets[0]?.isMultiCommand) this.link.send(frame);
    };
    this.link.open();
  }

  async awaitDevtools(): Promise<void> {
    for (let waitedMs = 0; !this.link.isUp && !this.ended.signal.aborted; waitedMs += POLL_MS) {
      if (waitedMs >= PATIENCE_MS) {
        throw new JigError(
          `DeviceScript's devtools do not answer on port ${DEVTOOLS_PORT}; run "npx devs devtools", or leave out --devtools`,
        );
      }
      await setTimeout(POLL_MS);
    }
  }

  /** Once the clock has stopped for good, a task that waits on it would never end. */
  whileOpen<T>(task: Promise<T>): Promise<T> {
    const { signal } = this.ended;
    return new Promise((resolve, reject) => {
      const giveUp = (): void => reject(signal.reason as Error);
      if (signal.aborted) giveUp();
      signal.addEventListener("abort", giveUp);
      task.finally(() => signal.removeEventListener("abort", giveUp)).then(resolve, reject);
    });
  }

  close(cause: unknown = new JigError("the virtual jig has been closed")): void {
    this.ended.abort(cause);
    clearInterval(this.announcer);
    this.link.close();
  }

  private handleFrame(frame: Uint8Array): void {
    const [packet] = Packet.fromFrame(frame, 0);
    if (!packet || packet.isMultiCommand) return;
    const isAddressed = packet.isCommand && this.announcements.has(packet.deviceIdentifier);
    if (isAddressed || packet.isCRCAck) this.port.send(frame);
  }
}
