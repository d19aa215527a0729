/** Tells the sequencer when the edges that it cannot cause have happened: ramps, and HPD. */
import * as ds from "@devicescript/core";
import {
  PanelbenchEdge as Edge,
  PanelbenchFault as Fault,
  PanelbenchLine as Line,
  PanelbenchLogKind as LogKind,
} from "@devicescript/core";
import { railFault } from "../protection/fault-latch";
import { monitorOf, Parts } from "../parts";
import { Profile } from "./profile";
import { Rail, RailPhase, RailTrouble } from "./rail";
import { Sequencer } from "./sequencer";
import { latestNowMs } from "../workarounds/time";

/** One pin's leakage may add 30 mV to the ADC's zero, which is 480 mV behind VLED's divider. */
const VDD_OFFSET_MV = 100;
const VLED_OFFSET_MV = 500;
/** Their mean has half the noise. */
const CONVERSIONS = 4;

export class Inputs {
  /** An edge is still to come, so `poll` should be called each millisecond. */
  awaiting = true;
  readonly vdd: Rail = new Rail(VDD_OFFSET_MV, ds.millis());
  readonly vled: Rail = new Rail(VLED_OFFSET_MV, ds.millis());
  /** Above 0 while HPD is awaited. */
  private hpdTimeoutMs = 0;

  constructor(
    private readonly parts: Parts,
    private readonly sequencer: Sequencer,
  ) {
    this.expectRailsDown();
  }

  railsAreDown(): boolean {
    return this.isDown(Line.Vdd) && this.isDown(Line.Vled);
  }

  /** With the panel off, makes sure by reading that the rails are down. */
  expectRailsDown(): void {
    for (const line of [Line.Vdd, Line.Vled]) {
      const rail = this.railOf(line);
      if (rail.isDown()) continue;
      if (rail.phase === RailPhase.Down) rail.switchedOff(ds.millis());
      this.sequencer.expect(downEdgeOf(line));
      this.awaiting = true;
    }
  }

  railSwitched(profile: Profile, line: Line, on: boolean): void {
    const rail = this.railOf(line);
    this.awaiting = true;
    if (on && line === Line.Vdd) {
      rail.switchedOn(profile.vddMinMv, profile.vddMaxMv, ds.millis());
    } else if (on) {
      rail.switchedOn(profile.vledMinMv, profile.vledMaxMv, ds.millis());
    } else {
      rail.switchedOff(ds.millis());
      this.sequencer.expect(downEdgeOf(line));
      // A rail that is cut as it rises is never seen up, and a gap from that edge would never end.
      if (this.sequencer.timeOf(2 * line) === Infinity)
        this.sequencer.happened(2 * line, ds.millis() + 1);
    }
    if (line !== Line.Vdd) return;
    if (this.hpdTimeoutMs > 0) this.sequencer.happened(Edge.HpdOn, ds.millis());
    this.hpdTimeoutMs = on ? profile.hpdTimeoutMs : 0;
    if (this.hpdTimeoutMs > 0) this.sequencer.expect(Edge.HpdOn);
  }

  /** True if an edge has come. */
  async poll(): Promise<boolean> {
    const { vdd, vled } = this;
    const { hardware, adc } = this.parts;
    const earliestMs = ds.millis();
    const vddMv = vdd.moving ? adc.readMv(Line.Vdd, CONVERSIONS) : -1;
    const vledMv = vled.moving ? adc.readMv(Line.Vled, CONVERSIONS) : -1;
    const watchingHpd = this.hpdTimeoutMs > 0 && vdd.phase === RailPhase.Up;
    const hpd = watchingHpd && hardware.readHpd();
    const latestMs = await latestNowMs();

    const vddMoved = vddMv >= 0 && vdd.update(vddMv, earliestMs, latestMs);
    const vledMoved = vledMv >= 0 && vled.update(vledMv, earliestMs, latestMs);
    const hpdDecided = hpd || (watchingHpd && earliestMs > vdd.sinceMs + this.hpdTimeoutMs);
    if (!vddMoved && !vledMoved && !hpdDecided) return false;

    if (vddMoved) this.railMoved(Line.Vdd);
    if (vledMoved) this.railMoved(Line.Vled);
    if (hpdDecided) {
      const allowedMs = this.hpdTimeoutMs;
      this.hpdTimeoutMs = 0;
      this.sequencer.happened(Edge.HpdOn, latestMs);
      if (hpd) this.parts.log.addAt(latestMs, LogKind.Observed, Edge.HpdOn, 0);
      else this.parts.latch.trip(Fault.NoHpd, 0, 0, allowedMs);
    }
    this.awaiting = this.hpdTimeoutMs > 0 || vdd.moving || vled.moving;
    return true;
  }

  // After trouble the edge still counts as having happened, so that the way down stays open.
  private railMoved(line: Line): void {
    const rail = this.railOf(line);
    const { phase, sinceMs, trouble, mv } = rail;
    const up = phase === RailPhase.Up;
    const edge = phase === RailPhase.Down ? downEdgeOf(line) : 2 * line + (up ? 0 : 1);
    this.sequencer.happened(edge, sinceMs);
    const { log, latch, adc } = this.parts;
    if (trouble === RailTrouble.None) {
      log.addAt(sinceMs, LogKind.Observed, edge, up ? this.calibrated(line, mv) : mv);
    } else if (!up) {
      if (this.sequencer.level === 0) adc.checkZero();
      latch.trip(railFault(Fault.VddDidNotFall, line), mv, 0, rail.floorMv);
    } else {
      let fault = trouble === RailTrouble.TooHigh ? Fault.VddTooHigh : Fault.VddDidNotRise;
      if (trouble === RailTrouble.FellBack) {
        fault = Fault.VddCollapsed;
        latch.mustCut = true;
      }
      latch.trip(railFault(fault, line), mv, rail.ratedMinMv, rail.ratedMaxMv);
    }
  }

  /** At a rail's first rise, its supply stands in for it. The load watch then refines the gain. */
  private calibrated(line: Line, mv: number): number {
    const { adc, draw } = this.parts;
    const supplyMv = line === Line.Vdd ? draw.vddMv : draw.vledMv;
    if (adc.isCalibrated(line) || !monitorOf(this.parts, line).fitted) return mv;
    adc.calibrate(line, supplyMv);
    return adc.readMv(line, CONVERSIONS);
  }

  /** A rail that was given up on is read again, because its supply may be off by now. */
  private isDown(line: Line): boolean {
    const rail = this.railOf(line);
    if (rail.phase !== RailPhase.Down) return false;
    return rail.isDown() || this.parts.adc.readMv(line, CONVERSIONS) < rail.floorMv;
  }

  private railOf(line: Line): Rail {
    return line === Line.Vdd ? this.vdd : this.vled;
  }
}

function downEdgeOf(rail: Line): Edge {
  return rail === Line.Vdd ? Edge.VddDown : Edge.VledDown;
}
