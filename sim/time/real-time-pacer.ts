import { setTimeout } from "node:timers/promises";

export interface Wall {
  nowMs(): number;
  sleep(durationMs: number): Promise<unknown>;
}

/** More is given up, or time would race after a busy spell, and stand still after a jump. */
const MOST_APART_MS = 100;
/** Node's timers wait no less. */
const SHORTEST_SLEEP_MS = 1;

const REAL_WALL: Wall = { nowMs: () => performance.now(), sleep: (ms) => setTimeout(ms) };

/** Holds a virtual clock back to the wall's. */
export class RealTimePacer {
  /** The wall's time at which the virtual clock would have started. */
  private originMs: number | undefined;

  constructor(private readonly wall: Wall = REAL_WALL) {}

  async awaitWall(virtualMs: number): Promise<void> {
    const onTimeMs = this.wall.nowMs() - virtualMs;
    const apartMs = (this.originMs ?? onTimeMs) - onTimeMs;
    const aheadMs = Math.min(Math.max(apartMs, -MOST_APART_MS), MOST_APART_MS);
    this.originMs = onTimeMs + aheadMs;
    if (aheadMs >= SHORTEST_SLEEP_MS) await this.wall.sleep(aheadMs);
  }
}
