/** Turns the companion's recording into a trace of the connector. */
import type { Circuit } from "../circuit/schema.js";
import { isRail, LINES, RAILS } from "../profile/edges.js";
import type { RailName } from "../profile/edges.js";
import { LONGEST_PIECE_NS, RecordedRail } from "./recorded-rail.js";
import type { RailSample } from "./recorded-rail.js";
import { CONNECTOR_WIRES, NS_PER_MS, NS_PER_US, toMillivolts } from "./trace.js";
import type { ConnectorWire } from "./trace.js";

/** One entry, as the service's specification describes it. */
export interface Recorded {
  timeUs: number;
  wire: number;
  value: number;
}

type RecordedWire =
  ConnectorWire | `${RailName}_${"EN" | "NOISE"}` | `PWM_${"PERIOD" | "HIGH" | "HELD"}`;

export interface Change<Wire = ConnectorWire> {
  timeNs: number;
  wire: Wire;
  value: number;
}

/** One period of PWM, measured at the pin. A period of 0 is full duty. */
export interface Pulse {
  timeNs: number;
  periodNs: number;
  highNs: number;
}

const WIRES: RecordedWire[] = [
  ...LINES.map((line) => (isRail(line) ? (`${line}_EN` as const) : line)),
  "HPD",
  ...RAILS,
  ...RAILS.map((rail) => `${rail}_NOISE` as const),
  "PWM_PERIOD",
  "PWM_HIGH",
  "PWM_HELD",
];
const FILL_NS = NS_PER_MS / 2;
export const PULSE_STEP_NS = 10;
const NOISE_PER_COUNT = 16;
/** As the controller has them for its own ADC. */
const MOST = { offsetCounts: 100, noiseCounts: 10 };
/** Between two pins at 0 V, by their leakage into the dividers. */
const MOST_APART_COUNTS = 30;

/** Takes the recording in batches that each end with a mark. The first must find both rails off. */
export class RecordingDecoder {
  readonly rails: Record<RailName, RecordedRail>;
  /** These two are of the last batch. */
  pulses: Pulse[] = [];
  pwmHeld: "low" | "high" | undefined;
  endNs = 0;
  private last: { timeUs: number; timeNs: number } | undefined;
  private offsetCounts: number | undefined;
  private readonly enabled = { VDD: false, VLED: false };
  private readonly lastSamples = new Map<RailName, Change>();

  constructor({ VDD, VLED }: Circuit) {
    this.rails = { VDD: new RecordedRail(VDD), VLED: new RecordedRail(VLED) };
  }

  /** For each rail that has been on. */
  get settledVolts(): Partial<Record<RailName, number>> {
    const settled = RAILS.filter((rail) => this.rails[rail].settledVolts !== undefined);
    return Object.fromEntries(settled.map((rail) => [rail, this.rails[rail].settledVolts]));
  }

  /** What is past the jig's tolerance, if anything is. No verdict can then rest on the recording. */
  get adcProblem(): string | undefined {
    const noiseCounts = Math.max(...RAILS.map((rail) => this.rails[rail].noiseCounts));
    const { offsetCounts = 0 } = this;
    const figures = (most: number, measured: number): string =>
      `(wanted at most ${most} counts, measured ${Math.ceil(measured)} counts)`;
    if (noiseCounts > MOST.noiseCounts)
      return `the companion's ADC has too much noise ${figures(MOST.noiseCounts, noiseCounts)}`;
    if (offsetCounts <= MOST.offsetCounts) return undefined;
    return `the companion's ADC has too much offset, unless both rails are still up ${figures(MOST.offsetCounts, offsetCounts)}`;
  }

