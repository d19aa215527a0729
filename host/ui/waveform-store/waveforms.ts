/** Some signals on one time axis, of which a viewer can ask for any stretch at any zoom. */
import { shown } from "./columns.js";
import { RingFile } from "./ring-file.js";
import { Signal } from "./signal.js";
import type { LaneFacts, Span, TransferMark, WaveformWindow, WindowQuery } from "./window.js";

export interface Lane extends LaneFacts {
  signal: Signal;
}

const KEPT_TRANSFERS = 10_000;
/** Transfers that lie within so many pixels are shown as one. */
const TRANSFER_COLUMNS = 3;

export class Waveforms {
  /** What a reader must know to weigh them. */
  notes: string[] = [];
  private readonly allLanes: Lane[] = [];
  private readonly file: RingFile;
  private transfers: TransferMark[] | undefined;

  /** Beyond `capacityBytes` of packed samples, the oldest go. */
  constructor(capacityBytes: number) {
    this.file = new RingFile(capacityBytes);
  }

  /** Those that have a sample. */
  get lanes(): Lane[] {
    return this.allLanes.filter(({ signal }) => signal.startNs < Infinity);
  }

  get whole(): Span {
    const signals = this.lanes.map(({ signal }) => signal);
    const fromNs = signals.length > 0 ? Math.min(...signals.map(({ startNs }) => startNs)) : 0;
    return { fromNs, toNs: Math.max(fromNs + 1, ...signals.map(({ endNs }) => endNs)) };
  }

  addLane(facts: LaneFacts): Signal {
    const signal = new Signal(this.file);
    this.allLanes.push({ ...facts, signal });
    return signal;
  }

  /** In order of time. The first call, even with none, gives the bus a lane. */
  addTransfers(marks: readonly TransferMark[]): void {
    const transfers = (this.transfers ??= []);
    for (const mark of marks) transfers.push(mark);
    if (transfers.length > 2 * KEPT_TRANSFERS)
      transfers.splice(0, transfers.length - KEPT_TRANSFERS);
  }

  window({ span: asked, columns, cursorsNs }: WindowQuery, cycle?: Span): WaveformWindow {
    const { whole } = this;
    const span = asked === "all" ? whole : asked === "cycle" ? (cycle ?? whole) : asked;
    const lanes = this.lanes.map(({ signal, ...facts }) => {
      const reduced = signal.columns(span, columns);
      const atCursors = cursorsNs.map((timeNs) => shown(signal.valueAt(timeNs)));
      const { endNs, range } = signal;
      return { ...facts, ...reduced, first: shown(reduced.first), range, endNs, atCursors };
    });
    const lost =
      "The oldest samples of the busiest wires are gone, for lack of room in the temporary folder.";
    const notes = [...this.notes, ...(this.file.hasLostBytes ? [lost] : [])];
    const transfers = this.transfers && transfersIn(this.transfers, span, columns);
    return { ...span, whole, lanes, transfers, notes };
  }

  close(): void {
    this.file.close();
  }
}

function transfersIn(
  all: readonly TransferMark[],
  { fromNs, toNs }: Span,
  columns: number,
): TransferMark[] {
  const nearNs = (TRANSFER_COLUMNS * (toNs - fromNs)) / columns;
  const groups: (TransferMark & { count: number })[] = [];
  for (const mark of all) {
    if (mark.toNs < fromNs || mark.fromNs > toNs) continue;
    const last = groups.at(-1);
    if (last && mark.toNs - last.fromNs < nearNs)
      Object.assign(last, { toNs: mark.toNs, count: last.count + 1 });
    else groups.push({ ...mark, count: 1 });
  }
  return groups.map(({ count, words, ...span }) => ({
    ...span,
    words: count > 1 ? `${count} transfers` : words,
  }));
}
