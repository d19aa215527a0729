/** An EDID for a panel that has no ROM, from its profile or from its modes. */
import { DISPLAY_ID_BITS, encodeEdid } from "../../../core/edid/encode.js";
import { InputError } from "../../../core/errors.js";
import type { Profile } from "../../../core/profile/schema.js";
import { displayFactsOf } from "./edid-facts.js";
import type { StatedFacts } from "./edid-facts.js";
import { placeTimings } from "./edid-timings.js";
import { exportedModes } from "./export-modes.js";
import type { NamedMode, VideoMode } from "./mode.js";

export interface BuildEdidOptions extends StatedFacts {
  /** Gives the modes unless they are given, and refuses any that breaks its limits. */
  profile?: Profile | undefined;
  /** The first is the preferred one. */
  modes?: readonly (VideoMode | NamedMode)[] | undefined;
}

export interface BuiltEdid {
  bytes: Uint8Array;
  /** Whatever in it was made up, changed or left open. */
  notes: string[];
}

export function buildEdid({ profile, modes, ...stated }: BuildEdidOptions): BuiltEdid {
  const own = !modes && profile ? exportedModes(profile) : [];
  const [first, ...rest] = modes?.map(namedMode) ?? own;
  if (!first) throw new InputError("an EDID is built from a profile, or from at least one mode");
  const { timings, notes: modeNotes } = placeTimings([first, ...rest], profile);
  const { facts, notes: factNotes } = displayFactsOf(stated, profile, first.mode);
  const notes = [
    ...own
      .filter(({ isFromTotals }) => isFromTotals)
      .map(
        ({ origin }) =>
          `${origin}: where the profile gives no typical porches, the sync's place and width are made up`,
      ),
    ...modeNotes,
    ...factNotes,
  ];
  if (timings.displayId.length > 0 && facts.bitsPerColor === undefined)
    notes.push(
      `DisplayID cannot leave the colour depth open, so it states ${DISPLAY_ID_BITS} bits`,
    );
  return { bytes: encodeEdid(facts, timings), notes };
}

function namedMode(mode: VideoMode | NamedMode, at: number): NamedMode {
  return "mode" in mode ? mode : { origin: `mode ${at + 1}`, mode };
}
