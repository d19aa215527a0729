/** Watches the supplies, and what the panel draws from them, through the two monitors. */
import * as ds from "@devicescript/core";
import { PanelbenchFault as Fault, PanelbenchLine as Line } from "@devicescript/core";
import { railFault } from "./fault-latch";
import { MONITOR_MEMORY_MS } from "../drivers/ina226";
import { monitorOf, Parts } from "../parts";
import { Profile } from "../sequence/profile";

/** After a rail is up, its inrush is out of the readings by then. */
const INRUSH_MS = MONITOR_MEMORY_MS;
/** An LED driver's soft start, on top of that. */
const LIGHTING_MS = MONITOR_MEMORY_MS + 30;
/** Far below any panel's logic, and far above the jig's own divider. */
const LEAST_VDD_MA = 10;
/** A backlight is dark below this share of its rated power times its duty. */
const DARK_SHARE = 1 / 8;
/** Below this, a pulse could hide in the monitor's blind time. */
const LEAST_JUDGED_DUTY = 0.03;

enum Finding {
  VddSupply = 1,
  VledSupply = 2,
  VddOverload = 4,
  VledOverload = 8,
  NoPanel = 16,
  Dark = 32,
  VddMonitorLost = 64,
  VledMonitorLost = 128,
}

/** Each finding must be made twice in a row, so one spoilt reading is no fault. */
export class LoadWatch {
  private suspected = 0;
  private vddMa: number | undefined = undefined;

  constructor(private readonly parts: Parts) {}

  reset(): void {
    this.suspected = 0;
  }

  /** The times, here and below, are how long each line has been on, and negative while it is not. */
  async lookAtSupplies(profile: Profile, vddMs: number, vledMs: number): Promise<void> {
    await this.lookAtSupply(Line.Vdd, vddMs, profile.vddMinMv, profile.vddMaxMv);
    await this.lookAtSupply(Line.Vled, vledMs, profile.vledMinMv, profile.vledMaxMv);
  }

  async lookAtVdd(profile: Profile, vddMs: number, videoMs: number): Promise<void> {
    const { vddMonitor, latch } = this.parts;
    const read = vddMonitor.fitted && vddMs >= INRUSH_MS ? await vddMonitor.readMa() : undefined;
    this.vddMa = read;
    const ma = read === undefined ? 0 : Math.round(read);
    const tripMa = profile.vddTripMa;
    const gone = read !== undefined && videoMs >= MONITOR_MEMORY_MS && ma < LEAST_VDD_MA;
    if (this.confirms(Finding.VddOverload, ma > tripMa)) {
      latch.trip(Fault.VddOverload, ma, 0, tripMa);
      if (ma > 2 * tripMa) latch.mustCut = true;
    }
    if (this.confirms(Finding.NoPanel, gone)) {
      latch.trip(Fault.PanelLost, ma, LEAST_VDD_MA, tripMa);
      // A connector that is half out may have lost VDD, and still carry the signals.
      latch.mustCut = true;
    }
  }

  /** Comes after `lookAtVdd`, and publishes both currents at once. */
  async lookAtVled(profile: Profile, vledMs: number, litMs: number): Promise<void> {
    const { vledMonitor, backlight, latch, draw } = this.parts;
    const ma = vledMonitor.fitted && vledMs >= INRUSH_MS ? await vledMonitor.readMa() : undefined;
    draw.timeMs = ds.millis();
    draw.vddMa = this.vddMa;
    draw.vledMa = ma;
    const mw = ma === undefined ? 0 : Math.round((ma * draw.vledMv) / 1000);
    const tripMw = Math.min(
      profile.vledTripMw,
      Math.round((vledMonitor.mostMa() * draw.vledMv) / 1000),
    );
    const duty = backlight.takeLowestDuty();
    const leastMw = Math.round(profile.vledRatedMw * duty * DARK_SHARE);
    const judged = ma !== undefined && litMs >= LIGHTING_MS && duty >= LEAST_JUDGED_DUTY;
    if (this.confirms(Finding.VledOverload, mw > tripMw)) {
      latch.trip(Fault.VledOverload, mw, 0, tripMw);
      if (mw > 2 * tripMw) latch.mustCut = true;
    }
    // A panel that has gone is dark too, and that is the better explanation.
    const dark = this.confirms(Finding.Dark, judged && mw < leastMw);
    if (dark && !(this.suspected & Finding.NoPanel))
      latch.trip(Fault.BacklightDark, mw, leastMw, tripMw);
  }

  private async lookAtSupply(
    rail: Line,
    onMs: number,
    minMv: number,
    maxMv: number,
  ): Promise<void> {
    const monitor = monitorOf(this.parts, rail);
    if (!monitor.fitted || minMv === 0) return;
    const { latch, draw, adc } = this.parts;
    const isVdd = rail === Line.Vdd;
    const mv = await monitor.readMv();
    if (this.confirms(isVdd ? Finding.VddMonitorLost : Finding.VledMonitorLost, mv === undefined))
      latch.trip(Fault.MonitorLost, monitor.address, 0, 0);
    if (mv === undefined) return;
    const isSteady = Math.abs(mv - (isVdd ? draw.vddMv : draw.vledMv)) < mv >> 6;
    if (isSteady && onMs >= INRUSH_MS) adc.calibrate(rail, mv);
    if (isVdd) draw.vddMv = mv;
    else draw.vledMv = mv;
    // Four short samples make a reading, so a sixty-fourth allows for ripple.
    const outside = mv < minMv - (minMv >> 6) || mv > maxMv + (maxMv >> 6);
    if (this.confirms(isVdd ? Finding.VddSupply : Finding.VledSupply, outside))
      latch.trip(railFault(Fault.VddSupply, rail), mv, minMv, maxMv);
  }

  private confirms(finding: Finding, found: boolean): boolean {
    const again = found && (this.suspected & finding) !== 0;
    this.suspected = found ? this.suspected | finding : this.suspected & ~finding;
    return again;
  }
}
