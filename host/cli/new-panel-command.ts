import { existsSync } from "node:fs";
import { dirname, isAbsolute, relative, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { InputError, naming } from "../../core/errors.js";
import { findEdidInFile } from "../../core/edid/file.js";
import { writeWholeFile } from "../../core/files/write-file.js";
import { packagePath } from "../../core/package-files.js";
import { isWarning } from "../../core/profile/draft-warnings.js";
import { profileFromEdid } from "../../core/profile/from-edid.js";
import type { Stated } from "../../core/profile/from-edid.js";
import { builtInProfiles } from "../../core/profile/library.js";
import { isModelOf } from "../../core/profile/parse.js";
import type { Profile } from "../../core/profile/schema.js";
import { print, printError } from "./print.js";
import { overviewText } from "./profile-text.js";

export interface NewPanelFlags extends Partial<Stated> {
  edid: string;
  out?: string;
}

export function newPanelCommand({ edid, out, vdd, vled, link, id }: NewPanelFlags): void {
  const { bytes, notes } = findEdidInFile(edid, { allowMissingExtensions: true });
  for (const note of notes) printError(`${edid}: note: ${note}`);
  if (!vdd || !vled) {
    throw new InputError(
      "an EDID does not say what supplies a panel takes, and a wrong one destroys it; " +
        "give --vdd and --vled from its datasheet, each in volts as MIN..MAX",
    );
  }
  const profile = naming("the new profile", () => profileFromEdid(bytes, { vdd, vled, link, id }));
  const known = builtInProfiles(() => {}).find((one) => isModelOf(one, bytes));
  if (known) checkSupplies(profile, known);
  const path = out ?? `${profile.id}.json`;
  if (existsSync(path))
    throw new InputError(`${path} exists already; remove it, or give another --out`);
  const json = JSON.stringify({ $schema: schemaFrom(path), ...profile }, null, 2);
  writeWholeFile(path, Buffer.from(`${json}\n`));
  const remarks = profile.notes?.filter((note) => !isWarning(note)) ?? [];
  print(`${overviewText([profile])}\n\n${remarks.join("\n")}\n\nWrote ${path}`);
  for (const warning of profile.notes?.filter(isWarning) ?? []) printError(warning);
  if (known) print(`This panel is built in, with its datasheet's figures, as ${known.id}.`);
}

function checkSupplies(made: Profile, known: Profile): void {
  for (const rail of ["vdd", "vled"] as const) {
    const [stated, rated] = [made.ratings[rail]?.volts, known.ratings[rail]?.volts];
    if (!stated || !rated) continue;
    const { min, max } = rated;
    if (stated.min < min || stated.max > max) {
      throw new InputError(
        `this is the EDID of the ${known.id}, whose datasheet allows --${rail} ${min}..${max}, not ${stated.min}..${stated.max}`,
      );
    }
  }
}

/** Relative, so that it still holds in another checkout of the user's project. */
function schemaFrom(profilePath: string): string {
  const schema = packagePath("panels", "profile.schema.json");
  const way = relative(dirname(resolve(profilePath)), schema);
  return isAbsolute(way) ? pathToFileURL(schema).href : encodeURI(way.split(sep).join("/"));
}