  /**
   * In order of time, which starts at 0. PWM is high from its first pulse to its last. A rail is
   * calibrated in the batch in which it is first up, if `trueVolts` gives its level.
   */
  decode(
    entries: readonly Recorded[],
    trueVolts: Partial<Record<RailName, number>> = {},
  ): Change[] {
    const all = entries.flatMap(({ timeUs, wire: subject, value }) => {
      const wire = WIRES[subject & 0xff];
      if (!wire) return [];
      const timeNs = Math.max(this.endNs, this.unwrap(timeUs));
      return [{ timeNs, wire, value: value + ((subject >> 8) << 16) }];
    });
    this.takePwm(all);
    all.sort(byTime);
    this.endNs = all.at(-1)?.timeNs ?? this.endNs;
    if (this.offsetCounts === undefined) this.findZero(all);
    for (const rail of RAILS) this.convert(rail, all, trueVolts[rail]);
    return all
      .filter((change): change is Change => CONNECTOR_WIRES.some((wire) => wire === change.wire))
      .flatMap((change) => [...this.fillBefore(change), change])
      .sort(byTime);
  }

  /** A rail that reads well above the other is really up, and gets the other's zero. */
  private findZero(changes: readonly Change<RecordedWire>[]): void {
    const restOf = (rail: RailName): number =>
      changes.findLast(({ wire }) => wire === rail)?.value ?? 0;
    const lower = (this.offsetCounts = Math.min(...RAILS.map(restOf)));
    if (lower > MOST.offsetCounts) return;
    for (const rail of RAILS)
      this.rails[rail].zeroCounts = restOf(rail) - lower > MOST_APART_COUNTS ? lower : restOf(rail);
  }

  private convert(
    name: RailName,
    changes: Change<RecordedWire>[],
    trueVolts: number | undefined,
  ): void {
    const samples: RailSample[] = [];
    const own = changes.filter(({ wire, timeNs, value }) => {
      if (wire === `${name}_EN`) this.enabled[name] = value === 1;
      if (wire === `${name}_NOISE`) this.rails[name].noiseCounts = value / NOISE_PER_COUNT;
      return wire === name && samples.push({ timeNs, value, isEnabled: this.enabled[name] });
    });
    this.rails[name].convert(samples, trueVolts);
    own.forEach((change, at) => (change.value = samples[at]?.value ?? NaN));
  }

  private takePwm(changes: readonly Change<RecordedWire>[]): void {
    this.pulses = changes.flatMap(({ timeNs, wire, value }, at) => {
      const high = changes[at + 1];
      if (wire !== "PWM_PERIOD" || high?.wire !== "PWM_HIGH") return [];
      return [{ timeNs, periodNs: value * PULSE_STEP_NS, highNs: high.value * PULSE_STEP_NS }];
    });
    const held = changes.find(({ wire, value }) => wire === "PWM_HELD" && value !== 0);
    this.pwmHeld = held && (held.value === 1 ? "low" : "high");
  }

  /** The latest entry's time, on the companion's clock and on the trace's. */
  get clock(): { timeUs: number; timeNs: number } | undefined {
    return this.last;
  }

  /** The companion's clock wraps after 71 minutes. */
  private unwrap(timeUs: number): number {
    const last = this.last ?? { timeUs, timeNs: 0 };
    this.last = { timeUs, timeNs: last.timeNs + ((timeUs - last.timeUs) | 0) * NS_PER_US };
    return this.last.timeNs;
  }

  /** Points on the straight line from a rail's previous entry, as close as a trace's samples must be. */
  private fillBefore(to: Change): Change[] {
    if (!isRail(to.wire)) return [];
    const from = this.lastSamples.get(to.wire) ?? to;
    this.lastSamples.set(to.wire, to);
    const spanNs = to.timeNs - from.timeNs;
    if (spanNs > LONGEST_PIECE_NS || from.value === to.value) return [];
    const pieces = Math.ceil(spanNs / FILL_NS);
    return Array.from({ length: Math.max(0, pieces - 1) }, (_, at) => ({
      wire: to.wire,
      timeNs: from.timeNs + Math.round((spanNs * (at + 1)) / pieces),
      value: toMillivolts(from.value + ((to.value - from.value) * (at + 1)) / pieces),
    }));
  }
}

export function byTime(one: { timeNs: number }, other: { timeNs: number }): number {
  return one.timeNs - other.timeNs;
}
