/** Broken checks as the page lists them. A click on one shows its edges in the waveforms. */
import { breachSpanOf } from "../checker/breach-span.js";
import type { TimeSpan } from "../checker/breach-span.js";
import type { Check } from "../checker/check.js";
import type { Timing } from "../checker/timing-sketch.js";
import { allowedText, figureText, labelOf, VERDICT_TEXT, withUnit } from "../report/check-text.js";
import { markup } from "../report/markup.js";
import type { Content, Markup } from "../report/markup.js";
import { spanAttribute } from "../report/span-attribute.js";

/** Says in which waveforms the spans inside it lie, and where their time 0 is there. */
export function linkedTo(of: "jig" | "capture", originNs: number, content: Content): Markup {
  return markup`<div data-waveforms="${of}" data-origin-ns="${originNs}">${content}</div>`;
}

/** Where a check was first broken, or else where it was measured in the cycle that is drawn. */
export function spanOf(
  check: Check,
  checks: readonly Check[],
  timing: Timing | undefined,
): TimeSpan | undefined {
  return breachSpanOf(check) ?? timing?.spans.find(({ gap }) => checks[gap] === check);
}

export function findingList(findings: readonly Check[], checks: readonly Check[]): Content {
  const items = findings.map((check) =>
    item(
      check,
      checks,
      check.verdict,
      markup`<span class="verdict">${VERDICT_TEXT[check.verdict]}</span> `,
    ),
  );
  return items.length > 0 && markup`<ul class="breaches">${items}</ul>`;
}

/** They are no findings of their own, and so have no verdict. */
export function consequenceList(consequences: readonly Check[], checks: readonly Check[]): Content {
  const items = consequences.map((check) => item(check, checks, "consequence", false));
  return (
    items.length > 0 &&
    markup`<p class="soft">These follow from it:</p><ul class="breaches">${items}</ul>`
  );
}

function item(check: Check, checks: readonly Check[], look: string, verdict: Content): Markup {
  const { gap, name, firstBreach: { cause, value = NaN } = {} } = check;
  const span = breachSpanOf(check);
  const found = cause ?? withUnit(figureText(value, check), check);
  const title = markup`<b>${gap && labelOf(check, checks)}</b> ${name}`;
  return markup`<li class="${look}"${spanAttribute(span)}>${verdict}${span ? markup`<button class="link">${title}</button>` : title}: ${found}. Allowed: ${withUnit(allowedText(check), check)}.</li>`;
}
