/** The pictures of failures. Marks differ by their dashes and their words, so grey loses nothing. */
export const FAILURE_STYLE = `
.failure { margin: 0 0 22px; }
.failure + .failure { padding-top: 14px; border-top: 1px solid var(--rule); }
.failure figcaption { font-size: 1em; color: var(--ink); overflow-wrap: anywhere; }
.failure figcaption p { margin: 0 0 3px; padding-left: 1.6em; text-indent: -1.6em; }
.failure .index { display: inline-block; width: 1.6em; text-indent: 0; }
.failure .frame { margin: 8px 14px 0 84px; }
.failure svg { overflow: visible; }
.failure .key { margin: 2px 0 0; }
.failure text { font-size: 11px; }
.failure text.start { text-anchor: start; }
.failure text.end { text-anchor: end; }
.failure text.wire { font-weight: 700; text-anchor: start; }
.failure text.scale { font-size: 10px; fill: var(--soft); }
.failure .grid { stroke: var(--rule); stroke-width: .8; }
.failure .axis { stroke: var(--ink); }
.failure .waveform { fill: #b4bcc6; stroke: var(--ink); stroke-width: 1.2; stroke-linejoin: round; vector-effect: non-scaling-stroke; }
.failure .unknown { fill: var(--band); }
.failure .breach line { stroke: var(--tone); }
.failure .breach .edge { stroke-width: .9; stroke-dasharray: 1.5 2.5; }
.failure .breach .length { stroke-width: 2; }
.failure .breach .limit { stroke-width: 1.4; stroke-dasharray: 7 3; }
.failure .breach circle, .failure .breach path { fill: var(--tone); }
.failure .breach text { fill: var(--tone); stroke: var(--paper); stroke-width: 4px; stroke-linejoin: round; paint-order: stroke; }
.failure .breach text.value { font-weight: 700; }
@media screen and (max-width: 760px) { .failure text.minor { display: none; } }
@media print { section.failures { break-inside: auto; } }
`;
