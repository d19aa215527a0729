/** Watches the rails that are up, and HPD, through the controller's own pins. */
import { PanelbenchFault as Fault, PanelbenchLine as Line } from "@devicescript/core";
import { railFault } from "./fault-latch";
import { Inputs } from "../sequence/inputs";
import { Parts } from "../parts";
import { collapseMv, Profile } from "../sequence/profile";
import { Rail, RailPhase, RailTrouble } from "../sequence/rail";

/** So many looks in a row make a fault, so that noise, ripple and HPD's interrupt pulses do not. */
const HIGH_LOOKS = 2;
const LOW_LOOKS = 4;
const HPD_LOOKS = 2;
const CONFIRMING_CONVERSIONS = 4;

export interface Trouble {
  fault: Fault;
  measured: number;
  min: number;
  max: number;
  /** It cannot wait for the orderly power-down. */
  urgent: boolean;
}

export class RailWatch {
  /** The last look found a rail too high. */
  sawHigh = false;
  /** By line: the looks in a row that found the rail out of range. */
  private readonly badLooks: number[] = [0, 0, 0];
  private hpdLowLooks = 0;

  constructor(
    private readonly parts: Parts,
    private readonly inputs: Inputs,
  ) {}

  /** `lines` has bit n set while line n is on. */
  look(profile: Profile, lines: number): Trouble | undefined {
    this.sawHigh = false;
    const vdd = this.lookAt(Line.Vdd, this.inputs.vdd);
    const vled = this.lookAt(Line.Vled, this.inputs.vled);
    if (vdd || vled) return vdd && (vdd.urgent || !vled) ? vdd : vled;

    if (profile.hpdTimeoutMs === 0) return undefined;
    // A sag takes HPD with it, and is the better explanation.
    const owesHpd = (lines & (1 << Line.Video)) !== 0 && this.badLooks[Line.Vdd] === 0;
    this.hpdLowLooks = owesHpd && !this.parts.hardware.readHpd() ? this.hpdLowLooks + 1 : 0;
    if (this.hpdLowLooks < HPD_LOOKS) return undefined;
    // The panel may have lost its VDD beyond the jig's divider, and still has its signals.
    return { fault: Fault.HpdLost, measured: 0, min: 0, max: 0, urgent: true };
  }

  private lookAt(line: Line, rail: Rail): Trouble | undefined {
    const up = rail.phase === RailPhase.Up && rail.trouble !== RailTrouble.TimedOut;
    const { adc } = this.parts;
    let mv = up ? adc.readMv(line, 1) : 0;
    // Read again at once, and with less noise, because for a collapse another look would come too late.
    if (up && (mv < rail.goodMv || mv > rail.limitMv))
      mv = adc.readMv(line, CONFIRMING_CONVERSIONS);
    if (!up || (mv >= rail.goodMv && mv <= rail.limitMv)) {
      this.badLooks[line] = 0;
      return undefined;
    }
    const high = mv > rail.limitMv;
    const collapsed = mv < collapseMv(rail.ratedMinMv);
    if (high) this.sawHigh = true;
    if (++this.badLooks[line] < (high ? HIGH_LOOKS : LOW_LOOKS) && !collapsed) return undefined;
    const fault = collapsed ? Fault.VddCollapsed : high ? Fault.VddTooHigh : Fault.VddTooLow;
    return {
      fault: railFault(fault, line),
      measured: mv,
      min: rail.ratedMinMv,
      max: rail.ratedMaxMv,
      urgent: collapsed || high,
    };
  }
}
