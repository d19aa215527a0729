import type { RailName } from "../../core/profile/edges.js";
import type { ConnectorWire } from "../../core/trace/trace.js";
import { samplingOfWire } from "./capture-facts.js";
import type { CaptureFacts } from "./capture-facts.js";
import type { Place } from "./check.js";
import type { RailSample, RailStretch, Reach } from "./rail-stretch.js";

export interface LoadSampling {
  /** "exact" and "changes" have values that stand until the next. */
  kind: "exact" | "changes" | "samples";
  /** The sample period of the load's wire if that is slower than the rail's, and otherwise 0. */
  lagNs: number;
  /** The rail's own. */
  sampleNs: number;
}

const KEPT_MARKS = 12;
/** Of the time in which the load's edge lies, counted back from where it was seen. */
const CLEAR_SHARE = 1.25;

export function loadSamplingOf(
  capture: CaptureFacts | undefined,
  rail: RailName,
  loadWire: ConnectorWire,
): LoadSampling {
  if (!capture) return { kind: "exact", lagNs: 0, sampleNs: 0 };
  const { sampleNs, rampSampleNs, isDrawn } = samplingOfWire(capture, rail);
  const loadSampleNs = samplingOfWire(capture, loadWire).sampleNs;
  const kind = rampSampleNs === Infinity && !isDrawn ? "samples" : "changes";
  return { kind, lagNs: loadSampleNs > sampleNs ? loadSampleNs : 0, sampleNs };
}

/**
 * What a rail has reached while its load ran. A sample counts only if the load is known to have been
 * running at the time. That leaves out the samples beside the load's edges, since an instrument that
 * averages, or detects peaks, puts volts from the other side of the edge into them.
 */
export class LoadPeriod {
  /** The last two samples, which do not count yet. */
  private older: RailSample | undefined;
  private newer: RailSample | undefined;
  /** The reach as it was at some recent times. */
  private marks: { timeNs: number; reach: Reach | undefined }[];

  /** `standing` is the rail's last sample from before the load. */
  constructor(
    readonly stretch: RailStretch,
    readonly place: Place,
    private readonly sampling: LoadSampling,
    standing?: RailSample,
  ) {
    this.marks = [{ timeNs: place.timeNs, reach: undefined }];
    if (standing) this.add({ timeNs: place.timeNs, volts: standing.volts });
  }

  add(sample: RailSample): void {
    const { kind, sampleNs } = this.sampling;
    if (kind === "exact") return this.stretch.add(sample);
    if (kind === "samples" && sample.timeNs < this.place.timeNs + 0.95 * sampleNs) return;
    // Wires that change together come in no order, so the later value of one instant is the true one.
    if (sample.timeNs !== this.newer?.timeNs) {
      if (this.older) this.count(this.older);
      this.older = this.newer;
    }
    this.newer = sample;
  }

  /** The load was seen to stop at `timeNs`, and may have done so up to `unseenNs` earlier. */
  end(timeNs: number, unseenNs: number): Reach | undefined {
    const { kind, lagNs } = this.sampling;
    const untilNs = timeNs - (kind === "samples" ? CLEAR_SHARE * unseenNs : 0);
    for (const sample of [this.older, this.newer])
      if (sample && sample.timeNs < untilNs) this.count(sample);
    if (lagNs === 0 || unseenNs === 0) return this.stretch.reach();
    return this.marks.findLast((mark) => mark.timeNs <= untilNs)?.reach;
  }

  private count(sample: RailSample): void {
    const { marks, stretch } = this;
    const { lagNs } = this.sampling;
    stretch.add(sample);
    if (lagNs > 0 && sample.timeNs - (marks.at(-1)?.timeNs ?? 0) >= lagNs / 2)
      this.marks = [...marks.slice(-KEPT_MARKS), { timeNs: sample.timeNs, reach: stretch.reach() }];
  }
}
