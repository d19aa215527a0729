import { Checker } from "../../checker/checker.js";
import type { Judgement, TraceFacts } from "../../checker/checker.js";
import { TraceHistory } from "../../checker/excerpt/trace-history.js";
import type { Profile } from "../../../core/profile/schema.js";
import type { Pulse } from "../../../core/trace/recording.js";
import type { ConnectorWire, TraceSink } from "../../../core/trace/trace.js";

/** Judges one trace in parts, each by itself, and keeps the waveforms of what is broken. */
export class RenewableChecker implements TraceSink {
  private readonly values: Partial<Record<ConnectorWire, number>> = {};
  private history: TraceHistory;
  private checker: Checker;

  constructor(
    private readonly profile: Profile,
    private readonly facts: TraceFacts,
  ) {
    this.history = TraceHistory.ofWires(profile, facts);
    this.checker = this.newChecker(facts);
  }

  change(timeNs: number, wire: ConnectorWire, value: number): void {
    this.values[wire] = value;
    this.checker.change(timeNs, wire, value);
    this.history.change(timeNs, wire, value);
  }

  pulse(pulse: Pulse): void {
    this.checker.pulse(pulse);
  }

  /** Ends one part, and starts the next with the wires as they are. */
  finish(endNs: number): Judgement {
    const judgement = this.checker.finish(endNs);
    const excerpts = this.history.finish(endNs, judgement.checks);
    this.history = TraceHistory.ofWires(this.profile, this.facts);
    this.checker = this.newChecker({ ...this.facts, startsAtBoot: false });
    for (const [wire, value] of Object.entries(this.values))
      this.change(endNs, wire as ConnectorWire, value);
    return { ...judgement, ...excerpts };
  }

  private newChecker(facts: TraceFacts): Checker {
    return new Checker(this.profile, { ...facts, onFirstBreach: this.history.note });
  }
}
