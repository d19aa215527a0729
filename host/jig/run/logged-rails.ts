/** What a jig's event log shows of its rails: too rough to pass a ramp, but enough to fail one. */
import { AdcTally } from "../../checker/adc-tally.js";
import { Tally } from "../../checker/check.js";
import type { Check, Place } from "../../checker/check.js";
import type { Circuit } from "../../../core/circuit/schema.js";
import { voltsPerCountOf } from "../../../core/circuit/sensing.js";
import type { JigEvent } from "../../../core/client/log-entries.js";
import {
  PanelbenchEdge as Edge,
  PanelbenchLogKind as LogKind,
} from "../../../core/generated/service.js";
import { LINES } from "../../../core/profile/edges.js";
import type { EdgeName, RailName } from "../../../core/profile/edges.js";
import { railsOf, ratingOf } from "../../../core/profile/rating.js";
import type { Profile } from "../../../core/profile/schema.js";
import { NS_PER_MS } from "../../../core/trace/trace.js";

/** From the switching to the reading that saw the end is more than from 10 to 90 %, but not double. */
const RAMP_FACTOR = 2;
/** The runtime has been seen to stand still for 20 ms. */
const STALL_MS = 30;
/** Of a calibrated reading: the droop that the monitor does not see, and the most noise that is tolerated. */
const DOUBT = { share: 0.02, counts: 20 };

/** A calibration makes a rail read as its supply. A first reading that is further off has had none. */
const MOST_CALIBRATED_SHARE = 0.03;

const RAMPS: { switched: Edge; observed: Edge; end: EdgeName }[] = [
  { switched: Edge.VddOn, observed: Edge.VddOn, end: "VDD.rise90" },
  { switched: Edge.VddOff, observed: Edge.VddDown, end: "VDD.fall10" },
  { switched: Edge.VledOn, observed: Edge.VledOn, end: "VLED.rise90" },
  { switched: Edge.VledOff, observed: Edge.VledDown, end: "VLED.fall10" },
];

interface VoltsTally {
  tally: AdcTally;
  isCalibrated: boolean;
}

export class LoggedRails {
  private cycle = 0;
  private readonly switchedMs = new Map<Edge, number>();
  private readonly longest = new Map<EdgeName, { lengthMs: number; place: Place }>();
  private readonly supplyVolts = new Map<string | undefined, number>();
  private readonly volts: Partial<Record<RailName, VoltsTally>> = {};

  /** The firmware tries to calibrate the `monitored` rails. Where it has not, the volts can only warn. */
  constructor(
    private readonly profile: Profile,
    private readonly circuit: Circuit,
    private readonly monitored: readonly RailName[],
  ) {}

  see({ kind, subject, value }: JigEvent, nowMs: number): void {
    const edge = subject as Edge;
    if (kind === LogKind.Switched) this.switchedMs.set(edge, nowMs);
    if (kind === LogKind.Switched && edge === Edge.VddOn) this.cycle++;
    if (kind === LogKind.SupplyChecked) this.supplyVolts.set(LINES[subject], value / 1000);
    if (kind !== LogKind.Observed) return;

    const place = { cycle: this.cycle, timeNs: nowMs * NS_PER_MS };
    if (edge === Edge.VddOn || edge === Edge.VledOn)
      this.judgeVolts(edge === Edge.VddOn ? "VDD" : "VLED", value / 1000, place);
    const ramp = RAMPS.find(({ observed }) => observed === edge);
    if (!ramp) return;
    const lengthMs = nowMs - (this.switchedMs.get(ramp.switched) ?? nowMs);
    if (lengthMs > (this.longest.get(ramp.end)?.lengthMs ?? 0))
      this.longest.set(ramp.end, { lengthMs, place });
  }

  /** Leaves the ramp unmeasured, unless its slowest was beyond doubt too slow. */
  judgeRamp(blank: Check): Check {
    const longest = blank.gap && this.longest.get(blank.gap.to);
    const beyondDoubtMs = RAMP_FACTOR * (blank.max ?? Infinity) + STALL_MS;
    if (!longest || longest.lengthMs <= beyondDoubtMs) return blank;
    const tally = new Tally(blank);
    tally.breach(longest.place, { cause: `${longest.lengthMs} ms from switching to its end` });
    return tally.result();
  }

  voltageChecks(): Check[] {
    return railsOf(this.profile).map((rail) =>
      (this.volts[rail] ?? this.newTally(rail, false)).tally.result(),
    );
  }

  private judgeVolts(rail: RailName, volts: number, place: Place): void {
    const noiseVolts = DOUBT.counts * voltsPerCountOf(this.circuit[rail]);
    const offVolts = Math.abs(volts - (this.supplyVolts.get(rail) ?? NaN));
    const agrees = offVolts < MOST_CALIBRATED_SHARE * volts + noiseVolts;
    const { tally, isCalibrated } = (this.volts[rail] ??= this.newTally(
      rail,
      agrees && this.monitored.includes(rail),
    ));
    const doubt = isCalibrated ? DOUBT.share * volts + noiseVolts : 0;
    tally.addBetween(volts, volts - doubt, volts + doubt, place);
  }

  private newTally(rail: RailName, isCalibrated: boolean): VoltsTally {
    const { min, max } = ratingOf(this.profile, rail);
    const severity = isCalibrated ? "limit" : "caution";
    const name = `${rail} by the jig's ADC`;
    return { tally: new AdcTally({ name, severity, unit: "V", min, max }), isCalibrated };
  }
}
