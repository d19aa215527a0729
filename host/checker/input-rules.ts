import { HPD_PULSE_MS } from "../../core/profile/edges.js";
import type { Level } from "../../core/profile/edges.js";
import type { Profile } from "../../core/profile/schema.js";
import { NS_PER_MS } from "../../core/trace/trace.js";
import type { CaptureFacts } from "./capture-facts.js";
import type { Check, Place } from "./check.js";
import { DoubtingTally } from "./doubting-tally.js";
import type { LevelChange } from "./edge-finder.js";
import { seenWithinMs, spanBoundsNs } from "./edge-source.js";
import type { LevelHistory } from "./level-history.js";

const INPUTS: Level[] = ["VIDEO", "PWM", "LED_EN", "DCR_EN"];

/** Times how long something is the case that never should be. */
export class Forbidden {
  readonly tally: DoubtingTally;
  private since: { place: Place; change: LevelChange } | undefined;
  private observed = false;
  private occurred = false;

  /** `holds` gives undefined if the trace lacks a wire that it needs. */
  constructor(
    name: string,
    private readonly holds: () => boolean | undefined,
    toleratedMs = 0,
  ) {
    this.tally = new DoubtingTally({ name, severity: "limit", unit: "ms", max: toleratedMs });
  }

  update(change: LevelChange, place: Place): void {
    const holds = this.holds();
    this.observed ||= holds !== undefined;
    if (holds) this.since ??= { place, change };
    else this.end(change);
  }

  finish(end: Place): Check {
    this.end(end);
    if (this.observed && !this.occurred) this.tally.add(0, end);
    return this.tally.result();
  }

  private end(end: Partial<LevelChange> & { timeNs: number }): void {
    if (!this.since) return;
    const { place, change } = this.since;
    const [lowNs, highNs] = spanBoundsNs(change, end);
    // Only the edges of two different wires can have come in the other order.
    const wasSeen = change.initial || end.level === undefined || end.level === change.level;
    const lowMs = (wasSeen ? Math.max(0, lowNs) : lowNs) / NS_PER_MS;
    this.tally.addBetween(
      (end.timeNs - place.timeNs) / NS_PER_MS,
      lowMs,
      highNs / NS_PER_MS,
      place,
      seenWithinMs(change.doubt, end.doubt),
    );
    this.since = undefined;
    this.occurred = true;
  }
}

/** The rules on the panel's inputs that hold at every moment. Call `update` after each change. */
export function inputRules(
  profile: Profile,
  history: LevelHistory,
  capture?: CaptureFacts,
): Forbidden[] {
  const unpowered = new Forbidden("an input high while VDD is off", () => {
    const powered = history.isHigh("VDD>10");
    const inputs = INPUTS.map((level) => history.isHigh(level));
    if (powered === undefined || inputs.every((high) => high === undefined)) return undefined;
    return !powered && inputs.includes(true);
  });
  const dcr = new Forbidden("DCR_EN high on a panel without DCR", () => history.isHigh("DCR_EN"));
  const hpdLost = (): boolean | undefined => {
    const [video, hpd] = [history.isHigh("VIDEO"), history.isHigh("HPD")];
    return video === undefined || hpd === undefined ? undefined : video && !hpd;
  };
  const hpd = new Forbidden("HPD low with video on", hpdLost, HPD_PULSE_MS);
  // A VLED in volts is held to its rating while lit instead.
  const vled = capture?.rails.VLED;
  const unfed = new Forbidden("LED_EN high while VLED is off", () => {
    const [lit, fed] = [history.isHigh("LED_EN"), history.isHigh("VLED>10")];
    return lit === undefined || fed === undefined ? undefined : lit && !fed;
  });
  return [
    unpowered,
    ...(profile.dcr ? [] : [dcr]),
    ...(profile.link.type === "edp" ? [hpd] : []),
    ...(vled?.kind === "digital" && vled.hasEdges ? [unfed] : []),
  ];
}
