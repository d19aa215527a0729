/** The report's tables. */
import type { TimeSpan } from "../checker/breach-span.js";
import type { Check } from "../checker/check.js";
import { hexRows } from "../../core/edid/blocks.js";
import { edidFields } from "../../core/edid/fields.js";
import type { DdcTraffic } from "../record/ddc-traffic.js";
import type { Margin } from "../record/margin.js";
import type { OpticalRecord } from "../record/optical-record.js";
import type { RunRecord } from "../record/run-record.js";
import {
  allowedText,
  figureText,
  labelOf,
  marginOf,
  signedText,
  VERDICT_TEXT,
} from "./check-text.js";
import { TRANSFER_HEADINGS, transferRows } from "./ddc-text.js";
import { pointMeasuredText, resultText } from "./margin-text.js";
import { markup } from "./markup.js";
import type { Content, Markup } from "./markup.js";
import { spanAttribute } from "./span-attribute.js";

interface TableRow {
  cells: Content[];
  look?: string;
  span?: TimeSpan | undefined;
}

const MOST_READS = 100;
const MOST_TRANSFERS = 200;

/** A heading that starts with > is that of a column of numbers. */
export function table(headings: readonly string[], rows: readonly TableRow[]): Markup {
  const align = (column: number): Content =>
    headings[column]?.startsWith(">") && markup` class="number"`;
  const head = headings.map((text, at) => markup`<th${align(at)}>${text.replace(">", "")}</th>`);
  const body = rows.map(
    ({ cells, look = "", span }) =>
      markup`<tr class="${look}"${spanAttribute(span)}>${cells.map((cell, at) => markup`<td${align(at)}>${cell}</td>`)}</tr>\n`,
  );
  return markup`<div class="scroll"><table><thead><tr>${head}</tr></thead><tbody>\n${body}</tbody></table></div>`;
}

export function factList(facts: readonly (readonly [string, string])[]): Markup {
  return markup`<dl>${facts.map(([name, value]) => markup`<div><dt>${name}</dt><dd>${value}</dd></div>\n`)}</dl>`;
}

/** Either all gaps, or none. A check that has a span leads there, on the live page. */
export function checkTable(
  checks: readonly Check[],
  spans: readonly (TimeSpan | undefined)[] = [],
): Markup {
  const areGaps = checks.some(({ gap }) => gap);
  const hasMany = checks.some(({ measured }) => (measured?.count ?? 0) > 1);
  const headings = [
    ...(areGaps ? ["", "Gap, ms", "Edges"] : ["Check", "Unit"]),
    "Kind",
    ">Allowed",
    ...(hasMany ? [">Min", ">Mean", ">Max", ">Count"] : [">Measured"]),
    ">Margin",
    "Verdict",
  ];
  const rows = checks.map((check, at) => {
    const { gap, unit, severity, measured, verdict, firstBreach } = check;
    const name = spans[at] ? markup`<button class="link">${check.name}</button>` : check.name;
    const figure = (value: number | undefined): Content =>
      value !== undefined && figureText(value, check);
    const { min, mean, max, count } = measured ?? {};
    const allowed = allowedText(check);
    const margin =
      measured && Math.min(marginOf(measured.min, check), marginOf(measured.max, check));
    const cells = [
      ...(areGaps
        ? [markup`<b>${labelOf(check, checks)}</b>`, name, gap?.confidence]
        : [name, unit]),
      severity,
      allowed.replace(">=", "≥").replace("<=", "≤").replace("..", " to "),
      ...(hasMany ? [figure(min), figure(mean), figure(max), count] : [figure(mean)]),
      margin !== undefined && allowed !== "0" && signedText(margin, check.decimals),
      markup`<span class="verdict">${VERDICT_TEXT[verdict]}</span>${firstBreach?.cycle !== undefined && ` cycle ${firstBreach.cycle}`}`,
    ];
    return { cells, look: verdict, span: spans[at] };
  });
  return table(headings, rows);
}

export function sweepTable({ points }: Margin): Markup {
  const rows = points
    .toSorted((a, b) => b.askedMs - a.askedMs)
    .map((point) => ({
      cells: [
        point.askedMs,
        pointMeasuredText(point).replace("..", " to "),
        point.insideDatasheet ? "inside" : "outside",
        resultText(point),
      ],
      look: point.cameUp ? "" : point.insideDatasheet ? "fail" : "warn",
    }));
  return table([">Asked, ms", ">Measured, ms", "Datasheet", "The panel"], rows);
}

export function readingTable({ values }: OpticalRecord["readings"]): Markup {
  // As text, because markup rounds a number to three places.
  const rows = values.map(({ line, name, value, unit }) => ({
    cells: [
      line,
      name,
      value > 0 && value < 1 ? String(value).padEnd("0.000".length, "0") : String(value),
      unit,
    ],
  }));
  return table([">Line", "Reading", ">Value", "Unit"], rows);
}

export function edidListing(edid: Uint8Array): Markup {
  const lines = hexRows(edid).map(
    (row, at) => `${at.toString(16).toUpperCase().padStart(2, "0")}0  ${row}`,
  );
  return markup`<div class="edid">${factList(edidFields(edid))}<pre>${lines.join("\n")}</pre></div>`;
}

export function ddcTable({ reads, omitted }: NonNullable<RunRecord["ddc"]>): Markup {
  if (reads.length === 0) return markup`<p>No source read the EDID.</p>`;
  const rows = reads.slice(0, MOST_READS).map(({ timeUs, address, count, shown }) => ({
    cells: [(timeUs / 1e6).toFixed(6), address, count, shown],
  }));
  const more = omitted + reads.length - rows.length;
  return markup`${table([">Companion's clock, s", ">First byte", ">Bytes", "Served"], rows)}${
    more > 0 && markup`<p>${more} more reads are not listed.</p>`
  }`;
}

export function transferTable(traffic: DdcTraffic): Markup {
  const { rows, rest } = transferRows(traffic, MOST_TRANSFERS);
  if (rows.length === 0) return markup`<p>The bus carries no transfer.</p>`;
  const headings = TRANSFER_HEADINGS.map((text, at) => (at === 0 || at === 3 ? `>${text}` : text));
  return markup`${table(
    headings,
    rows.map((cells) => ({ cells })),
  )}${rest && markup`<p>${rest}</p>`}`;
}

export function eventTable({ entries, omitted }: RunRecord["events"]): Markup {
  const rows = entries.map(({ uptimeMs, text }) => ({ cells: [uptimeMs, text] }));
  return markup`${table([">Uptime, ms", "Event"], rows)}${omitted > 0 && markup`<p>${omitted} more events are not listed.</p>`}`;
}
