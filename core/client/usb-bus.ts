import { createProxyBridge, JDBus, Packet, SRV_USB_BRIDGE, UsbBridgeCmd } from "jacdac-ts";
import type { Scheduler } from "jacdac-ts";
import { encodeFrame, FrameReader } from "./usb-framing.js";

const HOST_DEVICE_ID = "70616e656c62656e";
const ENABLE_EVERY_MS = 250;
const KEPT_LOG_CHARS = 2000;

/** A Jacdac bus whose other end is a DeviceScript runtime behind a stream of bytes. */
export class UsbBus {
  readonly bus: JDBus;
  /** The end of the runtime's own log. */
  log = "";
  private readonly reader: FrameReader;
  private readonly enabler: unknown;
  private heard = false;

  constructor(write: (bytes: Uint8Array) => void, scheduler?: Scheduler) {
    this.bus = new JDBus([], { scheduler, deviceId: HOST_DEVICE_ID, disableRoleManager: true });
    const bridge = createProxyBridge((frame) => write(encodeFrame(frame)));
    bridge.bus = this.bus;
    this.reader = new FrameReader(
      (frame) => {
        this.heard = true;
        bridge.receiveFrameOrPacket(frame);
      },
      (character) => (this.log = (this.log + character).slice(-KEPT_LOG_CHARS)),
    );
    // The runtime sends nothing until it is asked to, and forgets that when it reboots.
    const enable = (): void => {
      const packet = Packet.onlyHeader(UsbBridgeCmd.EnablePackets);
      if (!this.heard) void packet.sendAsMultiCommandAsync(this.bus, SRV_USB_BRIDGE);
      this.heard = false;
    };
    this.enabler = this.bus.scheduler.setInterval(enable, ENABLE_EVERY_MS);
    enable();
  }

  receive(bytes: Uint8Array): void {
    this.reader.read(bytes);
  }

  /** Stops its timers, so that the process can end. */
  async close(): Promise<void> {
    this.bus.scheduler.clearInterval(this.enabler);
    await this.bus.stop();
  }
}
