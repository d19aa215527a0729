/**
 * Turns gaps into what the sequencer works from: minimum waits before its steps.
 *
 * The sequencer takes each step as soon as its waits allow, which keeps a maximum unless something
 * else holds the maximum's later edge back. Then its earlier edge must be held back too, so a wait
 * is added for it here.
 */
import { InputError } from "../errors.js";
import { EDGES, PWM_STOP_PERIODS } from "./edges.js";
import type { EdgeName, LineName } from "./edges.js";
import { gapText } from "./gap-text.js";
import { longestPwmPeriodMs } from "./rating.js";
import type { Gap, Profile } from "./schema.js";

export interface Wait {
  after: EdgeName;
  /** Counts the steps of one cycle: up through the order, then back down. */
  step: number;
  ms: number;
  /** The gaps that it is for. */
  gaps: Gap[];
}

export interface Schedule {
  waits: Wait[];
  /** The numbers of lines on with which the panel may not be left standing, because of a maximum. */
  hurriedLevels: number[];
  /** 0 for a panel without HPD. */
  hpdTimeoutMs: number;
}

interface Maximum {
  first: number;
  last: number;
  ms: number;
  gap: Gap;
}

/** The most that the firmware takes over a step beyond its wait, when nothing stalls it. */
const STEP_ALLOWANCE_MS = 5;
/** Room left inside each maximum for a stalled runtime: the first of these that fits. */
const SPARE_MS = [40, 20, 10, 0];
/** For an eDP profile that sets no maximum: the figure of eDP 1.3. */
const DEFAULT_HPD_MS = 200;

export function scheduleOf(profile: Profile): Schedule {
  const { order, gaps } = profile.sequence;
  const timeline = new Timeline(order, longestPwmPeriodMs(profile));
  const maxima = gaps.flatMap((gap): Maximum[] => {
    const [first, last] = [timeline.stepOf(gap.from), timeline.stepOf(gap.to)];
    // Within one step, it is the switch or the panel that sets the time.
    return gap.maxMs === undefined || first === last ? [] : [{ first, last, ms: gap.maxMs, gap }];
  });
  const spanned = (step: number): boolean =>
    maxima.some(({ first, last }) => first < step && step <= last);
  // The dark level is passed on the way down too, and is the one where the user may want to stay.
  const darkLevel = order.indexOf("VIDEO") + 1;
  const hurriedLevels = [...order.keys()].filter(
    (level) => spanned(level) || (level === darkLevel && spanned(2 * order.length - level)),
  );

  let clashing: Gap[] = [];
  for (const spareMs of SPARE_MS) {
    timeline.startWith(gaps);
    clashing = timeline.fit(maxima, spareMs);
    if (clashing.length > 0) continue;
    return {
      waits: timeline.waits,
      hurriedLevels,
      hpdTimeoutMs: hpdTimeoutMs(profile, timeline, maxima),
    };
  }
  const names = gaps.filter((gap) => clashing.includes(gap)).map(gapText);
  throw new InputError(
    `sequence.gaps: the jig needs ${STEP_ALLOWANCE_MS} ms a step, and two periods to start or ` +
      `stop PWM, so it cannot keep:\n  ${names.join("\n  ")}`,
  );
}

/** The jig gives up on HPD when it is late, or when waiting longer would break a later maximum. */
function hpdTimeoutMs(
  { link, sequence }: Profile,
  timeline: Timeline,
  maxima: readonly Maximum[],
): number {
  if (link.type !== "edp") return 0;
  const own = sequence.gaps.flatMap((gap) => (gap.to === "HPD.on" ? (gap.maxMs ?? []) : []));
  const spanning = maxima.filter(({ first, gap }) => first === 0 && gap.from !== "HPD.on");
  const limitsMs = [
    own.length > 0 ? Math.max(...own) : DEFAULT_HPD_MS,
    ...spanning.map((maximum) => timeline.slackMs(maximum)),
  ];
  return Math.max(1, Math.ceil(Math.min(...limitsMs)));
}

class Timeline {
  waits: Wait[] = [];

  constructor(
    private readonly order: readonly LineName[],
    private readonly longestPeriodMs: number,
  ) {}

  stepOf(edge: EdgeName): number {
    const rung = this.order.indexOf(EDGES[edge].line);
    return EDGES[edge].rising ? rung : 2 * this.order.length - 1 - rung;
  }

  startWith(gaps: readonly Gap[]): void {
    this.waits = [];
    for (const gap of gaps) {
      const step = this.stepOf(gap.to);
      if (step !== this.stepOf(gap.from)) this.demand(gap.from, step, gap.minMs ?? 0, [gap]);
    }
    if (!this.order.includes("PWM")) return;
    this.demand("PWM.off", this.stepOf("PWM.on"), PWM_STOP_PERIODS * this.longestPeriodMs + 1, []);
  }

  /** Adds the waits that the maxima need. Returns the gaps at fault if one cannot be kept. */
  fit(maxima: readonly Maximum[], spareMs: number): Gap[] {
    for (let changed = true; changed;) {
      changed = false;
      for (const { first, last, ms, gap } of maxima) {
        const roomMs = ms - this.allowanceMs(first, last);
        const inside = this.shortest(first, last);
        if (inside.ms > roomMs) return [gap, ...inside.gaps];
        const aimMs = Math.max(inside.ms, roomMs - spareMs);
        for (const wait of [...this.waits]) {
          const source = this.stepOf(wait.after);
          const endsInside = first < wait.step && wait.step <= last;
          if (!endsInside || (first <= source && source < wait.step)) continue;
          const rest = this.shortest(wait.step, last);
          const holdMs = wait.ms + rest.ms - aimMs;
          const gaps = [gap, ...wait.gaps, ...rest.gaps];
          if (holdMs > 0 && this.demand(wait.after, first, holdMs, gaps)) changed = true;
        }
      }
    }
    return [];
  }

  /** What is left of a maximum after the waits inside it. */
  slackMs({ first, last, ms }: Maximum): number {
    return ms - this.allowanceMs(first, last) - this.shortest(first, last).ms;
  }

  private demand(after: EdgeName, step: number, exactMs: number, gaps: Gap[]): boolean {
    const ms = Math.ceil(exactMs);
    const known = this.waits.find((wait) => wait.after === after && wait.step === step);
    if (known && known.ms >= ms) return false;
    this.waits = [...this.waits.filter((wait) => wait !== known), { after, step, ms, gaps }];
    return true;
  }

  /** The least time that the waits allow from one step to a later one, and the gaps that set it. */
  private shortest(first: number, last: number): { ms: number; gaps: Gap[] } {
    let best = { ms: 0, gaps: [] as Gap[] };
    const reached = new Map([[first, best]]);
    for (let step = first + 1; step <= last; step++) {
      for (const wait of this.waits.filter((candidate) => candidate.step === step)) {
        const before = reached.get(this.stepOf(wait.after));
        if (before && before.ms + wait.ms > best.ms) {
          best = { ms: before.ms + wait.ms, gaps: [...before.gaps, ...wait.gaps] };
        }
      }
      reached.set(step, best);
    }
    return best;
  }

  private allowanceMs(first: number, last: number): number {
    const pwmSteps = [this.stepOf("PWM.on"), this.stepOf("PWM.off")];
    const touchesPwm = pwmSteps.some((step) => first <= step && step <= last);
    return (last - first) * STEP_ALLOWANCE_MS + (touchesPwm ? 2 * this.longestPeriodMs : 0);
  }
}
