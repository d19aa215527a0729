/** One run's dealings with the jig: taking it over, the cycles, and a teardown whatever happens. */
import type { Judgement } from "../../checker/checker.js";
import type { Circuit } from "../../../core/circuit/schema.js";
import { faultError } from "../../../core/client/faults.js";
import type { FaultEntry } from "../../../core/client/faults.js";
import type { JigClient } from "../../../core/client/jig-client.js";
import type { JigStatus } from "../../../core/client/jig-status.js";
import { jigLifetimeOf, withAdviceFor } from "../../../core/client/latch-advice.js";
import { eventText } from "../../../core/client/log-entries.js";
import { JigError, messageOf, SilentJigError } from "../../../core/errors.js";
import { PanelbenchFault as Fault } from "../../../core/generated/service.js";
import { isUnplugged, retryUntilAnswered } from "../jig.js";
import type { Jig } from "../jig.js";
import { totalMs } from "../../plan/action.js";
import type { Plan } from "../../plan/schema.js";
import type { Part, Script, ScriptOptions } from "../../plan/script.js";
import { restMsOf } from "../../../core/profile/rest.js";
import type { SweepPoint } from "../../record/margin.js";
import type { Labels } from "../../record/labels.js";
import type { RunRecord } from "../../record/run-record.js";
import type { TraceSink } from "../../../core/trace/trace.js";
import { wireEvidence } from "./evidence.js";
import type { Evidence } from "./evidence.js";
import { HotPlugTracker } from "./hot-plug-tracker.js";
import { LogEvidence } from "./log-evidence.js";
import { Meter } from "./meter.js";
import { waitOutOffTime } from "./off-time.js";
import { CyclePlayer } from "./cycle-player.js";
import { PreflightTracker } from "./preflight-tracker.js";
import { RecordedEvidence } from "./recorded-evidence.js";
import { SourceTracker } from "./source-tracker.js";
import type { RunContext } from "./run-context.js";
import { POINT_MS, Sweeper } from "./sweeper.js";

export interface RunOptions extends ScriptOptions, Labels {
  /** `smoke`, unless given. */
  plan?: Plan | undefined;
  /** Instead of the plan's. */
  cycles?: number | undefined;
  /** The clock of a simulated video source. */
  ddcKhz?: number | undefined;
  allowUnchecked?: boolean | undefined;
  /** Clears any fault that was latched before the run. A lost host is cleared without this. */
  clearFault?: boolean | undefined;
  /** A simulated jig is closed after this run, so the cause has no advice on clearing its fault. */
  endsWithCommand?: boolean | undefined;
  /** Ends the run where it is, with an orderly power-down. */
  signal?: AbortSignal | undefined;
  /** With "jig", a simulated one is judged by what it reports, as a real one is. */
  evidence?: "wires" | "jig" | undefined;
  /** Asked for a copy's destination, if the companion's recording is the evidence. */
  copyRecording?: (() => TraceSink) | undefined;
  /** Told of each event as it is read from the jig, with the number of its cycle. */
  onEvent?: (uptimeMs: number, text: string, cycle: number) => void;
  onCycleDone?: (cycle: number) => void;
  onSweepPoint?: (point: SweepPoint) => void;
  /** From 0 to 1. */
  onProgress?: (share: number) => void;
}

export const DEFAULT_DDC_KHZ = 100;
export const MAX_DDC_KHZ = 400;
const MAX_RECORDED_EVENTS = 500;

export class Runner {
  completed = 0;
  /** As it was found. */
  status: JigStatus | undefined;
  firmwareVersion: string | undefined;
  circuit: Circuit | undefined;
  fault: FaultEntry | undefined;
  clearedFault: FaultEntry | undefined;
  evidence: Evidence;
  readonly preflight: PreflightTracker;
  readonly meter: Meter;
  readonly source: SourceTracker;
  readonly hotPlug: HotPlugTracker;
  readonly player: CyclePlayer;
  readonly sweeper: Sweeper | undefined;
  readonly events: RunRecord["events"] = { entries: [], omitted: 0 };
  private hasBegun = false;
  /** Of all that came before the sweep. */
  private judgement: Judgement | undefined;

