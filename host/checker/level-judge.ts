import { EDGES, isRail, isRamp } from "../../core/profile/edges.js";
import type { EdgeName } from "../../core/profile/edges.js";
import type { Gap, Profile } from "../../core/profile/schema.js";
import type { CaptureFacts } from "./capture-facts.js";
import { Statistics } from "./check.js";
import type { Check, FindingListener, Measured, Place } from "./check.js";
import type { Unresolved } from "./doubting-tally.js";
import type { LevelChange } from "./edge-finder.js";
import { GapJudge } from "./gap-judge.js";
import { inputRules } from "./input-rules.js";
import type { Forbidden } from "./input-rules.js";
import { joinedGaps } from "./joined-gaps.js";
import { LevelHistory } from "./level-history.js";
import { TimingSketch } from "./timing-sketch.js";
import type { Timing } from "./timing-sketch.js";

export interface LevelJudgement {
  cycles: number;
  checks: Check[];
  /** For each power-up step, how much later it came than its gaps demand. */
  stepExcessMs?: Measured;
  timing?: Timing;
}

const STEPS_TO_LIGHT = ["VDD>10", "VIDEO", "VLED>10", "PWM", "LED_EN"];

/** Judges all that follows from the times of edges: the gaps, and the rules on inputs. */
export class LevelJudge {
  readonly sketch = new TimingSketch();
  private readonly history = new LevelHistory();
  private readonly gaps: GapJudge[];
  /** How many of them are the profile's own. */
  private readonly ownGaps: number;
  /** The gaps whose edges the trace can show. */
  private readonly visible: GapJudge[];
  private readonly rules: Forbidden[];
  private readonly stepExcess = new Statistics();

  /** With `startsAtBoot`, what is low at the start has just gone low. */
  constructor(profile: Profile, startsAtBoot: boolean, capture?: CaptureFacts) {
    const start = startsAtBoot ? "at-boot" : capture && "anywhere";
    const { gaps } = profile.sequence;
    this.ownGaps = gaps.length;
    this.gaps = [...gaps, ...joinedGaps(gaps, capture?.missingWires ?? [])].map(
      (gap, index) =>
        new GapJudge(
          gap,
          this.history,
          start,
          (fromNs, toNs) => this.sketch.span(index, fromNs, toNs),
          reverseMaxMsOf(gap, gaps),
        ),
    );
    this.visible = this.gaps.filter(({ gap }) => !isDigitalRamp(gap, capture));
    this.rules = inputRules(profile, this.history, capture);
  }

  onFirstBreach(listener: FindingListener): void {
    for (const { tally } of [...this.gaps, ...this.rules]) tally.onFirstBreach(listener);
  }

  see(change: LevelChange): void {
    const startsCycle = this.history.startsCycle(change);
    const place: Place = { cycle: this.history.cycle + Number(startsCycle), timeNs: change.timeNs };
    if (startsCycle && change.initial) this.sketch.startInCycleOne();
    else if (startsCycle) this.sketch.endCycle(this.isBroken());
    if (!change.isLost) this.sketch.see(change);
    let excessMs = Infinity;
    for (const judge of this.visible) {
      const lengthMs = judge.see(change, place);
      if (lengthMs === undefined || !EDGES[judge.gap.to].rising) continue;
      excessMs = Math.min(excessMs, lengthMs - (judge.gap.minMs ?? 0));
    }
    // The first rise of VDD waits for the host to connect, which is not the sequencer's doing.
    const counts = STEPS_TO_LIGHT.includes(change.level) && !(startsCycle && place.cycle === 1);
    if (counts && excessMs < Infinity) this.stepExcess.add(excessMs);
    this.history.record(change);
    for (const rule of this.rules) rule.update(change, place);
  }

  finish(endNs: number): LevelJudgement {
    const { cycle } = this.history;
    const stepExcessMs = this.stepExcess.result();
    const checks = [
      ...this.gaps.map((gap) => gap.finish(endNs)),
      ...this.rules.map((rule) => rule.finish({ cycle, timeNs: endNs })),
    ];
    this.sketch.endCycle(this.isBroken());
    const timing = this.sketch.result();
    return {
      cycles: cycle,
      checks,
      ...(stepExcessMs ? { stepExcessMs } : {}),
      ...(timing ? { timing } : {}),
    };
  }

  /** Call after `finish`. */
  unresolved(): Unresolved[] {
    return [...this.gaps, ...this.rules].flatMap(({ tally }) => tally.unresolved());
  }

  get cycle(): number {
    return this.history.cycle;
  }

  get countedFromStart(): boolean {
    return this.gaps.some((gap) => gap.countedFromStart);
  }

  get wholeGaps(): number[] {
    return this.gaps
      .slice(0, this.ownGaps)
      .flatMap((gap, index) => (gap.sawBothEdges ? index : []));
  }

  /** A broken caution does not count, or it could hide a later failure. */
  private isBroken(): boolean {
    const limits = this.gaps.filter(({ gap }) => gap.severity === "limit");
    return [...limits, ...this.rules].some(({ tally }) => tally.breaches > 0);
  }
}

function isDigitalRamp(gap: Gap, capture: CaptureFacts | undefined): boolean {
  const { line } = EDGES[gap.from];
  return isRamp(gap) && isRail(line) && capture?.rails[line]?.kind === "digital";
}

/** "VDD up to video on" and "video off to VDD falling" both span VDD without video. */
function reverseMaxMsOf({ from, to }: Gap, gaps: readonly Gap[]): number {
  const undoes = (one: EdgeName, other: EdgeName): boolean =>
    EDGES[one].level === EDGES[other].level && one !== other;
  const reverses = gaps.filter(
    (gap) => gap.severity === "limit" && undoes(gap.from, to) && undoes(gap.to, from),
  );
  return Math.min(...reverses.map(({ maxMs = Infinity }) => maxMs));
}
