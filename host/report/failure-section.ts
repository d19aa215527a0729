/** The report's pictures of what was broken, each with its caption. */
import type { AnyRecord } from "../record/any-record.js";
import { titleOf, VERDICT_TEXT } from "./check-text.js";
import { layoutOf } from "./failure-layout.js";
import type { Layout } from "./failure-layout.js";
import { failurePicture } from "./failure-picture.js";
import { breachSentences, waveformNotes } from "./failure-text.js";
import { markup } from "./markup.js";
import type { Markup } from "./markup.js";
import { excerptsOfTiming } from "./timing-excerpts.js";

const KEY =
  "Each picture is to scale, and shows a check's first breach on the trace's own clock. " +
  "Dotted lines mark the edges, and a dashed line marks the limit. Pale grey is time for which there is no data.";
const FROM_TIMING =
  "This record holds no excerpts, so the pictures come from its timing diagram, in which the rails are simplified.";

export function failureSection(record: AnyRecord): Markup | undefined {
  const { checks, excerpts = excerptsOfTiming(record) } = record;
  const layouts = excerpts
    .map((excerpt) => layoutOf(excerpt, checks))
    .sort(
      (a, b) => Number(hasFailure(b)) - Number(hasFailure(a)) || a.excerpt.toMs - b.excerpt.toMs,
    );
  if (layouts.length === 0) return undefined;
  const drawn = layouts.flatMap(({ breaches }) => breaches.map(({ check }) => check));
  const others = checks.filter((check) => check.firstBreach && !drawn.includes(check));
  const notes = [
    KEY,
    !record.excerpts && FROM_TIMING,
    others.length > 0 && `The record has no waveform for: ${others.map(titleOf).join("; ")}.`,
  ];
  return markup`<section class="failures"><h2>${layouts.some(hasFailure) ? "Failures" : "Warnings"}, to scale</h2>
${layouts.map((layout) => figureOf(layout, record))}<p class="key">${notes.filter(Boolean).join(" ")}</p></section>`;
}

function figureOf(layout: Layout, record: AnyRecord): Markup {
  const captions = layout.breaches.map((breach) => {
    const { check, number } = breach;
    return markup`<p class="${check.verdict}"><b class="index">${number}</b><span class="verdict">${VERDICT_TEXT[check.verdict]}</span> <b>${titleOf(check)}</b>: ${breachSentences(breach, record)}</p>`;
  });
  const title = layout.breaches.map(({ check }) => titleOf(check)).join("; ");
  const notes = waveformNotes(layout, record);
  return markup`<figure class="failure"><figcaption>${captions}</figcaption>
${failurePicture(layout, `To scale: ${title}`)}${notes.length > 0 && markup`<p class="key">${notes.join(" ")}</p>`}</figure>\n`;
}

function hasFailure({ breaches }: Layout): boolean {
  return breaches.some(({ check }) => check.verdict === "fail");
}
