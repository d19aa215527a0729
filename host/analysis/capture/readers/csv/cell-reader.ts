import { NS_PER_MS } from "../../../../../core/trace/trace.js";
import type { Instant } from "../../capture.js";
import { quoted } from "../text-blocks.js";
import { nanosecondsIn, voltsIn } from "../units.js";
import { instantIn, numberIn } from "./cells.js";
import type { CsvChannel, TimeAxis } from "./csv-channels.js";
import { podValueIn } from "./pods.js";
import { quantityIn } from "./quantities.js";

const PLAIN = "write plain numbers, with the unit in the header and no grouping of thousands";
const UNKNOWN = /^(?:x|nan|n\/a|#n\/a|-)$/i;
const OVER_RANGE = /^([+-]?)(?:inf(?:inity)?|∞)$/i;
const STATES = new Map(Object.entries({ true: 1, high: 1, false: 0, low: 0, z: 0 }));

/** Reads a cell of any form from its text, as a number in the unit of its column. */
export class CellReader {
  private firstInstant: Instant | undefined;

  constructor(
    private readonly decimalMark: string,
    private readonly refuse: (cause: string) => never,
  ) {}

  timeIn(cell: string, { nsPerUnit, needsUnit }: TimeAxis): number {
    const instant = instantIn(cell);
    if (!instant) {
      const time = this.measureIn(cell, nanosecondsIn, nsPerUnit, needsUnit);
      return time ?? this.refuse(`${quoted(cell)} is not a time; ${PLAIN}`);
    }
    const first = (this.firstInstant ??= instant);
    const sinceNs = (instant.wholeMs - first.wholeMs) * NS_PER_MS + instant.restNs - first.restNs;
    return sinceNs / nsPerUnit;
  }

  valueIn(cell: string, { name, scale, needsUnit, pod }: CsvChannel): number {
    if (UNKNOWN.test(cell)) return NaN;
    if (pod) {
      const place = `${quoted(cell)} in the column of ${quoted(pod.heading)}`;
      const bits = podValueIn(cell, pod.bits, pod.radix ?? 10);
      return bits ?? this.refuse(`${place} is not a number that fits its channels`);
    }
    const sign = OVER_RANGE.exec(cell)?.[1];
    if (sign !== undefined) return sign === "-" ? -Infinity : Infinity;
    const value = this.measureIn(cell, voltsIn, scale, needsUnit) ?? STATES.get(cell.toLowerCase());
    if (value !== undefined) return value;
    const cause = quantityIn(cell) ? "is not in V, mV or µV" : `is not a number; ${PLAIN}`;
    return this.refuse(`${quoted(cell)} in the column of ${quoted(name)} ${cause}`);
  }

  private measureIn(
    cell: string,
    sizeOf: (unit: string) => number | undefined,
    columnSize: number,
    needsUnit: boolean | undefined,
  ): number | undefined {
    const bare = this.decimalIn(cell);
    if (bare && needsUnit)
      this.refuse(`${quoted(cell)} has no unit, though other cells of its column have; add it`);
    const quantity = bare === undefined ? quantityIn(cell) : undefined;
    const size = quantity && sizeOf(quantity.unit);
    if (!quantity || size === undefined) return bare;
    // Rounded, so that "3300 mV" is the same number as 3.3.
    const value = (this.decimalIn(quantity.number) as number) * (size / columnSize);
    return size === columnSize ? value : Number(value.toPrecision(15));
  }

  /** The other mark could be one that groups thousands. */
  private decimalIn(cell: string): number | undefined {
    const { decimalMark } = this;
    const value = numberIn(cell);
    if (value === undefined || !cell.includes(decimalMark === "." ? "," : ".")) return value;
    return this.refuse(
      `${quoted(cell)} does not have the file's decimal mark, "${decimalMark}"; ` +
        "save it with one mark, and without grouping thousands",
    );
  }
}
