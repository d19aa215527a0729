/** What the checker says about one requirement. */
import type { EdgeName } from "../../core/profile/edges.js";

export type Severity = "limit" | "caution";
/** A broken limit fails, and a broken caution warns. */
export type Verdict = "pass" | "fail" | "warn" | "not-measured";

type VideoUnit = "MHz" | "µs" | "Gbit/s" | "pixels" | "clocks" | "lines" | "flags";
type ElectricalUnit = "ms" | "V" | "mA" | "W" | "Hz" | "%" | "periods" | "times" | "bytes" | "bits";
/** A ratio and a chromaticity have none. */
type OpticalUnit = "cd/m²" | "degrees" | "dB" | "min" | "";

export interface Requirement {
  name: string;
  severity: Severity;
  unit: ElectricalUnit | OpticalUnit | VideoUnit;
  /** How many a report prints, where two are too few. */
  decimals?: number;
  min?: number | undefined;
  max?: number | undefined;
  /** For a gap: its edges, the datasheet's label, and how sure the edges are. */
  gap?: { from: EdgeName; to: EdgeName; label?: string | undefined; confidence: string };
}

export interface Measured {
  count: number;
  min: number;
  mean: number;
  max: number;
}

export interface Check extends Requirement {
  verdict: Verdict;
  measured?: Measured;
  breaches: number;
  firstBreach?: Breach;
}

export interface Breach {
  /** Counts the rises of VDD, from 1. An optical reading has neither a cycle nor a time. */
  cycle?: number;
  atMs?: number;
  value?: number;
  /** Given when there was no plain value, such as an edge that never came. */
  cause?: string;
}

/** Where in the trace the checker is. */
export interface Place {
  cycle: number;
  timeNs: number;
  /** Where what is judged reaches to: a rail's extreme, or the end of PWM's period. */
  untilNs?: number | undefined;
}

/** A check at the moment when it is first broken. */
export interface Finding {
  check: Check;
  untilMs?: number | undefined;
}

export type FindingListener = (finding: Finding) => void;

export class Statistics {
  private count = 0;
  private min = Infinity;
  private max = -Infinity;
  private sum = 0;

  add(value: number): void {
    this.count++;
    this.sum += value;
    if (value < this.min) this.min = value;
    if (value > this.max) this.max = value;
  }

  result(): Measured | undefined {
    const { count, min, max } = this;
    if (count === 0) return undefined;
    return { count, min: tidy(min), mean: tidy(this.sum / count), max: tidy(max) };
  }
}

/** Gathers the measurements of one requirement, in constant memory. */
export class Tally {
  private readonly statistics = new Statistics();
  breaches = 0;
  private firstBreach: Breach | undefined;
  private listener: FindingListener | undefined;

  constructor(private readonly requirement: Requirement) {}

  onFirstBreach(listener: FindingListener): void {
    this.listener = listener;
  }

  /** What is set right at a limit may read up to `resolution` beyond it, which is no breach. */
  add(exact: number, place: Place, resolution = 0): void {
    const value = tidy(exact);
    const { min = -Infinity, max = Infinity } = this.requirement;
    this.statistics.add(value);
    if (!(value >= min - resolution && value <= max + resolution)) this.breach(place, { value });
  }

  breach(place: Place, detail: Pick<Breach, "value" | "cause">): void {
    this.breaches++;
    if (this.firstBreach) return;
    const { cycle, timeNs, untilNs } = place;
    this.firstBreach = { cycle, atMs: tidy(timeNs / 1e6), ...detail };
    const untilMs = untilNs === undefined ? undefined : tidy(untilNs / 1e6);
    this.listener?.({ check: this.result(), untilMs });
  }

  result(): Check {
    const { requirement, breaches, firstBreach } = this;
    const measured = this.statistics.result();
    const broken = requirement.severity === "limit" ? "fail" : "warn";
    return {
      ...requirement,
      verdict: breaches > 0 ? broken : measured ? "pass" : "not-measured",
      ...(measured ? { measured } : {}),
      breaches,
      ...(firstBreach ? { firstBreach } : {}),
    };
  }
}

/** Drops floating-point noise, and keeps a time to the nanosecond. */
function tidy(value: number): number {
  return Math.round(value * 1e6) / 1e6;
}
