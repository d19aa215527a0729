/** How `check` fares on random boards that are seen through random instruments. */
import { tallyDraws } from "./random-captures/tally.js";
import { markdownTable } from "./markdown-table.js";

export async function drawFigures(count: number): Promise<string> {
  const { errors, good, bad, gaps } = await tallyDraws(0, count);
  const table = (head: string, rows: [string, number][]): string => {
    const total = rows.reduce((sum, [, each]) => sum + each, 0);
    const cellsOf = ([words, each]: [string, number]): string[] => [
      words,
      each.toLocaleString("en"),
      `${((100 * each) / total).toFixed(2)} %`,
    ];
    return markdownTable([head, "Count", "Share"], rows.map(cellsOf));
  };
  return [
    table("Good boards", [
      ["Pass", good.pass],
      ["Fail a check", good.fail],
      ["Inconclusive", good.inconclusive],
      ["No gap is measured", good["nothing-measured"]],
    ]),
    table("Bad boards", [
      ["The samples show the breach clearly", bad.shown],
      ["Not clear in the samples, but found", bad["not-shown-but-found"]],
      ["Not clear in the samples, and missed", bad["not-shown"]],
    ]),
    table("Limits on gaps that are in the record", [
      ["Judged", gaps.judged],
      ["Not measured: PWM is sampled too slowly", gaps["slow-pwm"]],
      ["Not measured: too close to call", gaps["too-close"]],
      ["Not measured: a ramp on a digital channel", gaps["digital-rail"]],
      ["Not measured, though the samples show it", gaps.missed],
    ]),
    `Wrong verdicts in ${count} captures: ${errors.length}`,
    ...errors,
  ].join("\n\n");
}
