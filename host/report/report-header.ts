/** The top of report.html: the verdict, why, and the facts of the run. */
import type { AnyRecord } from "../record/any-record.js";
import type { RunRecord } from "../record/run-record.js";
import {
  allowedWords,
  breachWords,
  titleOf,
  VERDICT_WORDS,
  verdictCounts,
  withUnit,
} from "./check-words.js";
import { caveatOf, factsOf, OUTSIDE_WORDS, remarksOf } from "./facts.js";
import { marginWords } from "./margin-words.js";
import { markup } from "./markup.js";
import type { Markup } from "./markup.js";
import { GENERIC_WORDS, genericPassWords, isGenericPass, outcomeLook } from "./outcome-words.js";
import { factList } from "./tables.js";

export function reportHeader(record: AnyRecord, run: RunRecord | undefined): Markup {
  const { outcome, cause, profile, checks } = record;
  const breaches = checks
    .filter(({ firstBreach }) => firstBreach)
    .sort((a, b) => a.verdict.localeCompare(b.verdict))
    .map(
      (check) =>
        markup`<li class="${check.verdict}"><span class="verdict">${VERDICT_WORDS[check.verdict]}</span> <b>${titleOf(check)}</b>: ${breachWords(check)}. Allowed: ${withUnit(allowedWords(check), check)}.</li>`,
    );
  const notices = [
    run &&
      run.jig.kind !== "port" &&
      "The jig and the panel are simulated. This is no evidence about a real panel.",
    run?.outsideDatasheet && OUTSIDE_WORDS,
    genericPassWords(record),
    caveatOf(record),
  ].filter((notice) => typeof notice === "string");
  const saidElsewhere = [...notices, run?.margin && marginWords(run.margin)];
  const remarks = remarksOf(record).filter((remark) => !saidElsewhere.includes(remark));
  return markup`<header class="${outcomeLook(record)}">
<div><p class="kind">panelbench ${run ? "test report" : `report on ${record.evidence === "capture" ? "a capture" : "optical readings"}`}</p><h1>${profile.name}</h1><p>${verdictCounts(checks)}</p></div>
<p class="outcome">${outcome.toUpperCase()}${isGenericPass(record) && markup` <small>${GENERIC_WORDS}</small>`}</p>
</header>
${cause && markup`<p class="cause ${outcome}">${cause}</p>`}
${notices.map((notice) => markup`<p class="notice">${notice}</p>`)}
${breaches.length > 0 && markup`<ul class="breaches">${breaches}</ul>`}
${factList(factsOf(record))}
${remarks.length > 0 && markup`<ul class="key">${remarks.map((remark) => markup`<li>${remark}</li>`)}</ul>`}`;
}
