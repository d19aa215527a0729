/** The top of report.html: the verdict, why, and the facts of the run. */
import { isRun } from "../record/any-record.js";
import type { AnyRecord } from "../record/any-record.js";
import type { Outcome } from "../record/record.js";
import {
  allowedText,
  breachText,
  titleOf,
  VERDICT_TEXT,
  verdictCounts,
  withUnit,
} from "./check-text.js";
import { breachGroupsOf } from "./explanation-text.js";
import type { BreachGroup } from "./explanation-text.js";
import type { Explanation } from "./explanation.js";
import { caveatOf, factsOf, OUTSIDE_TEXT, remarksOf } from "./facts.js";
import { marginText } from "./margin-text.js";
import { markup } from "./markup.js";
import type { Markup } from "./markup.js";
import { GENERIC_TEXT, genericPassText, isGenericPass, outcomeLook } from "./outcome-text.js";
import { factList } from "./tables.js";

export function reportHeader(record: AnyRecord, explanation: Explanation): Markup {
  const { outcome, profile, checks } = record;
  const run = isRun(record) ? record : undefined;
  const { headline, isUnjudged } = explanation;
  const notices = [
    run &&
      run.jig.kind !== "port" &&
      "The jig and the panel are simulated. This is no evidence about a real panel.",
    run?.outsideDatasheet && OUTSIDE_TEXT,
    genericPassText(record),
    caveatOf(record),
  ].filter((notice) => typeof notice === "string");
  const saidElsewhere = [...notices, run?.margin && marginText(run.margin)];
  const remarks = remarksOf(record).filter((remark) => !saidElsewhere.includes(remark));
  const qualifier = isUnjudged ? "panel not judged" : isGenericPass(record) && GENERIC_TEXT;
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
      markup`<li class="${check.verdict}"><span class="verdict">${VERDICT_TEXT[check.verdict]}</span> <b>${titleOf(check)}</b>: ${breachText(check)}. Allowed: ${withUnit(allowedText(check), check)}.</li>`,
  );
  return markup`${heading && markup`<p class="group">${heading}</p>`}<ul class="breaches${areConsequences && " consequences"}">${items}</ul>`;
}
