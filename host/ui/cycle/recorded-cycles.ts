import { EdgeFinder } from "../../checker/edge-finder.js";
import type { JigClient } from "../../../core/client/jig-client.js";
import { isAtRest } from "../../../core/client/jig-status.js";
import type { JigStatus } from "../../../core/client/jig-status.js";
import { uptimeBetweenMs } from "../../../core/client/uptime.js";
import { JigError } from "../../../core/errors.js";
import { isRail, LINES } from "../../../core/profile/edges.js";
import type { RailName } from "../../../core/profile/edges.js";
import { railsOf, ratingOf } from "../../../core/profile/rating.js";
import { restMsOf } from "../../../core/profile/rest.js";
import type { Profile } from "../../../core/profile/schema.js";
import { RecordingDecoder } from "../../../core/trace/recording.js";
import type { Change } from "../../../core/trace/recording.js";
import { NS_PER_MS } from "../../../core/trace/trace.js";
import type { ConnectorWire, TraceSink } from "../../../core/trace/trace.js";
import type { ReportedWaveforms } from "../waveforms/reported-waveforms.js";
import { MOST_EDGES } from "./cycle-watch.js";
import type { CycleWatch, JudgedCycle } from "./cycle-watch.js";
import { LatestCycle } from "./latest-cycle.js";

/** Far less than the companion's clock takes to wrap. */
const READ_EVERY_MS = 1000;
/** A ramp is some twenty samples. */
const MOST_SAMPLES = 20 * MOST_EDGES;
/** Of its least rating. Lower than any rail's 10 %, and higher than the ADC's noise. */
const DOWN_SHARE = 0.05;
/** Samples so far apart lie on no ramp. */
const STEADY_NS = 100 * NS_PER_MS;
/** A whole cycle takes some 200 entries. */
const MOST_AT_ONCE = 1000;

export class UnusableRecordingError extends JigError {}

/**
 * From the companion's recording. A rail's 10 % and 90 % follow from where it settles, and a supply
 * may be turned between two cycles. So the samples are kept until the wires have been seen at rest.
 */
export class RecordedCycles implements CycleWatch, TraceSink {
  readonly source = "recorded-wires";
  originNs: number;
  private decoder: RecordingDecoder | undefined;
  private read = { lines: "", uptimeMs: 0 };
  private untilRest: LatestCycle;
  private sinceRest: Change[] = [];
  private readonly last = new Map<ConnectorWire, Change>();
  private endNs = 0;
  private untilNow: LatestCycle | undefined;
  private hasOverflowed = false;

  /** A plan's recording `holdsOffTime`, because a plan waits that out before it begins. */
  constructor(
    private readonly profile: Profile,
    private readonly waveforms: ReportedWaveforms,
    holdsOffTime = false,
  ) {
    this.originNs = waveforms.nowNs;
    waveforms.restart("recording");
    this.untilRest = new LatestCycle(profile, holdsOffTime);
  }

  /** Only between sequences: each piece of the recording blocks the controller for 4 ms. */
  async update(client: JigClient, status: JigStatus): Promise<void> {
    const { state, linesOn, uptimeMs } = status;
    if (!isAtRest(state) || (!this.decoder && state !== "off")) return;
    const lines = linesOn.join();
    const isStale = uptimeBetweenMs(this.read.uptimeMs, uptimeMs) >= READ_EVERY_MS;
    if (this.decoder && lines === this.read.lines && !isStale) return;
    this.read = { lines, uptimeMs };
    if (state !== "lit") await client.wait(restMsOf(this.profile));
    await client.markRecording({ restart: !this.decoder });
    const markNs = this.waveforms.nowNs;
    const { entries, lost, restarted } = await client.readRecording();
    if (this.decoder && restarted)
      throw new JigError("the companion has reset, so the diagram starts anew");
    if (this.decoder && (lost > 0 || entries.length > MOST_AT_ONCE))
      throw new UnusableRecordingError(
        "the companion records without end; is a wire or a rail noisy?",
      );
    // The first mark gives the ADC's zero, and the panel may have been switched on since the status.
    if (!this.decoder && entries.some(({ wire, value }) => wire < LINES.length && value !== 0))
      return;
    if (!this.decoder) this.originNs = markNs;
    this.decoder ??= new RecordingDecoder(client.circuit);
    const changes = this.decoder.decode(entries);
    if (this.decoder.adcProblem) throw new UnusableRecordingError(`${this.decoder.adcProblem}.`);
    for (const { timeNs, wire, value } of changes) this.change(timeNs, wire, value);
    this.synchronize(this.decoder, markNs);
  }

