/** An outcome as every report puts it. A pass on generic gaps never reads like one by the datasheet. */
import type { Check } from "../checker/check.js";
import { genericLimitsOf } from "../record/generic-limits.js";
import type { Outcome } from "../record/record.js";
import type { JigResult } from "./jig-result.js";

export interface Judged {
  outcome: Outcome;
  checks: readonly Check[];
}

export const GENERIC_TEXT = "on generic gaps";

export function isGenericPass({ outcome, checks }: Judged): boolean {
  return outcome === "pass" && genericLimitsOf(checks) > 0;
}

export function outcomeText(judged: Judged): string {
  return `${judged.outcome.toUpperCase()}${isGenericPass(judged) ? ` ${GENERIC_TEXT}` : ""}`;
}

/** The class that gives it its colour. */
export function outcomeLook(judged: Judged): Outcome | "warn" {
  return isGenericPass(judged) ? "warn" : judged.outcome;
}

/** The sentence that goes with a pass on generic gaps. */
export function genericPassText(judged: Judged): string | undefined {
  if (!isGenericPass(judged)) return undefined;
  const generic = genericLimitsOf(judged.checks);
  const all = judged.checks.filter(({ severity, gap }) => gap && severity === "limit").length;
  return `This is not a pass by the panel's datasheet: ${generic} of the ${all} limits on gaps ${generic === 1 ? "is" : "are"} generic.`;
}

export function judgedOf({ outcome, record }: JigResult): Judged {
  return { outcome, checks: record?.checks ?? [] };
}
