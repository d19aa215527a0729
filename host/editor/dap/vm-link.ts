/** A debugger's Jacdac connection to one VM. Nothing on it is lost or late, so it needs no timers. */
import {
  CMD_SET_REG,
  createProxyBridge,
  DevsDbgCmd,
  DevsDbgReg,
  JDBus,
  jdpack,
  Packet,
  SRV_DEVS_DBG,
} from "jacdac-ts";
import type { JDService, Scheduler } from "jacdac-ts";
import { ANNOUNCE, ENABLE_DEBUGGING } from "../../../sim/vm/debug-frames.js";
import type { DebugPort } from "../../../sim/vm/debug-port.js";
import { loadAdapter } from "../../../core/image/devicescript/load-adapter.js";
import type { DebugClient, ProgramImage } from "../../../core/image/devicescript/load-adapter.js";
import { JigError } from "../../../core/errors.js";

const DEBUGGER_DEVICE_ID = "6465627567676572";
/** As many as fit a packet. */
const ADDRESSES_PER_PACKET = 50;

const NO_TIME: Scheduler = {
  timestamp: 0,
  resetTime() {},
  setTimeout() {},
  clearTimeout() {},
  setInterval() {},
  clearInterval() {},
};

export class VmLink {
  private readonly bus = new JDBus([], {
    scheduler: NO_TIME,
    deviceId: DEBUGGER_DEVICE_ID,
    disableRoleManager: true,
  });
  private readonly bridge = createProxyBridge((frame: Uint8Array) => this.send(frame));
  private connected: { service: JDService; client: DebugClient } | undefined;
  /** What the VM sent before the bus knew its services. */
  private readonly early: Uint8Array[] = [];
  private isClosed = false;

  /** From now on, each program that the VM starts is suspended before its first instruction. */
  constructor(
    private readonly port: DebugPort,
    private readonly image: ProgramImage,
    private readonly onSuspended: () => void,
  ) {
    this.bridge.bus = this.bus;
    port.onFrame = (frame) => this.hear(frame.slice());
    port.send(ENABLE_DEBUGGING);
  }

  /** There is none before the VM has first run. */
  get client(): DebugClient | undefined {
    return this.connected?.client;
  }

  async setBreakpoints(addresses: readonly number[], isSet: boolean): Promise<void> {
    const command = isSet ? DevsDbgCmd.SetBreakpoints : DevsDbgCmd.ClearBreakpoints;
    for (let at = 0; at < addresses.length; at += ADDRESSES_PER_PACKET)
      await this.command(
        command,
        jdpack("u32[]", [addresses.slice(at, at + ADDRESSES_PER_PACKET)]),
      );
  }

  async breakAtExceptions(caught: boolean, uncaught: boolean): Promise<void> {
    await this.command(CMD_SET_REG | DevsDbgReg.BreakAtHandledExn, Uint8Array.of(Number(caught)));
    await this.command(
      CMD_SET_REG | DevsDbgReg.BreakAtUnhandledExn,
      Uint8Array.of(Number(uncaught)),
    );
  }

  /** The program runs on, and stops no more. */
  close(): void {
    this.isClosed = true;
    this.port.onFrame = () => {};
    this.port.detach();
  }

  /** Not acknowledged, because a controller that has hung would keep the debugger waiting. */
  private async command(code: number, data: Uint8Array): Promise<void> {
    await this.connected?.service.sendCmdAsync(code, data);
  }

  private send(frame: Uint8Array): void {
    // The bus answers a frame from within its delivery, when the VM cannot be entered.
    queueMicrotask(() => this.isClosed || this.port.send(frame));
  }

  private hear(frame: Uint8Array): void {
    if (this.connected) {
      const [packet] = Packet.fromFrame(frame, 0);
      const ids = [DEBUGGER_DEVICE_ID, this.connected.service.device.deviceId];
      if (packet && ids.includes(packet.deviceIdentifier)) this.bridge.receiveFrameOrPacket(frame);
    } else if (this.early.push(frame) === 1) {
      queueMicrotask(() => this.isClosed || this.connect());
    }
  }

  /** The first run of the VM has started its program, and so has suspended it. */
  private connect(): void {
    const count = this.early.length;
    this.port.send(ANNOUNCE);
    for (const frame of this.early.splice(count)) this.bridge.receiveFrameOrPacket(frame);
    const [service] = this.bus.services({ serviceClass: SRV_DEVS_DBG });
    if (!service) throw new JigError("the VM did not announce its debugger");
    const client = new (loadAdapter().DevsDbgClient)(service, this.image);
    client.on("dbgSuspended", this.onSuspended);
    this.connected = { service, client };
    // An earlier announcement would now look like a restart.
    for (const packet of this.early.splice(0).flatMap((frame) => Packet.fromFrame(frame, 0)))
      if (packet.isEvent) this.hear(packet.toBuffer());
  }
}
