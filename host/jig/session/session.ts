/**
 * An open jig, as the library, the command line, the page, the debugger and `serve` all use it. Calls
 * are carried out one at a time, and each returns once the jig has finished.
 */
import type { FaultName } from "../../../sim/fault-names.js";
import { forgetPastFault, injectFault, removeFault } from "../../../sim/faults.js";
import type { VirtualJig } from "../../../sim/virtual-jig.js";
import { faultJson, faultText } from "../../../core/client/faults.js";
import type { FaultEntry, FaultJson } from "../../../core/client/faults.js";
import type { HotPlugAction, JigClient } from "../../../core/client/jig-client.js";
import type { DdcRead } from "../../../core/client/log-entries.js";
import { toHex } from "../../../core/edid/blocks.js";
import { identityText } from "../../../core/edid/identity.js";
import { InputError, JigError, messageOf } from "../../../core/errors.js";
import { PanelbenchFault as Fault } from "../../../core/generated/service.js";
import { attachedOf, chosenPanel, identify, isAuto, usableProfile } from "../chosen-panel.js";
import type { Jig } from "../jig.js";
import { openJig } from "../open-jig.js";
import { servedEdidOf } from "../../plan/ddc-steps.js";
import { chosenPlan } from "../../plan/library.js";
import { builtInProfiles } from "../../../core/profile/library.js";
import { needEdidOf } from "../../../core/profile/parse.js";
import type { Profile } from "../../../core/profile/schema.js";
import type { RunRecord } from "../../record/run-record.js";
import { OutputFolder, writeReports } from "../../report/output-folder.js";
import { runPlan } from "../run/run-plan.js";
import { DEFAULT_DDC_KHZ, MAX_DDC_KHZ } from "../run/runner.js";
import type { Connection } from "./connection.js";
import { CurrentJig } from "./current-jig.js";
import type { Simulation } from "./current-jig.js";
import type {
  DimOptions,
  Measurement,
  Notification,
  OnOptions,
  SelectOptions,
  ServeEdidOptions,
  SessionOptions,
  SessionRunOptions,
  StatusJson,
} from "./options.js";
import { checkedOptions } from "./options.js";
import { measureRails, waitFor, withProgress } from "./powered-calls.js";
import type { PoweredCall } from "./powered-calls.js";
import { edidOfOptions, Selection } from "./selection.js";
import type { PanelChoice } from "./selection.js";
import { SessionQueue } from "./session-queue.js";

const FETCH_POLL_MS = 25;

interface SessionSetup
  extends PanelChoice, Pick<SessionOptions, "out" | "station" | "onNotification"> {
  simulation?: Simulation | undefined;
  /** For a front end that shows the jig's state itself. Calls return once the jig has accepted them. */
  isWatched?: boolean;
  /** For a command that does one thing. A simulated jig then has no fault left to clear. */
  endsWithCommand?: boolean;
}

export class JigSession {
  /** Known after `open`. */
  firmwareVersion: string | undefined;
  private readonly current: CurrentJig;
  private readonly queue = new SessionQueue();
  private readonly notify: (notification: Notification) => void;
  private readonly selection: Selection;
  private closed: Promise<void> | undefined;

  /** Opens the jig, and selects the panel if one is named. Nothing is powered. */
  static async open(options: SessionOptions = {}): Promise<JigSession> {
    const { panel, out } = options;
    const edid = edidOfOptions(options);
    const profile = panel === undefined ? undefined : (await chosenPanel(panel, options)).profile;
    const attached = attachedOf(options) ?? profile ?? builtInProfiles(() => {})[0];
    const traces = out === undefined ? undefined : new OutputFolder(out, { hasReports: false });
    const jig = await openJig(options, attached);
    const simulation =
      attached && jig.kind !== "port" ? { flags: options, attached, traces } : undefined;
    let session: JigSession | undefined;
    try {
      const opened = (session = new JigSession(jig, { ...options, profile, edid, simulation }));
      await opened.ask((client) => opened.store(client, { profile, edid }));
      opened.firmwareVersion = await opened.ask((client) => client.firmwareVersion());
      return opened;
    } catch (error) {
      traces?.discardDrafts();
      await (session?.connection ?? jig).close();
      throw error;
    }
  }

