import type { LevelChange } from "../../checker/edge-finder.js";
import { LevelJudge } from "../../checker/level-judge.js";
import type { Level } from "../../../core/profile/edges.js";
import type { Profile } from "../../../core/profile/schema.js";
import { MOST_EDGES } from "./cycle-watch.js";
import type { JudgedCycle } from "./cycle-watch.js";

/** Keeps the edges since VDD last rose. A judge can give its verdicts only once, so each gets a new one. */
export class LatestCycle {
  private number = 0;
  private latest = new Map<Level, LevelChange>();
  /** How each level stood as the cycle began, dated by its last edge, from which an off time counts. */
  private start: LevelChange[] = [];
  private edges: LevelChange[] = [];
  private judged: JudgedCycle | undefined;

  /** Unless it `startsAtBoot`, nothing shows how long the panel was off before the first cycle. */
  constructor(
    private readonly profile: Profile,
    private readonly startsAtBoot: boolean,
  ) {}

  see(change: LevelChange): void {
    const { level, high, initial } = change;
    if (initial && this.latest.has(level)) return;
    if (level === "VDD>10" && high && !initial) {
      this.number++;
      this.start = [...this.latest.values()].sort((one, other) => one.timeNs - other.timeNs);
      this.edges = [];
    }
    this.latest.set(level, change);
    if (this.number === 0 || this.edges.length > MOST_EDGES) return;
    this.edges.push(change);
    this.judged = undefined;
  }

  copy(): LatestCycle {
    const copy = new LatestCycle(this.profile, this.startsAtBoot);
    return Object.assign(copy, this, { latest: new Map(this.latest), edges: [...this.edges] });
  }

  judge(): JudgedCycle | undefined {
    const last = this.edges.at(-1);
    if (!last || this.judged) return this.judged;
    if (this.edges.length > MOST_EDGES) return (this.judged = "too-long");
    const judge = new LevelJudge(this.profile, this.startsAtBoot || this.number > 1);
    for (const change of this.start) judge.see({ ...change, initial: true });
    for (const change of this.edges) judge.see(change);
    // No later, or an edge that is still held back would count as missing.
    return (this.judged = { ...judge.finish(last.timeNs), cycles: this.number });
  }
}
