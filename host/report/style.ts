/**
 * Verdicts, tables and the timing diagram, which the live page has too. No verdict rests on colour
 * alone, because a report is often printed in grey.
 */
export const VERDICT_STYLE = `
:root { --ink: #1b2128; --soft: #5b6672; --rule: #d5dae0; --blue: #17528f; --tone: var(--soft); --tint: #f1f3f5; --paper: #fff; --band: #eef1f4; }
.pass { --tone: #17693a; --tint: #e9f5ed; }
.fail { --tone: #b3191f; --tint: #fdecec; }
.warn, .aborted { --tone: #8a5600; --tint: #fff4dc; }
.error { --tone: #6b2fa0; --tint: #f4ecfb; }
.verdict { font-weight: 700; color: var(--tone); }
.not-measured .verdict { font-weight: 400; font-style: italic; }
.scroll { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; }
th, td { padding: 3px 8px; text-align: left; border-bottom: 1px solid var(--rule); }
th { font-weight: 600; font-size: .9em; }
td b, .verdict { white-space: nowrap; }
tr { break-inside: avoid; }
tr.fail, tr.warn { background: var(--tint); }
.number { text-align: right; white-space: nowrap; width: 1%; padding-left: 16px; }
th.number + :not(.number), td.number + :not(.number) { padding-left: 22px; }
figure { margin: 0; break-inside: avoid; }
svg { display: block; width: 100%; height: auto; }
svg text { fill: var(--ink); font-size: 11.5px; text-anchor: middle; }
.timing .name { font-size: 13px; font-weight: 700; text-anchor: end; }
.timing .valid { fill: var(--soft); }
.wave { fill: none; stroke: var(--ink); stroke-width: 1.7; stroke-linejoin: round; }
.wave.band { fill: var(--band); }
.extension { stroke: #9aa5b1; stroke-width: .8; stroke-dasharray: 3 2; }
.point { fill: var(--ink); }
.gap.limit { --tone: var(--blue); }
.gap .shaft { stroke: var(--tone); stroke-width: 1.1; }
.gap.caution .shaft, .gap.warn .shaft { stroke-dasharray: 4 2; }
.gap.fail .shaft { stroke-width: 2.2; }
.gap .heads { fill: var(--tone); }
.gap text { fill: var(--tone); stroke: var(--paper); stroke-width: 4px; stroke-linejoin: round; paint-order: stroke; }
.gap .label, .gap.fail text, .gap.warn text { font-weight: 700; }
.gap .margin { font-size: 10.5px; }
`;

export const STYLE = `${VERDICT_STYLE}* { box-sizing: border-box; print-color-adjust: exact; -webkit-print-color-adjust: exact; }
body { max-width: 1100px; margin: 0 auto; padding: 28px; color: var(--ink); background: #fff;
  font: 14px/1.45 system-ui, "Segoe UI", "Liberation Sans", Arial, sans-serif; font-variant-numeric: tabular-nums; }
header { display: flex; justify-content: space-between; align-items: center; gap: 24px; padding: 14px 20px;
  border-left: 8px solid var(--tone); background: var(--tint); }
header p, h1 { margin: 0; }
h1 { font-size: 1.75em; line-height: 1.25; }
h1, dd, li, .cause { overflow-wrap: anywhere; }
h2 { margin: 1.9em 0 .6em; padding-bottom: .2em; font-size: 1.15em; border-bottom: 2px solid var(--ink); break-after: avoid; }
.kind, dt, figcaption, .key, th { color: var(--soft); }
.key, figcaption { font-size: .88em; }
ul.key { margin: .8em 0 0; padding-left: 1.2em; }
.outcome { font-size: 2.6em; font-weight: 800; color: var(--tone); }
.outcome small { display: block; font-size: .4em; white-space: nowrap; }
.cause { margin: 10px 0; font-weight: 600; color: var(--tone); white-space: pre-wrap; }
.effect, .notes { margin: 6px 0; overflow-wrap: anywhere; }
.effect { font-weight: 600; }
.group { margin: 12px 0 -6px; color: var(--soft); break-after: avoid; }
.notice { margin: 10px 0; padding: 5px 12px; border: 1px dashed var(--ink); font-weight: 600; }
.breaches { margin: 10px 0; padding: 0; list-style: none; }
.breaches li { margin: 3px 0; padding: 4px 12px; background: var(--tint); }
.consequences { margin-left: 8px; border-left: 2px solid var(--rule); }
.consequences li { margin: 0; padding: 2px 12px; background: none; }
dl { columns: 2 22em; gap: 32px; margin: 14px 0 0; }
dl div { display: grid; grid-template-columns: 7em 1fr; gap: 8px; padding: 2px 0; border-bottom: 1px solid var(--rule); break-inside: avoid; }
dd { margin: 0; white-space: pre-wrap; }
.plots { display: grid; grid-template-columns: repeat(4, 1fr); gap: 10px 16px; }
.plot { grid-column: span 2; }
.plot.small { grid-column: span 1; }
.plot polyline { fill: none; stroke: var(--blue); stroke-width: 1.6; stroke-linejoin: round; }
.plot circle { fill: var(--blue); }
.plot text { font-size: 10.5px; fill: var(--soft); }
.plot text.y { text-anchor: end; }
.plot .grid { stroke: var(--rule); stroke-width: .8; }
.plot path.mark { stroke: #8a5600; stroke-width: .9; stroke-dasharray: 5 3; }
.plot text.mark { fill: #8a5600; stroke: #fff; stroke-width: 3px; paint-order: stroke; }
.map { grid-column: span 2; }
.map figcaption { margin-bottom: 4px; font-size: 1em; color: var(--ink); }
.map .screen { fill: none; stroke: var(--ink); stroke-width: 2; }
.spot rect { stroke: var(--soft); }
.spot .nits { font-size: 15px; font-weight: 700; }
.spot.fail rect { stroke: var(--tone); stroke-width: 4; }
.spot.fail text { font-weight: 700; }
.spot.missing rect { stroke-dasharray: 4 3; }
.spot.missing .nits { font-size: 13px; font-weight: 400; font-style: italic; }
.edid { display: flex; flex-wrap: wrap; gap: 12px 28px; align-items: flex-start; }
.edid dl { flex: 1 1 26em; columns: 1; margin: 0; }
.edid dl div { grid-template-columns: 10em 1fr; }
pre { margin: 0; padding: 10px; background: var(--tint); font: .82em/1.6 ui-monospace, Consolas, "Liberation Mono", monospace; overflow-x: auto; }
details { margin-top: 28px; }
summary { cursor: pointer; font-weight: 600; }
@media screen and (max-width: 760px) {
  body { padding: 12px; }
  .timing { overflow-x: auto; }
  .timing svg { min-width: 820px; }
  .plots { grid-template-columns: 1fr 1fr; }
}
@page { margin: 14mm 12mm; }
@media print {
  body { max-width: none; padding: 0; font-size: 10.5px; }
  .scroll { overflow: visible; }
  section { break-inside: avoid; }
  table { font-size: 9.5px; }
  th, td { padding: 2px 4px; }
  .number { padding-left: 7px; }
  th.number + :not(.number), td.number + :not(.number) { padding-left: 12px; }
  details:not([open]) { display: none; }
}
`;
