import { findProfile } from "../core/profile/library.js";

/** The firmware carries these. */
export const PANELS = ["B101EW05-V3", "B101EW05-V7", "B116XW02-V0", "B131HW02-V0", "B140RW01-V1"];
export const OTHER_MAKERS = ["HV150UX1-100", "HV150UX2-100", "LP097QX1-SPC1", "N116BGE-EA2"];
export const BUILT_IN = [...PANELS, ...OTHER_MAKERS];

export function gap(from, to, minMs, maxMs = undefined, label = undefined) {
  return { from, to, minMs, maxMs, label, severity: "limit", confidence: "printed" };
}

/** A profile's JSON with other gaps, beside an off time. */
export function withGaps(gaps, { base = "B140RW01-V1", order = undefined } = {}) {
  const profile = findProfile(base);
  profile.id = "CUSTOM";
  profile.sequence.order = order ?? profile.sequence.order;
  profile.sequence.gaps = [gap("VDD.fall10", "VDD.rise10", 100), ...gaps];
  return profile;
}

/** The profile of a panel that lacks these lines, without the gaps and the ratings that are theirs. */
export function lacking(profile, lines) {
  const made = structuredClone(profile);
  const isKept = (edge) => !lines.includes(edge.split(".")[0]);
  const hasNoLight = lines.includes("PWM") && lines.includes("LED_EN");
  if (hasNoLight)
    return lacking(
      lacking(withoutDcr(made), ["PWM"]),
      lines.filter((line) => line !== "PWM"),
    );
  made.id = "LACKING";
  made.sequence.order = made.sequence.order.filter(isKept);
  made.sequence.gaps = made.sequence.gaps.filter(({ from, to }) => isKept(from) && isKept(to));
  if (lines.includes("VLED")) delete made.ratings.vled;
  if (lines.includes("PWM")) made.backlight = { driver: "panel" };
  return made;
}

function withoutDcr(profile) {
  return { ...lacking(profile, ["DCR_EN"]), dcr: undefined };
}
