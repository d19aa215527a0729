import type { Check } from "../checker/check.js";
import { allowedWords, measuredWords, VERDICT_WORDS } from "../report/check-words.js";
import { table } from "./table.js";

const GAP_HEADINGS = ["", "Gap", "Kind", "Edges", "Allowed, ms", "Measured, ms", "Verdict"];

/** The table of gaps, that of the other checks, and `closingLines` below them. */
export function checksText(checks: readonly Check[], closingLines: readonly string[]): string {
  const gaps = checks.filter((check) => check.gap);
  const others = checks.filter((check) => !check.gap);
  const gapRows = gaps.map((check) => [
    check.gap?.label ?? "",
    check.name,
    check.severity,
    check.gap?.confidence ?? "",
    ...valueCells(check, ""),
  ]);
  const otherRows = others.map((check) => [
    check.name,
    check.severity,
    ...valueCells(check, ` ${check.unit}`),
  ]);
  return [
    ...(gaps.length > 0 ? [table([GAP_HEADINGS, ...gapRows], [4, 5])] : []),
    table([["Check", "Kind", "Allowed", "Measured", "Verdict"], ...otherRows], [2, 3]),
    closingLines.join("\n"),
  ].join("\n\n");
}

function valueCells(check: Check, unit: string): string[] {
  const measured = check.measured ? measuredWords(check) + unit : "";
  return [allowedWords(check) + unit, measured, VERDICT_WORDS[check.verdict]];
}
