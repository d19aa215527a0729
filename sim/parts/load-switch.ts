import { NS_PER_MS, NS_PER_S, NS_PER_US, toMillivolts } from "../../core/trace/trace.js";
import type { Alarm, VirtualClock } from "../time/clock.js";
import type { RailWires } from "./jig-wires.js";
import type { Wire } from "./wire.js";

export interface SwitchModel {
  /** With no load. */
  supplyVolts: number;
  /** Of the supply, its leads and the shunt, which lie before the monitor; and of the switch. */
  supplyOhms: number;
  switchOhms: number;
  /** From the enable to the start of the rise. */
  delayMs: number;
  /** From 10 % to 90 %, in a straight line, as a slew-limited switch makes it. */
  riseMs: number;
  /** From 90 % to 10 %, exponentially, through the discharge resistor and the panel. */
  fallMs: number;
  /** What the panel's capacitors draw while the rail rises. */
  inrushAmps: number;
  /** The switch's current limit, and how long it holds that in a short before it opens. Either may be Infinity. */
  limitAmps: number;
  limitMs: number;
  /** In the panel. */
  shorted: boolean;
}

/** A harness and its connectors. It empties the panel's capacitors in microseconds. */
export const SHORT_OHMS = 0.05;
/** Behind a switch without a limit, a short empties the bench supply's capacitor, and then has its limit. */
const BENCH_SUPPLY = { farads: 470e-6, limitAmps: 3 };
const SAMPLE_NS = 100 * NS_PER_US;
const DROOP_NS = 10 * NS_PER_US;
const NOTHING_VOLTS = 0.005;

/** Upstream of the switch, where the monitor is. */
export function supplyVoltsOf(model: SwitchModel, { enable, supplyAmps }: RailWires): number {
  if (model.shorted && enable.value && model.limitAmps === Infinity)
    return supplyAmps.value * (model.switchOhms + SHORT_OHMS);
  return model.supplyVolts - supplyAmps.value * model.supplyOhms;
}

/**
 * Ramps the rail after its enable, in whole millivolts, with a sample every 100 µs while it moves.
 * It droops with each change of the load almost at once, as if the panel had few capacitors.
 */
export class LoadSwitch {
  /** Its delay has passed, and no short has opened it. */
  private isClosed = false;
  private volts = 0;
  /** As a share of the level, so that it puts no step in a ramp. */
  private droopShare = 0;
  private sampledNs = 0;
  private shortedNs: number | undefined;
  private readonly sample: Alarm;
  private readonly droop: Alarm;
  private readonly closing: Alarm;
  private readonly tripping: Alarm;

  constructor(
    private readonly clock: VirtualClock,
    private readonly model: SwitchModel,
    private readonly rail: RailWires,
    modelChanged: Wire<undefined>,
  ) {
    this.sample = clock.createAlarm(() => this.takeSample());
    this.droop = clock.createAlarm(() => this.showOutput());
    this.closing = clock.createAlarm(() => this.setClosed(true));
    this.tripping = clock.createAlarm(() => this.setClosed(false));
    rail.enable.watch((on) => {
      if (on) return this.closing.schedule(Math.round(model.delayMs * NS_PER_MS));
      this.closing.cancel();
      this.setClosed(false);
    });
    rail.loadAmps.watch(() => {
      this.draw();
      if (!this.droop.isSet && !this.sample.isSet) this.droop.schedule(DROOP_NS);
    });
    modelChanged.watch(() => {
      this.timeShort();
      if (this.volts !== this.goalVolts()) this.startRamp();
    });
  }

  private setClosed(isClosed: boolean): void {
    this.isClosed = isClosed;
    this.timeShort();
    this.startRamp();
  }

  private timeShort(): void {
    const { shorted, limitMs } = this.model;
    if (!shorted || !this.isClosed) {
      this.shortedNs = undefined;
      this.tripping.cancel();
    } else if (this.shortedNs === undefined) {
      this.shortedNs = this.clock.nanos;
      if (limitMs < Infinity) this.tripping.schedule(Math.round(limitMs * NS_PER_MS));
    }
  }

  /** What a short draws once it has lasted so long. */
  private shortAmps(ns: number): number {
    const { supplyVolts, supplyOhms, switchOhms, limitAmps } = this.model;
    const ohms = supplyOhms + switchOhms + SHORT_OHMS;
    if (limitAmps < Infinity) return Math.min(limitAmps, supplyVolts / ohms);
    const peakAmps = supplyVolts / ohms;
    const steadyAmps = Math.min(BENCH_SUPPLY.limitAmps, peakAmps);
    const left = Math.exp(-ns / NS_PER_S / (ohms * BENCH_SUPPLY.farads));
    return steadyAmps + (peakAmps - steadyAmps) * left;
  }

  private get shortForNs(): number {
    return this.clock.nanos - (this.shortedNs ?? -Infinity);
  }

  private goalVolts(): number {
    if (!this.isClosed) return 0;
    return this.model.shorted ? this.shortAmps(Infinity) * SHORT_OHMS : this.model.supplyVolts;
  }

  private startRamp(): void {
    this.draw();
    if (this.sample.isSet) return;
    // The first point of the ramp.
    this.rail.output.announce();
    this.sampledNs = this.clock.nanos;
    this.sample.schedule(this.model.shorted ? DROOP_NS : SAMPLE_NS);
  }

  private takeSample(): void {
    const { model, volts, clock } = this;
    const sampleMs = (clock.nanos - this.sampledNs) / NS_PER_MS;
    const goal = this.goalVolts();
    let next = goal + (volts - goal) * 9 ** (-sampleMs / model.fallMs);
    if (volts < goal) next = Math.min(goal, volts + (0.8 * goal * sampleMs) / model.riseMs);
    if (model.shorted) next = this.isClosed ? this.shortAmps(this.shortForNs) * SHORT_OHMS : 0;
    this.volts = Math.abs(next - goal) < NOTHING_VOLTS ? goal : next;
    this.sampledNs = clock.nanos;
    this.rail.unloaded.set(toMillivolts(this.volts));
    this.showOutput();
    this.draw();
    if (this.volts !== goal) this.sample.schedule(SAMPLE_NS);
  }

  private showOutput(): void {
    const { supplyVolts, supplyOhms, switchOhms } = this.model;
    const droopVolts = this.rail.loadAmps.value * (supplyOhms + switchOhms);
    if (this.isClosed && this.volts > 0)
      this.droopShare = Math.min(1, droopVolts / (supplyVolts || 1));
    this.rail.output.set(toMillivolts(this.volts * (1 - this.droopShare)));
  }

  private draw(): void {
    const { shorted, inrushAmps, limitAmps } = this.model;
    const rampAmps = this.volts < this.goalVolts() ? Math.min(inrushAmps, limitAmps) : 0;
    const amps = shorted
      ? this.shortAmps(this.shortForNs)
      : Math.max(rampAmps, this.rail.loadAmps.value);
    this.rail.supplyAmps.set(this.isClosed ? amps : 0);
  }
}
