import {
  CMD_GET_REG,
  DEVICE_RESTART,
  jdpack,
  NumberFormat,
  Packet,
  PACKET_REPORT,
  SystemCmd,
} from "jacdac-ts";
import type { JDBus, JDDevice, JDService } from "jacdac-ts";
import { JigError, messageOf, OldFirmwareError, SilentJigError } from "../errors.js";
import { PanelbenchCmd as Cmd, SRV_PANELBENCH } from "../generated/service.js";
import type { JigBus } from "./bus.js";
import { CallQueue } from "./call-queue.js";

/** Long enough for a board that has just been plugged in to boot and announce itself. */
const DISCOVERY_MS = 5000;
const DISCOVERY_POLL_MS = 10;
/** The slowest command, showing a 1 KB EDID, takes about a quarter of a second. */
const REPLY_MS = 750;
const ATTEMPTS = 3;

/** Clients on one bus share its link, and with it the tags and the queues. */
const links = new WeakMap<JDBus, ServiceLink>();

interface Waiter {
  accepts(report: Packet): boolean;
  settle(report: Packet | undefined): void;
}

/** Requests and replies of the panelbench service, with retries, over any Jacdac bus. */
export class ServiceLink {
  /** How often the device has announced that it started again. */
  restarts = 0;
  /** A client has seen a restart that the device has yet to announce. It is no news to a later client. */
  isRestartUnannounced = false;
  /** For changes to the jig, of which some take several requests that nothing may come between. */
  readonly changes = new CallQueue();
  /** The jig sends 50 packets a second, and drops the reports that it cannot send. */
  private readonly requests = new CallQueue();
  private readonly waiters = new Set<Waiter>();
  private lastTag = 0;

  /** `lost` is aborted, with the cause, when the transport is known to have gone. */
  static async find(jigBus: JigBus, lost?: AbortSignal): Promise<ServiceLink> {
    const bus = jigBus as JDBus;
    const endMs = bus.timestamp + DISCOVERY_MS;
    while (bus.timestamp < endMs) {
      lost?.throwIfAborted();
      const [service] = bus.services({ serviceClass: SRV_PANELBENCH });
      if (service) {
        const known = links.get(bus);
        const isSame = known?.service.device.deviceId === service.device.deviceId;
        const link = known && isSame ? known : new ServiceLink(bus, service, lost);
        links.set(bus, link);
        return link;
      }
      await bus.delay(DISCOVERY_POLL_MS);
    }
    throw new JigError(
      `no panelbench firmware announced itself within ${DISCOVERY_MS} ms; has the board been flashed?`,
    );
  }

  private constructor(
    private readonly bus: JDBus,
    private readonly service: JDService,
    private readonly lost: AbortSignal | undefined,
  ) {
    lost?.addEventListener("abort", () =>
      this.waiters.forEach((waiter) => waiter.settle(undefined)),
    );
    // On the bus, because jacdac-ts makes new objects for a device that restarts or is long silent.
    const { deviceId } = service.device;
    bus.on(DEVICE_RESTART, (device: JDDevice) => {
      if (device.deviceId !== deviceId) return;
      this.restarts++;
      this.isRestartUnannounced = false;
    });
    bus.on(PACKET_REPORT, (report: Packet) => {
      if (report.deviceIdentifier !== deviceId || report.serviceIndex !== service.serviceIndex)
        return;
      for (const waiter of this.waiters) if (waiter.accepts(report)) waiter.settle(report);
    });
  }

  readRegister(register: number): Promise<Uint8Array> {
    return this.requests.add(() =>
      this.exchange(CMD_GET_REG | register, new Uint8Array(), () => true),
    );
  }

  /** `format` starts with the tag, which is filled in here. */
  command(code: Cmd, format: string, fields: unknown[]): Promise<Uint8Array> {
    const send = (): Promise<Uint8Array> => {
      const tag = (this.lastTag = (this.lastTag + 1) & 0xff);
      return this.exchange(code, jdpack(format, [tag, ...fields]), (data) => data[0] === tag);
    };
    // Behind a long queue, the lease would run out.
    return this.requests.add(send, { isUrgent: code === Cmd.RenewLease });
  }

  private async exchange(
    code: number,
    data: Uint8Array,
    isOurs: (reply: Uint8Array) => boolean,
  ): Promise<Uint8Array> {
    const accepts = (report: Packet): boolean =>
      isNotImplemented(report)
        ? report.getNumber(NumberFormat.UInt16LE, 0) === code
        : report.serviceCommand === code && isOurs(report.data);
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      this.lost?.throwIfAborted();
      const reply = await this.attempt(Packet.from(code, data), accepts);
      if (!reply) continue;
      if (!isNotImplemented(reply)) return reply.data;
      throw new OldFirmwareError(
        `the jig's firmware is too old for the request ${Cmd[code] ?? code}; flash the controller and the companion from this version`,
      );
    }
    const silence = new SilentJigError(
      `the jig did not answer within ${ATTEMPTS * REPLY_MS} ms; the panel may still be powered`,
    );
    // A change that waits may count on this one, as power does on its profile.
    for (const queue of [this.requests, this.changes]) queue.rejectWaiting(silence);
    throw silence;
  }

  private async attempt(request: Packet, accepts: Waiter["accepts"]): Promise<Packet | undefined> {
    const { scheduler } = this.bus;
    let timer: unknown;
    const waiter: Waiter = { accepts, settle: () => {} };
    try {
      return await new Promise((resolve, reject) => {
        waiter.settle = resolve;
        this.waiters.add(waiter);
        timer = scheduler.setTimeout(() => resolve(undefined), REPLY_MS);
        const { device, serviceIndex } = this.service;
        request.serviceIndex = serviceIndex;
        request.sendCmdAsync(this.bus.device(device.deviceId) ?? device).catch((error: unknown) => {
          reject(new JigError(`the link to the jig failed: ${messageOf(error)}`));
        });
      });
    } finally {
      this.waiters.delete(waiter);
      scheduler.clearTimeout(timer);
    }
  }
}

/** Such a report starts with the code of the request that the firmware does not know. */
function isNotImplemented(report: Packet): boolean {
  return report.serviceCommand === Number(SystemCmd.CommandNotImplemented);
}
