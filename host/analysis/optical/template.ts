import { InputError } from "../../../core/errors.js";
import type { Profile } from "../../../core/profile/schema.js";
import { limitsOf } from "./limits.js";
import { ROWS } from "./rows.js";

/** No text of the profile's goes into it, so no cell can start a formula. */
export function templateOf(profile: Profile): string {
  const limits = limitsOf(profile);
  if (!limits.some(({ requirement }) => requirement.severity === "limit"))
    throw new InputError(
      `${profile.id} has no optical limits; add them to its profile's "optical"`,
    );
  const needed = new Set(limits.flatMap(({ rows }) => rows));
  const wait = `. Wait ${profile.optical?.warmUpMinutes} min or more`;
  const lines = ROWS.filter(({ name }) => needed.has(name)).map(
    ({ name, quantity, how }) =>
      `${name},,${quantity.unit},"${how}${name === "warm-up" ? wait : ""}"`,
  );
  return ["Reading,Value,Unit,Where and how", ...lines].join("\n");
}
