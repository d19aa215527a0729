/** Gives a simulated jig a fault, from outside: the firmware has no part in it. */
import { InputError } from "../core/errors.js";
import { builtInProfiles } from "../core/profile/library.js";
import { edidOf, isModelOf } from "../core/profile/parse.js";
import { ratingOf } from "../core/profile/rating.js";
import type { Profile } from "../core/profile/schema.js";
import { NS_PER_MS } from "../core/trace/trace.js";
import { FAULT_NAMES, FAULTS } from "./fault-names.js";
import type { FaultFacts, FaultName } from "./fault-names.js";
import type { JigModel } from "./parts/jig-model.js";
import type { VirtualJig } from "./virtual-jig.js";

type Injection = (jig: VirtualJig, profile: Profile) => void;

/** What a supply is likely to have been left at. */
const USUAL_VOLTS = [3.3, 5, 12, 19, 24, 36, 40];
const SLOW_OVER_MAX = 2.5;
/** For a profile that sets no maximum: too slow for the jig's own limit of 100 ms. */
const HOPELESS_RISE_MS = 300;
const SAG_OF_MIN = 0.85;
/** Longer than the lease, and short enough for the host to come back and find out why. */
const HOST_AWAY_MS = 5000;
const AFTER_LIGHT_MS = 30;

const FROM_THE_START = {
  "vdd-overvolt": ({ model }, { ratings }) => {
    model.VDD.supplyVolts = tooHighFor(ratings.vdd.absoluteVolts.max);
  },
  "vled-overvolt": ({ model }, profile) => {
    model.VLED.supplyVolts = tooHighFor(ratingOf(profile, "VLED").max);
  },
  "pwm-stuck": ({ wires }) => wires.shorts.PWM.set(true),
  "wrong-panel": ({ model }, profile) => {
    const others = builtInProfiles(() => {}).filter(({ link }) => link.type === "lvds");
    model.panel.rom = others.map(edidOf).find((edid) => edid && !isModelOf(profile, edid));
  },
  "vdd-slow": ({ model }, { sequence }) => {
    const maxima = sequence.gaps
      .filter(
        (gap) => gap.to === "VDD.rise90" && gap.from === "VDD.rise10" && gap.severity === "limit",
      )
      .map(({ maxMs = Infinity }) => SLOW_OVER_MAX * maxMs);
    model.VDD.riseMs = Math.min(HOPELESS_RISE_MS, ...maxima);
  },
  "no-hpd": ({ model }, profile) => {
    checkFaultSuits(profile, "no-hpd");
    model.panel.hpdDelayMs = Infinity;
  },
} satisfies Partial<Record<FaultName, Injection>>;

const INJECTIONS: Record<FaultName, Injection> = {
  ...FROM_THE_START,
  "vdd-short": ({ model }) => (model.VDD.shorted = true),
  "vdd-sag": ({ model }, { ratings }) =>
    (model.VDD.supplyVolts = SAG_OF_MIN * ratings.vdd.volts.min),
  "vled-short": ({ model }) => (model.VLED.shorted = true),
  "led-open": ({ model }) => (model.panel.ledWatts = 0),
  unplugged: ({ model }) => (model.panel.attached = false),
  "pwm-short": ({ wires }) => wires.shorts.PWM.set(false),
  "i2c-stuck": (jig) => jig.wires.link.scl.pull(jig, true),
  "controller-hang": ({ controller }) => controller.hang(),
  "controller-crash": ({ controller }) => controller.crash(),
  "controller-reset": ({ controller }) => controller.reset(),
  "host-lost": (jig) => {
    jig.hostIsConnected = false;
    jig.clock.after(HOST_AWAY_MS * NS_PER_MS, () => (jig.hostIsConnected = true));
  },
};

export function checkFaultSuits(profile: Profile, fault: FaultName | undefined): void {
  const { id, link, sequence } = profile;
  if (fault === "no-hpd" && link.type !== "edp")
    throw new InputError(`the fault no-hpd needs an eDP panel, but the ${id} has no HPD`);
  const line = fault?.startsWith("pwm-") ? "PWM" : /^v?led-/.test(fault ?? "") ? "VLED" : "VDD";
  if (!sequence.order.includes(line))
    throw new InputError(`the fault ${fault} needs ${line}, which the ${id} does not have`);
}

/** At this very moment, whatever the panel is doing. */
export function injectFaultNow(jig: VirtualJig, profile: Profile, fault: FaultName): void {
  INJECTIONS[fault](jig, profile);
  jig.wires.modelChanged.announce();
}

/** For each jig that has been given a fault, what undoes it. */
const repairs = new WeakMap<VirtualJig, () => void>();

/** From the start, or else just after the panel is first seen lit. */
export function injectFault(jig: VirtualJig, profile: Profile, fault: FaultName): void {
  if (!FAULT_NAMES.includes(fault))
    throw new InputError(`there is no fault ${fault}; there are ${FAULT_NAMES.join(", ")}`);
  checkFaultSuits(profile, fault);
  const healthy = structuredClone(jig.model);
  const injectNow = (): void => {
    jig.faultHasOccurred = true;
    injectFaultNow(jig, profile, fault);
  };
  const alarm = jig.clock.createAlarm(injectNow);
  let isWaiting = !(fault in FROM_THE_START);
  jig.fault = fault;
  jig.faultHasOccurred = false;
  repairs.set(jig, () => {
    isWaiting = false;
    alarm.cancel();
    if (jig.faultHasOccurred) repair(jig, healthy, fault);
  });
  if (!isWaiting) return injectNow();
  const lines = profile.sequence.order.filter((line) => line !== "DCR_EN");
  const wires = lines.map((line) => jig.wires.controls[line]);
  const onLine = (): void => {
    if (!isWaiting || !wires.every(({ value }) => value)) return;
    isWaiting = false;
    alarm.schedule(AFTER_LIGHT_MS * NS_PER_MS);
  };
  for (const wire of wires) wire.watch(onLine);
  onLine();
}

/** Undoes `injectFault`. What the firmware has latched stays. */
export function removeFault(jig: VirtualJig): void {
  repairs.get(jig)?.();
  repairs.delete(jig);
  jig.fault = undefined;
}

/** A brief fault that has happened is no part of what follows. */
export function forgetPastFault(jig: VirtualJig): void {
  const facts: FaultFacts | undefined = jig.fault && FAULTS[jig.fault];
  if (facts?.isBrief && jig.faultHasOccurred) removeFault(jig);
}

function repair(jig: VirtualJig, healthy: JigModel, fault: FaultName): void {
  const { model, wires, controller } = jig;
  for (const part of ["VDD", "VLED", "panel"] as const) Object.assign(model[part], healthy[part]);
  wires.modelChanged.announce();
  wires.shorts.PWM.set(undefined);
  wires.link.scl.pull(jig, false);
  if (fault === "controller-hang") controller.reset();
}

function tooHighFor(maxVolts: number): number {
  return USUAL_VOLTS.find((volts) => volts > maxVolts) ?? 2 * maxVolts;
}
