/** What a draft's owner must check before power. A warning is one of the profile's notes, so it stays with it. */
import type { DecodedEdid } from "../edid/decode.js";
import type { Profile } from "./schema.js";

const WARNING = "Warning: ";
/** Laptop panels changed from CCFL to LED between about 2007 and 2010. */
const LAST_CCFL_YEAR = 2010;
/** What an EDID says whose maker has left the year at 0. */
const UNSET_YEAR = 1990;

/** The note for an EDID that is old enough for a CCFL, if this one is. eDP came after them. */
export function ccflNotesOf({ year, version }: DecodedEdid, link: Profile["link"]): string[] {
  const isUndated = year === UNSET_YEAR;
  if (link.type === "edp" || year > LAST_CCFL_YEAR || (isUndated && version === "1.4")) return [];
  const age = isUndated ? `has no date and the old version ${version}` : `is dated ${year}`;
  return [
    `${WARNING}the EDID ${age}, so the backlight may be a CCFL, which needs an inverter. ` +
      "This draft assumes an LED driver in the panel. Check the datasheet before you wire VLED, PWM or LED_EN.",
  ];
}

export function isWarning(note: string): boolean {
  return note.startsWith(WARNING);
}
