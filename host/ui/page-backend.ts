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
import type { ManualControl } from "./manual-control.js";
import type { JigConnection } from "./jig-connection.js";
import type { LiveJig } from "./live-jig.js";
import type { PlanRuns } from "./plan-runs.js";
import type { Choice, NamedEdid, ProfileCatalog } from "./profile-catalog.js";

/** A command of the page's, or a file that it has dropped. */
type Action = Command | { do: "take"; dropped: Profile | NamedEdid };

export class PageBackend {
  readonly files = new DroppedFiles(this);
  /** Dropped in, and of no panel in the catalog. The user has yet to say what it is for. */
  unknownEdid: (NamedEdid & { key: number }) | undefined;
  private readonly queue = new CallQueue();
  private planEnded: Promise<void> = Promise.resolve();
  /** "Off" aborts it, and with it whatever was asked before and would switch the panel on. */
  private powering = new AbortController();
  private dropCount = 0;
  private isClosed = false;

  constructor(
    readonly connection: JigConnection,
    readonly catalog: ProfileCatalog,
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
    if (command.do === "off") this.cancelPowerUps();
    else if (this.connection.isPaused)
      return Promise.reject(
        new InputError("the firmware is paused; continue it in the debugger first"),
      );
    const { signal } = this.powering;
    return this.queue.add(async () => {
      if (this.isClosed) throw new InputError("panelbench is ending");
      if (!this.runs.running)
        return this.connection.whileCommanding(() => this.carryOut(command, signal));
      if (command.do !== "off") throw new InputError("a plan is running; stop it first");
    });
  }

  /** Ends a plan, and powers the panel down. Throws if the panel may still be on. */
  async close(): Promise<void> {
    this.isClosed = true;
    const jig = this.connection.live?.jig;
    if (jig?.kind !== "port") jig?.detachDebugger();
    this.cancelPowerUps();
    await this.queue
      .add(() => this.planEnded.then(() => this.connection.close()))
      .finally(() => this.files.close());
  }

  private cancelPowerUps(): void {
    this.powering.abort();
    this.powering = new AbortController();
  }

  private async carryOut(command: Action, calledOff: AbortSignal): Promise<void> {
    const { connection, catalog } = this;
    switch (command.do) {
      case "choose":
        return this.choose(catalog.find(command.panel));
      case "take": {
        const { dropped } = command;
        if ("bytes" in dropped) return this.chooseByEdid(dropped);
        this.needOff();
        return this.choose(catalog.add(dropped));
      }
      case "identify": {
        const bytes = fromHex((await connection.needSession().readPanelEdid()).edidHex);
        const edid = { name: "the attached panel's ROM", bytes, notes: [] };
        // Only its base block is read, so a known panel is served its profile's whole EDID.
        const match = catalog.match(edid);
        return match ? this.choose(catalog.find(match.key)) : this.chooseByEdid(edid);
      }
      case "serve-unknown":
        return this.choose({ ...this.needChoice(), edid: this.needUnknown(command.edid) });
      case "profile-unknown":
        this.needOff();
        return this.choose(catalog.addGeneric(this.needUnknown(command.edid), command));
      case "forget-unknown":
        return void (this.unknownEdid = undefined);
      case "on":
        this.needChoiceToPower(command.panel);
        this.runs.dismissVerdict();
        return this.needManualControl().powerOn(command.allowUnchecked, calledOff);
      case "off":
        // A simulated jig that is still starting is off.
        if (!connection.live?.polled && connection.trouble === undefined && !connection.isReal)
          return;
        await connection.needSession().off();
        return connection.manual?.releasePower();
      case "brightness":
        return this.needManualControl().set({ percent: command.percent });
      case "frequency":
        return this.needManualControl().set({ hz: command.hz });
      case "dcr":
        return this.needManualControl().set({ dcr: command.on });
      case "clear-fault":
        return this.clearFault();
      case "read-edid":
        return void (await connection.needSession().fetchEdid());
      case "inject":
        return connection.live?.session.injectFault({ name: command.fault });
      case "remove-fault":
        if (connection.isReal)
          throw new InputError("only a simulated fault can be removed from here");
        return connection.reopen(this.needChoice());
      case "run":
        return this.startPlan(command, calledOff);
      case "dismiss-verdict":
        return this.runs.dismissVerdict();
    }
  }

  private async choose(choice: Choice): Promise<void> {
    this.needOff();
    // A real jig that is silent may be powering the panel.
    if (this.connection.isReal) this.connection.needPolled();
    this.unknownEdid = undefined;
    this.runs.dismissVerdict();
    await this.connection.reopen(choice);
  }

  /** A simulated fault goes too, or the next power-up would latch it again. */
  private async clearFault(): Promise<void> {
    const session = this.connection.needSession();
    if (!this.connection.isReal) await session.removeFault();
    await session.clearFault();
  }

  private async chooseByEdid(edid: NamedEdid): Promise<void> {
    this.needOff();
    const match = this.catalog.match(edid);
    if (match) await this.choose(match);
    else this.unknownEdid = { ...edid, key: ++this.dropCount };
  }

  private async startPlan(command: CommandOf<"run">, calledOff: AbortSignal): Promise<void> {
    if (calledOff.aborted) return;
    const { connection, runs, station } = this;
    const choice = this.needChoiceToPower(command.panel);
    const plan = this.plans[command.plan];
    if (!plan) throw new InputError("that plan is not on offer");
    const { cycles = plan.cycles, serial, allowUnchecked } = command;
    const { profile, edid } = choice;
    const options = { profile, edid: edid?.bytes, plan, cycles, serial, station, allowUnchecked };
    // A plan that does not suit the panel is refused here, and not as a notice.
    scriptOf(plan, options);
    const { latched } = connection.needPolled();
    const isLastUnits = latched !== undefined && runs.isFaultOfLastUnit(latched, serial);
    if (latched && latched.fault !== Fault.HostLost && !isLastUnits) throw faultError(latched);
    if (isLastUnits && !connection.isReal) await connection.needSession().removeFault();

    const { manual } = connection;
    const settings = manual && { ...manual.settings };
    manual?.releasePower();
    this.planEnded = runs
      .run(connection.live as LiveJig, { ...options, clearFault: isLastUnits }, calledOff)
      .catch((error: unknown) => void (connection.notice = messageOf(error)))
      // The controls have followed the plan, but its settings are not the user's.
      .then(() => void (manual && settings && (manual.settings = settings)));
  }

  private needOff(): void {
    const status = this.connection.live?.polled?.status;
    // The status may be from just before a command to switch on.
    if (status && (status.state !== "off" || (this.connection.manual?.holdsPower && !status.fault)))
      throw new InputError("the panel is powered; switch it off first");
  }

  private needChoice(): Choice {
    const { choice } = this.connection;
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

  private needManualControl(): ManualControl {
    this.needChoice();
    this.connection.needPolled();
    return this.connection.manual as ManualControl;
  }

  private needUnknown(shownKey: number): NamedEdid {
    if (this.unknownEdid?.key !== shownKey)
      throw new InputError("that EDID is no longer the one in question; check it, and try again");
    return this.unknownEdid;
  }
}
