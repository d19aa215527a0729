/** The instrument's settings, which stand above a table's data or beside it. */
import type { Acquisition } from "../../capture.js";
import type { CsvTable } from "./csv-table.js";
import { SPACES } from "./spaced-text.js";

const LECROY_DATE = /\d\d-\p{L}{3}-\d{4} \d\d:\d\d:\d\d(?:\.\d+)?/u;

/** From a line such as "key,value" or "key: value". Empty if there is none. */
export function setting(table: CsvTable, key: RegExp): string {
  return settingValues(table, key)[0] ?? "";
}

/** A line may give a value for each channel. */
export function settingValues(table: CsvTable, key: RegExp): string[] {
  const { above, rows, firstColumn, delimiter } = table;
  const lines = [
    ...above.map(({ text, cells }) => (delimiter === SPACES ? [text.trim()] : cells)),
    ...(firstColumn > 0 ? rows.map((cells) => cells.slice(0, 2)) : []),
  ];
  for (const [first = "", ...rest] of lines) {
    const [, name = "", value] = /^[#%;/]*([^:=]*)(?:[:=](.*))?$/s.exec(first) ?? [];
    if (key.test(name.trim())) return value?.trim() ? [value.trim()] : rest;
  }
  return [];
}

/** Dates of saving are left out, because an instrument saves its files one after another. */
export function acquisitionOf(table: CsvTable): Acquisition {
  const { above } = table;
  const [title = "", serialNumber] = above[0]?.text.replaceAll('"', "").split(/[,;\s]/) ?? [];
  if (/^LECROY/i.test(title)) {
    const segment = above.find(({ text }) => /^"?#1\b/.test(text))?.text ?? "";
    return { instrument: title, serialNumber, triggerTime: LECROY_DATE.exec(segment)?.[0] };
  }
  // WaveForms stamps its oscilloscope and its logic analyser each by itself.
  const isWaveFormsScope = /WaveForms Oscilloscope/.test(above[0]?.text ?? "");
  const stamp = isWaveFormsScope ? /^date time$/i : /^(?:acquisition time stamp|trig ?time)$/i;
  return {
    instrument: setting(table, /^(?:model(?: number)?|device name|frame)$/i),
    serialNumber: setting(table, /^serial ?number$/i),
    triggerTime: setting(table, stamp),
  };
}
