import type { Level } from "../../core/profile/edges.js";
import type { LevelChange } from "./edge-finder.js";

/** Each level's state, and its latest edges. A level that is not in the trace has neither. */
export class LevelHistory {
  /** Counts the rises of VDD; a trace that starts powered starts in cycle 1. */
  cycle = 0;
  private readonly states = new Map<
    Level,
    { high: boolean; isSure?: boolean; rose?: LevelChange; fell?: LevelChange }
  >();

  startsCycle({ level, high, initial }: LevelChange): boolean {
    return level === "VDD>10" && high && (!initial || this.cycle === 0);
  }

  record(change: LevelChange): void {
    const { level, high, initial, isLost } = change;
    const state = this.states.get(level) ?? { high };
    state.high = high;
    state.isSure = change.doubt?.lateNs !== Infinity;
    if (!initial) state[high ? "rose" : "fell"] = change;
    if (isLost) this.states.delete(level);
    else this.states.set(level, state);
    if (this.startsCycle(change)) this.cycle++;
  }

  isHigh(level: Level): boolean | undefined {
    return this.states.get(level)?.high;
  }

  /** A PWM that slow samples show as low may be running all the same. */
  isInDoubt(level: Level): boolean {
    return this.states.get(level)?.isSure === false;
  }

  lastEdge(level: Level, rising: boolean): LevelChange | undefined {
    const state = this.states.get(level);
    return rising ? state?.rose : state?.fell;
  }
}
