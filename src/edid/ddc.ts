/** Has the companion serve an EDID to the video source. */
import {
  PanelbenchHotPlug as HotPlug,
  PanelbenchLogKind as LogKind,
  PanelbenchResult as Result,
} from "@devicescript/core";
import { littleEndian } from "../workarounds/bytes";
import { Choice } from "../storage/choice";
import { Companion, CompanionCommand, PIECE_BYTES } from "../drivers/companion";
import { EventLog } from "../service/event-log";
import { sleep } from "../workarounds/time";

const NO_NACK = 0xffff;

export class Ddc {
  /** As it is, which in a trial is not as it was chosen. */
  isOn = false;
  private loading = false;
  /** The companion may still hold a trial from before the controller started. */
  private mayBeUnplugged = true;

  constructor(
    private readonly companion: Companion,
    private readonly choice: Choice,
    private readonly log: EventLog,
  ) {}

  /** Brings the companion in line with what was chosen, whatever it was left doing. */
  async restore(): Promise<void> {
    const { edid, ddcOn } = this.choice;
    if (edid.length > 0) await this.serve(edid);
    await this.enable(ddcOn);
  }

  async serve(edid: Buffer): Promise<Result> {
    const result = await this.tryServing(edid, NO_NACK);
    if (result === Result.Ok) this.choice.setEdid(edid);
    return result;
  }

  async enable(on: boolean): Promise<Result> {
    const result = await this.tryEnabling(on);
    if (result !== Result.Ok) return result;
    this.choice.setDdcOn(on);
    return await this.endUnplugging();
  }

  /** Has SOURCE_HPD follow DDC again. */
  async endUnplugging(): Promise<Result> {
    return this.mayBeUnplugged ? await this.tellHotPlug(HotPlug.Plug) : Result.Ok;
  }

  async tryHotPlug(action: HotPlug): Promise<Result> {
    const result = await this.tellHotPlug(action);
    if (result === Result.Ok) this.log.add(LogKind.HotPlugged, action, 0);
    return result;
  }

  async tryServing(edid: Buffer, nackFrom: number): Promise<Result> {
    if (this.loading) return Result.Busy;
    this.loading = true;
    let sent = true;
    for (let offset = 0; sent && offset < edid.length; offset += PIECE_BYTES) {
      sent = await this.companion.writePiece(CompanionCommand.WriteImage, edid, offset);
      this.choice.postpone();
      // Lets the sequencer, and a command to switch off, in between the pieces.
      await sleep(1);
    }
    let fields = littleEndian(2, edid.length);
    if (nackFrom !== NO_NACK) fields = fields.concat(littleEndian(2, nackFrom));
    if (sent) sent = await this.companion.tell(CompanionCommand.ShowImage, fields);
    this.loading = false;
    if (!sent) return Result.CompanionFailed;
    this.log.add(LogKind.EdidShown, 0, edid.length);
    return Result.Ok;
  }

  async tryEnabling(on: boolean): Promise<Result> {
    const flag = on ? 1 : 0;
    if (!(await this.companion.tell(CompanionCommand.EnableDdc, Buffer.from([flag])))) {
      return Result.CompanionFailed;
    }
    this.isOn = on;
    this.log.add(LogKind.DdcEnabled, flag, 0);
    return Result.Ok;
  }

  private async tellHotPlug(action: HotPlug): Promise<Result> {
    this.mayBeUnplugged = true;
    if (!(await this.companion.tell(CompanionCommand.HotPlug, Buffer.from([action]))))
      return Result.CompanionFailed;
    this.mayBeUnplugged = action === HotPlug.Unplug;
    return Result.Ok;
  }
}
