import { wireOfLevel } from "../../../core/trace/wires.js";
import type { LevelChange } from "../../checker/edge-finder.js";
import { TraceHistory } from "../../checker/excerpt/trace-history.js";
import type { ConnectorWire } from "../../../core/trace/trace.js";

/** The two ways to read the event log: a rail's edges as it was switched, or as they were seen. */
export type ReadingName = "earliest" | "latest";

/** The wires as the event log shows them. Where its readings differ, a wire may be low or high. */
export class LoggedLevels {
  readonly history = TraceHistory.ofEventLog();
  /** For each wire, each of its levels in each reading. */
  private readonly levels = new Map<ConnectorWire, Map<string, boolean>>();
  private nowNs = 0;

  see(reading: ReadingName, { timeNs, level, high }: LevelChange): void {
    const wire = wireOfLevel(level);
    const levels = this.levels.get(wire) ?? new Map<string, boolean>();
    this.levels.set(wire, levels.set(`${reading} ${level}`, high));
    const values = Array.from(levels.values(), Number);
    // Events may be a little out of order.
    this.nowNs = Math.max(this.nowNs, timeNs);
    this.history.change(this.nowNs, wire, Math.min(...values), Math.max(...values));
  }
}
