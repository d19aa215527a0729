import { existsSync, readdirSync } from "node:fs";
import { InputError, readValid } from "../errors.js";
import { packagePath } from "../package-files.js";
import { readProfile } from "./file.js";
import type { Profile } from "./schema.js";

const EXTENSION = /\.(?:json|ya?ml)$/i;

/** Each is named for its panel's id. */
function builtInFiles(): string[] {
  const names = readdirSync(packagePath("panels")).sort();
  return names.filter((name) => EXTENSION.test(name) && !name.endsWith(".schema.json"));
}

function readBuiltIn(file: string): Profile {
  return readProfile(packagePath("panels", file));
}

/** With `onBad`, a file that does not read is left out, and told to that. */
export function builtInProfiles(onBad?: (problem: string) => void): Profile[] {
  return readValid(builtInFiles(), readBuiltIn, onBad);
}

/** Takes a built-in id, in any case and with a space or underscore for a dash, or a file's path. */
export function findProfile(idOrPath: string): Profile {
  const files = builtInFiles();
  const ids = files.map((file) => file.replace(EXTENSION, ""));
  const match = files[ids.findIndex((id) => plainId(id) === plainId(idOrPath))];
  if (match) return readBuiltIn(match);
  if (existsSync(idOrPath) || /[/\\]/.test(idOrPath) || EXTENSION.test(idOrPath))
    return readProfile(idOrPath);
  throw new InputError(`"${idOrPath}" is neither a file nor a known panel (${ids.join(", ")})`);
}

function plainId(id: string): string {
  return id.trim().toUpperCase().replace(/[ _]/g, "-");
}
