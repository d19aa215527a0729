/** The client of one opened jig, and the problems on that jig which no caller has yet been told of. */
import {
  faultEntryText,
  faultError,
  faultJson,
  faultOf,
  leavesRailUp,
} from "../../../core/client/faults.js";
import type { FaultEntry } from "../../../core/client/faults.js";
import type { JigClient } from "../../../core/client/jig-client.js";
import type { JigStatus } from "../../../core/client/jig-status.js";
import { jigLifetimeOf, withAdviceFor } from "../../../core/client/latch-advice.js";
import { errorJson, JigError, SilentJigError } from "../../../core/errors.js";
import { PanelbenchFault as Fault } from "../../../core/generated/service.js";
import { connect, drive, retryUntilAnswered } from "../jig.js";
import type { Jig } from "../jig.js";
import type { Profile } from "../../../core/profile/schema.js";
import type { Notification, StatusJson } from "./options.js";

/** Half the time after which a client renews its lease. */
const POLL_MS = 250;

export interface ConnectionOwner {
  /** It shows the jig's state itself, so nothing is waited for, and no problem is kept for a later call. */
  isWatched: boolean;
  /** A simulated jig is gone by the time that the user reads an error. */
  endsWithCommand: boolean;
  notify(notification: Notification): void;
  /** Runs the poll, unless the jig is in use. */
  whenIdle(poll: () => Promise<void>): void;
}

export class Connection {
  /** By the last status. */
  latched: FaultEntry | undefined;
  private client: JigClient | undefined;
  private poller: unknown;
  private unreported: Error | undefined;
  private isSilent = false;

  constructor(
    readonly jig: Jig,
    private readonly owner: ConnectionOwner,
    private readonly firstProfile: Profile | undefined,
  ) {}

  get isConnected(): boolean {
    return this.client !== undefined;
  }

  /** Connects if need be, and lets the jig's time pass until `task` has ended. */
  use<T>(task: (client: JigClient) => Promise<T>): Promise<T> {
    const done = this.client ? task(this.client) : this.connect().then(task);
    return drive(this.jig, done).catch((error: unknown) => {
      throw this.withAdvice(error);
    });
  }

  /** Notes a fault. The user may well unplug a jig that has one, so this waits until it is in flash. */
  async see(client: JigClient, seen: JigStatus): Promise<StatusJson> {
    await this.noteFault(client, seen);
    const status = this.latched && !this.owner.isWatched ? await client.stored() : seen;
    const latched = this.latched ? { latched: faultJson(this.latched) } : {};
    const fault = Fault[status.fault] ?? String(status.fault);
    return { ...status, fault, circuit: client.circuit.name, ...latched };
  }

  /** A fault or a reboot is thrown once, so that no test can pass without having seen it. */
  throwUnreported(): void {
    const error = this.unreported;
    this.unreported = undefined;
    if (error) throw error;
  }

  /** Ends a call with the status, or with a problem that is new. */
  async finish(client: JigClient): Promise<StatusJson> {
    const status = await this.see(client, await client.status());
    this.throwUnreported();
    return status;
  }

  /** Waits until the jig has done all that was asked, and throws a fault for as long as it is latched. */
  async settle(client: JigClient, signal: AbortSignal): Promise<StatusJson> {
    if (this.owner.isWatched) return this.finish(client);
    const status = await this.see(client, await client.rest(signal));
    this.throwUnreported();
    this.throwLatched();
    return status;
  }

  /** The caller is told of the latched fault in another way. */
  markFaultReported(): void {
    if (faultOf(this.unreported)) this.unreported = undefined;
  }

  /** After a run, whose record tells of any fault and of all that came during it. */
  async catchUp(): Promise<void> {
    this.markFaultReported();
    const before = this.unreported;
    if (this.isConnected) await this.poll();
    this.unreported = before;
  }

  /** Keeps trying while the jig may be restarting, and waits until the panel is off. */
  async powerDown(client: JigClient): Promise<StatusJson> {
    const attempt = (): Promise<JigStatus> => client.setPower(false).then(() => client.stored());
    const status = await attempt().catch(async (error: unknown) => {
      const regained = error instanceof JigError && (await retryUntilAnswered(this.jig, attempt));
      if (!regained) throw error;
      this.keepForLater(error);
      return regained;
    });
    return this.see(client, status);
  }

  async clearFault(client: JigClient): Promise<StatusJson> {
    await client.clearFault();
    const { latched, unreported } = this;
    this.latched = undefined;
    if (latched && unreported && faultOf(unreported))
      unreported.message = `${faultEntryText(latched)}; this had not been reported, and is now cleared`;
    return this.see(client, await client.rest());
  }

  /** "Off" is no success after a problem that is new, nor while a rail is still up. */
  throwUnlessOff(): void {
    this.throwUnreported();
    if (this.latched && leavesRailUp(this.latched.fault)) this.throwLatched();
  }

  async close(): Promise<void> {
    if (this.client) this.jig.bus.scheduler.clearInterval(this.poller);
    await this.jig.close();
  }

  private async connect(): Promise<JigClient> {
    const { jig, owner, firstProfile } = this;
    const client = await connect(jig);
    if (jig.kind !== "port" && firstProfile) await client.loadProfile(firstProfile);
    await this.noteFault(client, await client.status());
    // It is from before this session, and still keeps the panel off.
    this.markFaultReported();
    this.poller = jig.bus.scheduler.setInterval(() => owner.whenIdle(() => this.poll()), POLL_MS);
    return (this.client = client);
  }

  /** Keeps the lease, and finds a fault, while no call is being made. */
  private async poll(): Promise<void> {
    try {
      await this.use(async (client) => this.noteFault(client, await client.status()));
      this.isSilent = false;
    } catch (error) {
      if (!this.isSilent) this.owner.notify({ method: "error", params: errorJson(error) });
      this.isSilent = true;
      this.keepForLater(error as Error);
    }
  }

  private async noteFault(client: JigClient, { fault }: JigStatus): Promise<void> {
    if (fault === (this.latched?.fault ?? Fault.None)) return;
    this.latched = fault === Fault.None ? undefined : await client.latchedFault();
    if (!this.latched) return;
    // It says more than a reboot that came with it.
    if (!this.owner.isWatched) this.unreported = this.withAdvice(faultError(this.latched));
    this.owner.notify({ method: "fault", params: faultJson(this.latched) });
  }

  private throwLatched(): void {
    if (this.latched) throw this.withAdvice(faultError(this.latched));
  }

  private withAdvice<Thrown>(error: Thrown): Thrown {
    return withAdviceFor(jigLifetimeOf(this.jig.kind, this.owner.endsWithCommand), error);
  }

  /** A silence that has ended has done no harm, or else the jig has latched a fault. */
  private keepForLater(error: Error): void {
    if (!this.owner.isWatched && !(error instanceof SilentJigError)) this.unreported ??= error;
  }
}
