/** A board whose timing is known, and which keeps every limit or has one defect. */
import { cycleOfEdges, EDGES } from "../../core/profile/edges.js";
import type { EdgeName, RailName } from "../../core/profile/edges.js";
import { needPwmOf, ratingOf } from "../../core/profile/rating.js";
import type { Gap, Profile } from "../../core/profile/schema.js";
import { wavesOf } from "./board-waves.js";
import type { Wave } from "./board-waves.js";
import type { SeededRandom } from "./seeded-random.js";

export type Shape = "straight" | "exponential" | "s-curve";
/** In milliseconds. The next cycle has the same, `cycleMs` later. */
export type EdgeTimes = Partial<Record<EdgeName, number>>;

/** The rail is at this share of its level for a while, with edges that take `edgeMs`. */
export interface Excursion {
  fromMs: number;
  toMs: number;
  share: number;
  edgeMs: number;
}

export interface BoardRail {
  volts: number;
  rise: Shape;
  fall: Shape;
  /** Of its level, after the rise. */
  ringShare: number;
  excursions: Excursion[];
}

export interface Board {
  profile: Profile;
  at: EdgeTimes;
  cycleMs: number;
  rails: Record<RailName, BoardRail>;
  logicVolts: number;
  pwm: { hertz: number; duty: number };
  defect: "none" | "gap" | "brown-out" | "surge" | "pwm";
  /** For a brown-out or a surge. */
  fault?: Excursion & { rail: RailName };
}

const SHAPES: Shape[] = ["straight", "exponential", "s-curve"];
/** Before each edge of a good board, unless the profile forbids it. */
const WAITS_MS: Partial<Record<EdgeName, [number, number]>> = {
  "VDD.rise90": [0.5, 10],
  "HPD.on": [1, 100],
  "VIDEO.on": [1, 50],
  "VLED.rise10": [100, 300],
  "VLED.rise90": [0.5, 10],
  "PWM.on": [10, 100],
  "LED_EN.on": [5, 150],
  "LED_EN.off": [60, 400],
  "PWM.off": [5, 150],
  "VLED.fall90": [10, 100],
  "VIDEO.off": [100, 300],
  "VDD.fall90": [1, 50],
  "VDD.fall10": [0.3, 10],
};

export function limitsOf({ sequence }: Profile): Gap[] {
  return sequence.gaps.filter(({ severity }) => severity === "limit");
}

/** The times of the gap's two edges, where it first comes. */
export function spanOf({ at, cycleMs }: Board, { from, to }: Gap): [number, number] {
  const wraps = !EDGES[from].rising && EDGES[to].rising;
  return [at[from] ?? NaN, (at[to] ?? NaN) + (wraps ? cycleMs : 0)];
}

/** How far outside its limit the gap is. It is negative inside. */
export function excessMsOf(board: Board, gap: Gap): number {
  const [fromMs, toMs] = spanOf(board, gap);
  return Math.max((gap.minMs ?? 0) - (toMs - fromMs), toMs - fromMs - (gap.maxMs ?? Infinity));
}

export function randomBoard(random: SeededRandom, profile: Profile): Board {
  const defect = random.chance(0.5)
    ? "none"
    : random.pick(["gap", "gap", "gap", "gap", "brown-out", "brown-out", "surge", "pwm"] as const);
  for (;;) {
    const board = draft(random, profile, defect);
    const broken = limitsOf(profile).filter((gap) => excessMsOf(board, gap) > 0);
    if (defect === "gap" ? broken.length > 0 : broken.length === 0 && isVddReady(board))
      return board;
  }
}

/** VDD's 90 % is below its rating, so video that comes at once finds it too low, as does a droop. */
function isVddReady(board: Board): boolean {
  const { at, profile } = board;
  const vdd = wavesOf(board).VDD as Wave;
  const [onMs = 0, offMs = 0] = [at["VIDEO.on"], at["VIDEO.off"]];
  const times = [0, 0.3, 1, 1.5, 2, 3, 4].map((ms) => onMs + ms).concat(offMs);
  return times.every((ms) => vdd(ms) > 1.015 * ratingOf(profile, "VDD").min);
}