  change(timeNs: number, wire: ConnectorWire, value: number): void {
    if (isRail(wire) && !railsOf(this.profile).includes(wire)) return;
    this.waveforms.addRecorded(this.originNs + timeNs, wire, value);
    if (this.isAtRest(timeNs)) this.forgetSamples(timeNs);
    const change = { timeNs, wire, value };
    // A mark repeats every wire, but only a rail's repeat says anything: that a ramp starts no sooner.
    const isNews = isRail(wire) || this.last.get(wire)?.value !== value;
    this.hasOverflowed ||= this.sinceRest.length >= MOST_SAMPLES;
    if (isNews && !this.hasOverflowed) this.append(change);
    if (this.last.get(wire)?.value !== value) this.last.set(wire, change);
    this.endNs = timeNs;
    this.untilNow = undefined;
  }

  judge(): JudgedCycle | undefined {
    if (this.hasOverflowed) return "too-long";
    return (this.untilNow ??= this.findEdges(this.endNs)).judge();
  }

  /** A batch ends with its mark, which the host made at `markNs` by its own clock. */
  private synchronize({ clock, endNs }: RecordingDecoder, markNs: number): void {
    const { waveforms, originNs } = this;
    waveforms.synchronize(originNs + endNs + waveforms.nowNs - markNs);
    if (clock) waveforms.setCompanionClock(clock.timeUs, originNs + clock.timeNs);
  }

  /** Of a rail that stands still all day, only the first and the latest sample are kept. */
  private append(change: Change): void {
    const { sinceRest } = this;
    const isSame = (one: Change): boolean => one.wire === change.wire;
    const at = sinceRest.findLastIndex(isSame);
    const before = sinceRest.findLast((one, index) => index < at && isSame(one));
    const latest = sinceRest[at];
    if (before && latest && isRail(change.wire)) {
      const noiseVolts = DOWN_SHARE * ratingOf(this.profile, change.wire).min;
      const isNear = ({ value }: Change): boolean => Math.abs(value - before.value) < noiseVolts;
      // The last sample of a ramp is near the one before it too, but close behind it.
      if (isNear(latest) && isNear(change) && latest.timeNs - before.timeNs > STEADY_NS)
        sinceRest.splice(at, 1);
    }
    sinceRest.push(change);
  }

  private isAtRest(nowNs: number): boolean {
    const isLow = ({ wire, value }: Change): boolean =>
      isRail(wire) ? value < DOWN_SHARE * ratingOf(this.profile, wire).min : value === 0;
    const quietNs = nowNs - this.endNs;
    return quietNs >= restMsOf(this.profile) * NS_PER_MS && [...this.last.values()].every(isLow);
  }

  private forgetSamples(nowNs: number): void {
    // What follows a cycle that was cut short must not be timed against it.
    this.untilRest = this.hasOverflowed
      ? new LatestCycle(this.profile, false)
      : this.findEdges(nowNs);
    this.hasOverflowed = false;
    this.sinceRest = [...this.last.values()].map((one) => ({ ...one, timeNs: this.endNs }));
  }

  private findEdges(endNs: number): LatestCycle {
    const cycle = this.untilRest.copy();
    const railVolts = { VDD: this.settledVolts("VDD"), VLED: this.settledVolts("VLED") };
    const finder = new EdgeFinder(this.profile, railVolts, (change) => cycle.see(change));
    for (const { timeNs, wire, value } of this.sinceRest) finder.change(timeNs, wire, value);
    finder.finish(endNs);
    return cycle;
  }

  /** The level that it has held longest while it was on. */
  private settledVolts(rail: RailName): number {
    const { min } = ratingOf(this.profile, rail);
    const samples = this.sinceRest.filter(({ wire }) => wire === rail);
    let best = { volts: min, heldNs: 0 };
    samples.forEach(({ timeNs, value }, at) => {
      const heldNs = (samples[at + 1]?.timeNs ?? this.endNs) - timeNs;
      if (value > min / 2 && heldNs > best.heldNs) best = { volts: value, heldNs };
    });
    return best.volts;
  }
}
