/** A profile or a plan as it stands in an editor, saved or not. */
import { basename, dirname } from "node:path";
import { isJsonFile } from "../../../core/files/yaml.js";

export interface EditedFile {
  kind: "profile" | "plan";
  path: string;
  text: string;
  isJson: boolean;
}

/** Offsets into the text. */
export interface Span {
  start: number;
  end: number;
}

/** From the top of a file to one of its values. */
export type FieldPath = (string | number)[];

/** A file is told by its folder, `panels` or `plans`, or else by what it says. Undefined if it is neither. */
export function editedFile(path: string, text: string): EditedFile | undefined {
  const [name, folder] = [basename(path), basename(dirname(path))];
  if (!/\.(jsonc?|ya?ml)$/i.test(name) || /\.schema\.json$/i.test(name)) return undefined;
  const has = (key: string): boolean => new RegExp(`\\b${key}"?\\s*:`).test(text);
  // A record holds both, and more.
  if (has("outcome")) return undefined;
  const isJson = isJsonFile(path, text);
  // A plan's comment or name may have the word too.
  const hasRatings = isJson ? has("ratings") : /^["']?ratings["']? *:/m.test(text);
  const saysProfile = text.includes("profile.schema.json") || (has("formatVersion") && hasRatings);
  const saysPlan = text.includes("plan.schema.json") || (has("formatVersion") && has("steps"));
  if (saysProfile || (folder === "panels" && (isJson || !saysPlan)))
    return { kind: "profile", path, text, isJson };
  return folder === "plans" || saysPlan ? { kind: "plan", path, text, isJson } : undefined;
}