function draft(random: SeededRandom, profile: Profile, defect: Board["defect"]): Board {
  const pwm = pwmOf(random, profile, defect === "pwm");
  const edges = cycleOfEdges(profile.sequence.order).filter(
    (edge) => edge in WAITS_MS && (edge !== "HPD.on" || profile.link.type === "edp"),
  );
  const broken = defect === "gap" ? random.pick(limitsOf(profile)) : undefined;
  const at: EdgeTimes = { "VDD.rise10": 0 };
  let ms = 0;
  for (const edge of edges) {
    const [least, most] = WAITS_MS[edge] as [number, number];
    const isBroken = broken?.to === edge;
    const edgeMs = isBroken
      ? (at[broken.from] as number) + wrongLengthMs(random, broken)
      : ms + random.spread(least, most);
    at[edge] = edge === "PWM.off" ? lastFallMs(at["PWM.on"] as number, edgeMs, pwm) : edgeMs;
    ms = Math.max(ms, at[edge]);
  }
  const time = (edge: EdgeName): number => at[edge] as number;
  at["VLED.fall10"] = time("VLED.fall90") + random.spread(1, 2000);
  const offMs =
    broken?.to === "VDD.rise10" ? wrongLengthMs(random, broken) : random.spread(300, 1000);
  const rails = {
    VDD: railOf(random, profile, "VDD", time("VIDEO.on"), time("VIDEO.off")),
    VLED: railOf(random, profile, "VLED", time("LED_EN.on"), time("LED_EN.off")),
  };
  const logicVolts = random.pick([3.3, 3.3, 3, 5]);
  const board: Board = { profile, at, cycleMs: ms + offMs, rails, logicVolts, pwm, defect };
  if (defect === "brown-out" || defect === "surge") {
    const rail = random.pick(["VDD", "VLED"] as const);
    const { min, max } = ratingOf(profile, rail);
    const volts =
      defect === "surge" ? max * random.between(1.01, 1.2) : min * random.between(0.6, 0.99);
    const fromMs = time("LED_EN.on") + random.between(1, 20);
    const fault = { fromMs, toMs: fromMs + random.spread(0.5, 30), edgeMs: 0.05 };
    board.fault = { ...fault, share: volts / rails[rail].volts, rail };
    rails[rail].excursions = [board.fault];
  }
  return board;
}

function wrongLengthMs(random: SeededRandom, { from, to, minMs = 0, maxMs }: Gap): number {
  const mayBeNegative = minMs === 0 && EDGES[from].line !== EDGES[to].line;
  if (maxMs !== undefined && (random.chance(0.5) || (minMs === 0 && !mayBeNegative)))
    return maxMs * (1 + random.spread(0.02, 3));
  return minMs > 0 ? minMs * (1 - random.spread(0.02, 0.9)) : -random.spread(0.5, 30);
}

/** Most boards set round figures, from a crystal, and so keep step with an instrument for a long time. */
function pwmOf(random: SeededRandom, profile: Profile, isWrong: boolean): Board["pwm"] {
  const backlight = needPwmOf(profile);
  const { min, max } = backlight.pwmHz;
  const round = [200, 250, 500, 1000, 2000, 5000, 10_000, 20_000];
  const allowed = random.chance(0.6)
    ? random.pick(round.filter((each) => each >= min && each <= max)) * (1 + random.within(1e-4))
    : random.spread(min, max);
  const wrong = random.chance(0.5)
    ? min * random.between(0.5, 0.95)
    : max * random.between(1.05, 2);
  const duty = random.pick([0.0501, 0.1, 0.5, random.between(0.06, 0.98), isWrong ? 0.5 : 1]);
  return {
    hertz: isWrong ? wrong : Math.max(min * 1.00001, Math.min(max * 0.99999, allowed)),
    duty,
  };
}

/** PWM stops with a whole pulse. */
function lastFallMs(startMs: number, aboutMs: number, { hertz, duty }: Board["pwm"]): number {
  return startMs + ((Math.floor(((aboutMs - startMs) * hertz) / 1000) + duty) * 1000) / hertz;
}

/** Whatever a good rail does under its load, it stays within its rating. */
function railOf(
  random: SeededRandom,
  profile: Profile,
  rail: RailName,
  loadMs: number,
  unloadMs: number,
): BoardRail {
  const { min, max, typ = 12 } = ratingOf(profile, rail);
  const volts = random.chance(0.5) ? typ : random.between(min * 1.03, max * 0.97);
  const least = Math.max(0.6, (1.02 * min) / volts);
  const share = random.between(least, 1);
  const edgeMs = random.spread(0.05, 3);
  const dip = { fromMs: loadMs + 1, toMs: loadMs + 1 + random.spread(1, 30), share, edgeMs };
  const droop = { fromMs: loadMs, toMs: unloadMs, share, edgeMs: Math.min(edgeMs, 0.3) };
  // As when a laptop goes from its battery to its adapter, or back.
  const stepShare = random.between(least, Math.min(1.6, (0.98 * max) / volts));
  const step = { fromMs: loadMs + 20, toMs: Infinity, share: stepShare, edgeMs };
  return {
    volts,
    rise: random.pick(SHAPES),
    fall: random.pick([...SHAPES, "exponential"]),
    ringShare: random.chance(0.3)
      ? random.between(0, Math.min((0.99 * max) / volts - 1, 1 - least, 0.15))
      : 0,
    excursions: random.pick([[], [dip], [droop], rail === "VLED" ? [step] : []]),
  };
}
