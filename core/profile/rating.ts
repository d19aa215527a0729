/** A profile's figures for its rails and its PWM, of which it may lack some. */
import { InputError } from "../errors.js";
import { RAILS } from "./edges.js";
import type { RailName } from "./edges.js";
import type { Profile } from "./schema.js";

export type Rating = Profile["ratings"]["vdd"]["volts"];
type Backlight = NonNullable<Profile["backlight"]>;

export interface PwmRatings extends Pick<Backlight, "cautions"> {
  pwmHz: NonNullable<Backlight["pwmHz"]>;
  dutyPercent: NonNullable<Backlight["dutyPercent"]>;
}

const USUAL_VLED_VOLTS = 12;

export function railsOf({ sequence }: Profile): RailName[] {
  return RAILS.filter((rail) => sequence.order.includes(rail));
}

/** A rail that the panel lacks stays at 0 V. */
export function ratingOf({ ratings }: Profile, rail: RailName): Rating {
  return ratings[rail === "VDD" ? "vdd" : "vled"]?.volts ?? { min: 0, max: 0 };
}

/** The supply at which a datasheet gives its currents. */
export function typicalVoltsOf(profile: Profile, rail: RailName): number {
  const { min, typ, max } = ratingOf(profile, rail);
  return typ ?? (rail === "VDD" ? (min + max) / 2 : Math.min(Math.max(USUAL_VLED_VOLTS, min), max));
}

export function pwmOf({ backlight }: Profile): PwmRatings | undefined {
  const { pwmHz, dutyPercent, cautions } = backlight ?? {};
  return pwmHz && dutyPercent && { pwmHz, dutyPercent, cautions };
}

export function needPwmOf(profile: Profile): PwmRatings {
  const pwm = pwmOf(profile);
  if (pwm) return pwm;
  throw new InputError(`the ${profile.id} has no PWM input`);
}

/** 0 without PWM. */
export function longestPwmPeriodMs(profile: Profile): number {
  return 1000 / (pwmOf(profile)?.pwmHz.min ?? Infinity);
}

/** Without PWM, the backlight is fully on. */
export function highestDutyOf(profile: Profile): number {
  return pwmOf(profile)?.dutyPercent.max ?? 100;
}
