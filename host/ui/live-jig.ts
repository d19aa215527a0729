/** One opened jig, and all that is known of it. It only reads; commands go through its session. */
import type { Draw } from "../../core/client/draw.js";
import type { FaultEntry } from "../../core/client/faults.js";
import type { JigClient } from "../../core/client/jig-client.js";
import { isAtRest } from "../../core/client/jig-status.js";
import type { JigStatus } from "../../core/client/jig-status.js";
import type { DdcRead } from "../../core/client/log-entries.js";
import { JigError, messageOf } from "../../core/errors.js";
import { PanelbenchFault as Fault } from "../../core/generated/service.js";
import { isUnplugged, withClient } from "../jig/jig.js";
import type { Jig } from "../jig/jig.js";
import type { Profile } from "../../core/profile/schema.js";
import { JigSession } from "../jig/session/session.js";
import type { TraceSink } from "../../core/trace/trace.js";
import { CycleTracker } from "./cycle/cycle-tracker.js";
import { lookFromStatus, watchLook } from "./panel-look.js";
import type { PanelLook } from "./panel-look.js";
import { ReportedWaveforms } from "./waveforms/reported-waveforms.js";
import { SimulatedWaveforms } from "./waveforms/simulated-waveforms.js";

/** The runtime sends 50 packets a second, and a plan needs most of them. */
const POLL_MS = { alone: 80, besidePlan: 250 };
const DDC_EVERY_MS = 500;
const RETRY_MS = 250;
/** Outlasts one lost report. A jig is given up only after three. */
const FRESH_MS = 1200;
const KEPT_READS = 100;

/** Dropped whole when the jig is lost, so nothing old is shown as if it were current. */
export interface PolledState {
  client: JigClient;
  status: JigStatus;
  /** When the status came. */
  heardMs: number;
  latched?: FaultEntry | undefined;
  draw?: Draw | undefined;
  /** The latest, oldest first. */
  reads: DdcRead[];
  readCount: number;
}

let lastKey = 0;

export class LiveJig {
  /** Tells its waveforms from those of the jig before. */
  readonly key = ++lastKey;
  polled: PolledState | undefined;
  /** Why contact was last lost, or could not be made. */
  trouble: string | undefined;
  readonly session: JigSession;
  readonly cycles: CycleTracker;
  readonly waveforms: ReportedWaveforms | SimulatedWaveforms;
  private onTried: (() => void) | undefined;
  /** Resolves once the first try at contact has ended, either way. */
  readonly tried = new Promise<void>((resolve) => (this.onTried = resolve));
  private news: string | undefined;
  private readonly lookAtWires: (() => PanelLook) | undefined;
  private isShared = false;
  private isClosing = false;
  private ddcReadMs = -Infinity;

  constructor(
    readonly jig: Jig,
    profile: Profile | undefined,
  ) {
    this.session = new JigSession(jig, { isWatched: true });
    this.waveforms =
      jig.kind === "port"
        ? new ReportedWaveforms(() => jig.bus.timestamp, profile)
        : new SimulatedWaveforms(jig, profile);
    this.cycles = new CycleTracker(jig, profile, this.waveforms);
    if (jig.kind !== "port" && profile) this.lookAtWires = watchLook(jig, profile);
  }

  /** `polled`, unless the jig has been silent for so long that it may say what is no longer so. */
  get freshlyPolled(): PolledState | undefined {
    const { polled } = this;
    return polled && this.jig.bus.timestamp - polled.heardMs < FRESH_MS ? polled : undefined;
  }

  /** Undefined if the jig is real and silent. */
  look(): PanelLook | undefined {
    const status = this.freshlyPolled?.status;
    return this.lookAtWires?.() ?? (status && lookFromStatus(status));
  }

  /** What has gone wrong, and is over. That the first was slow to come is no news. */
  takeTrouble(): string | undefined {
    const { news } = this;
    this.trouble = this.news = undefined;
    return news;
  }

  /** Asks less often, and keeps off the companion's link, until the plan ends. */
  async share<T>(
    profile: Profile,
    plan: (copyRecording?: () => TraceSink) => Promise<T>,
  ): Promise<T> {
    this.isShared = true;
    return this.cycles.followPlan(profile, plan).finally(() => (this.isShared = false));
  }

