import { CONNECTOR_WIRES, NS_PER_MS } from "../../../core/trace/trace.js";
import type { ConnectorWire } from "../../../core/trace/trace.js";
import type { Check, Finding } from "../check.js";
import { wiresOf } from "./breach-marks.js";
import { columnsOfText, halved, textOfColumns } from "./column-text.js";
import type { Excerpt, ExcerptBreach, Waveform } from "./excerpt.js";
import { WaveformBuilder } from "./waveform-builder.js";
import type { WireFacts } from "./waveform-builder.js";
import { windowsOf } from "./windows.js";
import type { TraceExtent } from "./windows.js";

/** To be spread into a record, which has no such field if nothing is broken. */
export interface ExcerptsField {
  excerpts?: Excerpt[];
}

interface OpenExcerpt {
  fromNs: number;
  toNs: number;
  findings: Finding[];
  builders: WaveformBuilder[];
}

/** Of all the columns in a record. The rest of an excerpt takes under 1 KB. */
const MOST_CHARS = 72_000;
const FEWEST_COLUMNS = 15;

/** The excerpts of one trace, while their samples are gathered. */
export class ExcerptSet {
  private readonly open: OpenExcerpt[] = [];

  /** `wires` are those that the trace has. */
  constructor(private readonly wires: Partial<Record<ConnectorWire, WireFacts>>) {}

  /** Starts the excerpts for these findings. The caller gives each builder its wire's samples. */
  start(findings: readonly Finding[], trace: TraceExtent): WaveformBuilder[] {
    return windowsOf(findings, trace).flatMap((window) => {
      const fromNs = Math.floor(window.fromMs * NS_PER_MS);
      const toNs = Math.max(fromNs + 1, Math.ceil(window.toMs * NS_PER_MS));
      const wanted = window.findings.flatMap(({ check }) => wiresOf(check));
      const builders = CONNECTOR_WIRES.flatMap((wire) => {
        const facts = this.wires[wire];
        return facts && wanted.includes(wire) ? new WaveformBuilder(wire, facts, fromNs, toNs) : [];
      });
      this.open.push({ fromNs, toNs, findings: window.findings, builders });
      return builders;
    });
  }

  /** A finding that is not the first breach of one of the final `checks` is left out. */
  finish(checks: readonly Check[], endNsOf: (wire: ConnectorWire) => number): ExcerptsField {
    const excerpts = this.open.flatMap(({ fromNs, toNs, findings, builders }): Excerpt[] => {
      const breaches = findings.flatMap((finding) => breachOf(finding, checks) ?? []);
      const waveforms = builders.flatMap((builder) => builder.finish(endNsOf(builder.wire)) ?? []);
      if (breaches.length === 0 || waveforms.length === 0) return [];
      breaches.sort((one, other) => one.check - other.check);
      return [{ fromMs: fromNs / NS_PER_MS, toMs: toNs / NS_PER_MS, breaches, waveforms }];
    });
    shrink(excerpts.flatMap(({ waveforms }) => waveforms));
    return excerpts.length > 0 ? { excerpts } : {};
  }
}

/** A finding for each broken check. One that is `known` has more to it than the check alone. */
export function findingsOf(checks: readonly Check[], known: readonly Finding[] = []): Finding[] {
  return checks
    .filter(({ firstBreach }) => firstBreach)
    .map((check) => known.find((one) => one.check.firstBreach === check.firstBreach) ?? { check });
}

function breachOf(finding: Finding, checks: readonly Check[]): ExcerptBreach | undefined {
  const { untilMs } = finding;
  const check = checks.findIndex(({ firstBreach }) => firstBreach === finding.check.firstBreach);
  return check < 0 ? undefined : { check, ...(untilMs === undefined ? {} : { untilMs }) };
}

/** Noise is what takes the room, so the longest waveform gives up its detail first. */
function shrink(waveforms: readonly Waveform[]): void {
  while (waveforms.reduce((sum, { columns }) => sum + columns.length, 0) > MOST_CHARS) {
    const longest = waveforms.reduce((one, other) =>
      other.columns.length > one.columns.length ? other : one,
    );
    const columns = columnsOfText(longest.columns);
    if (columns.length <= FEWEST_COLUMNS) return;
    longest.columns = textOfColumns(halved(columns));
  }
}
