/** The profiles that the page offers, and what a dropped file makes of them. */
import { identityText } from "../../core/edid/identity.js";
import { withoutMissingExtensions } from "../../core/edid/missing-extensions.js";
import { parseEdid } from "../../core/edid/parse.js";
import { InputError, naming } from "../../core/errors.js";
import { encodeProfile } from "../../core/client/encode-profile.js";
import { profileFromEdid } from "../../core/profile/from-edid.js";
import type { Stated } from "../../core/profile/from-edid.js";
import { MAX_PROFILE_KB, profileOfFile } from "../../core/profile/file.js";
import { isModelOf } from "../../core/profile/parse.js";
import type { Profile } from "../../core/profile/schema.js";
import { decodeAnyText } from "../../core/files/encoding.js";

export interface CatalogEntry {
  /** Never used twice, so that a page cannot power one profile while it shows another. */
  key: number;
  profile: Profile;
  isOwn: boolean;
}

export interface NamedEdid {
  name: string;
  bytes: Uint8Array;
  /** What reading it took, that the user should know. */
  notes: string[];
  /** As it was given, if that lacked extension blocks. */
  dump?: Uint8Array;
}

export interface Choice extends CatalogEntry {
  /** Served to the source instead of the profile's. */
  edid?: NamedEdid;
}

export class ProfileCatalog {
  entries: CatalogEntry[];
  private nextKey: number;

  constructor(builtIn: readonly Profile[]) {
    this.entries = builtIn.map((profile, key) => ({ key, profile, isOwn: false }));
    this.nextKey = builtIn.length;
  }

  find(key: number): CatalogEntry {
    const entry = this.entries.find((one) => one.key === key);
    if (!entry) throw new InputError("that profile is no longer on offer; choose again");
    return entry;
  }

  /** One of the user's own replaces an earlier one of the same id, but never a built-in one. */
  add(profile: Profile): CatalogEntry {
    const same = this.entries.find(
      (one) => JSON.stringify(one.profile) === JSON.stringify(profile),
    );
    if (same) return same;
    naming(profile.id, () => encodeProfile(profile));
    const entry = { key: this.nextKey++, profile, isOwn: true };
    const others = this.entries.filter((one) => !one.isOwn || one.profile.id !== profile.id);
    this.entries = [...others, entry];
    return entry;
  }

  /** The user's own come first. */
  match(edid: NamedEdid): Choice | undefined {
    const entry = this.entries.findLast(({ profile }) => isModelOf(profile, edid.bytes));
    return entry && { ...entry, edid };
  }

  addGeneric(edid: NamedEdid, stated: Stated): CatalogEntry {
    const about = `the profile for ${identityText(edid.bytes)}`;
    return this.add(naming(about, () => profileFromEdid(edid.dump ?? edid.bytes, stated)));
  }
}

/** A profile holds an EDID too, so it is told by its fields' names, which no dump has. */
const PROFILE_KEY = /"(?:formatVersion|ratings|sequence)"\s*:|\bformatVersion'? *:|^ratings:/m;
const RECORD_KEY = /"panelbenchVersion"\s*:/;
const ZIP = "PK\x03\x04";

/** Nothing if the file is neither, as a capture is not. */
export function readDropped(name: string, content: Buffer): Profile | NamedEdid | undefined {
  // A sigrok session's samples may spell an EDID's header by chance.
  if (content.toString("latin1", 0, ZIP.length) === ZIP) return undefined;
  try {
    return readProfileOrEdid(name, content);
  } catch (error) {
    if (error instanceof InputError && error.message.startsWith(`${name}: holds no EDID`))
      return undefined;
    throw error;
  }
}

function readProfileOrEdid(name: string, content: Uint8Array): Profile | NamedEdid {
  return naming(name, () => {
    const text = decodeAnyText(content);
    if (!PROFILE_KEY.test(text)) {
      const { bytes, notes } = parseEdid(content, { allowMissingExtensions: true });
      const shortened = withoutMissingExtensions(bytes);
      if (!shortened) return { name, bytes, notes };
      return { name, bytes: shortened.bytes, notes: [...notes, shortened.note], dump: bytes };
    }
    if (RECORD_KEY.test(text))
      throw new InputError("is the record of a run; open the report.html beside it");
    if (content.length > MAX_PROFILE_KB * 1024)
      throw new InputError(`is larger than the limit of ${MAX_PROFILE_KB} KB`);
    return profileOfFile(name, content, () => {
      throw new InputError("names a file, which a page cannot open; give this profile to --panel");
    });
  });
}
