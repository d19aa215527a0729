/** The banner that an operator reads from a metre away, and the list of runs. */
import { breachSpanOf } from "../checker/breach-span.js";
import { isRun } from "../record/any-record.js";
import type { AnyRecord } from "../record/any-record.js";
import { verdictCounts } from "../report/check-text.js";
import { explanationOf } from "../report/explanation.js";
import { caveatOf } from "../report/facts.js";
import { markup } from "../report/markup.js";
import type { Content, Markup } from "../report/markup.js";
import {
  genericPassText,
  isGenericPass,
  GENERIC_TEXT,
  outcomeLook,
  outcomeText,
} from "../report/outcome-text.js";
import { spanAttribute } from "../report/span-attribute.js";
import { linkedTo } from "./breach-view.js";
import { pageText } from "./page-text.js";
import type { EndedRun, RunningPlan } from "./plan-runs.js";

export function runningBanner({ name, serial }: RunningPlan, panel: string | undefined): Markup {
  return banner("running", "TESTING", [serial], `The plan ${name} is running on the ${panel}.`);
}

/** `jig` is the key of the one that is open. The run's waveforms went with its own. */
export function runBanner({ number, record, traced }: EndedRun, jig: number | undefined): Markup {
  const originNs = traced.jig === jig ? traced.originNs : undefined;
  const report = markup`<a href="/runs/${number}/report.html" target="_blank">Open the report</a>`;
  return linkedTo("jig", originNs ?? 0, verdictBanner(record, report, originNs !== undefined));
}

export function verdictBanner(record: AnyRecord, links: Content, hasWaveforms: boolean): Markup {
  const { outcome, serial, profile, checks } = record;
  const { headline, cause, effect, consequences, findings, isFinding, isUnjudged } =
    explanationOf(record);
  const first = isFinding ? findings[0] : consequences[0];
  const span = hasWaveforms && record.timing && first ? breachSpanOf(first) : undefined;
  const show =
    span && markup`<button class="link"${spanAttribute(span)}>Show it in the waveforms</button>`;
  const source = isRun(record)
    ? record.plan.name
    : record.evidence === "capture" && record.capture.file;
  const subject = [profile.id, source].filter(Boolean).join(", ");
  const counts = [`${verdictCounts(checks)}.`, genericPassText(record), caveatOf(record)];
  const words = (cause ? [cause, effect] : counts).filter(Boolean).join(" ");
  const title = [
    serial,
    headline ?? (isGenericPass(record) ? GENERIC_TEXT : serial === undefined && profile.id),
  ];
  const detail = markup`<b>${subject}:</b> ${pageText(words)} ${show} ${links}`;
  return banner(...shownOutcome(record, isUnjudged, outcome.toUpperCase()), title, detail);
}

/** Its look and its words. An operator who reads FAIL would scrap a panel that was never tested. */
function shownOutcome(
  record: AnyRecord,
  isUnjudged: boolean,
  words: string,
): [look: string, words: string] {
  return record.outcome === "fail" && isUnjudged
    ? ["error", "NOT JUDGED"]
    : [outcomeLook(record), words];
}

function banner(look: string, word: string, [first, second]: Content[], detail: Content): Markup {
  return markup`<div class="outcome ${look}"><strong>${word}</strong> <div><p class="title">${first && markup`<span>${first}</span> `}${second && markup`<span>${second}</span> `}</p><p>${detail}</p></div></div>`;
}

export function runningText({ name, cyclesDone, cycles, signal }: RunningPlan): string {
  if (signal.aborted) return `Stopping ${name}`;
  return `Running ${name}${cycles > 1 ? `, ${cyclesDone} of ${cycles} cycles done` : ""}`;
}

export function runItem({ number, record, kept }: EndedRun): Markup {
  const { plan, profile, serial, startedAt } = record;
  const { cause = genericPassText(record), effect, notes, isUnjudged } = explanationOf(record);
  const words = pageText([cause, effect, ...notes].filter(Boolean).join(" "));
  const time = new Date(startedAt).toTimeString().slice(0, "00:00".length);
  const [look, verdict] = shownOutcome(record, isUnjudged, outcomeText(record));
  return markup`<li class="${look}"><span class="verdict">${verdict}</span> ${[plan.name, profile.id, serial].filter(Boolean).join(" · ")}
${words && markup`<small>${words}</small>`}${kept && markup`<small>${kept}</small>`}
<span class="files"><span class="soft">${time}</span> ${reportLinks(`runs/${number}`, `run ${number}`)}</span></li>`;
}

export function reportLinks(folder: string, subject: string): Markup {
  const file = (name: string, words: string): Markup =>
    markup`<a href="/${folder}/${name}" download="${subject.replaceAll(" ", "-")}-${name}" aria-label="${words} of ${subject}">${words}</a>`;
  return markup`<a href="/${folder}/report.html" target="_blank" aria-label="Report of ${subject}">Report</a> ${file("report.json", "JSON")} ${file("junit.xml", "JUnit")}`;
}
