import type { Check } from "../../checker/check.js";
import { Checker } from "../../checker/checker.js";
import type { Judgement } from "../../checker/checker.js";
import type { LevelChange } from "../../checker/edge-finder.js";
import { LevelJudge } from "../../checker/level-judge.js";
import { REFERENCE_CIRCUIT } from "../../../core/circuit/reference.js";
import type { Circuit } from "../../../core/circuit/schema.js";
import type { JigClient } from "../../../core/client/jig-client.js";
import type { JigEvent } from "../../../core/client/log-entries.js";
import type { LogPart } from "../../../core/client/log-reader.js";
import { uptimeBetweenMs } from "../../../core/client/uptime.js";
import { JigError } from "../../../core/errors.js";
import {
  PanelbenchEdge as Edge,
  PanelbenchLogKind as LogKind,
} from "../../../core/generated/service.js";
import { EDGES, isRamp } from "../../../core/profile/edges.js";
import type { EdgeName, RailName } from "../../../core/profile/edges.js";
import type { Profile } from "../../../core/profile/schema.js";
import { NS_PER_MS } from "../../../core/trace/trace.js";
import { isGapLimit } from "./evidence.js";
import type { Evidence } from "./evidence.js";
import { LoggedLevels } from "./logged-levels.js";
import type { ReadingName } from "./logged-levels.js";
import { LoggedRails } from "./logged-rails.js";

/** Which edges each event stands for. */
interface Reading {
  switched: Partial<Record<Edge, EdgeName[]>>;
  observed: Partial<Record<Edge, EdgeName[]>>;
}

const OUT_OF_ORDER_MS = 1000;

const SIGNALS: Reading["switched"] = {
  [Edge.VideoOn]: ["VIDEO.on"],
  [Edge.VideoOff]: ["VIDEO.off"],
  [Edge.PwmOn]: ["PWM.on"],
  [Edge.PwmOff]: ["PWM.off"],
  [Edge.LedEnOn]: ["LED_EN.on"],
  [Edge.LedEnOff]: ["LED_EN.off"],
  [Edge.DcrEnOn]: ["DCR_EN.on"],
  [Edge.DcrEnOff]: ["DCR_EN.off"],
};
const AS_SWITCHED: Reading = {
  switched: {
    ...SIGNALS,
    [Edge.VddOn]: ["VDD.rise10", "VDD.rise90"],
    [Edge.VddOff]: ["VDD.fall90", "VDD.fall10"],
    [Edge.VledOn]: ["VLED.rise10", "VLED.rise90"],
    [Edge.VledOff]: ["VLED.fall90", "VLED.fall10"],
  },
  observed: { [Edge.HpdOn]: ["HPD.on"] },
};
const AS_OBSERVED: Reading = {
  switched: { ...SIGNALS, [Edge.VddOn]: ["VDD.rise10"], [Edge.VledOn]: ["VLED.rise10"] },
  observed: {
    [Edge.VddOn]: ["VDD.rise90"],
    [Edge.VddOff]: ["VDD.fall90"],
    [Edge.VddDown]: ["VDD.fall10"],
    [Edge.VledOn]: ["VLED.rise90"],
    [Edge.VledOff]: ["VLED.fall90"],
    [Edge.VledDown]: ["VLED.fall10"],
    [Edge.HpdOn]: ["HPD.on"],
  },
};

/**
 * The firmware's own account, for a jig whose wires nobody records. It shows a stall or a wrong
 * order to the millisecond. It cannot time a ramp, nor show a pulse or a broken wire.
 *
 * A rail's edge lies somewhere between its switching and the reading that saw it, and a stall may
 * part the two. So the log is judged both ways, and a gap must be kept in both.
 */
export class LogEvidence implements Evidence {
  readonly source = "event-log";
  private earliest: LevelJudge;
  private latest: LevelJudge;
  private readonly rails: LoggedRails;
  private readonly levels = new LoggedLevels();
  private hasRebooted = false;
  private nowMs = 0;
  private lastUptimeMs = 0;

  /** `monitored` are the rails whose logged volts the jig tries to calibrate. Only they depend on the circuit. */
  constructor(
    private readonly profile: Profile,
    monitored: readonly RailName[] = [],
    circuit: Circuit = REFERENCE_CIRCUIT,
  ) {
    this.earliest = this.newJudge(false);
    this.latest = this.newJudge(false);
    this.rails = new LoggedRails(profile, circuit, monitored);
  }

