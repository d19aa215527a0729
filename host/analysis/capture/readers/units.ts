import { NS_PER_S } from "../../../../core/trace/trace.js";

const PREFIXES = new Map([
  ["", 1],
  ...["m", "milli"].map((prefix) => [prefix, 1e-3] as const),
  ...["u", "µ", "μ", "micro"].map((prefix) => [prefix, 1e-6] as const),
  ...["n", "nano"].map((prefix) => [prefix, 1e-9] as const),
  ...["p", "pico"].map((prefix) => [prefix, 1e-12] as const),
  ...["f", "femto"].map((prefix) => [prefix, 1e-15] as const),
]);
const RATE_PREFIXES: Record<string, number> = { k: 1e3, m: 1e6, g: 1e9 };

export function nanosecondsIn(unit: string): number | undefined {
  const scale = scaleOf(unit, /^(.*?)(?:s|secs?|seconds?)$/);
  return scale && Number((scale * NS_PER_S).toPrecision(1));
}

export function voltsIn(unit: string): number | undefined {
  return scaleOf(unit, /^(.*?)(?:v|volts?)(?: ?dc)?$/);
}

export function isCurrent(unit: string): boolean {
  return scaleOf(unit, /^(.*?)(?:a|amps?|amperes?)(?: ?dc)?$/) !== undefined;
}

/** From a rate such as "24 MHz", "1.5MSa/s" or "1e6". */
export function samplePeriodNs(rate: string): number | undefined {
  const [, figure = "", prefix = ""] =
    /^([\d.,]+(?:e[+-]?\d+)?) ?([kmg]?)(?:hz|sa?\/s|sps)?$/.exec(rate.trim().toLowerCase()) ?? [];
  const hertz = Number(figure.replace(",", ".")) * (RATE_PREFIXES[prefix] ?? 1);
  return hertz > 0 && hertz < Infinity ? NS_PER_S / hertz : undefined;
}

function scaleOf(unit: string, pattern: RegExp): number | undefined {
  const prefix = pattern.exec(unit.trim().toLowerCase())?.[1];
  return prefix === undefined ? undefined : PREFIXES.get(prefix);
}
