/**
 * The Jacdac service of services/panelbench.md.
 *
 * The runtime calls each command with one array of its fields, not as its typings say, and leaves
 * out those that a short packet lacks. An exception here would crash the program with the panel
 * powered, so every field is checked first.
 */
import * as ds from "@devicescript/core";
import { PanelbenchResult as Result, PanelbenchStatusFlags as Flags } from "@devicescript/core";
import { Server } from "@devicescript/server";
import { Answer, answer, outOfRange } from "./answer";
import { sameBytes } from "../workarounds/bytes";
import { CompanionCommand } from "../drivers/companion";
import { LogPage } from "./event-log";
import { builtInProfile } from "../generated/profiles";
import { FIRMWARE_VERSION } from "../generated/version";
import { applyCircuit, Parts } from "../parts";
import { decodeProfile, MAX_EDID_BYTES } from "../sequence/profile";
import { Supervisor } from "../sequence/supervisor";
import { Upload } from "./upload";

const PROTOCOL_VERSION = 1;
/** Each command that waits for the companion is a fiber on a small heap. */
const MAX_AT_COMPANION = 3;

type Report = (number | string | Buffer)[];

export class PanelbenchServer extends Server {
  private readonly uploaded: Upload = new Upload();
  private readonly bootId: number = Math.randomInt(0x7ffffffe);
  private readonly fittedFlags: number;
  private atCompanion = 0;

  constructor(
    private readonly supervisor: Supervisor,
    private readonly parts: Parts,
  ) {
    super(ds.Panelbench.spec);
    this.fittedFlags =
      Flags.CalibratesAdc |
      (parts.ddc ? Flags.HasCompanion : 0) |
      (parts.vddMonitor.fitted ? Flags.HasVddMonitor : 0) |
      (parts.vledMonitor.fitted ? Flags.HasVledMonitor : 0) |
      (parts.rom.fitted ? Flags.HasIsolator : 0);
  }

  protocolVersion(): number {
    return PROTOCOL_VERSION;
  }

  firmwareVersion(): string {
    return FIRMWARE_VERSION;
  }

  readStatus(tag: number): Report {
    const { supervisor } = this;
    const { backlight, choice, history } = this.parts;
    const ddcFlag = this.parts.ddc?.isOn ? Flags.DdcOn : 0;
    const circuitFlag = choice.circuit.length > 0 ? Flags.HasOwnCircuit : 0;
    return [
      tag || 0,
      supervisor.state(),
      supervisor.latch.fault,
      supervisor.lineDriver.lines,
      this.fittedFlags |
        ddcFlag |
        circuitFlag |
        (choice.unsaved || history.unsaved ? Flags.Unsaved : 0),
      backlight.periodNs,
      backlight.highNs,
      ds.millis() >>> 0,
      this.bootId,
      supervisor.profile ? supervisor.profile.id : "",
    ];
  }

  selectProfile(fields: [number, string]): Report {
    if (this.parts.choice.circuit.length > 0) return this.done(fields[0], Result.OwnCircuit);
    const encoded = builtInProfile(fields[1]);
    return this.done(fields[0], encoded ? this.load(encoded) : Result.UnknownProfile);
  }

  upload(fields: [number, number, Buffer]): Report {
    const [tag, offset, piece] = fields;
    this.parts.choice.postpone();
    return this.report(tag, piece ? this.uploaded.add(offset, piece) : answer(Result.Malformed));
  }

  loadProfile(fields: number[]): Report {
    const encoded = this.uploaded.take(fields[1]);
    return this.done(fields[0], encoded ? this.load(encoded) : Result.Malformed);
  }

  setCircuit(fields: number[]): Report {
    const [tag, length] = fields;
    const { choice } = this.parts;
    const encoded = length === 0 ? hex`` : this.uploaded.take(length);
    if (!encoded) return this.done(tag, Result.Malformed);
    if (!sameBytes(encoded, choice.circuit)) {
      if (!this.supervisor.staysOff()) return this.done(tag, Result.PanelPowered);
      if (!applyCircuit(this.parts, encoded)) return this.done(tag, Result.Malformed);
      this.supervisor.forgetProfile();
    }
    choice.setCircuit(encoded);
    return this.done(tag, Result.Ok);
  }

