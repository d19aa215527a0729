import { jdunpack } from "jacdac-ts";
import type { Circuit } from "../circuit/schema.js";
import { identityText } from "../edid/identity.js";
import { InputError, JigError, naming } from "../errors.js";
import {
  PanelbenchCmd as Cmd,
  PanelbenchCmdPack as CmdPack,
  PanelbenchFault as Fault,
  PanelbenchHotPlug as HotPlug,
  PanelbenchReg as Reg,
  PanelbenchRegPack as RegPack,
  PanelbenchResult as Result,
  PanelbenchScale as Scale,
} from "../generated/service.js";
import { encodeProfile } from "./encode-profile.js";
import type { Profile } from "../profile/schema.js";
import type { Recorded } from "../trace/recording.js";
import type { JigBus } from "./bus.js";
import { ChangeSender, toField, U16_MAX } from "./change-sender.js";
import { decodeDraw } from "./draw.js";
import type { Draw } from "./draw.js";
import { decodeFaults, faultError, leavesRailUp } from "./faults.js";
import type { FaultEntry } from "./faults.js";
import { decodeStatus, isAtRest } from "./jig-status.js";
import type { JigStatus } from "./jig-status.js";
import { Lease, LEASE_MS, RENEW_MS } from "./lease.js";
import { decodeDdcRead, decodeEvent, decodeRecorded } from "./log-entries.js";
import type { DdcRead, JigEvent } from "./log-entries.js";
import { LogReader, readPage } from "./log-reader.js";
import type { LogPart } from "./log-reader.js";
import { RebootWatch } from "./reboot-watch.js";
import { rangeError, refusalError } from "./refusals.js";
import { ServiceLink } from "./service-link.js";
import { StoredCircuit } from "./stored-circuit.js";

export type BrightnessScale = "linear" | "cie1931" | "duty";

export interface PowerOptions {
  /** Powers the panel even if a check before power cannot be made. */
  allowUnchecked?: boolean | undefined;
  /** The jig powers down by itself unless this client goes on waiting or asking for the status. */
  leased?: boolean;
  /** Powers with the profile of `tryProfile`. Always leased. */
  trial?: boolean;
}

export const PROTOCOL_VERSION = 1;
const POLL_MS = 25;
/** Longer than any fade, or any one gap of a profile, with no line switched. */
const STUCK_MS = 70_000;
/** Node fires a longer timer at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;
const STORE_MS = 10_000;
const SCALES: Record<BrightnessScale, Scale> = {
  linear: Scale.Linear,
  cie1931: Scale.Cie1931,
  duty: Scale.Duty,
};
export type HotPlugAction = "plug" | "unplug" | "pulse";

const HOT_PLUGS: Record<HotPlugAction, HotPlug> = {
  plug: HotPlug.Plug,
  unplug: HotPlug.Unplug,
  pulse: HotPlug.Pulse,
};

/**
 * Drives a jig, real or simulated. Setters return once the jig has accepted; `settle` waits.
 * Calls that are made at the same time take turns, and setters keep their order.
 */
export class JigClient {
  private readonly events: LogReader<JigEvent>;
  private readonly ddcReads: LogReader<DdcRead>;
  private readonly recording: LogReader<Recorded>;
  private readonly changes: ChangeSender;
  private readonly lease = new Lease();
  private readonly reboots: RebootWatch;
  private readonly storedCircuit: StoredCircuit;

  /** The jig stores a `circuit` with the next profile that is loaded. */
  static async connect(bus: JigBus, lost?: AbortSignal, circuit?: Circuit): Promise<JigClient> {
    const link = await ServiceLink.find(bus, lost);
    const reply = await link.readRegister(Reg.ProtocolVersion);
    const [version] = jdunpack<[number]>(reply, RegPack.ProtocolVersion);
    if (version !== PROTOCOL_VERSION) {
      throw new JigError(
        `the firmware speaks protocol ${version}, but this panelbench speaks ${PROTOCOL_VERSION}; flash the jig from this version`,
      );
    }
    const client = new JigClient(bus, link, circuit);
    await client.storedCircuit.read((await client.status()).hasOwnCircuit);
    return client;
  }

