import { findEdidInFile } from "../../core/edid/file.js";
import { printError } from "./print.js";

export interface EdidFlags {
  edid?: string | undefined;
  allowBadEdid?: boolean | undefined;
}

export const BAD_EDID_FLAG = "--allow-bad-edid";

/** Reads an EDID, and tells the user what that took. Without `flags`, the command has no use for a bad one. */
export function edidFrom(name: string, flags?: EdidFlags): Uint8Array {
  const leniency = flags && { allowBad: flags.allowBadEdid, allowBadBy: BAD_EDID_FLAG };
  const { bytes, notes } = findEdidInFile(name, leniency);
  for (const note of notes) printError(`${name}: note: ${note}`);
  return bytes;
}

export function chosenEdid(flags: EdidFlags): Uint8Array | undefined {
  return flags.edid === undefined ? undefined : edidFrom(flags.edid, flags);
}