  readCircuit(tag: number): Report {
    return [tag || 0, this.parts.choice.circuit];
  }

  setPower(fields: number[]): Report {
    const [tag, on] = fields;
    return this.done(
      tag,
      isFlag(on) ? this.supervisor.setPower(on === 1, false, 0) : Result.Malformed,
    );
  }

  tryProfile(fields: number[]): Report {
    const encoded = this.uploaded.take(fields[1]);
    const profile = encoded ? decodeProfile(encoded) : undefined;
    return this.done(fields[0], profile ? this.supervisor.loadTrial(profile) : Result.Malformed);
  }

  powerOn(fields: number[]): Report {
    const [tag, allowUnchecked, leaseMs] = fields;
    if (leaseMs === undefined || !isFlag(allowUnchecked)) return this.done(tag, Result.Malformed);
    return this.done(tag, this.supervisor.setPower(true, allowUnchecked === 1, leaseMs));
  }

  powerOnTrial(fields: number[]): Report {
    const [tag, allowUnchecked, leaseMs] = fields;
    if (!leaseMs || !isFlag(allowUnchecked)) return this.done(tag, Result.Malformed);
    return this.done(tag, this.supervisor.powerTrial(allowUnchecked === 1, leaseMs));
  }

  readDraw(tag: number): Report {
    const { timeMs, vddMv, vledMv, vddMa, vledMa } = this.parts.draw;
    return [
      tag || 0,
      Result.Ok,
      timeMs >>> 0,
      vddMv,
      vledMv,
      vddMa === undefined ? 0 : Math.round(vddMa * 1000),
      vledMa === undefined ? 0 : Math.round(vledMa * 1000),
      vddMa === undefined ? 0 : 1,
      vledMa === undefined ? 0 : 1,
    ];
  }

  renewLease(tag: number): Report {
    this.supervisor.lease.renew();
    return this.done(tag, Result.Ok);
  }

  setBrightness(fields: number[]): Report {
    const [tag, scale, brightness, fadeMs] = fields;
    if (fadeMs === undefined) return this.done(tag, Result.Malformed);
    return this.report(tag, this.parts.backlight.setBrightness(scale, brightness, fadeMs));
  }

  setFrequency(fields: number[]): Report {
    const [tag, hz] = fields;
    return this.report(
      tag,
      hz === undefined ? answer(Result.Malformed) : this.parts.backlight.setFrequency(hz),
    );
  }

  setDcr(fields: number[]): Report {
    const [tag, on] = fields;
    return this.done(tag, isFlag(on) ? this.supervisor.setDcr(on === 1) : Result.Malformed);
  }

  clearFault(tag: number): Report {
    return this.done(tag, tag === undefined ? Result.Malformed : this.supervisor.clearFault());
  }

  async showEdid(fields: number[]): Promise<Report> {
    return await this.changeEdid(fields[0], fields[1], undefined);
  }

  async tryEdid(fields: number[]): Promise<Report> {
    const [tag, length, nackFrom] = fields;
    if (nackFrom === undefined) return this.done(tag, Result.Malformed);
    return await this.changeEdid(tag, length, nackFrom);
  }

  async setDdc(fields: number[]): Promise<Report> {
    return await this.switchDdc(fields, false);
  }

  async tryDdc(fields: number[]): Promise<Report> {
    return await this.switchDdc(fields, true);
  }

  async tryHotPlug(fields: number[]): Promise<Report> {
    const [tag, action] = fields;
    const { ddc } = this.parts;
    if (!ddc) return this.done(tag, Result.NoCompanion);
    if (action === undefined || action > ds.PanelbenchHotPlug.Pulse)
      return this.done(tag, Result.Malformed);
    if (this.atCompanion >= MAX_AT_COMPANION) return this.done(tag, Result.Busy);
    this.atCompanion++;
    const result = await ddc.tryHotPlug(action);
    this.atCompanion--;
    return this.done(tag, result);
  }

