/** A check as every report puts it. */
import type { Check, Verdict } from "../checker/check.js";
import { boundsText } from "../../core/profile/gap-text.js";

export const VERDICT_TEXT: Record<Verdict, string> = {
  pass: "pass",
  fail: "FAIL",
  warn: "WARN",
  "not-measured": "not measured",
};

/** With the datasheet's label, if there is one. */
export function titleOf({ gap, name }: Check): string {
  return gap?.label ? `${gap.label} ${name}` : name;
}

/** The datasheet's label, or else a letter, by which a reader finds the gap in diagram and table. */
export function labelOf(check: Check, checks: readonly Check[]): string {
  const at = checks.filter(({ gap }) => gap && !gap.label).indexOf(check);
  const letter = String.fromCharCode("a".charCodeAt(0) + (at % 26));
  return check.gap?.label ?? `(${letter.repeat(1 + Math.floor(at / 26))})`;
}

export function withUnit(figure: string, { unit }: Check): string {
  return unit ? `${figure} ${unit}` : figure;
}

export function allowedText({ min, max, decimals }: Check): string {
  if (decimals && min !== undefined && max !== undefined)
    return `${min.toFixed(decimals)}..${max.toFixed(decimals)}`;
  return min === undefined && max === 0 ? "0" : boundsText(min, max);
}

/** To two places, or more if two would make a value look as if it were on the other side of a limit. */
export function figureText(value: number, check: Check): string {
  const isInside = (one: number): boolean => marginOf(one, check) >= 0;
  const places = (check.decimals ? [check.decimals] : [2, 3, 4]).find(
    (count) => isInside(Number(value.toFixed(count))) === isInside(value),
  );
  const text = value.toFixed(places ?? 6);
  return check.gap || check.decimals ? text : String(Number(text));
}

export function measuredText(check: Check): string {
  const { measured } = check;
  if (!measured) return "";
  return [...new Set([measured.min, measured.max].map((value) => figureText(value, check)))].join(
    "..",
  );
}

/** How far a value is inside its nearer limit. Negative outside. */
export function marginOf(value: number, { min = -Infinity, max = Infinity }: Check): number {
  return Math.min(value - min, max - value);
}

export function signedText(margin: number, decimals = 2): string {
  const size = Math.abs(margin);
  return `${margin < 0 ? "−" : "+"}${size > 0 && size < 0.5 / 10 ** decimals ? size.toPrecision(1) : size.toFixed(decimals)}`;
}

export function breachText(check: Check): string | undefined {
  const { unit, breaches, firstBreach } = check;
  if (!firstBreach) return undefined;
  const { cycle, atMs, value, cause = `${value} ${unit}` } = firstBreach;
  if (atMs === undefined) return withUnit(measuredText(check), check);
  const times = breaches > 1 ? `, the first of ${breaches}` : "";
  return `${cause} in cycle ${cycle}, at ${atMs.toFixed(3)} ms${times}`;
}

export function verdictCounts(checks: readonly Check[]): string {
  const words = { pass: "passed", fail: "failed", warn: "warned", "not-measured": "not measured" };
  return Object.entries(words)
    .map(([verdict, word]) => [checks.filter((check) => check.verdict === verdict).length, word])
    .filter(([count, word]) => count !== 0 || word === "passed")
    .map((pair) => pair.join(" "))
    .join(", ");
}