  /** Takes over a jig from `openJig`. It is not spoken to before the first call. */
  constructor(
    jig: Jig,
    private readonly setup: SessionSetup = {},
  ) {
    const { profile, edid, isWatched = false, simulation, onNotification = () => {} } = setup;
    const { endsWithCommand = false } = setup;
    const whenIdle = (poll: () => Promise<void>): void => this.queue.addIfIdle(poll);
    this.notify = onNotification;
    this.selection = new Selection({ profile, edid });
    this.current = new CurrentJig(
      jig,
      profile,
      { isWatched, endsWithCommand, notify: onNotification, whenIdle },
      simulation,
    );
  }

  /** A simulated one is replaced by `reset`, and by `select` of another panel. */
  get jig(): Jig {
    return this.connection.jig;
  }

  /** The fault that the last call or poll found. */
  get latched(): FaultEntry | undefined {
    return this.connection.latched;
  }

  select(options: SelectOptions): Promise<StatusJson> {
    const task = async (): Promise<StatusJson> => {
      const { panel } = checkedOptions("select", options);
      const edid = edidOfOptions(options);
      if (panel === undefined && !edid) throw new InputError("select needs a panel or an EDID");
      const profile = panel === undefined ? this.selection.choice.profile : await this.find(panel);
      if (profile) await this.current.attach(profile);
      return this.connection.use((client) => this.store(client, { profile, edid }));
    };
    return this.queue.add(() =>
      task().catch((error: unknown) => {
        // The calls behind it would power the panel with the profile from before.
        this.queue.cancelPoweredCalls("a select before it has failed");
        throw error;
      }),
    );
  }

  /** As `select`, but the jig is told only by the next call that needs it. */
  assume(choice: PanelChoice): void {
    this.selection.choice = choice;
  }

  on(options: OnOptions = {}): Promise<StatusJson> {
    const { allowUnchecked, leased = true } = options;
    return this.powered(async ({ connection, client, signal }) => {
      checkedOptions("on", options);
      this.selection.checkMayPower();
      // A host that was killed says nothing about the panel or the jig.
      if (leased && connection.latched?.fault === Fault.HostLost && !this.setup.isWatched) {
        await connection.powerDown(client);
        await connection.clearFault(client);
        this.note(`a fault from before was cleared: ${faultText(Fault.HostLost)}`);
      }
      await this.selection.setBacklight(client, options);
      signal.throwIfAborted();
      await client.setPower(true, { allowUnchecked, leased });
      const status = await connection.settle(client, signal).catch(async (error: unknown) => {
        if (options.signal?.aborted) await connection.powerDown(client);
        throw error;
      });
      if (status.state === "off" && !this.setup.isWatched)
        throw new JigError("the panel is off again; was the jig's Power button pressed?");
      return status;
    }, options.signal);
  }

  /** Goes before every call that waits, and calls off those that need the panel on. */
  off({ clearFault = false }: { clearFault?: boolean | undefined } = {}): Promise<StatusJson> {
    return this.queue.overtake(() =>
      this.connection.use(async (client) => {
        const { connection } = this;
        if (this.setup.isWatched)
          return client.setPower(false).then(() => connection.finish(client));
        const down = await connection.powerDown(client);
        const status = clearFault ? await connection.clearFault(client) : down;
        connection.throwUnlessOff();
        return status;
      }),
    );
  }

  dim(options: DimOptions): Promise<StatusJson> {
    return this.powered(async ({ connection, client, signal }) => {
      if ((options.percent ?? options.frequencyHz ?? options.dcr) === undefined)
        throw new InputError("dim needs percent, frequencyHz or dcr");
      await this.selection.setBacklight(client, options);
      return connection.settle(client, signal);
    });
  }

  /** Waits on the jig's clock. A simulated jig's time passes only during calls. */
  wait({ ms }: { ms: number }): Promise<StatusJson> {
    return this.powered((call) => waitFor(call, ms));
  }

  measure(): Promise<Measurement> {
    return this.powered(measureRails);
  }