  constructor(
    private readonly jig: Jig,
    private readonly script: Script,
    private readonly cycles: number,
    private readonly options: RunOptions,
  ) {
    const { profile, edid, ddcKhz = DEFAULT_DDC_KHZ, allowUnchecked, signal } = options;
    const isNew = jig.kind !== "port" && jig.isNew;
    const nowMs = (): number => jig.bus.timestamp;
    const { actions, sweep } = script;
    const wholeMs = cycles * totalMs(actions) + (sweep?.valuesMs.length ?? 0) * POINT_MS;
    let doneMs = 0;
    this.evidence = isNew && this.seesWires ? wireEvidence(jig, profile) : new LogEvidence(profile);
    this.preflight = new PreflightTracker(profile);
    this.hotPlug = new HotPlugTracker(jig, script, this.seesWires, () => this.player.powerUps);
    const context: RunContext = {
      profile,
      allowUnchecked,
      signal,
      meter: (this.meter = new Meter(nowMs)),
      source: (this.source = new SourceTracker(jig, script.edid, edid, ddcKhz, this.hotPlug)),
      nowMs,
      collect: (client) => this.collect(client),
      advance: (ms) => options.onProgress?.(Math.min(1, (doneMs += ms) / wholeMs)),
    };
    this.player = new CyclePlayer(script, context, isNew);
    this.sweeper =
      sweep && new Sweeper(sweep, context, () => this.evidence.finish(), options.onSweepPoint);
  }

  execute(client: JigClient): Promise<void> {
    const life = jigLifetimeOf(this.jig.kind, this.options.endsWithCommand);
    return this.runToEnd(client).catch((error: unknown) => {
      throw withAdviceFor(life, error);
    });
  }

  private async runToEnd(client: JigClient): Promise<void> {
    try {
      await this.runSteps(client);
      await this.powerDown(client);
    } catch (error) {
      throw await this.recover(client, error);
    }
    await this.cleanUp(client);
    if (this.fault) throw faultError(this.fault);
  }

  /** Of the plan's cycles. A sweep's points are judged one by one. */
  judge(): Judgement {
    return (this.judgement ??= this.evidence.finish());
  }

  private async runSteps(client: JigClient): Promise<void> {
    const { player, meter, sweeper } = this;
    const { profile, edid, onCycleDone } = this.options;
    const { hasCompanion, monitors } = await this.takeOver(client);
    await client.loadProfile(profile);
    // Without a companion, an EDID that was asked for is refused.
    if (this.script.edid.bytes.length > 0 && (hasCompanion || edid)) await this.serveEdid(client);
    // Or the source would be given the last panel's.
    else if (hasCompanion) await client.setDdc(false);
    player.monitors = monitors;
    await player.prepare(client);
    if (monitors.length > 0) await meter.startPlot(client);
    while (this.completed < this.cycles) {
      await player.playCycle(client);
      meter.isPlotting = false;
      this.completed++;
      onCycleDone?.(this.completed);
    }
    if (!sweeper) return;
    await sweeper.takeReference(client, monitors);
    await sweeper.run(client, this.judge().cycles);
  }

  /** A jig may have been left on, and its logs hold what happened before. */
  private async takeOver(client: JigClient): Promise<JigStatus> {
    const status = (this.status = await this.powerDown(client));
    this.firmwareVersion = await client.firmwareVersion();
    this.circuit = client.circuit;
    // A host that was killed says nothing about the panel or the jig.
    if (this.fault && (this.options.clearFault || this.fault.fault === Fault.HostLost)) {
      await client.clearFault();
      [this.clearedFault, this.fault] = [this.fault, undefined];
      await this.powerDown(client);
    }
    // Perhaps another panel's, so no verdict on this one.
    if (this.fault)
      throw new JigError(`a fault was latched before this run: ${faultError(this.fault).message}`);
    this.checkDemands(status);
    if (this.evidence.source !== "simulated-wires") await this.beginEvidence(client, status);
    this.hasBegun = true;
    return status;
  }

  private async beginEvidence(client: JigClient, status: JigStatus): Promise<void> {
    const { jig } = this;
    const { profile, copyRecording, signal } = this.options;
    const earlier = (await client.readEvents()).entries;
    if (jig.kind !== "port" && this.seesWires) {
      await client.wait(restMsOf(profile));
      this.evidence = wireEvidence(jig, profile, true);
      return waitOutOffTime(client, profile, signal);
    }
    this.evidence = status.hasCompanion
      ? new RecordedEvidence(
          profile,
          client.circuit,
          copyRecording?.(),
          signal,
          () => this.meter.plot,
        )
      : new LogEvidence(profile, status.calibratesAdc ? status.monitors : [], client.circuit);
    await this.evidence.begin(client, earlier);
  }