  private constructor(
    private readonly bus: JigBus,
    private readonly link: ServiceLink,
    circuit: Circuit | undefined,
  ) {
    this.reboots = new RebootWatch(link.isRestartUnannounced);
    this.events = new LogReader(link, "ReadLog", decodeEvent);
    this.ddcReads = new LogReader(link, "ReadDdcLog", decodeDdcRead);
    this.recording = new LogReader(link, "ReadRecording", decodeRecorded);
    this.changes = new ChangeSender(link, (result) => this.explain(result));
    this.storedCircuit = new StoredCircuit(link, this.changes, circuit);
  }

  /** As it was declared, or else as the jig has stored it, or else the reference. */
  get circuit(): Circuit {
    return this.storedCircuit.current;
  }

  /** Waits on the jig's clock, which is virtual in the simulator. */
  async wait(durationMs: number): Promise<void> {
    const endMs = this.bus.timestamp + durationMs;
    // Or many short waits would let it run out.
    await this.keepLease();
    while (this.lease.isHeld && endMs - this.bus.timestamp > RENEW_MS) {
      await this.bus.delay(RENEW_MS / 2);
      await this.status();
    }
    while (endMs - this.bus.timestamp > LONGEST_TIMER_MS) await this.bus.delay(LONGEST_TIMER_MS);
    await this.bus.delay(Math.max(0, endMs - this.bus.timestamp));
  }

  /** Throws, once, if the firmware has started again since the last call. */
  async status(): Promise<JigStatus> {
    const { status, bootId } = decodeStatus(
      await this.link.command(Cmd.ReadStatus, CmdPack.ReadStatus, []),
    );
    const { uptimeMs } = status;
    const signs = { bootId, uptimeMs, hostMs: this.bus.timestamp, restarts: this.link.restarts };
    if (this.reboots.hasRebooted(signs)) {
      this.link.isRestartUnannounced = this.reboots.isAnnouncementOwed;
      this.events.next = 0;
      this.lease.end();
      throw new JigError("the jig has rebooted, which switches the panel off without its sequence");
    }
    if (this.lease.renewsAt(uptimeMs, this.bus.timestamp))
      await this.changes.sendNow("RenewLease", []);
    return status;
  }

  /** Waits until the jig has done all that was asked. Throws if it has latched a fault. */
  async settle(signal?: AbortSignal, betweenPolls?: () => Promise<void>): Promise<JigStatus> {
    const status = await this.rest(signal, betweenPolls);
    if (status.fault !== Fault.None) throw faultError(await this.latchedFault());
    return status;
  }

  /** As `settle`, but returns a fault in the status. */
  async rest(signal?: AbortSignal, betweenPolls?: () => Promise<void>): Promise<JigStatus> {
    let progress = { lines: -1, atMs: 0 };
    for (;;) {
      signal?.throwIfAborted();
      const askedMs = this.bus.timestamp;
      const status = await this.status();
      if (isAtRest(status.state)) return status;
      const nowMs = this.bus.timestamp;
      if (status.linesOn.length !== progress.lines)
        progress = { lines: status.linesOn.length, atMs: nowMs };
      if (nowMs - progress.atMs > STUCK_MS) {
        throw new JigError(`the jig has been ${status.state} for ${STUCK_MS} ms without a step`);
      }
      // A jig that is short of packets holds its answers back, so this one is already old.
      if (nowMs - askedMs >= POLL_MS) continue;
      await betweenPolls?.();
      await this.wait(Math.max(0, nowMs + POLL_MS - this.bus.timestamp));
    }
  }

