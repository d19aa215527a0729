import { isSameModel } from "../edid/identity.js";
import { parseEdidText } from "../edid/parse.js";
import { InputError, naming } from "../errors.js";
import { checkFormatVersion, parseWith } from "../files/schema-issues.js";
import { findContradiction } from "./contradiction.js";
import { cycleOfEdges, EDGES } from "./edges.js";
import type { EdgeName } from "./edges.js";
import { gapText } from "./gap-text.js";
import { highestDutyOf } from "./rating.js";
import { PROFILE_FORMAT_VERSION, profileSchema } from "./schema.js";
import type { Gap, Profile } from "./schema.js";
import { longFormOf } from "./short-form.js";

/** Checks parsed JSON, in the long or the short form, against the schema and against itself. An error names the field. */
export function parseProfile(json: unknown): Profile {
  checkFormatVersion(json, PROFILE_FORMAT_VERSION);
  const profile = parseWith(profileSchema, longFormOf(json), "the profile");
  naming("edid", () => edidOf(profile));
  checkRatings(profile);
  checkOrder(profile);
  checkGaps(profile);
  return profile;
}

export function edidOf({ edid }: Profile): Uint8Array | undefined {
  return edid && parseEdidText(edid.join("\n"));
}

/** For what cannot do without one. `advice` says what the user can give instead. */
export function needEdidOf(profile: Profile, advice: string): Uint8Array {
  const edid = edidOf(profile);
  if (edid) return edid;
  throw new InputError(`the profile of the ${profile.id} has no EDID; ${advice}`);
}

/** Whether an EDID is of the profile's model. A profile without one matches none. */
export function isModelOf(profile: Profile, edid: Uint8Array): boolean {
  const own = edidOf(profile);
  return own !== undefined && isSameModel(own, edid);
}

function checkRatings(profile: Profile): void {
  for (const name of ["vdd", "vled"] as const) {
    const { volts, absoluteVolts } = profile.ratings[name] ?? {};
    if (volts && absoluteVolts && volts.max > absoluteVolts.max) {
      const isSwapped = name === "vdd" && volts.max > (profile.ratings.vled?.volts.max ?? Infinity);
      throw new InputError(
        `ratings.${name}.volts.max: ${volts.max} is above the absolute maximum of ${absoluteVolts.max}` +
          (isSwapped ? "; are VDD and VLED swapped?" : ""),
      );
    }
  }
  const startPercent = profile.backlight?.cautions?.startDuty?.abovePercent ?? 0;
  if (startPercent >= highestDutyOf(profile)) {
    throw new InputError(
      `backlight.cautions.startDuty.abovePercent: no duty in the range is above ${startPercent}`,
    );
  }
}

// No input may be driven before VDD, and a panel must be able to rest with its backlight off.
function checkOrder({ sequence: { order }, ratings, backlight, dcr }: Profile): void {
  const text = order.join(" ");
  const pattern = /^VDD (VIDEO( VLED)?|VLED VIDEO)( (PWM( LED_EN)?|LED_EN( PWM)?)( DCR_EN)?)?$/;
  if (!pattern.test(text)) {
    throw new InputError(
      "sequence.order: expected VDD, then VIDEO and VLED either way round, then PWM and LED_EN " +
        "either way round, then DCR_EN; a panel may lack all but VDD and VIDEO; " +
        `found ${text.slice(0, 80) || "nothing"}`,
    );
  }
  const described = [
    ["VLED", "ratings.vled", ratings.vled],
    ["PWM", "backlight.pwmHz", backlight?.pwmHz],
    ["PWM", "backlight.dutyPercent", backlight?.dutyPercent],
    ["DCR_EN", "dcr", dcr],
  ] as const;
  for (const [line, field, value] of described) {
    if (order.includes(line) !== (value !== undefined))
      throw new InputError(
        `sequence.order: must have ${line} if, and only if, the profile has ${field}`,
      );
  }
  const absent = backlight?.activeLow?.find((line) => !order.includes(line));
  if (absent) throw new InputError(`backlight.activeLow: ${absent} is not in sequence.order`);
}

function checkGaps({ sequence: { order, gaps }, link }: Profile): void {
  const cycle = cycleOfEdges(order).filter((edge) => edge !== "HPD.on" || link.type === "edp");
  gaps.forEach((gap, index) => {
    const problem = problemOf(gap, cycle);
    if (problem) throw new InputError(`sequence.gaps[${index}]: ${gapText(gap)} ${problem}`);
  });
  if (!gaps.some(isOffTime)) {
    throw new InputError("sequence.gaps: needs an off time, from VDD.fall10 to VDD.rise10");
  }
  const clashing = findContradiction(cycle, gaps);
  if (clashing.length > 0) {
    throw new InputError(
      `sequence.gaps: these cannot all be met:\n  ${clashing.map(gapText).join("\n  ")}`,
    );
  }
}

export function isOffTime(gap: Gap): boolean {
  return gap.from === "VDD.fall10" && gap.to === "VDD.rise10";
}

function problemOf(gap: Gap, cycle: readonly EdgeName[]): string | undefined {
  const absent = [gap.from, gap.to].find((edge) => !cycle.includes(edge));
  if (absent) return `uses ${absent}, which this panel does not have`;
  if (gap.from === gap.to) return "starts and ends at the same edge";
  const { minMs = 0, typMs = minMs, maxMs = Infinity } = gap;
  if (gap.minMs === undefined && gap.maxMs === undefined)
    return `needs minMs or maxMs${gap.typMs === undefined ? "" : ", because a typical time is neither kept nor judged"}`;
  if (minMs > maxMs) return "has minMs above maxMs";
  if (typMs < minMs || typMs > maxMs) return `has a typMs of ${typMs}, outside its own bounds`;
  const sameWay = EDGES[gap.from].rising === EDGES[gap.to].rising;
  if (sameWay && cycle.indexOf(gap.to) < cycle.indexOf(gap.from)) {
    return "runs against sequence.order";
  }
  const atWill = !sameWay || gap.to === "DCR_EN.on" || gap.from === "DCR_EN.off";
  if (atWill && gap.maxMs !== undefined) {
    return "has a maximum, but spans a time whose length the user decides";
  }
  return undefined;
}
