import type { Check } from "../checker/check.js";
import { allowedText, measuredText, VERDICT_TEXT } from "../report/check-text.js";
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
  const measured = check.measured ? measuredText(check) + unit : "";
  return [allowedText(check) + unit, measured, VERDICT_TEXT[check.verdict]];
}
