/** What is said of a breach in and beside its picture, and of how far the waveforms can be trusted. */
import type { Waveform } from "../checker/excerpt/excerpt.js";
import { EDGES, isRail } from "../../core/profile/edges.js";
import type { AnyRecord } from "../record/any-record.js";
import { allowedText, figureText, withUnit } from "./check-text.js";
import type { Layout, MarkedBreach, Row } from "./failure-layout.js";

/** A band of pulses is at least this many columns wide. Fewer may be one edge, or one short pulse. */
const BAND_COLUMNS = 6;

const RECORDED_RAILS =
  "Straight lines join the companion's readings of a rail. Those may be 5 ms apart, so a sudden step can look like a ramp.";

/** Short enough for a label. */
export function valueText({ kind, check, fromMs, toMs }: MarkedBreach): string {
  const value = check.firstBreach?.value;
  if (value === undefined)
    return kind === "overdue"
      ? "no edge"
      : kind === "length"
        ? `${Number((toMs - fromMs).toFixed(3))} ms`
        : "here";
  const figure = figureText(value, check);
  // Two places would make a short time look like none.
  const isLost = value !== 0 && Math.abs(value) < 0.1 && check.unit === "ms";
  return withUnit(isLost ? String(Number(value.toPrecision(2))) : figure, check).replace("-", "−");
}

export function breachSentences(breach: MarkedBreach, record: AnyRecord): string {
  const { kind, check } = breach;
  const { cycle, cause = valueText(breach) } = check.firstBreach ?? {};
  const what = kind === "level" ? cause : `${cause} in cycle ${cycle}`;
  return `${what}. Allowed: ${withUnit(allowedText(check), check)}. ${timeSentence(breach, record)}`;
}

function timeSentence({ kind, check, fromMs, toMs }: MarkedBreach, record: AnyRecord): string {
  const [from, to] = [msText(fromMs), msText(toMs)];
  const { gap, unit, firstBreach } = check;
  if (kind === "level") return "This is the level that the wire held longest.";
  if (kind === "moment" && unit === "V" && from !== to)
    return `The rail is outside its rating at ${from}, and furthest out at ${to}.`;
  if (kind === "moment") return `The mark is at ${from}.`;
  if (!gap || (kind === "length" && firstBreach?.value === undefined))
    return `The arrow runs from ${from} to ${to}.`;
  const startMs = record.evidence === "capture" ? record.capture.startMs : 0;
  const opening =
    from === msText(startMs) ? "the start of the trace" : `“${EDGES[gap.from].words}”`;
  if (kind === "overdue") return `The arrow runs from ${opening} at ${from} to the limit at ${to}.`;
  const order = toMs < fromMs ? ", which came first" : "";
  return `The arrow runs from ${opening} at ${from} to “${EDGES[gap.to].words}” at ${to}${order}.`;
}

/** Each is a sentence. */
export function waveformNotes({ rows }: Layout, record: AnyRecord): string[] {
  const activeLow: readonly string[] = record.profile.backlight?.activeLow ?? [];
  const notes = rows.flatMap((row) => {
    const { wire, kind } = row.waveform;
    const isAtConnector =
      ["simulated-wires", "capture"].includes(record.evidence) && kind !== "envelope";
    return [
      kindNote(row.waveform),
      wire === "PWM" && kind !== "logged" && pulseNote(row),
      activeLow.includes(wire) &&
        (isAtConnector
          ? `${wire} is active low.`
          : `${wire} is active low, but is drawn high while it is active.`),
    ];
  });
  const hasVolts = rows.some(({ waveform }) => waveform.kind === "volts");
  notes.push(hasVolts && record.evidence === "recorded-wires" && RECORDED_RAILS);
  const sampleMs = record.evidence === "capture" ? record.capture.sampleMs : 0;
  notes.push(sampleMs > 0 && `The capture resolves ${Number(sampleMs.toPrecision(3))} ms.`);
  return [...new Set(notes)].filter((note) => typeof note === "string");
}

function kindNote({ wire, kind }: Waveform): string | false {
  if (kind === "logged")
    return (
      "Only edges are known, from the firmware's event log, to the millisecond. It shows no volts, " +
      "ramps or pulses. In a grey block, an edge lies somewhere between the switching and the reading that saw it."
    );
  if (kind === "envelope")
    return "PWM is only an envelope here: it is drawn high from its first pulse to its last.";
  return (
    kind === "level" &&
    isRail(wire) &&
    `${wire} is on a digital channel, which shows no volts and no ramp.`
  );
}

function pulseNote({
  waveform: { pulses, mayMissPulses },
  columns,
  least,
  most,
}: Row): string | false {
  const isFull = (at: number): boolean => {
    const column = columns[at];
    return column !== undefined && column[1] - column[0] > (most - least) / 2;
  };
  const hasBand = columns.some((_, start) =>
    Array.from({ length: BAND_COLUMNS }, (_, at) => start + at).every(isFull),
  );
  const sentences = [
    hasBand && "Where PWM is a solid band, its pulses are too close to draw apart.",
    pulses &&
      `PWM's longest steady stretch here is ${pulses.hertz} Hz, and ${pulses.highPercent} % high.`,
    mayMissPulses && "PWM is drawn as it was sampled, and the samples may have missed pulses.",
  ];
  return sentences.filter(Boolean).join(" ") || false;
}

function msText(ms: number): string {
  return `${ms.toFixed(3)} ms`;
}
