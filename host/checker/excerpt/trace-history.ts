import { isRail } from "../../../core/profile/edges.js";
import { ratingOf } from "../../../core/profile/rating.js";
import type { Profile } from "../../../core/profile/schema.js";
import { CONNECTOR_WIRES, NS_PER_MS } from "../../../core/trace/trace.js";
import type { ConnectorWire, TraceSink } from "../../../core/trace/trace.js";
import type { Check, Finding } from "../check.js";
import type { TraceFacts } from "../checker.js";
import { RAMP_SAMPLE_NS } from "../edge-finder.js";
import { ExcerptSet, findingsOf } from "./excerpt-set.js";
import type { ExcerptsField } from "./excerpt-set.js";
import { PulseHistory } from "./pulse-history.js";
import { ValueHistory } from "./value-history.js";
import type { WireFacts } from "./waveform-builder.js";
import type { WireHistory } from "./wire-history.js";

/** Of a rail's voltage, on top of the ADC's noise. */
const QUIET_SHARE = 0.02;

/** Cuts excerpts from a trace that cannot be read a second time. */
export class TraceHistory implements TraceSink {
  private readonly excerpts: ExcerptSet;
  private readonly wires: Record<ConnectorWire, WireHistory>;
  private readonly findings: Finding[] = [];
  /** How many of them have an excerpt. The rest wait for others that may share theirs. */
  private started = 0;
  private startNs = NaN;

  /** For the trace that a checker with these facts is given. */
  static ofWires(profile: Profile, { railVolts, adc, pwmEnvelope }: TraceFacts): TraceHistory {
    return new TraceHistory((wire) => {
      if (wire === "PWM")
        return [
          pwmEnvelope ? { kind: "envelope" } : { kind: "level", highAbove: 0.5 },
          new PulseHistory(),
        ];
      if (!isRail(wire)) return [{ kind: "level" }, new ValueHistory()];
      const quietVolts = QUIET_SHARE * railVolts[wire] + 2 * (adc?.[wire].doubtVolts ?? 0);
      const history = new ValueHistory({ quietVolts, rating: ratingOf(profile, wire) });
      return [{ kind: "volts", rampSampleNs: RAMP_SAMPLE_NS }, history];
    });
  }

  static ofEventLog(): TraceHistory {
    return new TraceHistory(() => [{ kind: "logged" }, new ValueHistory()], 1);
  }

  private constructor(
    partsOf: (wire: ConnectorWire) => [WireFacts, WireHistory],
    private readonly sampleMs = 0,
  ) {
    const facts: Partial<Record<ConnectorWire, WireFacts>> = {};
    const wires: Partial<Record<ConnectorWire, WireHistory>> = {};
    for (const wire of CONNECTOR_WIRES) [facts[wire], wires[wire]] = partsOf(wire);
    this.excerpts = new ExcerptSet(facts);
    this.wires = wires as Record<ConnectorWire, WireHistory>;
  }

  /** For the judges of the same trace to call. */
  readonly note = (finding: Finding): void => {
    this.findings.push(finding);
  };

  change(timeNs: number, wire: ConnectorWire, least: number, most = least): void {
    const history = this.wires[wire];
    if (Number.isNaN(this.startNs)) this.startNs = timeNs;
    history.add(timeNs, least, most);
    if (!history.isFull) return;
    this.start(this.findings.slice(this.started), Infinity);
    this.started = this.findings.length;
    history.makeRoom();
  }

  /** `checks` are the trace's own, and must be the first of the record's. */
  finish(endNs: number, checks: readonly Check[]): ExcerptsField {
    const broken = findingsOf(checks, this.findings);
    if (broken.length === 0 || Number.isNaN(this.startNs)) return {};
    const started = this.findings.slice(0, this.started);
    this.start(
      broken.filter((finding) => !started.includes(finding)),
      endNs,
    );
    for (const wire of CONNECTOR_WIRES) this.wires[wire].finish();
    return this.excerpts.finish(checks, () => endNs);
  }

  private start(findings: readonly Finding[], endNs: number): void {
    const { startNs, sampleMs } = this;
    const extent = { fromMs: startNs / NS_PER_MS, toMs: endNs / NS_PER_MS, sampleMs };
    for (const builder of this.excerpts.start(findings, extent))
      this.wires[builder.wire].attach(builder);
  }
}
