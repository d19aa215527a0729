/** What a person in front of the panel would see. */
import type { VirtualJig } from "../../sim/virtual-jig.js";
import { railLeftUp } from "../../core/client/faults.js";
import type { JigStatus } from "../../core/client/jig-status.js";
import type { LineName } from "../../core/profile/edges.js";
import { loadLimitsOf } from "../../core/profile/load-limits.js";
import { longestPwmPeriodMs } from "../../core/profile/rating.js";
import type { Profile } from "../../core/profile/schema.js";
import { NS_PER_MS } from "../../core/trace/trace.js";

export interface PanelLook {
  linesOn: (LineName | "HPD")[];
  /** Or else it is inferred from the lines, among which a real jig does not report HPD. */
  isSeen: boolean;
  /** Its logic has power, and is sent video. */
  hasPicture: boolean;
  /** Of full brightness, from 0 to 1. */
  light: number;
}

/** Of a real panel, which nothing sees: what it should do with the lines that the jig reports. */
export function lookFromStatus({ linesOn, pwm, fault, state }: JigStatus): PanelLook {
  const allOn = (...lines: LineName[]): boolean => lines.every((line) => linesOn.includes(line));
  // A panel may lack any of the backlight's lines.
  const isLit = state === "lit" || state === "dimming";
  const light = isLit
    ? (pwm?.dutyPercent ?? 100) / 100
    : allOn("VLED", "LED_EN")
      ? (pwm?.dutyPercent ?? 0) / 100
      : 0;
  const stuck = railLeftUp(fault);
  return {
    linesOn: stuck ? [...linesOn, stuck] : linesOn,
    isSeen: false,
    hasPicture: allOn("VDD", "VIDEO"),
    light,
  };
}

/** Less is what an LED driver draws for itself. */
const DARK_SHARE = 0.05;

/** A simulated panel is as bright as the power that it takes, so open LEDs and DCR show. */
export function watchLook({ clock, wires, model }: VirtualJig, profile: Profile): () => PanelLook {
  const { loadAmps } = wires.rails.VLED;
  const { usualVledWatts } = loadLimitsOf(profile);
  const longestPeriodNs = NS_PER_MS * longestPwmPeriodMs(profile);
  const { order } = profile.sequence;
  const [hasVled, hasPwm] = [order.includes("VLED"), order.includes("PWM")];
  const pulse = { roseNs: -Infinity, fellNs: -Infinity, duty: 0, share: Number(!hasVled) };
  const noteLoad = (): void => {
    const share = (loadAmps.value * wires.vled.value) / usualVledWatts;
    if (hasVled && (wires.pwm.value || !hasPwm))
      pulse.share = share > DARK_SHARE ? Math.min(1, share) : 0;
  };
  loadAmps.watch(noteLoad);
  wires.pwm.watch((high) => {
    if (!high) return void (pulse.fellNs = clock.nanos);
    pulse.duty = (pulse.fellNs - pulse.roseNs) / (clock.nanos - pulse.roseNs) || 0;
    pulse.roseNs = clock.nanos;
    noteLoad();
  });
  return () => {
    // The on-board PWM stretches a period at each change.
    const isPulsing = clock.nanos - pulse.fellNs < 2 * longestPeriodNs;
    const duty = isPulsing ? pulse.duty : Number(wires.pwm.value || !hasPwm);
    const others = wires.live().filter((line) => line !== "PWM");
    const isEnabled = others.includes(order.includes("LED_EN") ? "LED_EN" : "VDD");
    return {
      linesOn: [
        ...others,
        ...(isPulsing || wires.pwm.value ? ["PWM" as const] : []),
        ...(wires.hpd.value ? ["HPD" as const] : []),
      ],
      isSeen: true,
      hasPicture: wires.rails.VDD.loadAmps.value > 0 && others.includes("VIDEO"),
      light: model.panel.attached && isEnabled ? duty * pulse.share : 0,
    };
  };
}
