import { DRIVER_AMPS, dropoutVoltsOf } from "../../core/circuit/ramps.js";
import type { Profile } from "../../core/profile/schema.js";
import { NS_PER_MS } from "../../core/trace/trace.js";
import type { VirtualClock } from "../time/clock.js";
import type { JigWires } from "./jig-wires.js";

export interface PanelModel {
  attached: boolean;
  /** Its own EDID, if it has DDC pins. */
  rom: Uint8Array | undefined;
  /** How long an eDP panel takes to start, from a good VDD to HPD. Infinity if it never does. */
  hpdDelayMs: number;
  /** If VDD comes back sooner than this, its logic misses its reset and does not start. */
  resetMs: number;
  vddAmps: number;
  /** While PWM is high. */
  ledWatts: number;
}

/** The datasheets' figure for a black picture, which saves the most. */
const USUAL_DCR_RATIO = 0.7;
/** Of its usual current, for logic that has not started. */
const STUCK_SHARE = 0.3;

/** What a panel does in return: it draws current, and on eDP raises HPD once it has started. */
export function fitPanel(
  clock: VirtualClock,
  profile: Profile,
  model: PanelModel,
  wires: JigWires,
): void {
  const { pwm, modelChanged } = wires;
  // The droop is small, and a load that followed it would feed back into it.
  const [vdd, vled] = [wires.rails.VDD.unloaded, wires.rails.VLED.unloaded];
  const { LED_EN, DCR_EN } = wires.controls;
  const { ratings, dcr } = profile;
  const { order } = profile.sequence;

  let [isPowered, isStuck, lostPowerNs] = [false, false, -Infinity];
  vdd.watch((volts) => {
    if (isPowered === volts > dropoutVoltsOf(profile, "VDD")) return;
    isPowered = !isPowered;
    if (!isPowered) lostPowerNs = clock.nanos;
    else isStuck = clock.nanos - lostPowerNs < model.resetMs * NS_PER_MS;
  });

  const drawVdd = (): void => {
    const amps = isStuck ? STUCK_SHARE * model.vddAmps : model.vddAmps;
    wires.rails.VDD.loadAmps.set(model.attached && isPowered ? amps : 0);
  };
  for (const wire of [vdd, modelChanged]) wire.watch(drawVdd);

  const [hasEnable, hasPwm] = [order.includes("LED_EN"), order.includes("PWM")];
  const drawVled = (): void => {
    const running = model.attached && vled.value > dropoutVoltsOf(profile, "VLED");
    const share = DCR_EN.value ? (dcr?.blackPowerRatio ?? USUAL_DCR_RATIO) : 1;
    const isLit = (LED_EN.value || !hasEnable) && (pwm.value || !hasPwm);
    const watts = isLit ? share * model.ledWatts : 0;
    wires.rails.VLED.loadAmps.set(running ? DRIVER_AMPS + watts / vled.value : 0);
  };
  for (const wire of [vled, pwm, LED_EN, DCR_EN, modelChanged]) wire.watch(drawVled);

  if (profile.link.type !== "edp") return;
  const started = clock.createAlarm(() => wires.hpd.set(true));
  const updateHpd = (): void => {
    const neverStarts = isStuck || model.hpdDelayMs === Infinity;
    if (!model.attached || vdd.value < ratings.vdd.volts.min || neverStarts) {
      started.cancel();
      wires.hpd.set(false);
    } else if (!started.isSet && !wires.hpd.value) {
      started.schedule(model.hpdDelayMs * NS_PER_MS);
    }
  };
  for (const wire of [vdd, modelChanged]) wire.watch(updateHpd);
}
