/** Carries out the page's commands, one at a time and in order. */
import { CallQueue } from "../../core/client/call-queue.js";
import { faultError } from "../../core/client/faults.js";
import { fromHex } from "../../core/edid/blocks.js";
import { InputError, messageOf } from "../../core/errors.js";
import { PanelbenchFault as Fault } from "../../core/generated/service.js";
import type { Plan } from "../plan/schema.js";
import { scriptOf } from "../plan/script.js";
import type { Profile } from "../../core/profile/schema.js";
import type { Command, CommandOf } from "./commands.js";
import { DroppedFiles } from "./dropped-files.js";
import type { Hand } from "./manual-control.js";
import type { Hookup } from "./jig-connection.js";
import type { LiveJig } from "./live-jig.js";
import type { PlanRuns } from "./plan-runs.js";
import type { Choice, NamedEdid, Shelf } from "./profile-catalog.js";

/** A command of the page's, or a file that it has dropped. */
type Action = Command | { do: "take"; dropped: Profile | NamedEdid };

export class LiveBench {
  readonly files = new DroppedFiles(this);
  /** Dropped in, and of no panel on the shelf. The user has yet to say what it is for. */
  unknownEdid: (NamedEdid & { key: number }) | undefined;
  private readonly queue = new CallQueue();
  private planEnded: Promise<void> = Promise.resolve();
  /** "Off" aborts it, and with it whatever was asked before and would switch the panel on. */
  private powering = new AbortController();
  private dropCount = 0;
  private isClosed = false;

  constructor(
    readonly hookup: Hookup,
    readonly shelf: Shelf,
    readonly plans: readonly Plan[],
    readonly runs: PlanRuns,
    readonly station: string | undefined,
    /** Why each built-in profile or plan that is not on offer was left out. */
    readonly skippedFiles: readonly string[],
  ) {}

  /** Resolves once the jig has accepted. "Off" also overtakes whatever still waits to switch on. */
  act(command: Action): Promise<void> {
    // Even if this unit is refused, the last one's verdict must not stand for it.
    if (command.do === "run") this.runs.dismissVerdict();
    if (command.do === "off") this.callOff();
    else if (this.hookup.isPaused)
      return Promise.reject(
        new InputError("the firmware is paused; continue it in the debugger first"),
      );
    const { signal } = this.powering;
    return this.queue.add(async () => {
      if (this.isClosed) throw new InputError("panelbench is ending");
      if (!this.runs.running)
        return this.hookup.whileCommanding(() => this.carryOut(command, signal));
      if (command.do !== "off") throw new InputError("a plan is running; stop it first");
    });
  }

  /** Ends a plan, and powers the panel down. Throws if the panel may still be on. */
  async close(): Promise<void> {
    this.isClosed = true;
    const jig = this.hookup.live?.jig;
    if (jig?.kind !== "port") jig?.detachDebugger();
    this.callOff();
    await this.queue
      .add(() => this.planEnded.then(() => this.hookup.close()))
      .finally(() => this.files.close());
  }

  private callOff(): void {
    this.powering.abort();
    this.powering = new AbortController();
  }

  private async carryOut(command: Action, calledOff: AbortSignal): Promise<void> {
    const { hookup, shelf } = this;
    switch (command.do) {
      case "choose":
        return this.choose(shelf.find(command.panel));
      case "take": {
        const { dropped } = command;
        if ("bytes" in dropped) return this.chooseByEdid(dropped);
        this.needOff();
        return this.choose(shelf.add(dropped));
      }
      case "identify": {
        const bytes = fromHex((await hookup.needSession().readPanelEdid()).edidHex);
        const edid = { name: "the attached panel's ROM", bytes, notes: [] };
        // Only its base block is read, so a known panel is shown its profile's whole EDID.
        const match = shelf.match(edid);
        return match ? this.choose(shelf.find(match.key)) : this.chooseByEdid(edid);
      }
      case "show-unknown":
        return this.choose({ ...this.needChoice(), edid: this.needUnknown(command.edid) });
      case "profile-unknown":
        this.needOff();
        return this.choose(shelf.addGeneric(this.needUnknown(command.edid), command));
      case "forget-unknown":
        return void (this.unknownEdid = undefined);
      case "on":
        this.needChoiceToPower(command.panel);
        this.runs.dismissVerdict();
        return this.needHand().powerOn(command.allowUnchecked, calledOff);
      case "off":
        // A simulated jig that is still starting is off.
        if (!hookup.live?.contact && hookup.trouble === undefined && !hookup.isReal) return;
        await hookup.needSession().off();
        return hookup.hand?.letGo();
      case "brightness":
        return this.needHand().set({ percent: command.percent });
      case "frequency":
        return this.needHand().set({ hz: command.hz });
      case "dcr":
        return this.needHand().set({ dcr: command.on });
      case "clear-fault":
        return this.clearFault();
      case "read-edid":
        return void (await hookup.needSession().fetchEdid());
      case "inject":
        return hookup.live?.session.injectFault({ name: command.fault });
      case "remove-fault":
        if (hookup.isReal) throw new InputError("only a simulated fault can be removed from here");
        return hookup.reopen(this.needChoice());
      case "run":
        return this.startPlan(command, calledOff);
      case "dismiss-verdict":
        return this.runs.dismissVerdict();
    }
  }

