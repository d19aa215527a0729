/** The top of report.html: the verdict, why, and the facts of the run. */
import { isRun } from "../record/any-record.js";
import type { AnyRecord } from "../record/any-record.js";
import type { Outcome } from "../record/record.js";
import {
  allowedWords,
  breachWords,
  titleOf,
  VERDICT_WORDS,
  verdictCounts,
  withUnit,
} from "./check-words.js";
import { breachGroupsOf } from "./explanation-words.js";
import type { BreachGroup } from "./explanation-words.js";
import type { Explanation } from "./explanation.js";
import { caveatOf, factsOf, OUTSIDE_WORDS, remarksOf } from "./facts.js";
import { marginWords } from "./margin-words.js";
import { markup } from "./markup.js";
import type { Markup } from "./markup.js";
import { GENERIC_WORDS, genericPassWords, isGenericPass, outcomeLook } from "./outcome-words.js";
import { factList } from "./tables.js";

export function reportHeader(record: AnyRecord, explanation: Explanation): Markup {
  const { outcome, profile, checks } = record;
  const run = isRun(record) ? record : undefined;
  const { headline, isUnjudged } = explanation;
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
  const qualifier = isUnjudged ? "panel not judged" : isGenericPass(record) && GENERIC_WORDS;
  return markup`<header class="${outcomeLook(record)}">
<div><p class="kind">panelbench ${run ? "test report" : `report on ${record.evidence === "capture" ? "a capture" : "optical readings"}`}</p><h1>${headline ?? profile.name}</h1><p>${headline && markup`<b>${profile.name}</b> · `}${verdictCounts(checks)}</p></div>
<p class="outcome">${outcome.toUpperCase()}${qualifier && markup` <small>${qualifier}</small>`}</p>
</header>
${causeMarkup(explanation, outcome)}
${breachGroupsOf(explanation).map(groupMarkup)}
${notices.map((notice) => markup`<p class="notice">${notice}</p>`)}
${factList(factsOf(record))}
${remarks.length > 0 && markup`<ul class="key">${remarks.map((remark) => markup`<li>${remark}</li>`)}</ul>`}`;
}

function causeMarkup({ cause, effect, notes, log }: Explanation, outcome: Outcome): Markup {
  return markup`${cause && markup`<p class="cause ${outcome}">${cause}</p>`}
${effect && markup`<p class="effect">${effect}</p>`}
${notes.length > 0 && markup`<p class="notes">${notes.join(" ")}</p>`}
${log && markup`<pre>${log}</pre>`}`;
}

function groupMarkup({ heading, checks, areConsequences }: BreachGroup): Markup {
  const items = checks.map(
    (check) =>
      markup`<li class="${check.verdict}"><span class="verdict">${VERDICT_WORDS[check.verdict]}</span> <b>${titleOf(check)}</b>: ${breachWords(check)}. Allowed: ${withUnit(allowedWords(check), check)}.</li>`,
  );
  return markup`${heading && markup`<p class="group">${heading}</p>`}<ul class="breaches${areConsequences && " consequences"}">${items}</ul>`;
}