  /** A latched fault is given in the status, and not thrown. */
  status(): Promise<StatusJson> {
    return this.ask(async (client) => {
      const status = await this.connection.see(client, await client.status());
      this.connection.markFaultReported();
      this.connection.throwUnreported();
      return status;
    });
  }

  /** Starts and ends with the panel off. It throws only for bad input; the record tells of all else. */
  run(options: SessionRunOptions = {}): Promise<RunRecord> {
    return this.queue.addPowered(async (signal) => {
      const { out, station, endsWithCommand } = this.setup;
      checkedOptions("run", options);
      const record = await runPlan(this.jig, {
        ...options,
        ...withProgress(options, this.notify),
        station: options.station ?? station,
        plan: chosenPlan(options.plan, options.gap),
        profile: this.selection.needProfile(),
        edid: this.selection.choice.edid,
        endsWithCommand,
        signal,
      });
      await this.connection.catchUp();
      try {
        if (out !== undefined) writeReports(out, record);
      } catch (error) {
        // The record must not be lost as well.
        this.note(messageOf(error));
      }
      return record;
    }, options.signal);
  }

  /** Serves an EDID, which may be spoilt on purpose, until `select`, `run`, `reset` or `close`. */
  serveEdid(options: ServeEdidOptions = {}): Promise<StatusJson> {
    return this.changeDdc((client, profile) => {
      const valid =
        edidOfOptions(checkedOptions("serveEdid", options)) ??
        this.selection.choice.edid ??
        needEdidOf(profile, "give one to serve");
      const { bytes, nackFrom } = servedEdidOf({ ...options, edid: "profile" }, valid);
      return client.tryEdid(bytes, nackFrom);
    });
  }

  setDdc({ on }: { on: boolean }): Promise<StatusJson> {
    return this.changeDdc((client) => client.tryDdc(on));
  }

  /** Plugs, unplugs or pulses the source's hot-plug detect. From then on, a simulated source follows it. */
  hotPlug(options: { action: HotPlugAction }): Promise<StatusJson> {
    return this.changeDdc(async (client) => {
      const { action } = checkedOptions("hotPlug", options);
      await client.tryHotPlug(action);
      if (this.jig.kind !== "port") this.jig.source.hotPlugKhz = DEFAULT_DDC_KHZ;
    });
  }

  /** What the video source has read since the last call. */
  readDdcLog(): Promise<{ reads: DdcRead[]; lost: number }> {
    return this.ask(async (client) => {
      const { entries, lost } = await client.readDdcLog();
      return { reads: entries, lost };
    });
  }

  readPanelEdid(): Promise<{ edidHex: string; identity: string }> {
    return this.ask(async (client) => {
      const rom = await client.readPanelRom();
      return { edidHex: toHex(rom, ""), identity: identityText(rom) };
    });
  }

  /** Has the simulated video source read the EDID, and gives as much as it got. */
  fetchEdid(
    options: { khz?: number | undefined } = {},
  ): Promise<{ edidHex: string; lateBits: number }> {
    const { khz = DEFAULT_DDC_KHZ } = options;
    return this.ask(async (client) => {
      const jig = this.needSimulated("a real video source reads when it pleases");
      if (!(khz >= 1 && khz <= MAX_DDC_KHZ))
        throw new InputError(`khz is ${khz}, but must be from 1 to ${MAX_DDC_KHZ}`);
      let isReading = true;
      const read = jig.readEdid(khz).finally(() => (isReading = false));
      // This keeps the lease, which a slow read outlasts.
      while (isReading) await client.wait(FETCH_POLL_MS);
      const { bytes, lateBits } = await read;
      return { edidHex: toHex(bytes, ""), lateBits };
    });
  }

  /** The last 16, oldest first. */
  faults(): Promise<FaultJson[]> {
    return this.ask(async (client) => (await client.readFaults()).map(faultJson));
  }

  /** The panel must be off. */
  clearFault(): Promise<StatusJson> {
    return this.ask(async (client) => {
      const status = await this.connection.clearFault(client);
      this.connection.throwUnreported();
      return status;
    });
  }

  injectFault({ name }: { name: FaultName }): Promise<void> {
    return this.changeSimulated((jig) => {
      forgetPastFault(jig);
      if (jig.fault) throw new InputError(`the jig has the fault ${jig.fault}; remove that first`);
      injectFault(jig, this.selection.needProfile(), name);
    });
  }

