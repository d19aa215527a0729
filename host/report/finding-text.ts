/** A broken check as the cause of a failure. */
import type { Check } from "../checker/check.js";
import { figureText, measuredText, withUnit } from "./check-text.js";

/** A few words, such as "T4 too short". */
export function findingHeadline(check: Check): string {
  const { gap, name, unit, min = -Infinity, max, firstBreach } = check;
  const { value } = firstBreach ?? {};
  if (gap) {
    const subject = gap.label ?? name;
    if (value === undefined) return `${subject} not kept`;
    if (value < 0 && min >= 0) return `${subject} in the wrong order`;
    return `${subject} too ${value < min ? "short" : "long"}`;
  }
  // A plan's check has its step after a comma.
  const [words = name] = name.split(", ");
  if (value === undefined || max === 0 || words.startsWith("HPD ") || unit === "times")
    return words;
  const subject = (unit === "V" && /^(VDD|VLED)\b/.exec(name)?.[0]) || words;
  const [less, more] = unit === "ms" ? ["short", "long"] : ["low", "high"];
  return `${subject} too ${value < min ? less : more}`;
}

/** One sentence with the figures, without its full stop. */
export function findingCause(check: Check): string {
  const { gap, name, firstBreach } = check;
  const { cycle, value, cause } = firstBreach ?? {};
  const subject = gap?.label ? `${gap.label} (${name})` : `the check “${name}”`;
  const when = cycle ? ` in cycle ${cycle}` : "";
  if (cause !== undefined) return `${subject} failed${when}: ${cause}`;
  const figure = value === undefined ? measuredText(check) : figureText(value, check);
  return `${subject} measured ${withUnit(figure, check)}${when}, but must be ${withUnit(limitText(check), check)}`;
}

function limitText({ min, max }: Check): string {
  if (min === undefined) return max === 0 ? "0" : `at most ${max}`;
  return max === undefined ? `at least ${min}` : `${min} to ${max}`;
}
