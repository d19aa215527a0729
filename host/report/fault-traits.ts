/** For each fault that the jig can latch: its headline, how the power goes, and how it shows on the wires. */
import type { FaultJson } from "../../core/client/faults.js";
import { PanelbenchFault as Fault } from "../../core/generated/service.js";
import type { RailName } from "../../core/profile/edges.js";

/**
 * How the panel loses its power. docs/safety.md has each hazard's way.
 * - `refusal`: found before power as a rule, so that the power-up does not start.
 * - `orderly`: every gap is kept.
 * - `cut`: every line is lowered at once, on purpose.
 * - `orderly-or-cut`: it depends on how bad the fault is, or becomes.
 * - `drop`: the lines may fall at once, because nothing drives them.
 * - `stays-up`: a rail keeps its voltage.
 */
export type Shutdown = "refusal" | "orderly" | "cut" | "orderly-or-cut" | "drop" | "stays-up";

type RailSymptom = "supply" | "high" | "low" | "no-rise" | "no-fall";

export type Symptom =
  | { kind: RailSymptom; rail: RailName }
  | { kind: "identity" | "no-hpd" | "unplugged" | "pwm-low" | "pwm-high" };

export interface FaultTraits {
  headline: string;
  shutdown: Shutdown;
  symptom?: Symptom | undefined;
}

function traits(headline: string, shutdown: Shutdown, symptom?: Symptom): FaultTraits {
  return { headline, shutdown, symptom };
}

const vdd = (kind: RailSymptom): Symptom => ({ kind, rail: "VDD" });
const vled = (kind: RailSymptom): Symptom => ({ kind, rail: "VLED" });

const TRAITS: Record<Fault, FaultTraits> = {
  [Fault.None]: traits("No fault", "orderly"),
  [Fault.VddDidNotRise]: traits("VDD did not come up", "orderly", vdd("no-rise")),
  [Fault.VledDidNotRise]: traits("VLED did not come up", "orderly", vled("no-rise")),
  [Fault.VddDidNotFall]: traits("VDD is still up", "stays-up", vdd("no-fall")),
  [Fault.VledDidNotFall]: traits("VLED is still up", "stays-up", vled("no-fall")),
  [Fault.NoHpd]: traits("No HPD from the panel", "orderly", { kind: "no-hpd" }),
  [Fault.CompanionLost]: traits("Companion not answering", "orderly", { kind: "pwm-low" }),
  [Fault.VddTooHigh]: traits("VDD too high", "orderly-or-cut", vdd("high")),
  [Fault.VledTooHigh]: traits("VLED too high", "orderly-or-cut", vled("high")),
  [Fault.ToneLost]: traits("On-board PWM failed", "orderly"),
  [Fault.VddSupply]: traits("Wrong VDD supply", "refusal", vdd("supply")),
  [Fault.VledSupply]: traits("Wrong VLED supply", "refusal", vled("supply")),
  [Fault.WrongPanel]: traits("Wrong panel", "refusal", { kind: "identity" }),
  [Fault.NoPanelRom]: traits("No panel found", "refusal"),
  [Fault.UnexpectedRom]: traits("Unexpected EDID ROM", "refusal"),
  [Fault.NeedsOverride]: traits("Jig lacks a safeguard", "refusal"),
  [Fault.VddCollapsed]: traits("VDD short circuit", "cut", vdd("low")),
  [Fault.VledCollapsed]: traits("VLED short circuit", "cut", vled("low")),
  [Fault.VddTooLow]: traits("VDD too low", "orderly-or-cut", vdd("low")),
  [Fault.VledTooLow]: traits("VLED too low", "orderly-or-cut", vled("low")),
  [Fault.VddOverload]: traits("VDD overload", "orderly-or-cut", vdd("low")),
  [Fault.VledOverload]: traits("VLED overload", "orderly-or-cut", vled("low")),
  [Fault.BacklightDark]: traits("Backlight dark", "orderly"),
  [Fault.HpdLost]: traits("Panel unplugged", "cut", { kind: "unplugged" }),
  [Fault.PanelLost]: traits("Panel unplugged", "cut", { kind: "unplugged" }),
  [Fault.HostLost]: traits("Host lost", "orderly"),
  [Fault.ControllerStopped]: traits("Controller stopped", "drop"),
  [Fault.ControllerReset]: traits("Controller reset", "drop"),
  [Fault.BusStuck]: traits("I2C bus stuck", "drop"),
  [Fault.CompanionReset]: traits("Companion reset", "orderly", { kind: "pwm-low" }),
  [Fault.CompanionVersion]: traits("Wrong companion firmware", "refusal"),
  [Fault.MonitorLost]: traits("INA226 not answering", "orderly"),
  [Fault.AdcNoise]: traits("ADC too noisy", "refusal"),
  [Fault.AdcOffset]: traits("ADC offset too large", "refusal"),
  [Fault.PwmHeldLow]: traits("PWM wire held low", "orderly", { kind: "pwm-low" }),
  [Fault.PwmHeldHigh]: traits("PWM wire held high", "orderly", { kind: "pwm-high" }),
};

/** A newer firmware's fault has its number for its name. */
export function faultNumberOf({ fault }: FaultJson): Fault {
  return /^\d+$/.test(fault) ? Number(fault) : Fault[fault as keyof typeof Fault];
}

export function traitsOf(fault: Fault): FaultTraits {
  return TRAITS[fault] ?? traits("Unknown fault", "orderly");
}