  private async choose(choice: Choice): Promise<void> {
    this.needOff();
    // A real jig that is silent may be powering the panel.
    if (this.hookup.isReal) this.hookup.needContact();
    this.unknownEdid = undefined;
    this.runs.dismissVerdict();
    await this.hookup.reopen(choice);
  }

  /** A simulated fault goes too, or the next power-up would latch it again. */
  private async clearFault(): Promise<void> {
    const session = this.hookup.needSession();
    if (!this.hookup.isReal) await session.removeFault();
    await session.clearFault();
  }

  private async chooseByEdid(edid: NamedEdid): Promise<void> {
    this.needOff();
    const match = this.shelf.match(edid);
    if (match) await this.choose(match);
    else this.unknownEdid = { ...edid, key: ++this.dropCount };
  }

  private async startPlan(command: CommandOf<"run">, calledOff: AbortSignal): Promise<void> {
    if (calledOff.aborted) return;
    const { hookup, runs, station } = this;
    const choice = this.needChoiceToPower(command.panel);
    const plan = this.plans[command.plan];
    if (!plan) throw new InputError("that plan is not on offer");
    const { cycles = plan.cycles, serial, allowUnchecked } = command;
    const { profile, edid } = choice;
    const options = { profile, edid: edid?.bytes, plan, cycles, serial, station, allowUnchecked };
    // A plan that does not suit the panel is refused here, and not as a notice.
    scriptOf(plan, options);
    const { latched } = hookup.needContact();
    const isLastUnits = latched !== undefined && runs.isFaultOfLastUnit(latched, serial);
    if (latched && latched.fault !== Fault.HostLost && !isLastUnits) throw faultError(latched);
    if (isLastUnits && !hookup.isReal) await hookup.needSession().removeFault();

    const { hand } = hookup;
    const settings = hand && { ...hand.settings };
    hand?.letGo();
    this.planEnded = runs
      .run(hookup.live as LiveJig, { ...options, clearFault: isLastUnits }, calledOff)
      .catch((error: unknown) => void (hookup.notice = messageOf(error)))
      // The controls have followed the plan, but its settings are not the user's.
      .then(() => void (hand && settings && (hand.settings = settings)));
  }

  private needOff(): void {
    const status = this.hookup.live?.contact?.status;
    // The status may be from just before a command to switch on.
    if (status && (status.state !== "off" || (this.hookup.hand?.holdsPower && !status.fault)))
      throw new InputError("the panel is powered; switch it off first");
  }

  private needChoice(): Choice {
    const { choice } = this.hookup;
    if (!choice) throw new InputError("choose a panel first");
    return choice;
  }

  private needChoiceToPower(shownKey: number): Choice {
    const choice = this.needChoice();
    if (shownKey !== choice.key)
      throw new InputError(
        `the choice has changed to ${choice.profile.id}; check it, and try again`,
      );
    if (this.unknownEdid)
      throw new InputError(`${this.unknownEdid.name} is of another panel; see to that first`);
    return choice;
  }

  private needHand(): Hand {
    this.needChoice();
    this.hookup.needContact();
    return this.hookup.hand as Hand;
  }

  private needUnknown(shownKey: number): NamedEdid {
    if (this.unknownEdid?.key !== shownKey)
      throw new InputError("that EDID is no longer the one in question; check it, and try again");
    return this.unknownEdid;
  }
}
