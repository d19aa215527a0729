/** Chooses the evidence by which a jig's cycles are judged, and never passes an old cycle off as the latest. */
import type { FaultEntry } from "../../../core/client/faults.js";
import type { JigClient } from "../../../core/client/jig-client.js";
import type { JigStatus } from "../../../core/client/jig-status.js";
import type { Jig } from "../../jig/jig.js";
import type { Profile } from "../../../core/profile/schema.js";
import type { EvidenceSource } from "../../record/run-record.js";
import type { TraceSink } from "../../../core/trace/trace.js";
import { NS_PER_MS } from "../../../core/trace/trace.js";
import type { Span } from "../waveform-store/window.js";
import type { JigWaveforms } from "../waveforms/jig-waveforms.js";
import { ReportedWaveforms } from "../waveforms/reported-waveforms.js";
import { cycleSpanOf, endMsOf, isOver } from "./cycle-watch.js";
import type { CycleWatch, JudgedCycle } from "./cycle-watch.js";
import { LoggedCycles } from "./logged-cycles.js";
import { UnusableRecordingError, RecordedCycles } from "./recorded-cycles.js";
import { SimulatedCycles } from "./simulated-cycles.js";

/** Between the host's clock and a real jig's, and from a rail's collapse to the fault that it causes. */
const CLOCK_DOUBT_MS = 50;

export interface LatestJudged {
  source: EvidenceSource;
  judged: JudgedCycle | undefined;
  /** Where its time 0 lies in the jig's waveforms. */
  originNs: number;
  /** The latest since it began, even if that has been cleared since. */
  fault?: FaultEntry;
  /** The fault came once the panel was off, as a refusal of the next power-up does. */
  isFaultAfterEnd?: boolean;
}

export class CycleTracker {
  /** Why the evidence is not the best that the jig's parts could give. */
  shortfall: string | undefined;
  /** Where the last plan's time 0 lies in the jig's waveforms, if that is known. */
  planOriginNs: number | undefined;
  private watch: CycleWatch | undefined;
  /** A plan's last cycle, until the panel is next powered. */
  private plansCycle: JudgedCycle | undefined;
  private isPlanRunning = false;
  /** The last time that the jig had no fault. */
  private faultFreeNs = 0;
  /** The latest, which came at some time in this span. */
  private fault: (Span & { entry: FaultEntry }) | undefined;

  /** Without a profile, a real jig is not judged. */
  constructor(
    jig: Jig,
    public profile: Profile | undefined,
    private readonly waveforms: JigWaveforms,
  ) {
    if (jig.kind !== "port" && profile) this.watch = new SimulatedCycles(jig, profile);
  }

  latest(status: JigStatus | undefined): LatestJudged | undefined {
    const { watch } = this;
    if (!watch) return undefined;
    const own = watch.judge();
    const [judged, originNs] = own
      ? [own, watch.originNs]
      : [this.plansCycle, this.planOriginNs ?? 0];
    // A recording is read some time after the jig has begun the next cycle.
    const isOutrun = this.reported && !this.isPlanRunning && status?.linesOn.length !== 0;
    const shown = isOutrun && isOver(judged) ? undefined : judged;
    return { source: watch.source, judged: shown, originNs, ...this.faultOf(shown, originNs) };
  }

  see(status: JigStatus, latched: FaultEntry | undefined): void {
    if (status.state !== "off") this.plansCycle = undefined;
    this.watch?.see?.(status);
    const { nowNs } = this.waveforms;
    if (!latched) this.faultFreeNs = nowNs;
    else if (this.fault?.fromNs !== this.faultFreeNs)
      this.fault = { entry: latched, fromNs: this.faultFreeNs, toNs: nowNs };
  }

  /** What a real jig did while it was silent is not known. */
  startAnew(): void {
    if (this.reported && !this.isPlanRunning) this.watch = this.plansCycle = undefined;
  }

  async update(client: JigClient, status: JigStatus): Promise<void> {
    const { profile, reported } = this;
    const Watch = status.hasCompanion && !this.shortfall ? RecordedCycles : LoggedCycles;
    this.watch ??= profile && reported && new Watch(profile, reported);
    try {
      await this.watch?.update(client, status);
    } catch (error) {
      if (!(error instanceof UnusableRecordingError)) throw error;
      this.shortfall = `${error.message} The diagram is now from the event log.`;
      this.watch = undefined;
    }
  }

  /** On a real jig, follows the recording that the plan reads. */
  async followPlan<T>(
    profile: Profile,
    plan: (copyRecording?: () => TraceSink) => Promise<T>,
  ): Promise<T> {
    const { reported } = this;
    this.planOriginNs = reported ? undefined : 0;
    if (!reported) return plan();
    this.isPlanRunning = true;
    try {
      return await plan(() => {
        const recording = (this.watch = new RecordedCycles(profile, reported, true));
        this.planOriginNs = recording.originNs;
        return recording;
      });
    } finally {
      this.isPlanRunning = false;
      if (this.watch instanceof RecordedCycles) {
        this.plansCycle = this.planOriginNs === undefined ? undefined : this.watch.judge();
        this.watch = new RecordedCycles(profile, reported);
      }
    }
  }

  /** Only a real jig's waveforms are what it reports. */
  private get reported(): ReportedWaveforms | undefined {
    return this.waveforms instanceof ReportedWaveforms ? this.waveforms : undefined;
  }

  private faultOf(
    judged: JudgedCycle | undefined,
    originNs: number,
  ): Pick<LatestJudged, "fault" | "isFaultAfterEnd"> {
    const { fault } = this;
    const timing = typeof judged === "object" ? judged.timing : undefined;
    const span = cycleSpanOf(timing);
    if (!fault || !span || originNs + span.fromMs * NS_PER_MS > fault.toNs) return {};
    const endNs = originNs + (endMsOf(timing) + CLOCK_DOUBT_MS) * NS_PER_MS;
    return { fault: fault.entry, isFaultAfterEnd: endNs < fault.fromNs };
  }
}
