/**
 * Keeps a jig open for the page. It is opened anew for each panel, because all that the page shows is
 * of one panel, and whenever a real one's port has gone.
 */
import { setTimeout } from "node:timers/promises";
import type { FaultName } from "../../sim/fault-names.js";
import { faultOf, leavesRailUp } from "../../core/client/faults.js";
import type { JigStatus } from "../../core/client/jig-status.js";
import { JigError, messageOf, PanelError } from "../../core/errors.js";
import type { Jig } from "../jig/jig.js";
import type { Profile } from "../../core/profile/schema.js";
import type { JigSession } from "../jig/session/session.js";
import { ManualControl } from "./manual-control.js";
import { LiveJig } from "./live-jig.js";
import type { PolledState } from "./live-jig.js";
import type { Choice } from "./profile-catalog.js";

export type OpenJig = (profile: Profile | undefined, fault: FaultName | undefined) => Promise<Jig>;

const REPLUG_POLL_MS = 1000;
/** Long enough to reload the page. */
const UNWATCHED_MS = 10_000;

export class JigConnection {
  live: LiveJig | undefined;
  manual: ManualControl | undefined;
  /** The last thing that went wrong with no command to blame, until the next command. */
  notice: string | undefined;
  /** Whether any page is open. */
  isWatched = false;
  /** Why no jig is open. */
  private unopened: string | undefined;
  /** Counts the jigs that have been let go of. */
  private epoch = 0;
  /** Settles once the jig has been told of the choice. */
  private selected: Promise<void> | undefined;
  /** By the last status, however old, or for want of any. */
  private mayBePowered = true;
  private commands = { running: 0, sinceLastPoll: 0 };
  private watchedMs = 0;

  /** `recall` finds the profile that a real jig has stored, if none is chosen. */
  constructor(
    readonly isReal: boolean,
    private readonly openJig: OpenJig,
    public choice: Choice | undefined,
    private readonly recall: (id: string) => Choice | undefined,
  ) {}

  /** A jig that cannot be opened at the start is the user's to see to. */
  async open(fault: FaultName | undefined): Promise<void> {
    this.watch(await this.newLiveJig(fault), this.choice !== undefined);
  }

  /** Why there is no contact, unless it is just being made. */
  get trouble(): string | undefined {
    return this.live ? this.live.trouble : this.unopened;
  }

  /** Whether a debugger has stopped the firmware, and with it the jig's time. */
  get isPaused(): boolean {
    const jig = this.live?.jig;
    return jig !== undefined && jig.kind !== "port" && jig.clock.paused !== undefined;
  }

  /** Of a jig that is being heard. */
  needSession(): JigSession {
    this.needPolled();
    return (this.live as LiveJig).session;
  }

  needPolled(): PolledState {
    if (this.live?.polled) return this.live.polled;
    throw new JigError(this.trouble ?? "the jig has not answered yet");
  }

  async whileCommanding(action: () => Promise<void>): Promise<void> {
    this.commands.running++;
    this.notice = undefined;
    try {
      await this.awaitRealJig();
      if (this.live?.polled) await this.selected;
      await action();
    } finally {
      this.commands.running--;
      this.commands.sinceLastPoll++;
    }
  }

  async reopen(choice: Choice): Promise<void> {
    await this.powerDown();
    await this.release();
    this.choice = choice;
    const live = await this.newLiveJig(undefined).catch((error: unknown) => {
      void this.keepTrying(this.epoch, error);
      throw error;
    });
    this.watch(live, true);
  }

  /** Throws if a real panel may still have power. */
  async close(): Promise<void> {
    try {
      await this.awaitRealJig();
      const error = await this.powerDown();
      if (!this.isReal || !error) return;
      if (faultOf(error)) throw error;
      if (this.mayBePowered)
        throw new JigError("the jig does not answer, and the panel may still be powered");
    } finally {
      await this.release();
    }
  }

  /** Until it has been heard, nothing is known of its panel. */
  private async awaitRealJig(): Promise<void> {
    if (this.isReal) await this.live?.tried;
  }

  /** Ends the session. Gives the reason if the panel is not known to be off. */
  private async powerDown(): Promise<Error | undefined> {
    try {
      this.needPolled();
      await this.live?.session.close();
      return undefined;
    } catch (error) {
      if (error instanceof JigError || error instanceof PanelError) return error;
      throw error;
    }
  }

  private async release(): Promise<void> {
    const { live } = this;
    this.epoch++;
    this.live = this.manual = undefined;
    this.selected = undefined;
    live?.stop();
    // A session that failed to close has said so already.
    await live?.session.release().catch(() => {});
  }

  private async newLiveJig(fault: FaultName | undefined): Promise<LiveJig> {
    const profile = this.choice?.profile;
    return new LiveJig(await this.openJig(profile, fault), profile);
  }

  private watch(live: LiveJig, mustSelect: boolean): void {
    this.live = live;
    this.unopened = undefined;
    this.startManualControl(live);
    const watched = live.watch((polled) => {
      if (mustSelect && polled.status.state === "off") {
        mustSelect = false;
        this.selected = this.select(polled.status);
      }
      this.onPoll(live, polled);
    });
    void watched.then(async () => {
      if (this.live !== live) return;
      const epoch = this.epoch + 1;
      await this.release();
      await this.keepTrying(epoch, live.trouble);
    });
  }

  private startManualControl({ session }: LiveJig): void {
    this.manual = this.choice && new ManualControl(session, this.choice);
  }

  private select(status: JigStatus): Promise<void> | undefined {
    return this.manual
      ?.select(status)
      .catch((error: unknown) => void (this.notice = messageOf(error)));
  }

  private onPoll(live: LiveJig, { status }: PolledState): void {
    this.mayBePowered = status.state !== "off" || leavesRailUp(status.fault);
    this.notice = live.takeTrouble() ?? this.notice;
    if (!this.choice && status.profileId !== undefined) {
      this.choice = this.recall(status.profileId);
      live.cycles.profile = this.choice?.profile;
      this.startManualControl(live);
    }
    const { commands, manual } = this;
    // A status from before a command would undo it.
    if (commands.running + commands.sinceLastPoll === 0) manual?.follow(status);
    commands.sinceLastPoll = 0;

    const nowMs = live.jig.bus.timestamp;
    if (this.isWatched || !manual?.holdsPower) this.watchedMs = nowMs;
    if (nowMs - this.watchedMs < UNWATCHED_MS) return;
    this.notice = `the panel was switched off, because no page was open for ${UNWATCHED_MS / 1000} s`;
    // If this is lost, the next poll sends it again.
    live.session.off().catch(() => {});
  }

  /** The jig that comes back may be another, so it is not told of the choice unasked. */
  private async keepTrying(epoch: number, cause: unknown): Promise<void> {
    this.unopened = messageOf(cause);
    for (;;) {
      await setTimeout(REPLUG_POLL_MS, undefined, { ref: false });
      if (epoch !== this.epoch) return;
      const live = await this.newLiveJig(undefined).catch(() => undefined);
      if (live) return epoch === this.epoch ? this.watch(live, false) : live.session.release();
    }
  }
}
