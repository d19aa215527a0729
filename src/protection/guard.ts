/** The controller's side of the companion's guard: its plan, the heartbeat, and taking the lines back. */
import * as ds from "@devicescript/core";
import { PanelbenchFault as Fault, PanelbenchLine as Line } from "@devicescript/core";
import { Companion, CompanionCommand, PIECE_BYTES } from "../drivers/companion";
import { Ddc } from "../edid/ddc";
import { FaultLatch } from "./fault-latch";
import { collapseMv, Profile, WAIT_BYTES } from "../sequence/profile";

/** The companion takes over after this long without a heartbeat. */
export const SILENCE_MS = 250;
const PLAN_HEADER_BYTES = 12;
const COMPANION_MV_PER_COUNT = 3300 / 4096;
const PWM_HELD_LOW = 1;
const STATUS_BYTES = 5;

/** The first four are as the companion reports them. */
export enum GuardState {
  Unclaimed = 0,
  Watching = 1,
  Playing = 2,
  Holding = 3,
  Silent = 4,
}

enum Cause {
  Silence = 1,
  LinesDropped = 2,
  LinkStuck = 3,
  VddCollapsed = 4,
}

export class Guard {
  state: GuardState = GuardState.Silent;
  /** When the companion last had a heartbeat, or may have had one. */
  beatMs = 0;
  /** A companion that has reset since then is news. */
  private claimed = false;
  private planned: Profile | undefined = undefined;
  /** One count of the companion's ADC at each rail, by line. */
  private mvPerCount!: number[];

  constructor(
    private readonly companion: Companion,
    private readonly ddc: Ddc,
    private readonly latch: FaultLatch,
  ) {}

  setDividers(dividers: number[]): void {
    this.mvPerCount = dividers.map((divider) => divider * COMPANION_MV_PER_COUNT);
    this.planned = undefined;
  }

  /** Loads the profile's power-down. Every line must be off. */
  async arm(profile: Profile): Promise<void> {
    if (this.planned === profile) return;
    const plan = planOf(profile, this.mvPerCount);
    this.planned = undefined;
    for (let offset = 0; offset < plan.length; offset += PIECE_BYTES) {
      if (!(await this.companion.writePiece(CompanionCommand.WritePlan, plan, offset)))
        return await this.explainFailure();
    }
    this.planned = profile;
  }

  /**
   * Latches a fault unless the companion is watching. One that has not answered gets no more, so
   * that if it is alive, it takes over and stops the PWM that the controller cannot.
   */
  async beat(): Promise<void> {
    if (this.state !== GuardState.Silent) await this.ask(CompanionCommand.Heartbeat);
  }

  /** For when another command to the companion has failed. */
  async explainFailure(): Promise<void> {
    await this.beat();
    if (this.state === GuardState.Watching) this.lose();
  }

  /** With the controller's outputs all low. True if it has taken the lines back from the guard. */
  async pollAndClaim(): Promise<boolean> {
    await this.ask(CompanionCommand.Heartbeat);
    const { state, claimed } = this;
    if (state !== GuardState.Unclaimed && state !== GuardState.Holding) {
      this.claimed = claimed || state === GuardState.Watching;
      return false;
    }
    await this.ask(CompanionCommand.Claim);
    this.claimed = true;
    if (state === GuardState.Holding) return true;
    this.planned = undefined;
    if (claimed) await this.ddc.restore();
    return false;
  }

  private async ask(command: CompanionCommand): Promise<void> {
    const lastBeatMs = this.beatMs;
    const reply = await this.companion.ask(command, hex``, STATUS_BYTES);
    if (!reply) return this.lose();
    this.beatMs = ds.millis();
    this.state = reply[0];
    if (reply[4] !== 0)
      this.latch.trip(reply[4] === PWM_HELD_LOW ? Fault.PwmHeldLow : Fault.PwmHeldHigh, 0, 0, 0);
    if (this.state === GuardState.Watching) return;
    if (this.state !== GuardState.Unclaimed) this.noteTakeOver(reply, this.beatMs - lastBeatMs);
    else if (this.claimed) this.latch.trip(Fault.CompanionReset, 0, 0, 0);
  }

  private lose(): void {
    if (this.state !== GuardState.Silent) this.beatMs = ds.millis();
    this.state = GuardState.Silent;
    this.latch.trip(Fault.CompanionLost, 0, 0, 0);
  }

  private noteTakeOver(reply: Buffer, silentMs: number): void {
    const { latch, planned } = this;
    const cause: Cause = reply[1];
    // The controller's outputs count for nothing now, and must be low before it has the lines again.
    latch.mustCut = true;
    if (cause === Cause.LinesDropped) return latch.trip(Fault.ControllerReset, 0, 0, 0);
    if (cause < Cause.VddCollapsed) {
      const fault = cause === Cause.LinkStuck ? Fault.BusStuck : Fault.ControllerStopped;
      return latch.trip(fault, this.claimed ? silentMs : 0, 0, SILENCE_MS);
    }
    const isVdd = cause === Cause.VddCollapsed;
    latch.trip(
      isVdd ? Fault.VddCollapsed : Fault.VledCollapsed,
      reply.getAt(2, "u16") * this.mvPerCount[isVdd ? Line.Vdd : Line.Vled],
      (isVdd ? planned?.vddMinMv : planned?.vledMinMv) || 0,
      (isVdd ? planned?.vddMaxMv : planned?.vledMaxMv) || 0,
    );
  }
}

/** As docs/protocol.md lays it out. */
function planOf(profile: Profile, mvPerCount: number[]): Buffer {
  const { order, waits, vddMinMv, vledMinMv } = profile;
  const header = Buffer.alloc(PLAN_HEADER_BYTES);
  header.setAt(0, "u16", Math.round(collapseMv(vddMinMv) / mvPerCount[Line.Vdd]));
  header.setAt(2, "u16", Math.round(collapseMv(vledMinMv) / mvPerCount[Line.Vled]));
  header[4] = order.length;
  header[5] = Math.idiv(waits.length, WAIT_BYTES);
  header.blitAt(6, order, 0, order.length);
  return header.concat(waits);
}