  begin(_: JigClient, earlier: readonly JigEvent[]): void {
    const down = earlier.findLast((event) => edgesOf(event, AS_OBSERVED).includes("VDD.fall10"));
    this.lastUptimeMs = (down ?? earlier.at(-1))?.uptimeMs ?? 0;
    this.earliest = this.newJudge(down !== undefined);
    this.latest = this.newJudge(down !== undefined);
    for (const level of new Set(Object.values(EDGES).map((edge) => edge.level))) {
      const start = { timeNs: 0, level, high: false, initial: true };
      this.see("earliest", start);
      this.see("latest", start);
    }
  }

  collect(_: JigClient, { entries, lost }: LogPart<JigEvent>): void {
    if (lost > 0) throw new JigError(`${lost} events were overwritten before they could be read`);
    for (const event of entries) {
      // What the lines did as the firmware restarted is in no log, so nothing after it can be timed.
      if ((this.hasRebooted ||= event.kind === LogKind.Boot)) return;
      this.advanceTo(event.uptimeMs);
      this.rails.see(event, this.nowMs);
      this.show("earliest", edgesOf(event, AS_SWITCHED));
      this.show("latest", edgesOf(event, AS_OBSERVED));
    }
  }

  isOwed(check: Check): boolean {
    return isGapLimit(check) && !(check.gap && isRamp(check.gap));
  }

  finish(): Judgement {
    const earliest = this.earliest.finish(this.nowMs * NS_PER_MS);
    const latest = this.latest.finish(this.nowMs * NS_PER_MS);
    // All else is as a checker has it that has seen no wire.
    const unseen = new Checker(this.profile, { railVolts: { VDD: 0, VLED: 0 } }).finish(0);
    const checks = unseen.checks.map((blank, at) => {
      const [one, other] = [latest.checks[at], earliest.checks[at]];
      if (blank.gap && isRamp(blank.gap)) return this.rails.judgeRamp(blank);
      return blank.gap && one && other ? worseOf(one, other) : blank;
    });
    return {
      ...latest,
      checks: [...checks, ...this.rails.voltageChecks()],
      stretchedPwmPeriods: 0,
      ...this.levels.history.finish(this.nowMs * NS_PER_MS, checks),
    };
  }

  private newJudge(startsAtBoot: boolean): LevelJudge {
    const judge = new LevelJudge(this.profile, startsAtBoot);
    judge.onFirstBreach(this.levels.history.note);
    return judge;
  }

  /** The jig's count wraps after 49.7 days. Events may be a little out of order, also across that. */
  private advanceTo(uptimeMs: number): void {
    const sinceMs = uptimeBetweenMs(this.lastUptimeMs, uptimeMs);
    this.nowMs += sinceMs < -OUT_OF_ORDER_MS ? sinceMs + 2 ** 32 : sinceMs;
    this.lastUptimeMs = uptimeMs;
  }

  private show(reading: ReadingName, edges: readonly EdgeName[]): void {
    for (const edge of edges) {
      const { level, rising } = EDGES[edge];
      const change = { timeNs: this.nowMs * NS_PER_MS, level, high: rising, initial: false };
      this.see(reading, change);
      // The firmware does not watch HPD go, but it cannot outlast VDD.
      if (edge === "VDD.fall10") this.see(reading, { ...change, level: "HPD" });
    }
  }

  private see(reading: ReadingName, change: LevelChange): void {
    this[reading].see(change);
    this.levels.see(reading, change);
  }
}

function edgesOf({ kind, subject }: JigEvent, reading: Reading): EdgeName[] {
  if (kind === LogKind.Switched) return reading.switched[subject as Edge] ?? [];
  return kind === LogKind.Observed ? (reading.observed[subject as Edge] ?? []) : [];
}

/** The one with more breaches, and a measured range that spans both. */
function worseOf(one: Check, other: Check): Check {
  const worse = other.breaches > one.breaches ? other : one;
  const [a, b] = [one.measured, other.measured];
  if (!a || !b) return worse;
  const mean = (a.mean + b.mean) / 2;
  return {
    ...worse,
    measured: { count: a.count, min: Math.min(a.min, b.min), mean, max: Math.max(a.max, b.max) },
  };
}
