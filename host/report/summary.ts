/** summary.html: one row for each jig of a run on several ports. */
import type { Outcome } from "../record/record.js";
import { titleOf, verdictCounts } from "./check-text.js";
import { explanationOfResult } from "./explanation-text.js";
import { pageOf } from "./html.js";
import type { JigResult } from "./jig-result.js";
import { markup } from "./markup.js";
import type { Content } from "./markup.js";
import { GENERIC_TEXT, isGenericPass, judgedOf, outcomeLook, outcomeText } from "./outcome-text.js";
import { table } from "./tables.js";

/** In the order of the exit codes. */
const WORST_FIRST: Outcome[] = ["error", "fail", "aborted", "pass"];

export function summaryHtmlOf(results: readonly JigResult[]): string {
  const counts = WORST_FIRST.map((outcome) => ({
    outcome,
    count: results.filter((result) => result.outcome === outcome).length,
  })).filter(({ count }) => count > 0);
  const worst = counts[0]?.outcome ?? "error";
  const first = results.find(({ record }) => record)?.record;
  const generic = results.map(judgedOf).filter(isGenericPass).length;
  const isGeneric = worst === "pass" && generic > 0;
  const rows = results.map((result) => {
    const { port, serial, record, folder } = result;
    return {
      look: outcomeLook(judgedOf(result)),
      cells: [
        markup`<span class="verdict">${outcomeText(judgedOf(result))}</span>`,
        folder === undefined
          ? port
          : markup`<a href="${encodeURIComponent(folder)}/report.html">${port}</a>`,
        serial,
        record && markup`<b>${record.profile.id}</b>`,
        record && `${record.cycles.completed} of ${record.cycles.asked}`,
        causeCell(result),
      ],
    };
  });
  return pageOf(
    `${worst.toUpperCase()}${isGeneric ? ` ${GENERIC_TEXT}` : ""} · ${results.length} jigs`,
    markup`<header class="${isGeneric ? "warn" : worst}">
<div><p class="kind">panelbench summary</p><h1>${results.length} jigs${first && `, plan ${first.plan.name}`}</h1><p>${counts.map(({ outcome, count }) => `${count} ${outcome.toUpperCase()}`).join(", ")}${generic > 0 && ` (${generic} ${GENERIC_TEXT})`}</p></div>
<p class="outcome">${worst.toUpperCase()}${isGeneric && markup` <small>${GENERIC_TEXT}</small>`}</p>
</header>
${first && markup`<p class="key">Station ${first.station}, started ${first.startedAt.slice(0, 19).replace("T", " ")} UTC. Each port links to its jig's report.</p>`}
${table(["Outcome", "Port", "Serial", "Panel", ">Cycles", "Cause, or checks"], rows)}`,
  );
}

function causeCell(result: JigResult): Content {
  const { record } = result;
  const explanation = explanationOfResult(result);
  if (!explanation?.headline) return result.cause ?? (record && verdictCounts(record.checks));
  const { headline, cause, effect, notes, findings, isFinding } = explanation;
  const failed = findings.filter(({ verdict }) => verdict === "fail").slice(Number(isFinding));
  const besides = failed.length > 0 && `Also broken: ${failed.map(titleOf).join("; ")}.`;
  return markup`<strong>${headline}.</strong> ${[cause, effect, besides, ...notes].filter(Boolean).join(" ")}`;
}
