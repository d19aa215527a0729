/** Which columns of a CSV file are channels, and where each one's time comes from. */
import { InputError } from "../../../../../core/errors.js";
import { NS_PER_S } from "../../../../../core/trace/trace.js";
import { limitChannels } from "../../limits.js";
import { quoted } from "../text-blocks.js";
import { nanosecondsIn, samplePeriodNs, voltsIn } from "../units.js";
import { instantIn, numberIn } from "./cells.js";
import { channelsOf } from "./csv-channels.js";
import type { CsvChannel, TimeAxis } from "./csv-channels.js";
import { readHeadings } from "./csv-headings.js";
import type { Heading } from "./csv-headings.js";
import { setting } from "./csv-settings.js";
import { cellsIn } from "./csv-table.js";
import type { CsvTable } from "./csv-table.js";
import { withEnvelopes } from "./envelopes.js";
import { repeatsTime } from "./headerless.js";
import { isCountName, isTimeName } from "./heading-text.js";
import { quantityIn } from "./quantities.js";
import { SPACES } from "./spaced-text.js";

export interface CsvLayout {
  format: string;
  channels: CsvChannel[];
  /** Any cell beyond this many is a mistake. */
  columns: number;
  /** If the file states it. */
  sampleNs: number | undefined;
  notes: string[];
}

/** Rigol keeps its timebase in the header, in columns that have no data. */
const RIGOL_SETTING = /^(?:start|increment)$|^(?:t0|tInc) ?=/i;
const INTERVAL = /^(?:increment|sampl(?:e|ing) (?:interval|period))$/i;

export function readLayout(table: CsvTable): CsvLayout {
  const headings = readHeadings(table);
  const timed = timeHeadings(table, headings);
  const stated = statedTimebase(table, headings);
  const sampleNs = stated.sampleNs ?? (timed.length === 0 ? intervalWithUnitNs(table) : undefined);
  const named = headings.filter(({ name }) => name !== "" && !RIGOL_SETTING.test(name));
  const counter =
    sampleNs && named.find(({ name, unit }) => isCountName(name) && !nanosecondsIn(unit));
  const times = counter ? [] : timed;
  const notes: string[] = [];
  const axes = axesOf(times, table, notes);
  const isCounted = axes.length === 0;
  if (isCounted && sampleNs === undefined) {
    throw new InputError(
      `has no column of time and no sample rate, only ${quoted(named.map(({ name }) => name).join(", "))}; ` +
        'head the column of time "Time (s)"',
    );
  }
  const counted = {
    column: counter ? counter.column : undefined,
    nsPerUnit: sampleNs ?? 0,
    startNs: stated.startNs,
  };
  // SPICE numbers the rows that it prints.
  const isIndex = ({ name, column }: Heading): boolean =>
    table.delimiter === SPACES && column === 0 && isCountName(name);
  const columns = named.filter(
    (heading) => heading !== counter && !times.includes(heading) && !isIndex(heading),
  );
  limitChannels(columns.length);
  const channels = columns.flatMap((heading) => {
    const axis = axes.findLast(({ column = 0 }) => column < heading.column) ?? axes[0];
    return channelsOf(heading, axis ?? counted, cellsIn(table, heading.column));
  });
  return {
    format: "CSV",
    channels: withEnvelopes(channels),
    columns: (headings.at(-1)?.column ?? 0) + 1,
    sampleNs: isCounted ? sampleNs : undefined,
    notes,
  };
}

/** By their headings, or else the first whose cells have a unit of time. */
function timeHeadings(table: CsvTable, headings: readonly Heading[]): Heading[] {
  const isTime = ({ name, unit }: Heading): boolean =>
    nanosecondsIn(unit) !== undefined || (isTimeName(name) && voltsIn(unit) === undefined);
  if (headings.some(isTime)) return headings.filter(isTime);
  return headings.slice(0, 1).filter(({ column }) => hasTimeUnits(cellsIn(table, column)));
}

/** SPICE writes the same time before each vector, and those columns are one axis. */
function axesOf(times: readonly Heading[], table: CsvTable, notes: string[]): TimeAxis[] {
  const [first, ...others] = times;
  if (!first) return [];
  const mayRepeat = table.delimiter === SPACES || first.isUnnamed;
  if (!mayRepeat || !others.every(({ column }) => repeatsTime(table, column, first.column)))
    return times.map((heading) => axisOf(heading, table, notes));
  return [{ ...axisOf(first, table, notes), copies: others.map(({ column }) => column) }];
}

function axisOf(heading: Heading, table: CsvTable, notes: string[]): TimeAxis {
  const { column, name, unit, isUnnamed } = heading;
  const place = `line ${table.above.length}`;
  const fix = `head it "${name} (s)", or ms, us or ns`;
  const cells = cellsIn(table, column);
  const horizontal = setting(table, /^horizontal units?$/i);
  const nsPerUnit = nanosecondsIn(unit || horizontal);
  const needsUnit = nsPerUnit === undefined && hasTimeUnits(cells);
  if (instantIn(cells[0] ?? "")) {
    notes.push("Its times are dates, so they are counted from its first row.");
  } else if (unit && nsPerUnit === undefined) {
    throw new InputError(`${place}: the unit of time, ${quoted(unit)}, is not known; ${fix}`);
  } else if (nsPerUnit === undefined && !needsUnit) {
    // No instrument counts whole seconds, so these are samples, or some smaller unit.
    if (cells.every((cell) => /^[+-]?\d*$/.test(cell)))
      throw new InputError(`${place}: the column of time has whole numbers and no unit; ${fix}`);
    notes.push(
      isUnnamed
        ? "It has no header, so its first column was read as time in seconds."
        : "Its column of time has no unit, and was read as seconds.",
    );
  }
  return { column, nsPerUnit: nsPerUnit ?? NS_PER_S, startNs: 0, needsUnit };
}

function hasTimeUnits(cells: readonly string[]): boolean {
  return cells.some((cell) => nanosecondsIn(quantityIn(cell)?.unit ?? "") !== undefined);
}

/** As OWON's "Time interval: 0.20uS". */
function intervalWithUnitNs(table: CsvTable): number | undefined {
  const text = setting(table, INTERVAL) || setting(table, /^time interval$/i);
  const { number = "", unit = "" } = quantityIn(text) ?? {};
  const intervalNs = (numberIn(number) ?? NaN) * (nanosecondsIn(unit) ?? NaN);
  return intervalNs > 0 && intervalNs < Infinity ? intervalNs : undefined;
}

function statedTimebase(
  table: CsvTable,
  headings: readonly Heading[],
): { startNs: number; sampleNs: number | undefined } {
  const nanoseconds = (key: RegExp, prefix: RegExp): number | undefined => {
    const below = headings.find(({ name }) => key.test(name))?.unit;
    const inline = headings.find(({ name }) => prefix.test(name))?.name.replace(prefix, "");
    const seconds = numberIn(below ?? inline ?? setting(table, key));
    return seconds && seconds * NS_PER_S;
  };
  const intervalNs = nanoseconds(INTERVAL, /^tInc ?= */i);
  const isValid = intervalNs !== undefined && intervalNs > 0 && intervalNs < Infinity;
  return {
    startNs: nanoseconds(/^start$/i, /^t0 ?= */i) ?? 0,
    sampleNs: isValid ? intervalNs : samplePeriodNs(setting(table, /^sampl(?:e|ing) ?rate$/i)),
  };
}
