/** An explanation's parts as every report puts them. */
import type { Check } from "../checker/check.js";
import { explanationOf } from "./explanation.js";
import type { Explanation } from "./explanation.js";
import type { JigResult } from "./jig-result.js";

export interface BreachGroup {
  /** None if no cause stands apart from the checks. */
  heading: string | undefined;
  checks: Check[];
  areConsequences: boolean;
}

/** The consequences, and then the findings. An empty group is left out. */
export function breachGroupsOf(explanation: Explanation): BreachGroup[] {
  const { consequences, findings, cause, isFinding } = explanation;
  const apart = cause === undefined || isFinding ? undefined : "Broken apart from that:";
  return [
    { heading: "Broken as a consequence:", checks: consequences, areConsequences: true },
    { heading: apart, checks: findings, areConsequences: false },
  ].filter(({ checks }) => checks.length > 0);
}

/** For a place that has room for one paragraph. Empty for a pass. */
export function explanationLine({ headline, cause, effect, notes }: Explanation): string {
  return [headline && `${headline}.`, cause, effect, ...notes].filter(Boolean).join(" ");
}

/** None if the jig has no record, or failed after it, as when its files could not be written. */
export function explanationOfResult({
  record,
  cause,
}: Pick<JigResult, "record" | "cause">): Explanation | undefined {
  return record && record.cause === cause ? explanationOf(record) : undefined;
}
