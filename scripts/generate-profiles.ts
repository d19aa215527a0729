import { readFileSync } from "node:fs";
import { REFERENCE_CIRCUIT } from "../core/circuit/reference.js";
import { toHex } from "../core/edid/blocks.js";
import { packagePath } from "../core/package-files.js";
import { encodeProfile } from "../core/client/encode-profile.js";
import { findProfile } from "../core/profile/library.js";
import type { Profile } from "../core/profile/schema.js";
import { writeGenerated } from "./generated-file.js";

function carriedProfiles(): Profile[] {
  const list = readFileSync(packagePath("panels", "in-firmware.txt"), "utf8");
  return (list.replace(/#.*/g, "").match(/\S+/g) ?? []).map(findProfile);
}

/** Writes the profiles that the firmware carries. */
export function generateProfiles(): void {
  const cases = carriedProfiles().map(
    (profile) =>
      `  if (id === "${profile.id}") return hex\`${toHex(encodeProfile(profile, REFERENCE_CIRCUIT), "")}\`;\n`,
  );
  writeGenerated(
    "src/generated/profiles.ts",
    "panels/",
    `export function builtInProfile(id: string): Buffer | undefined {\n${cases.join("")}  return undefined;\n}\n`,
  );
}
