/**
 * The waveforms of one excerpt, to scale. The SVG has no viewBox, and places things across in percent,
 * so that it fits any width while its text keeps its size.
 */
import { runsOfText } from "../checker/excerpt/column-text.js";
import type { Layout, Row } from "./failure-layout.js";
import { breachMarks } from "./failure-marks.js";
import { markup } from "./markup.js";
import type { Markup } from "./markup.js";
import { ticks } from "./plot.js";

/** The margin that the style leaves on the left. */
const NAME_X = -84;
const TIME_TICKS = 7;
const PIXELS_PER_VOLTS_TICK = 26;
/** In percent of the width. A narrower stretch has no room for words. */
const WORDED_WIDTH = 25;

export function failurePicture(layout: Layout, title: string): Markup {
  const { rows, height } = layout;
  return markup`<div class="frame"><svg style="height:${height}px" role="img" aria-label="${title}">
${rows.map(unknownStretches)}${timeAxis(layout)}
${rows.map((row) => [rowLabels(row), waveformOf(row, height)])}${breachMarks(layout)}</svg></div>`;
}

function timeAxis({ excerpt: { fromMs, toMs }, x, axisY }: Layout): Markup {
  const times = ticks(fromMs, toMs, TIME_TICKS);
  const stepMs = (times[1] ?? toMs) - (times[0] ?? fromMs);
  const decimals = Math.max(0, Math.ceil(-Math.log10(stepMs) - 0.01));
  const marks = times.map(
    (ms, at) =>
      markup`<line class="grid" x1="${x(ms)}%" x2="${x(ms)}%" y1="0" y2="${axisY + 4}"/><text class="time${at % 2 === 1 && times.length > 4 && " minor"}" x="${x(ms)}%" y="${axisY + 16}">${ms.toFixed(decimals)}</text>`,
  );
  return markup`${marks}<line class="axis" x1="0" x2="100%" y1="${axisY}" y2="${axisY}"/><text class="scale" x="50%" y="${axisY + 30}">time in ms</text>`;
}

function rowLabels({ waveform, top, bottom, least, most, y }: Row): Markup {
  const name = markup`<text class="wire" x="${NAME_X}" y="${(top + bottom) / 2 + 4}">${waveform.wire}</text>`;
  // A wire that stands still would not show which of its levels it is at.
  if (waveform.kind !== "volts")
    return markup`${name}<text class="scale end" x="-4" y="${top + 4}">1</text><text class="scale end" x="-4" y="${bottom + 3}">0</text>`;
  const scale = ticks(least, most, Math.max(2, (bottom - top) / PIXELS_PER_VOLTS_TICK)).map(
    (volts) =>
      markup`<line class="grid" x1="0" x2="100%" y1="${y(volts)}" y2="${y(volts)}"/><text class="scale end" x="-4" y="${y(volts) + 3.5}">${volts} V</text>`,
  );
  return markup`${name}${scale}`;
}

/** The outline of each column's least and most. Where those are the same, that is a plain line. */
function waveformOf({ waveform, columns, y }: Row, height: number): Markup {
  const outlines: { start: number; there: string[]; back: string[] }[] = [];
  let at = 0;
  for (const { count, column } of runsOfText(waveform.columns)) {
    if (column) {
      if (!columns[at - 1]) outlines.push({ start: at, there: [], back: [] });
      const [low, high] = column.map((value) => Number(y(value).toFixed(1)));
      outlines.at(-1)?.there.push(`V${high}H${at + count}`);
      outlines.at(-1)?.back.push(`V${low}H${at}`);
    }
    at += count;
  }
  const path = outlines.map(
    ({ start, there, back }) => `M${start} ${there.join("").slice(1)}${back.reverse().join("")}Z`,
  );
  return markup`<svg viewBox="0 0 ${columns.length} ${height}" preserveAspectRatio="none"><path class="waveform" data-wire="${waveform.wire}" d="${path}"/></svg>\n`;
}

function unknownStretches({ waveform, columns, top, bottom }: Row): Markup[] {
  let end = 0;
  return runsOfText(waveform.columns).flatMap(({ count, column }) => {
    const width = (100 * count) / columns.length;
    end += width;
    if (column) return [];
    const words =
      width >= WORDED_WIDTH &&
      markup`<text class="scale" x="${end - width / 2}%" y="${(top + bottom) / 2 + 3.5}">no data</text>`;
    return markup`<rect class="unknown" x="${end - width}%" y="${top}" width="${width}%" height="${bottom - top}"/>${words}`;
  });
}
