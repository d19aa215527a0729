/** The result of `run` or `check`: all of it for a script, or what needs attention for a person. */
import type { Check } from "../checker/check.js";
import type { CaptureRecord } from "../record/capture-record.js";
import type { RunRecord } from "../record/run-record.js";
import {
  allowedText,
  breachText,
  titleOf,
  VERDICT_TEXT,
  verdictCounts,
  withUnit,
} from "../report/check-text.js";
import { breachGroupsOf } from "../report/explanation-text.js";
import { explanationOf } from "../report/explanation.js";
import type { Explanation } from "../report/explanation.js";
import { caveatOf, remarksOf, statisticsOf } from "../report/facts.js";
import { genericPassText, outcomeText } from "../report/outcome-text.js";
import { checksText } from "./checks-text.js";
import type { Screen } from "./progress.js";

type Judged = RunRecord | CaptureRecord;

export const VERBOSE_HINT = "Add --verbose to print everything, with each check's measurement.";
const MOST_UNMEASURED_NAMES = 4;

/** Scripts may read the whole output, so only a terminal gets less. */
export function isBriefFor(
  { verbose, json }: { verbose?: boolean; json?: boolean },
  stdout: Pick<Screen, "isTTY"> = process.stdout,
): boolean {
  return stdout.isTTY === true && !verbose && !json;
}

/** `extent` says how much was judged, such as "1 of 1 cycle". Scripts rely on the last lines, and on those of the breaches. */
export function fullText(record: Judged, extent: string): string {
  const explanation = explanationOf(record);
  const { headline, cause, effect, isFinding } = explanation;
  const lead = isFinding || !headline ? [] : [`${headline}. ${cause}`, effect];
  const breaches = breachGroupsOf(explanation).flatMap(({ heading, checks }) => [
    heading,
    ...checks.map((check) => `${VERDICT_TEXT[check.verdict]} ${check.name}: ${breachText(check)}`),
  ]);
  const lines = [
    ...lead,
    ...breaches,
    ...remarksOf(record).filter((remark) => remark !== caveatOf(record)),
    `${outcomeText(record)}  ${tallyText(record, extent)}`,
    ...(record.cause === undefined ? passNotices(record) : [record.cause]),
  ];
  return checksText(record.checks, lines.filter(isText));
}

export function briefText(record: Judged, extent: string): string {
  const explanation = explanationOf(record);
  const { headline, cause, effect, notes, log } = explanation;
  const tally = tallyText(record, extent);
  const leftOut = [caveatOf(record), ...statisticsOf(record)];
  const paragraphs = [
    [`${outcomeText(record)}  ${headline ?? tally}`, cause, effect, ...notes, log],
    passNotices(record),
    ...breachGroupsOf(explanation).map(({ heading, checks }) => [
      heading,
      ...checks.map(breachLine),
    ]),
    [
      headline && tally,
      unmeasuredText(record.checks, explanation),
      ...remarksOf(record).filter((remark) => !leftOut.includes(remark)),
    ],
  ];
  return paragraphs
    .map((lines) => lines.filter(isText).join("\n"))
    .filter(isText)
    .join("\n\n");
}

function tallyText({ profile, checks }: Judged, extent: string): string {
  return `${profile.id}, ${extent}: ${verdictCounts(checks)}`;
}

function passNotices(record: Judged): (string | undefined)[] {
  return record.outcome === "pass" ? [genericPassText(record), caveatOf(record)] : [];
}

function breachLine(check: Check): string {
  return `  ${VERDICT_TEXT[check.verdict]} ${titleOf(check)}: ${breachText(check)}; allowed ${withUnit(allowedText(check), check)}`;
}

/** Limits come first. Of a run that was stopped, the count says enough. */
function unmeasuredText(checks: readonly Check[], { effect }: Explanation): string | undefined {
  const unmeasured = checks
    .filter(({ verdict }) => verdict === "not-measured")
    .sort((a, b) => Number(a.severity !== "limit") - Number(b.severity !== "limit"));
  const names = [...new Set(unmeasured.map(titleOf))];
  if (names.length === 0 || effect !== undefined) return undefined;
  const more = names.length - MOST_UNMEASURED_NAMES;
  return `Not measured: ${names.slice(0, MOST_UNMEASURED_NAMES).join("; ")}${more > 0 ? `; and ${more} more` : ""}.`;
}

function isText(line: string | undefined): line is string {
  return line !== undefined && line !== "";
}