  /** Ends with `stop`, or when the port goes. `onPoll` follows each new status. */
  async watch(onPoll: (polled: PolledState) => void): Promise<void> {
    const { jig } = this;
    while (!this.isClosing && !isUnplugged(jig)) {
      try {
        await withClient(jig, (client) => this.follow(client, onPoll));
      } catch (error) {
        if (this.polled) this.news = messageOf(error);
        // "No firmware announced itself" would hide how the contact ended.
        this.trouble = this.news ?? messageOf(error);
        this.polled = undefined;
        this.onTried?.();
        // A simulation that has broken down cannot even wait.
        if (!this.isClosing) await jig.drive(jig.bus.delay(RETRY_MS)).catch(() => this.stop());
      }
    }
    this.onTried?.();
  }

  stop(): void {
    this.isClosing = true;
    this.polled = undefined;
    this.waveforms.close();
  }

  /** A log can take seconds to read, and the status must not wait for it. */
  private async follow(client: JigClient, onPoll: (polled: PolledState) => void): Promise<void> {
    const polled: PolledState = {
      client,
      status: await client.status(),
      heardMs: 0,
      reads: [],
      readCount: 0,
    };
    this.cycles.startAnew();
    // Before anyone can switch on, so that the first cycle is seen whole.
    await this.readLogs(polled);
    await this.take(polled, await client.status());
    if (this.isClosing) return;
    this.polled = polled;
    await Promise.all([this.pollStatus(polled, onPoll), this.pollLogs(polled)]);
  }

  private async take(polled: PolledState, status: JigStatus): Promise<void> {
    if (status.fault !== polled.latched?.fault)
      polled.latched = status.fault ? await polled.client.latchedFault() : undefined;
    polled.status = status;
    polled.heardMs = this.jig.bus.timestamp;
    this.cycles.see(status, polled.latched);
  }

  private async pollStatus(
    polled: PolledState,
    onPoll: (polled: PolledState) => void,
  ): Promise<void> {
    const { client } = polled;
    while (this.polled === polled) {
      onPoll(polled);
      this.onTried?.();
      const { monitors, linesOn } = polled.status;
      polled.draw = monitors.length > 0 && linesOn.length > 0 ? await client.readDraw() : undefined;
      if (this.waveforms instanceof ReportedWaveforms) this.waveforms.addDraw(polled.draw);
      await this.pause(client);
      await this.take(polled, await client.status());
    }
  }

  private async pollLogs(polled: PolledState): Promise<void> {
    for (;;) {
      await this.pause(polled.client);
      if (this.polled !== polled) return;
      await this.readLogs(polled);
    }
  }

  /** A log that cannot be read must not cost the connection, by which the panel is switched off. */
  private async readLogs(polled: PolledState): Promise<void> {
    const { hasCompanion, fault } = polled.status;
    const isLinkWorking = fault !== Fault.CompanionLost && fault !== Fault.BusStuck;
    if (hasCompanion && (this.isShared || !isLinkWorking)) return;
    try {
      await this.cycles.update(polled.client, polled.status);
      if (hasCompanion && isAtRest(polled.status.state)) await this.readDdcLog(polled);
    } catch (error) {
      if (!(error instanceof JigError)) throw error;
      this.cycles.startAnew();
      this.news ??= error.message;
    }
  }

  private async readDdcLog(polled: PolledState): Promise<void> {
    const nowMs = this.jig.bus.timestamp;
    if (nowMs < this.ddcReadMs + DDC_EVERY_MS) return;
    this.ddcReadMs = nowMs;
    const { entries, lost } = await polled.client.readDdcLog();
    if (entries.length > 0) polled.reads = [...polled.reads, ...entries].slice(-KEPT_READS);
    if (this.waveforms instanceof ReportedWaveforms) this.waveforms.addReads(entries);
    polled.readCount += entries.length + lost;
  }

  private pause(client: JigClient): Promise<void> {
    return client.wait(this.isShared ? POLL_MS.besidePlan : POLL_MS.alone);
  }
}
