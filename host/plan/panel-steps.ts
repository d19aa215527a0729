/** The steps whose values must suit the panel. */
import { InputError } from "../../core/errors.js";
import { pwmHzOf } from "../../core/client/encode-profile.js";
import { pwmOf } from "../../core/profile/rating.js";
import type { Profile } from "../../core/profile/schema.js";
import { isFullyLit } from "./action.js";
import type { Action, Asked, Measurement } from "./action.js";
import { QUANTITIES, QUANTITY_NAMES, ratedLimitOf } from "./quantities.js";
import type { QuantityName } from "./quantities.js";
import type { StepOf } from "./schema.js";

/** The finest step of any scale, which the jig takes for the lowest duty. */
const LOWEST_PERCENT = 0.01;

export function brightnessOf(
  { brightness, scale = "linear", fadeMs = 0 }: StepOf<"brightness">,
  profile: Profile,
): Action {
  const pwm = pwmOf(profile);
  if (!pwm && brightness !== 0 && brightness !== 100) throw lacksPwm(profile);
  if (brightness === "lowest")
    return { kind: "brightness", percent: LOWEST_PERCENT, scale: "linear", fadeMs };
  const { min, max } = pwm?.dutyPercent ?? { min: 100, max: 100 };
  if (scale === "duty" && brightness > 0 && (brightness < min || brightness > max))
    throw new InputError(`duty ${brightness} % is outside the panel's ${min} to ${max} %`);
  return { kind: "brightness", percent: brightness, scale, fadeMs };
}

export function frequencyOf({ frequencyHz }: StepOf<"frequencyHz">, profile: Profile): Action {
  const range = pwmHzOf(profile);
  if (!range) throw lacksPwm(profile);
  const [lowest, highest, first] = range;
  const hz =
    typeof frequencyHz === "number"
      ? frequencyHz
      : { lowest, highest, default: first }[frequencyHz];
  if (hz < lowest || hz > highest)
    throw new InputError(`PWM at ${hz} Hz is outside the panel's ${lowest} to ${highest} Hz`);
  return { kind: "frequency", hz };
}

function lacksPwm({ id }: Profile): InputError {
  return new InputError(`the ${id} has no PWM; add "if: pwm" to the step`);
}

export function measurementsOf(
  { measure, optional }: StepOf<"measure">,
  profile: Profile,
  asked: Asked,
  place: string,
): Measurement[] {
  const isRatedNow = (quantity: QuantityName): boolean =>
    !QUANTITIES[quantity].isRatedAtFull || isFullyLit(asked);
  const isOn = (quantity: QuantityName): boolean =>
    asked.light !== "none" || !QUANTITIES[quantity].rails.includes("VLED");
  const rated = QUANTITY_NAMES.filter(
    (one) => ratedLimitOf(one, profile) && isRatedNow(one) && isOn(one),
  );
  const items = (measure === "ratings" ? rated : [measure].flat()).filter(
    (item) => !optional || typeof item !== "string" || ratedLimitOf(item, profile),
  );
  return items.map((item) => {
    const own = typeof item === "string" ? { of: item } : item;
    const { of: quantity, min, max } = own;
    const { words, unit } = QUANTITIES[quantity];
    const hasOwnLimits = (min ?? max) !== undefined;
    if ((min ?? -Infinity) > (max ?? Infinity))
      throw new InputError(`${quantity} has min above max`);
    const limits = hasOwnLimits
      ? ({ name: `${words}, ${place}`, severity: "limit", unit, min, max } as const)
      : ratedLimitOf(quantity, profile);
    if (!QUANTITIES[quantity].rails.includes("VDD") && !profile.ratings.vled)
      throw new InputError(`the ${profile.id} has no VLED; add "if: vled" to the step`);
    if (!isOn(quantity))
      throw new InputError("the backlight is off here, so VLED cannot be measured");
    if (!hasOwnLimits && !isRatedNow(quantity) && asked.isOn)
      throw new InputError(
        `the profile's limit for ${quantity} is at full brightness, with DCR off`,
      );
    if (!limits) {
      throw new InputError(
        `the profile has no limit for ${quantity}; give your own, as {of: ${quantity}, max: …}`,
      );
    }
    const { name = limits.name, severity = limits.severity } = own;
    return { quantity, requirement: { ...limits, name, severity } };
  });
}
