/**
 * Fits a profile's gaps to the delays of Linux's bindings, and says what becomes of each gap.
 *
 * pwm-backlight starts PWM before it enables its supply, and stops PWM after it has disabled it,
 * which is the reverse of what a panel asks. So VLED stays on, as a laptop's battery rail does.
 */
import { EDGES, isRail, isRamp } from "../../../core/profile/edges.js";
import type { EdgeName, RailName } from "../../../core/profile/edges.js";
import type { Gap, Profile } from "../../../core/profile/schema.js";

const SEQUENCE = [
  "VLED.rise10",
  "VLED.rise90",
  "VDD.rise10",
  "VDD.rise90",
  "HPD.on",
  "vddStartupMs",
  "VIDEO.on",
  "PWM.on",
  "postPwmOnMs",
  "LED_EN.on",
  "DCR_EN.on",
  "DCR_EN.off",
  "LED_EN.off",
  "pwmOffMs",
  "PWM.off",
  "VIDEO.off",
  "VDD.fall90",
  "VDD.fall10",
  "vddOffOnMs",
  "VLED.fall90",
  "VLED.fall10",
] as const;
type Delay = Exclude<(typeof SEQUENCE)[number], EdgeName> | "vledStartupMs";

/** In the order in which they are fitted. */
const PROPERTIES: Record<Delay, string> = {
  vledStartupMs: "VLED's startup-delay-us",
  vddStartupMs: "VDD's startup-delay-us",
  postPwmOnMs: "post-pwm-on-delay-ms",
  pwmOffMs: "pwm-off-delay-ms",
  vddOffOnMs: "off-on-delay-us",
};
const PWM_DELAYS: Delay[] = ["postPwmOnMs", "pwmOffMs"];
/** The kernel's sleeps run late, so a delay takes only this much of a maximum. */
const SHARE_OF_MAXIMUM = 0.8;
/** A ramp is given from 10 % to 90 %, and a delay counts from the switch. */
const WHOLE_RAMP = 1.25;

export interface GapCoverage {
  gap: Gap;
  /** open: the board or its display driver decides. broken: it is not kept unless they step in. */
  status: "kept" | "open" | "broken";
  reason: string;
}

export interface LinuxDelays extends Record<Delay, number> {
  hpdAbsentMs: number | undefined;
  coverage: GapCoverage[];
}

interface Demand {
  gap: Gap;
  /** The delays between its edges. */
  delays: Delay[];
  /** What they must add up to. */
  needMs: number;
  /** Whether it starts on a ramp whose length the profile leaves open. */
  lacksRamp: boolean;
}

/** `periodMs` is 0 for a panel without PWM, whose gpio-backlight has no delays. */
export function linuxDelaysOf(profile: Profile, periodMs: number): LinuxDelays {
  const { gaps } = profile.sequence;
  const demands = gaps.map((gap) => demandOf(gap, gaps, periodMs));
  const ms = { vledStartupMs: 0, vddStartupMs: 0, postPwmOnMs: 0, pwmOffMs: 0, vddOffOnMs: 0 };
  const sumMs = ({ delays }: Demand): number => delays.reduce((sum, name) => sum + ms[name], 0);
  for (const name of Object.keys(PROPERTIES) as Delay[]) {
    const wanted = demands
      .filter(({ delays }) => delays.at(-1) === name)
      .map((demand) => demand.needMs - sumMs(demand));
    // The wait for HPD starts when the supply's delay ends, and its maximum counts from VDD up.
    if (name === "vddStartupMs") wanted.push(WHOLE_RAMP * (slowestRampMs(gaps, "VDD", true) ?? 0));
    const allowed = demands
      .filter(({ delays }) => delays.includes(name))
      .map((demand) => ceilingMs(demand) - sumMs(demand));
    ms[name] = Math.max(
      0,
      Math.min(Math.ceil(Math.max(...wanted)), Math.floor(Math.min(...allowed))),
    );
  }
  const hpdMs = gaps.flatMap(({ to, maxMs }) => (to === "HPD.on" ? (maxMs ?? []) : []));
  return {
    ...ms,
    hpdAbsentMs: hpdMs.length > 0 ? Math.ceil(Math.max(...hpdMs)) : undefined,
    coverage: demands.map((demand) => ({ gap: demand.gap, ...coverageOf(demand, sumMs(demand)) })),
  };
}