  /** Undoes `injectFault`. What the jig has latched stays until it is cleared. */
  removeFault(): Promise<void> {
    return this.changeSimulated(removeFault);
  }

  /** Powers down, and puts all back as it was at the opening. A real jig keeps a latched fault. */
  reset(): Promise<StatusJson> {
    this.queue.cancelPoweredCalls();
    return this.queue.add(async () => {
      const { current, connection: old } = this;
      await this.shutDown().catch((error: unknown) => {
        // An injected fault may have stopped a simulated jig for good.
        if (!current.canRenew) throw error;
      });
      await current.renew();
      const status = await this.connection.use((client) => this.restore(client));
      old.throwUnreported();
      this.connection.throwUnlessOff();
      return status;
    });
  }

  /** Powers down, and closes the jig. Throws if the panel may still be on, or a fault went unseen. */
  close(): Promise<void> {
    if (this.jig.kind !== "port") this.jig.detachDebugger();
    // Not after all the calls that wait. If this fails, so will the power-down that follows.
    if (this.connection.isConnected)
      this.queue
        .overtake(() => this.connection.use((client) => client.setPower(false)))
        .catch(() => {});
    return (this.closed ??= this.queue.end(() =>
      this.shutDown()
        .then(() => this.connection.throwUnlessOff())
        .finally(() => this.current.close()),
    ));
  }

  /** Closes the jig, and leaves the panel as it is. One that is on by lease then goes off. */
  release(): Promise<void> {
    return (this.closed ??= this.queue.end(() => this.current.close()));
  }

  private get connection(): Connection {
    return this.current.connection;
  }

  private ask<T>(task: (client: JigClient) => Promise<T>): Promise<T> {
    // The wait renews the lease if that is due, since no poll comes between calls that follow each other closely.
    return this.queue.add(() =>
      this.connection.use((client) => client.wait(0).then(() => task(client))),
    );
  }

  private powered<T>(task: (call: PoweredCall) => Promise<T>, callers?: AbortSignal): Promise<T> {
    return this.queue.addPowered((signal) => {
      const { connection } = this;
      signal.throwIfAborted();
      connection.throwUnreported();
      return connection.use((client) => task({ connection, client, signal }));
    }, callers);
  }

  /** Without a selected panel, what was served before could not be put back. */
  private changeDdc(
    change: (client: JigClient, profile: Profile) => Promise<void>,
  ): Promise<StatusJson> {
    return this.ask(async (client) => {
      await change(client, this.selection.needProfile());
      this.selection.isDdcChanged = true;
      return this.connection.finish(client);
    });
  }

  private changeSimulated(change: (jig: VirtualJig) => void): Promise<void> {
    return this.queue.add(() =>
      Promise.resolve(change(this.needSimulated("only a simulated jig takes a fault"))),
    );
  }

  private async find(panel: string | Profile): Promise<Profile> {
    if (typeof panel !== "string" || !isAuto(panel))
      return usableProfile(
        panel,
        await this.connection.use((client) => Promise.resolve(client.circuit)),
      );
    return identify(await this.connection.use((client) => client.readPanelRom()));
  }

  private async store(client: JigClient, choice: PanelChoice): Promise<StatusJson> {
    await this.selection.store(client, choice);
    if (!this.setup.isWatched) await client.stored();
    return this.connection.finish(client);
  }

  private async restore(client: JigClient): Promise<StatusJson> {
    await this.selection.restore(client);
    const status = await client.stored();
    if (status.hasCompanion) await client.readDdcLog();
    return this.connection.see(client, status);
  }

  /** Powers down, and undoes what would outlast the session. */
  private shutDown(): Promise<void> {
    const { connection, selection, current } = this;
    return connection
      .use((client) => connection.powerDown(client).then(() => selection.restoreDdc(client)))
      .finally(() => current.waitUntilOff());
  }

  private note(text: string): void {
    this.notify({ method: "note", params: { text } });
  }

  private needSimulated(refusal: string): VirtualJig {
    if (this.jig.kind === "port") throw new InputError(refusal);
    return this.jig;
  }
}
