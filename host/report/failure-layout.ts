/** Where the parts of a failure's picture lie: across in percent of its width, and down in pixels. */
import type { Check } from "../checker/check.js";
import { marksOf, wiresOf } from "../checker/excerpt/breach-marks.js";
import type { Marks } from "../checker/excerpt/breach-marks.js";
import { columnsOfText } from "../checker/excerpt/column-text.js";
import type { Column } from "../checker/excerpt/column-text.js";
import type { Excerpt, Waveform } from "../checker/excerpt/excerpt.js";
import { isRail } from "../../core/profile/edges.js";

export interface MarkedBreach extends Marks {
  check: Check;
  /** The same in the picture and in its caption. */
  number: number;
}

export interface Row {
  waveform: Waveform;
  columns: Column[];
  top: number;
  bottom: number;
  /** The values at the bottom and at the top. */
  least: number;
  most: number;
  y: (value: number) => number;
}

export interface Layout {
  excerpt: Excerpt;
  breaches: MarkedBreach[];
  rows: Row[];
  /** Each breach that has a time gets a lane of its own below the rows, so no two labels meet. */
  lanes: { breach: MarkedBreach; y: number }[];
  axisY: number;
  height: number;
  x: (ms: number) => number;
}

const HEIGHTS = { judgedVolts: 110, rail: 70, lineInVolts: 40, level: 22, lane: 36, axis: 34 };
const ROW_GAP = 14;
/** Of the range of a voltage that is judged, so that its limit is clear of the row's border. */
const HEADROOM_SHARE = 0.14;
const LEAST_VOLTS = { judged: 0.05, other: 1 };

export function layoutOf(excerpt: Excerpt, checks: readonly Check[]): Layout {
  const breaches = excerpt.breaches
    .flatMap(({ check: index, untilMs }) => {
      const check = checks[index];
      const marks = check && marksOf({ check, untilMs });
      return marks ? { ...marks, check } : [];
    })
    .sort((one, other) => one.check.verdict.localeCompare(other.check.verdict))
    .map((breach, at) => ({ ...breach, number: at + 1 }));
  const rows: Row[] = [];
  for (const waveform of excerpt.waveforms)
    rows.push(rowOf(waveform, (rows.at(-1)?.bottom ?? -ROW_GAP / 2) + ROW_GAP, breaches));
  const lanesY = (rows.at(-1)?.bottom ?? 0) + ROW_GAP / 2;
  const lanes = breaches
    .filter(({ kind }) => kind !== "level")
    .map((breach, at) => ({ breach, y: lanesY + (at + 0.55) * HEIGHTS.lane }));
  const axisY = lanesY + lanes.length * HEIGHTS.lane + 4;
  const x = (ms: number): number => (100 * (ms - excerpt.fromMs)) / (excerpt.toMs - excerpt.fromMs);
  return { excerpt, breaches, rows, lanes, axisY, height: axisY + HEIGHTS.axis, x };
}

/** The voltage that a breach has passed on this wire, if it is of that kind. */
export function limitVoltsOf(
  { check, bound }: MarkedBreach,
  { wire, kind }: Waveform,
): number | undefined {
  return check.unit === "V" && kind === "volts" && wiresOf(check)[0] === wire
    ? bound?.value
    : undefined;
}

function rowOf(waveform: Waveform, top: number, breaches: readonly MarkedBreach[]): Row {
  const columns = columnsOfText(waveform.columns);
  const values = columns.flatMap((column) => column ?? []);
  const limits = breaches.flatMap((breach) => limitVoltsOf(breach, waveform) ?? []);
  let [least, most, height] = [0, 1, HEIGHTS.level];
  if (limits.length > 0) {
    // Not from 0 V, where a breach of some millivolts would vanish.
    [least, most] = [Math.min(...values, ...limits), Math.max(...values, ...limits)];
    const headroom = Math.max(HEADROOM_SHARE * (most - least), LEAST_VOLTS.judged);
    [least, most, height] = [least - headroom, most + headroom, HEIGHTS.judgedVolts];
  } else if (waveform.kind === "volts") {
    [least, most] = [Math.min(0, ...values), Math.max(LEAST_VOLTS.other, ...values)];
    height = isRail(waveform.wire) ? HEIGHTS.rail : HEIGHTS.lineInVolts;
  }
  const bottom = top + height;
  const y = (value: number): number => bottom - (height * (value - least)) / (most - least);
  return { waveform, columns, top, bottom, least, most, y };
}
