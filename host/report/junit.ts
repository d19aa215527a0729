/** junit.xml: a test case for each check, and one for the outcome, so that no non-pass looks green. */
import type { Check } from "../checker/check.js";
import type { AnyRecord } from "../record/any-record.js";
import type { Ending } from "../record/record.js";
import { allowedText, breachText, measuredText, titleOf, withUnit } from "./check-text.js";
import { explanationLine } from "./explanation-text.js";
import { explanationOf } from "./explanation.js";
import type { Explanation } from "./explanation.js";
import { factsOf, remarksOf } from "./facts.js";
import type { JigResult } from "./jig-result.js";
import { markup } from "./markup.js";
import type { Markup } from "./markup.js";
import { GENERIC_TEXT, genericPassText } from "./outcome-text.js";

interface Case {
  group: string;
  name: string;
  problem?: { kind: "failure" | "error" | "skipped"; message: string } | undefined;
  output: string;
}

interface Suite {
  name: string;
  cases: Case[];
  record?: AnyRecord | undefined;
}

export function junitOf(record: AnyRecord): string {
  return documentOf([suiteOf(record)]);
}

/** A suite for each jig, named after its port too, since panels need not have serial numbers. */
export function summaryJunitOf(results: readonly JigResult[]): string {
  return documentOf(
    results.map((result) => {
      const { record, port, serial } = result;
      if (!record)
        return { name: [serial, port].filter(Boolean).join(" "), cases: [outcomeCase(result)] };
      const suite = suiteOf(record, result);
      return { ...suite, name: `${suite.name} ${port}` };
    }),
  );
}

function suiteOf(record: AnyRecord, ending: Ending = record): Suite {
  const { profile, serial, checks } = record;
  const name = serial === undefined ? profile.id : `${profile.id} ${serial}`;
  const explanation = explanationOf(record);
  // A jig of several may have failed after its record was made, as when its files could not be written.
  const message = ending.cause === record.cause ? explanationLine(explanation) : undefined;
  const log = explanation.log === undefined ? [] : [explanation.log];
  const outcome = outcomeCase(ending, [...remarksOf(record), ...log], message);
  const generic = genericPassText({ outcome: ending.outcome, checks });
  const first = generic === undefined ? [outcome] : genericPassCases(outcome, generic);
  const cases = numbered([...first, ...checks.map((check) => checkCase(check, explanation))]);
  return { name, cases, record };
}

function documentOf(suites: readonly Suite[]): string {
  const cases = suites.flatMap((suite) => suite.cases);
  // They ran side by side.
  const durationMs = Math.max(...suites.map(({ record }) => record?.durationMs ?? 0));
  return markup`<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="panelbench" ${totalsOf(cases, durationMs)}>
${suites.map(suiteMarkup)}</testsuites>
`.source;
}

function suiteMarkup({ name: suite, cases, record }: Suite): Markup {
  const properties = (record ? factsOf(record) : []).map(
    ([name, value]) =>
      markup`      <property name="${name.toLowerCase().replace(" ", "-")}" value="${value}"/>\n`,
  );
  const testCases = cases.map(
    ({ group, name, problem, output }) =>
      markup`    <testcase classname="${suite}.${group}" name="${name}" time="0">${
        problem && markup`<${problem.kind} message="${problem.message}"/>`
      }<system-out>${output}</system-out></testcase>\n`,
  );
  const origin =
    record && markup` hostname="${record.station}" timestamp="${record.startedAt.slice(0, 19)}"`;
  return markup`  <testsuite name="${suite}" ${totalsOf(cases, record?.durationMs ?? 0)} skipped="${countOf(cases, "skipped")}"${origin}>
    <properties>
${properties}    </properties>
${testCases}  </testsuite>
`;
}

function totalsOf(cases: readonly Case[], durationMs: number): Markup {
  return markup`tests="${cases.length}" failures="${countOf(cases, "failure")}" errors="${countOf(cases, "error")}" time="${durationMs / 1000}"`;
}

function countOf(cases: readonly Case[], kind: string): number {
  return cases.filter(({ problem }) => problem?.kind === kind).length;
}

function outcomeCase(
  { outcome, cause = outcome }: Ending,
  remarks: string[] = [],
  message = cause,
): Case {
  const kind = outcome === "fail" ? "failure" : "error";
  return {
    group: "run",
    name: "outcome",
    problem: outcome === "pass" ? undefined : { kind, message },
    output: [outcome, ...remarks].join("\n"),
  };
}

/** Few readers show the output of a case that has passed, but all count one that is skipped. */
function genericPassCases(outcome: Case, message: string): Case[] {
  return [
    { ...outcome, output: outcome.output.replace("pass", `pass ${GENERIC_TEXT}`) },
    {
      group: "run",
      name: "gaps by the datasheet",
      problem: { kind: "skipped", message },
      output: message,
    },
  ];
}

function checkCase(check: Check, { headline, consequences }: Explanation): Case {
  const { gap, severity, verdict, measured } = check;
  const allowed = `allowed ${withUnit(allowedText(check), check)}`;
  const follows = consequences.includes(check) ? `A consequence of “${headline}”: ` : "";
  const breach = `${follows}${breachText(check)}`;
  const problems = {
    fail: { kind: "failure", message: `${breach}; ${allowed}` },
    "not-measured": { kind: "skipped", message: "not measured" },
  } as const;
  return {
    group: gap ? "gaps" : "checks",
    name: `${titleOf(check)}${severity === "caution" ? " (caution)" : ""}`,
    problem: verdict === "fail" || verdict === "not-measured" ? problems[verdict] : undefined,
    output: [
      ...(measured ? [`measured ${withUnit(measuredText(check), check)}`] : []),
      allowed,
      ...(gap?.confidence === "generic" ? ["generic, and not from the datasheet"] : []),
      ...(verdict === "warn" ? [`WARN: ${breach}`] : []),
    ].join("; "),
  };
}

/** Some readers keep only the last case of a name. */
function numbered(cases: readonly Case[]): Case[] {
  return cases.map((one, at) => {
    const earlier = cases
      .slice(0, at)
      .filter(({ group, name }) => group === one.group && name === one.name);
    return earlier.length > 0 ? { ...one, name: `${one.name} (${earlier.length + 1})` } : one;
  });
}
