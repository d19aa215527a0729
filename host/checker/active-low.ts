/** Turns the levels of a panel's active-low inputs into whether they are active, which is what gaps are about. */
import type { InvertibleLine, RailName } from "../../core/profile/edges.js";
import { railsOf } from "../../core/profile/rating.js";
import type { Profile } from "../../core/profile/schema.js";
import type { ConnectorWire } from "../../core/trace/trace.js";
import type { CaptureFacts } from "./capture-facts.js";

export type WireChange = (
  timeNs: number,
  wire: ConnectorWire,
  value: number,
  unseenNs: number,
) => void;

/**
 * Such a wire is also low whenever its pull-up has no supply. So it counts as active only while the rails
 * are up. While VDD is off it is passed on as it is, because a high then feeds the panel.
 */
export class ActiveLowInputs {
  /** NaN while the trace does not show it. */
  private readonly levels = new Map<ConnectorWire, number>();
  private readonly told = new Map<InvertibleLine, number>();
  private readonly hasBeenHigh = new Set<InvertibleLine>();
  /** The wires that must be up for an input to be active, each with its least value for that. */
  private readonly gates: [ConnectorWire, number][];
  private readonly vddOffBelow: number;

  constructor(
    private readonly lines: readonly InvertibleLine[],
    profile: Profile,
    railVolts: Record<RailName, number>,
    capture: CaptureFacts | undefined,
    private readonly next: WireChange,
  ) {
    const isDigital = (rail: RailName): boolean => capture?.rails[rail]?.kind === "digital";
    const shown = railsOf(profile).filter((rail) => !capture?.missingWires.includes(rail));
    this.gates = shown.map((rail) => [rail, isDigital(rail) ? 0.5 : 0.9 * railVolts[rail]]);
    // A logic analyser sees a rail and its pull-up cross the threshold together, in either order.
    if (shown.length === 1 && isDigital("VDD") && !capture?.missingWires.includes("VIDEO"))
      this.gates.push(["VIDEO", 0.5]);
    this.vddOffBelow = isDigital("VDD") ? -Infinity : 0.1 * railVolts.VDD;
  }

  change(timeNs: number, wire: ConnectorWire, value: number, unseenNs = 0): void {
    if (!this.lines.some((line) => line === wire)) this.next(timeNs, wire, value, unseenNs);
    this.see(timeNs, wire, value, unseenNs);
  }

  /** For a value that has been passed on in another way. */
  see(timeNs: number, wire: ConnectorWire, value: number, unseenNs = 0): void {
    if (this.lines.length === 0) return;
    this.levels.set(wire, value);
    for (const line of this.lines) {
      const active = this.activeOf(line);
      if (active === undefined || Object.is(active, this.told.get(line))) continue;
      this.told.set(line, active);
      this.next(timeNs, line, active, unseenNs);
    }
  }

  private activeOf(line: InvertibleLine): number | undefined {
    const level = this.levels.get(line);
    if (level === undefined || Number.isNaN(level)) return level;
    if (level !== 0) this.hasBeenHigh.add(line);
    if ((this.levels.get("VDD") ?? NaN) < this.vddOffBelow) return level;
    if (level !== 0) return 0;
    // With no rail to go by, a low before the first high may be a board without power.
    if (this.gates.length === 0) return this.hasBeenHigh.has(line) ? 1 : NaN;
    return Number(this.gates.every(([gate, least]) => (this.levels.get(gate) ?? NaN) >= least));
  }
}