  async readPanelRom(tag: number): Promise<Report> {
    const { rom } = this.parts;
    if (!rom.fitted) return [tag || 0, Result.NoIsolator];
    // The rails too, because a guard that cannot be heard may still be playing.
    const { supervisor } = this;
    if (!supervisor.staysOff() || !supervisor.lineDriver.inputs.railsAreDown())
      return [tag || 0, Result.PanelPowered];
    if (rom.busy) return [tag || 0, Result.Busy];
    const edid = await rom.read();
    return edid ? [tag || 0, Result.Ok, edid] : [tag || 0, Result.NoPanelRom];
  }

  readFaults(tag: number): Report {
    return pageReport(tag, this.parts.history.read(), Result.Ok);
  }

  async readDdcLog(fields: number[]): Promise<Report> {
    return await this.readCompanion(CompanionCommand.ReadDdcLog, fields);
  }

  async readRecording(fields: number[]): Promise<Report> {
    return await this.readCompanion(CompanionCommand.ReadRecording, fields);
  }

  async markRecording(tag: number): Promise<Report> {
    return await this.readCompanion(CompanionCommand.MarkRecording, [tag, 0]);
  }

  readLog(fields: number[]): Report {
    const [tag, from] = fields;
    return pageReport(
      tag,
      from === undefined ? undefined : this.parts.log.read(from),
      Result.Malformed,
    );
  }

  /** Only a trial has a `nackFrom`. */
  private async changeEdid(
    tag: number,
    length: number,
    nackFrom: number | undefined,
  ): Promise<Report> {
    const { profile } = this.supervisor;
    const { ddc } = this.parts;
    if (!ddc) return this.done(tag, Result.NoCompanion);
    if (length > MAX_EDID_BYTES) return this.report(tag, outOfRange(0, MAX_EDID_BYTES));
    const edid =
      length === 0 ? profile?.encoded.slice(profile.edidOffset) : this.uploaded.take(length);
    if (!edid) return this.done(tag, length === 0 ? Result.NoProfile : Result.Malformed);
    return this.done(
      tag,
      nackFrom === undefined ? await ddc.serve(edid) : await ddc.tryServing(edid, nackFrom),
    );
  }

  private async switchDdc(fields: number[], isTrial: boolean): Promise<Report> {
    const [tag, on] = fields;
    const { ddc } = this.parts;
    if (!ddc) return this.done(tag, Result.NoCompanion);
    if (!isFlag(on)) return this.done(tag, Result.Malformed);
    if (this.atCompanion >= MAX_AT_COMPANION) return this.done(tag, Result.Busy);
    this.atCompanion++;
    const result = isTrial ? await ddc.tryEnabling(on === 1) : await ddc.enable(on === 1);
    this.atCompanion--;
    return this.done(tag, result);
  }

  private async readCompanion(command: CompanionCommand, fields: number[]): Promise<Report> {
    const [tag, from] = fields;
    if (!this.parts.ddc) return pageReport(tag, undefined, Result.NoCompanion);
    if (from === undefined) return pageReport(tag, undefined, Result.Malformed);
    if (this.atCompanion >= MAX_AT_COMPANION) return pageReport(tag, undefined, Result.Busy);
    const { companion } = this.parts;
    const marking = command === CompanionCommand.MarkRecording;
    this.atCompanion++;
    const page = marking
      ? await companion.markRecording()
      : await companion.readPage(command, from);
    this.atCompanion--;
    return pageReport(tag, page, Result.CompanionFailed);
  }

  private load(encoded: Buffer): Result {
    const profile = decodeProfile(encoded);
    return profile ? this.supervisor.load(profile) : Result.Malformed;
  }

  private done(tag: number, result: Result): Report {
    return this.report(tag, answer(result));
  }

  private report(tag: number, outcome: Answer): Report {
    this.supervisor.wakeup.wake();
    return [tag || 0, outcome.result, outcome.min, outcome.max];
  }
}

function pageReport(tag: number, page: LogPage | undefined, otherwise: Result): Report {
  return page ? [tag || 0, Result.Ok, page.first, page.entries] : [tag || 0, otherwise, 0];
}

function isFlag(value: number): boolean {
  return value === 0 || value === 1;
}