  /** Waits until the profile and EDID are in flash. While a rail is up, that is left for later. */
  async stored(): Promise<JigStatus> {
    const endMs = this.bus.timestamp + STORE_MS;
    for (;;) {
      const status = await this.rest();
      const mayBeUp = leavesRailUp(status.fault) || status.fault === Fault.AdcNoise;
      if (!status.unsaved || status.state !== "off" || mayBeUp) return status;
      if (this.bus.timestamp > endMs)
        throw new JigError("the jig's flash did not take the profile and EDID");
      await this.wait(POLL_MS);
    }
  }

  /** Chooses one of the profiles that the firmware carries. */
  async selectProfile(id: string): Promise<void> {
    if (!this.storedCircuit.isReference) throw refusalError(Result.OwnCircuit);
    await this.changes.send("SelectProfile", [id]);
  }

  /** Refuses one that the jig's circuit cannot serve. */
  loadProfile(profile: Profile): Promise<void> {
    return this.sendProfile("LoadProfile", profile);
  }

  /** As `loadProfile`, but it is never stored, and powers the panel only with `trial`. */
  tryProfile(profile: Profile): Promise<void> {
    return this.sendProfile("TryProfile", profile);
  }

  async setPower(
    on: boolean,
    { allowUnchecked = false, trial = false, leased = false }: PowerOptions = {},
  ): Promise<void> {
    if (on) this.storedCircuit.checkIsInForce();
    this.lease.end();
    const leaseMs = leased || trial ? LEASE_MS : 0;
    if (!on || !(allowUnchecked || leaseMs)) return this.changes.send("SetPower", [Number(on)]);
    await this.changes.send(trial ? "PowerOnTrial" : "PowerOn", [Number(allowUnchecked), leaseMs]);
    if (leaseMs) this.lease.begin(this.reboots.uptimeMs);
  }

  async setBrightness(
    percent: number,
    { scale = "linear", fadeMs = 0 }: { scale?: BrightnessScale; fadeMs?: number } = {},
  ): Promise<void> {
    if (!Object.hasOwn(SCALES, scale))
      throw new InputError(
        `the scale is ${scale}, but must be one of ${Object.keys(SCALES).join(", ")}`,
      );
    const fade = { name: "fade", value: fadeMs, unit: "ms", scale: 1 };
    if (!(fadeMs >= 0 && fadeMs <= U16_MAX)) throw rangeError(fade, 0, U16_MAX);
    const level = {
      name: scale === "duty" ? "duty" : "brightness",
      value: percent,
      unit: "%",
      scale: 100,
    };
    await this.changes.send(
      "SetBrightness",
      [SCALES[scale], toField(level), Math.round(fadeMs)],
      level,
    );
  }

  async setFrequency(hz: number): Promise<void> {
    const frequency = { name: "PWM frequency", value: hz, unit: "Hz", scale: 1 };
    await this.changes.send("SetFrequency", [toField(frequency)], frequency);
  }

  async setDcr(on: boolean): Promise<void> {
    await this.changes.send("SetDcr", [Number(on)]);
  }

  async clearFault(): Promise<void> {
    await this.changes.send("ClearFault", []);
  }

  /** Loads an EDID into the companion: the profile's, unless another is given. */
  async serveEdid(edid?: Uint8Array): Promise<void> {
    const length = { name: "EDID length", value: edid?.length ?? 0, unit: "bytes", scale: 1 };
    await this.changes.send("ShowEdid", [edid ?? 0], length);
  }

  /** @deprecated Use `serveEdid`. */
  showEdid(edid?: Uint8Array): Promise<void> {
    return this.serveEdid(edid);
  }

  async setDdc(on: boolean): Promise<void> {
    await this.changes.send("SetDdc", [Number(on)]);
  }