function demandOf(gap: Gap, gaps: readonly Gap[], periodMs: number): Demand {
  const { line, rising } = EDGES[gap.from];
  const onRamp = isRail(line);
  const rampMs = onRamp ? slowestRampMs(gaps, line, rising) : 0;
  // The first and the last pulse may lie a period from the driver's call.
  const pwmMs = [gap.from, gap.to].some((edge) => EDGES[edge].line === "PWM") ? periodMs : 0;
  return {
    gap,
    delays: delaysWithin(gap).filter((name) => periodMs > 0 || !PWM_DELAYS.includes(name)),
    needMs: (gap.minMs ?? 0) + WHOLE_RAMP * (rampMs ?? 0) + pwmMs,
    lacksRamp: rampMs === undefined,
  };
}

function slowestRampMs(gaps: readonly Gap[], rail: RailName, rising: boolean): number | undefined {
  const maxima = gaps
    .filter((gap) => isRamp(gap) && EDGES[gap.from].line === rail)
    .flatMap((gap) => (EDGES[gap.from].rising === rising ? (gap.maxMs ?? []) : []));
  return maxima.length > 0 ? Math.max(...maxima) : undefined;
}

function delaysWithin(gap: Gap): Delay[] {
  if (touches(gap, "VLED")) {
    const lights = gap.to === "PWM.on" || gap.to === "LED_EN.on";
    return lights && EDGES[gap.from].rising ? ["vledStartupMs"] : [];
  }
  // HPD comes when the panel is ready, which may be after the supply's delay.
  if (touches(gap, "DCR_EN") || isReversed(gap) || gap.from === "HPD.on") return [];
  const [first, last] = [SEQUENCE.indexOf(gap.from), SEQUENCE.indexOf(gap.to)];
  const between =
    first < last
      ? SEQUENCE.slice(first, last)
      : [...SEQUENCE.slice(first), ...SEQUENCE.slice(0, last)];
  return (Object.keys(PROPERTIES) as Delay[]).filter((name) =>
    between.some((step) => step === name),
  );
}

function ceilingMs({ gap: { maxMs = Infinity }, needMs }: Demand): number {
  return Math.max(SHARE_OF_MAXIMUM * maxMs, Math.min(needMs, maxMs));
}

function coverageOf(demand: Demand, sumMs: number): Omit<GapCoverage, "gap"> {
  const { gap, delays, needMs, lacksRamp } = demand;
  const open = (reason: string): Omit<GapCoverage, "gap"> => ({ status: "open", reason });
  const broken = (reason: string): Omit<GapCoverage, "gap"> => ({ status: "broken", reason });
  const hasMaximum = gap.maxMs !== undefined;
  const by = delays.map((name) => PROPERTIES[name]).join(" and ");

  if (isRamp(gap)) return open("the load switch sets it");
  if (touches(gap, "DCR_EN")) return open("no binding has DCR_EN, so hold it low");
  if (touches(gap, "VLED")) {
    if (isReversed(gap) || hasMaximum) return broken("VLED is always on");
    if (!by) return open("VLED rises and falls with the board's own power");
  }
  if (isReversed(gap)) return broken("Linux takes these two steps in the other order");
  if (gap.to === "HPD.on" && hasMaximum) return { status: "kept", reason: "hpd-absent-delay-ms" };
  if (!by) {
    const reason = "no binding has a delay here";
    if (gap.minMs) return broken(`${reason}; the display driver must add ${gap.minMs} ms`);
    return hasMaximum ? open(reason) : { status: "kept", reason: "the order" };
  }
  if (sumMs < needMs) {
    const shortMs = Math.ceil(needMs - sumMs);
    return broken(
      `a maximum holds ${by} to ${sumMs} ms; the display driver must add ${shortMs} ms`,
    );
  }
  if (lacksRamp) return open(`add the ramp of the board's switch to ${by}`);
  // Only between PWM and LED_EN does nothing but the delay pass.
  if (hasMaximum && !(touches(gap, "PWM") && touches(gap, "LED_EN"))) {
    return open(`${by} keeps the minimum; the maximum is the display driver's to keep`);
  }
  return { status: "kept", reason: by };
}

function touches({ from, to }: Gap, line: string): boolean {
  return EDGES[from].line === line || EDGES[to].line === line;
}

function isReversed({ from, to }: Gap): boolean {
  return EDGES[from].rising === EDGES[to].rising && SEQUENCE.indexOf(to) < SEQUENCE.indexOf(from);
}
