/** report.html: one file, with no script and nothing to fetch. */
import { BLOCK_BYTES, fromHex } from "../../core/edid/blocks.js";
import { edidOf } from "../../core/profile/parse.js";
import { isRun } from "../record/any-record.js";
import type { AnyRecord } from "../record/any-record.js";
import type { RunRecord } from "../record/run-record.js";
import { leadingBytesOf } from "./ddc-text.js";
import { explanationOf } from "./explanation.js";
import { failureSection } from "./failure-section.js";
import { FAILURE_STYLE } from "./failure-style.js";
import { gapKey } from "./gap-key.js";
import { marginText } from "./margin-text.js";
import { markup, Markup } from "./markup.js";
import type { Content } from "./markup.js";
import { outcomeText } from "./outcome-text.js";
import { currentPlots, railPlots, rampPlots } from "./rail-plots.js";
import { reportHeader } from "./report-header.js";
import { STYLE } from "./style.js";
import {
  checkTable,
  ddcTable,
  edidListing,
  eventTable,
  readingTable,
  sweepTable,
  transferTable,
} from "./tables.js";
import { timingDiagram } from "./timing-diagram.js";
import { uniformityMaps } from "./uniformity-map.js";

export function htmlOf(record: AnyRecord): string {
  const { profile, serial, checks, timing } = record;
  const run = isRun(record) ? record : undefined;
  const optical = record.evidence === "readings" ? record : undefined;
  const traffic = record.evidence === "capture" ? record.ddcTraffic : undefined;
  const maps = optical && uniformityMaps(optical);
  const [gaps, others] = [checks.filter(({ gap }) => gap), checks.filter(({ gap }) => !gap)];
  const rails = timing ? [...railPlots(timing, profile), ...rampPlots(timing)] : [];
  const currents = currentPlots(run?.draws ?? [], profile);
  const explanation = explanationOf(record);
  const title = [outcomeText(record), explanation.headline, profile.id, serial]
    .filter(Boolean)
    .join(" · ");
  return pageOf(
    title,
    markup`${reportHeader(record, explanation)}
${failureSection(record)}
${run?.margin && section("Margin", markup`<p>${marginText(run.margin)} Each point has ${run.margin.tries} tries.</p>${sweepTable(run.margin)}`)}
${timing && section("Power sequence", timingDiagram(timing, checks, profile))}
${gaps.length > 0 && section("Gaps", [checkTable(gaps), gapKey(gaps)])}
${maps && section("Uniformity", maps)}
${others.length > 0 && section(optical ? "Checks" : "Other checks", checkTable(others))}
${rails.length > 0 && section(`Rails in cycle ${timing?.cycle}`, markup`<div class="plots">${rails}</div>`)}
${currents.length > 0 && section("Draw in the first cycle", markup`<div class="plots">${currents}</div>`)}
${optical ? optical.readings.values.length > 0 && section("Readings", readingTable(optical.readings)) : edidSections(record, run)}
${traffic && section("DDC transfers", transferTable(traffic))}
${run?.ddc && section("DDC log", ddcTable(run.ddc))}
${run && run.events.entries.length > 0 && markup`<details><summary>The firmware's event log</summary>${eventTable(run.events)}</details>`}`,
  );
}

export function pageOf(title: string, body: Markup): string {
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}</title>
<style>${new Markup(STYLE + FAILURE_STYLE)}</style>
</head>
<body>
${body}
</body>
</html>
`.source;
}

function section(title: string, content: Content): Markup {
  return markup`<section><h2>${title}</h2>\n${content}</section>`;
}

function edidSections(record: AnyRecord, run: RunRecord | undefined): Markup[] {
  const { profile } = record;
  const captured = (record.evidence === "capture" ? (record.ddcTraffic?.edids ?? []) : [])
    .map(leadingBytesOf)
    .filter(({ length }) => length >= BLOCK_BYTES);
  if (captured.length > 0)
    return captured.map((edid) => section("EDID in the capture", edidListing(edid)));
  const [own, shown] = [run?.attachedEdidHex, run?.ddc?.edidHex].map((hex) => hex && fromHex(hex));
  if (own && run?.attachedEdidHex === run?.ddc?.edidHex)
    return [section("EDID of the panel, also served to the source", edidListing(own))];
  const profiles = edidOf(profile);
  if (!own && !shown && profiles) return [section("EDID of the profile", edidListing(profiles))];
  return [
    ...(own ? [section("EDID of the panel", edidListing(own))] : []),
    ...(shown ? [section("EDID served to the source", edidListing(shown))] : []),
  ];
}