  /** As `serveEdid`, but never stored. From byte `nackFrom` on, the source gets no answer. */
  async tryEdid(edid: Uint8Array, nackFrom = U16_MAX): Promise<void> {
    const length = { name: "EDID length", value: edid.length, unit: "bytes", scale: 1 };
    await this.changes.send("TryEdid", [edid, nackFrom], length);
  }

  /** As `setDdc`, but never stored. */
  async tryDdc(on: boolean): Promise<void> {
    await this.changes.send("TryDdc", [Number(on)]);
  }

  /** Sets the video source's hot-plug detect, until the next `setDdc`. It does not wait for a pulse to end. */
  async tryHotPlug(action: HotPlugAction): Promise<void> {
    if (!Object.hasOwn(HOT_PLUGS, action))
      throw new InputError(
        `the action is ${action}, but must be one of ${Object.keys(HOT_PLUGS).join(", ")}`,
      );
    await this.changes.send("TryHotPlug", [HOT_PLUGS[action]]);
  }

  /** The monitors' latest readings. They are renewed about every 75 ms while the panel is powered. */
  async readDraw(): Promise<Draw> {
    return decodeDraw(await this.link.command(Cmd.ReadDraw, CmdPack.ReadDraw, []));
  }

  async firmwareVersion(): Promise<string> {
    const reply = await this.link.readRegister(Reg.FirmwareVersion);
    return jdunpack<[string]>(reply, RegPack.FirmwareVersion)[0];
  }

  /** The events since the last call. */
  readEvents(): Promise<LogPart<JigEvent>> {
    return this.events.read(() => this.keepLease());
  }

  /** What the video source has fetched since the last call. */
  readDdcLog(): Promise<LogPart<DdcRead>> {
    return this.ddcReads.read(() => this.keepLease());
  }

  /** Has the companion record every wire as it is. With `restart`, reading goes on from there. */
  async markRecording({ restart = false } = {}): Promise<void> {
    const { first } = await readPage(this.link, "MarkRecording", []);
    if (restart) this.recording.next = first;
  }

  /** What the companion has recorded since the last call. */
  readRecording(): Promise<LogPart<Recorded>> {
    return this.recording.read(() => this.keepLease());
  }

  /** The last 16, oldest first. */
  async readFaults(): Promise<FaultEntry[]> {
    const { first, bytes } = await readPage(this.link, "ReadFaults", []);
    return decodeFaults(first, bytes);
  }

  /** The fault that the status shows, with its figures. */
  async latchedFault(): Promise<FaultEntry> {
    const entry = (await this.readFaults()).at(-1);
    if (!entry) throw new JigError("the jig has latched a fault, but kept no account of it");
    if (entry.fault !== Fault.WrongPanel) return entry;
    const rom = await this.readPanelRom().catch(() => undefined);
    return rom ? { ...entry, attached: identityText(rom) } : entry;
  }

  /** The first block of the attached panel's own EDID. The panel must be off. */
  async readPanelRom(): Promise<Uint8Array> {
    const reply = await this.link.command(Cmd.ReadPanelRom, CmdPack.ReadPanelRom, []);
    const [, result, edid] = jdunpack<[number, Result, Uint8Array]>(
      reply,
      CmdPack.ReadPanelRomReport,
    );
    if (result !== Result.Ok) throw refusalError(result);
    return edid;
  }

  private async sendProfile(name: "LoadProfile" | "TryProfile", profile: Profile): Promise<void> {
    const encoded = naming(profile.id, () => encodeProfile(profile, this.circuit));
    await this.storedCircuit.storeWith(name, encoded);
  }

  private async keepLease(): Promise<void> {
    if (this.lease.needsUptime(this.bus.timestamp)) await this.status();
  }

  private async explain(result: Result): Promise<Error> {
    // A reboot is the better explanation, if there was one.
    const { fault } = await this.status();
    const isLatched = result === Result.Faulted && fault !== Fault.None;
    return isLatched ? faultError(await this.latchedFault()) : refusalError(result);
  }
}
