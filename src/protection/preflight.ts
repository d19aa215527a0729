/** The checks before each power-up: the ADC, both supplies, and that the panel is the profile's. */
import * as ds from "@devicescript/core";
import {
  PanelbenchFault as Fault,
  PanelbenchLine as Line,
  PanelbenchLogKind as LogKind,
} from "@devicescript/core";
import { railFault } from "./fault-latch";
import { isPanelOf, isValidEdid, PRODUCT_OFFSET } from "../edid/panel-rom";
import { monitorOf, Parts } from "../parts";
import { Profile } from "../sequence/profile";
import { latestNowMs } from "../workarounds/time";

/** They start this long before VDD is due, so that they cost the off time nothing. */
export const PREFLIGHT_LEAD_MS = 70;
const VALID_MS = 150;
/** Each supply is read once more, this long before its own switch closes. */
export const LAST_LOOK_LEAD_MS = 4;
const LAST_LOOK_VALID_MS = 12;

export class Preflight {
  allowsUnchecked = false;
  private validUntilMs = 0;
  private lastLook = { rail: Line.Vdd, untilMs: 0 };
  /** Counts the changes of mind, any of which voids checks that were under way. */
  private request = 0;

  constructor(private readonly parts: Parts) {}

  /** A panel that the usual supply would destroy, on a jig that lacks a part for some check. */
  needsOverride(profile: Profile): boolean {
    const { vddMonitor, vledMonitor, rom } = this.parts;
    const identifiable = (rom.fitted && profile.hasEdid) || profile.hpdTimeoutMs > 0;
    const monitored = vddMonitor.fitted && (vledMonitor.fitted || profile.vledMinMv === 0);
    return profile.isFragile && !(monitored && identifiable);
  }

  /** Voids the checks that have been made. */
  reset(allowsUnchecked: boolean): void {
    this.allowsUnchecked = allowsUnchecked;
    this.validUntilMs = 0;
    this.request++;
  }

  /** Uses the checks up: the next power-up needs its own. */
  takeClearance(): boolean {
    const cleared = this.hasCleared();
    this.validUntilMs = 0;
    return cleared;
  }

  hasCleared(): boolean {
    return ds.millis() < this.validUntilMs;
  }

  /** Latches a fault if a check fails. */
  async run(profile: Profile): Promise<void> {
    const { request, parts } = this;
    parts.adc.checkNoise();
    if (parts.guard) await parts.guard.arm(profile);
    if (parts.rom.fitted) await this.checkPanel(profile);
    for (const rail of [Line.Vled, Line.Vdd]) {
      const mv = await this.checkSupply(profile, rail);
      if (mv !== undefined) parts.log.add(LogKind.SupplyChecked, rail, mv);
    }
    if (parts.guard) await parts.guard.beat();
    const nowMs = await latestNowMs();
    if (request === this.request) this.validUntilMs = nowMs + VALID_MS;
  }

  /** False if a fault is latched, by this or before it. */
  async takeLastLook(profile: Profile, rail: Line): Promise<boolean> {
    // Not again at once, or a stream of commands could put the step off for ever.
    if (rail !== this.lastLook.rail || ds.millis() >= this.lastLook.untilMs) {
      await this.checkSupply(profile, rail);
      this.lastLook = { rail, untilMs: (await latestNowMs()) + LAST_LOOK_VALID_MS };
    }
    return this.parts.latch.fault === Fault.None;
  }

  private async checkPanel(profile: Profile): Promise<void> {
    const { rom, latch, log } = this.parts;
    const block = await rom.read();
    // An eDP panel has no DDC pins, so whatever answers is some other panel.
    const isEdp = profile.hpdTimeoutMs > 0;
    if (isEdp && !block) {
      log.add(LogKind.PanelChecked, 0, 0);
    } else if (!isEdp && !profile.hasEdid) {
      // A ROM may be this panel's, if its datasheet leaves the EDID out, but may as well be another's.
      if (block && !this.allowsUnchecked)
        latch.trip(Fault.UnexpectedRom, block.getAt(PRODUCT_OFFSET, "u16"), 0, 0);
    } else if (!block || !(isEdp || isValidEdid(block))) {
      if (!this.allowsUnchecked) latch.trip(Fault.NoPanelRom, 0, 0, 0);
    } else if (!isEdp && isPanelOf(profile, block)) {
      log.add(LogKind.PanelChecked, 1, 0);
    } else {
      const wanted = profile.hasEdid
        ? profile.encoded.getAt(profile.edidOffset + PRODUCT_OFFSET, "u16")
        : 0;
      latch.trip(Fault.WrongPanel, block.getAt(PRODUCT_OFFSET, "u16"), wanted, wanted);
    }
  }

  /** Gives the millivolts, if there is a monitor and it answers. */
  private async checkSupply(profile: Profile, rail: Line): Promise<number | undefined> {
    const { latch, draw } = this.parts;
    const isVdd = rail === Line.Vdd;
    const monitor = monitorOf(this.parts, rail);
    const minMv = isVdd ? profile.vddMinMv : profile.vledMinMv;
    if (!monitor.fitted || minMv === 0) return undefined;
    const maxMv = isVdd ? profile.vddMaxMv : profile.vledMaxMv;
    const mv = await monitor.readMv();
    if (mv === undefined) {
      latch.trip(Fault.MonitorLost, monitor.address, 0, 0);
      return undefined;
    }
    if (isVdd) draw.vddMv = mv;
    else draw.vledMv = mv;
    if (mv < minMv || mv > maxMv) latch.trip(railFault(Fault.VddSupply, rail), mv, minMv, maxMv);
    return mv;
  }
}
