/** The channels that one column of a CSV file holds. */
import type { Channel, ChannelKind } from "../../capture.js";
import { isCurrent, voltsIn } from "../units.js";
import { numberIn } from "./cells.js";
import type { Heading } from "./csv-headings.js";
import { isCountName, isSpiceCurrent, nodeOf } from "./heading-text.js";
import { podOf } from "./pods.js";
import type { Pod } from "./pods.js";
import { quantityIn } from "./quantities.js";

export interface TimeAxis {
  /** Without one, time counts the rows. */
  column: number | undefined;
  /** Other columns that must have the same times. */
  copies?: number[];
  nsPerUnit: number;
  startNs: number;
  /** Its cells have units and its heading has none, so a bare number could be anything. */
  needsUnit?: boolean;
}

export interface CsvChannel extends Channel {
  column: number;
  /** What makes its numbers volts. */
  scale: number;
  needsUnit?: boolean;
  axis: TimeAxis;
  /** Of a logic channel that shares its column. */
  pod?: Pod;
  bit?: number;
  /** Of an envelope, whose own column has the least values. */
  greatest?: CsvChannel;
}

/** `cells` are the column's first. */
export function channelsOf(heading: Heading, axis: TimeAxis, cells: string[]): CsvChannel[] {
  const { column, name, unit } = heading;
  const pod = podOf(name, unit, cells);
  if (pod) {
    return Array.from({ length: pod.bits }, (_, bit) => {
      return { name: `D${pod.first + bit}`, kind: "digital", column, scale: 1, axis, pod, bit };
    });
  }
  // Every file of a capture may number its rows.
  const likelyKind = isCountName(name) ? undefined : kindOf(cells);
  const cellUnit = unit ? undefined : cells.map((cell) => quantityIn(cell)?.unit).find(Boolean);
  if (cellUnit === undefined) return [{ ...channelOf(heading, axis), likelyKind }];
  return [{ ...channelOf({ ...heading, unit: cellUnit }, axis), scale: 1, needsUnit: true }];
}

export function channelOf(heading: Heading, axis: TimeAxis): CsvChannel {
  const { column, name, unit, label, spelling = name, isUnnamed } = heading;
  const scale = voltsIn(unit);
  return {
    name,
    alias: label ?? nodeOf(name),
    spellings: [spelling],
    isUnnamed,
    kind: scale === undefined ? undefined : "analogue",
    defect: defectOf(heading),
    column,
    scale: scale ?? 1,
    axis,
  };
}

function defectOf({ name, unit }: Heading): string | undefined {
  const isOtherUnit = /^\S{1,2}V$/.test(unit) && voltsIn(unit) === undefined;
  if (isCurrent(unit) || isOtherUnit) return `it is in ${unit}, not in V, mV or µV`;
  return isSpiceCurrent(name) ? "it is a current, not a voltage" : undefined;
}

function kindOf(cells: readonly string[]): ChannelKind | undefined {
  if (cells.some((cell) => ![0, 1, undefined].includes(numberIn(cell)))) return "analogue";
  return cells.includes("1") ? "digital" : undefined;
}
