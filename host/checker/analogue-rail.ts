import type { RailName } from "../../core/profile/edges.js";
import type { WireSampling } from "./capture-facts.js";
import { CrossingTable } from "./crossing-table.js";
import type { EdgeSource, Found } from "./edge-source.js";
import { RailEdges } from "./rail-edges.js";
import { RailStates } from "./rail-states.js";
import type { Load } from "./rail-states.js";
import { Settling } from "./settling.js";

export interface RailSetup {
  sampling: WireSampling;
  /** Where the rail is expected to settle. */
  fullVolts: number;
  rating: { min: number; max: number };
  /** How far past a threshold a sample must be to show by itself that the rail has crossed. */
  bandVolts: number;
  sigmaVolts: number;
  /** How far the instrument's steps and offset may move every sample alike. */
  biasVolts: number;
  mayStartInFall: boolean;
}

/** Nearly every sample is this close to where the rail rests. Those can change no state, and take a short way. */
const REST_PERCENT = 3;

/** What follows the rail from its first sample until the trace stops showing it. */
interface Parts {
  table: CrossingTable;
  settling: Settling;
  edges: RailEdges;
  states: RailStates;
}

/** The edges of a rail whose volts are known. It passes them on in percent of the expected level. */
export class AnalogueRail implements EdgeSource {
  private readonly perVolt: number;
  private readonly load: Load = { isOn: undefined, onNs: Infinity, offNs: -Infinity };
  private parts: Parts | undefined;
  private lastNs = 0;
  private lastPercent = 0;
  private followedNs = -Infinity;
  /** NaN unless the rail is at rest. */
  private restingPercent = NaN;

  constructor(
    private readonly rail: RailName,
    private readonly setup: RailSetup,
    private readonly found: Found,
  ) {
    // A supply may be dead, and then has no level to take percentages of.
    this.perVolt = 100 / (setup.fullVolts > 0 ? setup.fullVolts : setup.rating.min);
  }

  setLoad(timeNs: number, isOn: boolean | undefined): void {
    if (isOn === this.load.isOn) return;
    if (this.load.isOn) this.load.offNs = timeNs;
    else if (isOn) this.load.onNs = timeNs;
    this.load.isOn = isOn;
  }

  sample(timeNs: number, volts: number): void {
    if (Number.isNaN(volts)) return this.lose(timeNs);
    const { parts, lastNs } = this;
    const { sampleNs, rampSampleNs } = this.setup.sampling;
    const percent = volts * this.perVolt;
    const isAtRest = Math.abs(percent - this.restingPercent) < REST_PERCENT;
    if (!isAtRest) this.restingPercent = NaN;
    if (parts) {
      const fromNs = timeNs - lastNs <= rampSampleNs ? lastNs : timeNs - sampleNs;
      if (fromNs > lastNs) this.followMeans(parts, fromNs, this.lastPercent);
      if (isAtRest) parts.table.pass(percent);
      else parts.table.follow(fromNs, timeNs, percent);
      this.followMeans(parts, timeNs, percent);
    }
    this.lastNs = timeNs;
    this.lastPercent = percent;
    this.parts ??= this.begin(timeNs, percent);
  }

  advance(nowNs: number): number {
    const { parts, lastNs } = this;
    if (!parts) return Infinity;
    const { sampleNs, rampSampleNs } = this.setup.sampling;
    const rampFromNs = Math.max(lastNs, nowNs - rampSampleNs);
    if (!Number.isNaN(this.restingPercent)) return rampFromNs;
    // Only now, because the load's wire may have been given after the rail at the same instant.
    if (lastNs >= this.followedNs) parts.states.advance((this.followedNs = lastNs));
    if (nowNs - lastNs > rampSampleNs) {
      this.followMeans(parts, nowNs - sampleNs, this.lastPercent);
      parts.states.advance((this.followedNs = nowNs));
    }
    const resting = parts.states.restingPercent() ?? NaN;
    if (Math.abs(this.lastPercent - resting) < REST_PERCENT) this.restingPercent = resting;
    return Math.min(parts.states.undecidedFromNs(), rampFromNs);
  }

  finish(): void {
    this.parts?.states.advance(Math.max(this.lastNs, this.followedNs));
    this.parts?.states.finish();
  }

  private begin(timeNs: number, percent: number): Parts {
    const { rail, perVolt, load, found } = this;
    const { sampling, rating, bandVolts, sigmaVolts, biasVolts } = this.setup;
    const figures = {
      rated: { min: rating.min * perVolt, max: rating.max * perVolt },
      sampleNs: sampling.sampleNs,
      mayStartInFall: this.setup.mayStartInFall,
      sigmaPercent: sigmaVolts * perVolt,
      bandPercent: bandVolts * perVolt,
      marginPercent: (sigmaVolts + biasVolts) * perVolt,
    };
    const table = new CrossingTable(percent, figures.bandPercent, sampling);
    const settling = new Settling(timeNs, percent, figures.sigmaPercent, sampling.sampleNs);
    const edges = new RailEdges(rail, table, figures, { timeNs, percent }, found);
    const states = new RailStates(figures, load, table, settling, edges);
    return { table, settling, edges, states };
  }

  private lose(timeNs: number): void {
    this.finish();
    for (const share of [10, 90] as const) this.parts?.edges.forget(share, timeNs);
    this.parts = undefined;
    this.restingPercent = NaN;
  }

  private followMeans({ settling, table, states }: Parts, toNs: number, toPercent: number): void {
    while (settling.follow(toNs, toPercent)) {
      if (!settling.isSteady) continue;
      table.endBurstsAround(settling.meanPercent, settling.meanNs / this.setup.sampling.sampleNs);
      states.seeSteady(settling.lastPercent);
    }
  }
}