  private get seesWires(): boolean {
    return this.jig.kind !== "port" && this.options.evidence !== "jig";
  }

  private checkDemands({ hasCompanion, hasIsolator, monitors }: JigStatus): void {
    const fitted: Record<Part, boolean> = {
      companion: hasCompanion,
      isolator: hasIsolator,
      "VDD monitor": monitors.includes("VDD"),
      "VLED monitor": monitors.includes("VLED"),
    };
    const demands = [...this.script.demands];
    // The event log is too coarse to say what a gap was.
    if (this.sweeper && !this.seesWires) demands.push(["companion", "the sweep"]);
    const lacks = demands.flatMap(([part, place]) =>
      fitted[part] ? [] : `${place} needs the ${part}`,
    );
    if (lacks.length > 0)
      throw new JigError(`the plan demands what this jig cannot measure: ${lacks.join("; ")}`);
  }

  private async serveEdid(client: JigClient): Promise<void> {
    const { source } = this;
    await source.begin(client);
    if (!source.fetch) return;
    await this.collect(client);
    const { uptimeMs } = await client.status();
    for (const { address, count } of source.fetch.reads) {
      const bytes = count === 1 ? `byte ${address}` : `bytes ${address} to ${address + count - 1}`;
      this.note(uptimeMs, `  the video source has read EDID ${bytes} at ${source.khz} kHz`);
    }
  }

  private async powerDown(client: JigClient): Promise<JigStatus> {
    await client.setPower(false);
    const status = await client.rest();
    if (status.fault !== Fault.None) this.fault ??= await client.latchedFault();
    return status;
  }

  /** Switches off, if the jig can be reached again, and returns the best account of what went wrong. */
  private async recover(client: JigClient, error: unknown): Promise<unknown> {
    if (!(await retryUntilAnswered(this.jig, () => this.powerDown(client)))) {
      const fate = this.status?.hasCompanion
        ? "its companion should have powered the panel down"
        : "the panel may still be powered";
      const silence = `the jig did not answer any more, as when it hangs or its I2C bus is stuck; ${fate}`;
      if (error instanceof SilentJigError) return new JigError(silence);
      // A port that has gone says so itself.
      if (error instanceof JigError && isUnplugged(this.jig)) return error;
      return new JigError(
        `${this.isInterruption(error) ? "interrupted" : messageOf(error)}; then ${silence}`,
      );
    }
    if (!this.hasBegun) return error;
    // The first cause is the one to report, even if the jig is too broken to give its evidence.
    await this.cleanUp(client).catch(() => {});
    const isExplained = error instanceof JigError || this.isInterruption(error);
    return isExplained && this.fault ? faultError(this.fault) : error;
  }

  isInterruption(error: unknown): boolean {
    const { signal } = this.options;
    return signal?.aborted === true && error === signal.reason;
  }

  /** With the panel off: undoes what the plan has tried, and takes the rest of the evidence. */
  private async cleanUp(client: JigClient): Promise<void> {
    const { profile } = this.options;
    await client.wait(restMsOf(profile));
    try {
      await this.collect(client);
    } finally {
      if (this.sweeper) await client.loadProfile(profile);
      await this.source.restore(client);
    }
    // The user may well unplug a jig that has reported a fault.
    if (this.fault) await client.stored();
  }

  private async collect(client: JigClient): Promise<void> {
    const events = await client.readEvents();
    this.events.omitted += events.lost;
    for (const event of events.entries) {
      this.preflight.see(event);
      this.note(event.uptimeMs, eventText(event));
    }
    await this.evidence.collect(client, events);
    await this.source.collect(client);
  }

  private note(uptimeMs: number, text: string): void {
    this.options.onEvent?.(uptimeMs, text, this.completed + 1);
    const { entries } = this.events;
    if (entries.length < MAX_RECORDED_EVENTS) entries.push({ uptimeMs, text: text.trim() });
    else this.events.omitted++;
  }
}
