import type { Summary } from "./chunk.js";
import type { Column, Span } from "./window.js";

/** With fewer changes, a mean that is not over whole periods depends on where the column's borders fall. */
const MANY_CHANGES = 32;

/**
 * Reduces one signal to the least and greatest value in each column of pixels, so that a single sample
 * shows at any zoom. It takes samples and summaries in order of time.
 */
export class ColumnReducer {
  /** The value as the span begins. */
  first = NaN;
  private readonly columns: Column[] = [];
  private readonly widthNs: number;
  private held = NaN;
  private heldNs = NaN;
  private at = -1;
  private edgeNs = NaN;
  private min = Infinity;
  private max = -Infinity;
  private area = 0;
  private changes = 0;
  /** The column's first new value. The mean up to its latest return is that of whole periods. */
  private opening = NaN;
  private periodicMean = NaN;

  constructor(
    private readonly span: Span,
    private readonly count: number,
  ) {
    this.widthNs = (span.toNs - span.fromNs) / count;
  }

  addSample(timeNs: number, value: number): void {
    if (timeNs > this.span.toNs) return;
    if (timeNs > this.span.fromNs) this.advanceTo(timeNs);
    else this.first = value;
    this.held = value;
    if (this.changes++ === 0) this.opening = value;
    else if (value === this.opening) this.periodicMean = this.area / (timeNs - this.edgeNs);
    if (value < this.min) this.min = value;
    if (value > this.max) this.max = value;
  }

  /** False if the run is too wide for one column, and must be given in smaller parts. */
  addSummary({ firstNs, lastNs, min, max, last, area }: Summary): boolean {
    const { fromNs, toNs } = this.span;
    if (firstNs > toNs) return true;
    if (lastNs <= fromNs) {
      this.first = this.held = last;
      return true;
    }
    if (firstNs <= fromNs || lastNs > toNs || lastNs - firstNs > this.widthNs / 2) return false;
    this.advanceTo(firstNs);
    this.held = last;
    this.heldNs = lastNs;
    this.area += area;
    this.changes += MANY_CHANGES;
    if (min < this.min) this.min = min;
    if (max > this.max) this.max = max;
    return true;
  }

  finish(): Column[] {
    this.endColumn();
    return this.columns;
  }

  private advanceTo(timeNs: number): void {
    const at = Math.min(this.count - 1, Math.floor((timeNs - this.span.fromNs) / this.widthNs));
    if (at === this.at) {
      this.area += this.held * (timeNs - this.heldNs);
    } else {
      this.endColumn();
      const isKnown = !Number.isNaN(this.held);
      this.at = at;
      this.edgeNs = timeNs;
      this.min = isKnown ? this.held : Infinity;
      this.max = isKnown ? this.held : -Infinity;
      this.area = this.changes = 0;
      this.periodicMean = NaN;
    }
    this.heldNs = timeNs;
  }

  private endColumn(): void {
    const { at, edgeNs, min, max, held, heldNs, area, changes } = this;
    if (at < 0) return;
    const mean = shown(changes >= MANY_CHANGES ? area / (heldNs - edgeNs) : this.periodicMean);
    this.columns.push({
      at,
      edgeNs,
      min: shown(min),
      max: shown(max),
      last: shown(held),
      ...(mean === null ? {} : { mean }),
    });
  }
}

/** To the six digits that a stored value has. */
export function shown(value: number): number | null {
  return Number.isFinite(value) ? Number(value.toPrecision(6)) : null;
}
