import { naming } from "../../core/errors.js";
import { isModeFile, readModeFile } from "../analysis/video/mode-file.js";
import { edidOf } from "../../core/profile/parse.js";
import type { Profile } from "../../core/profile/schema.js";
import { readModes } from "../analysis/video/read-modes.js";

/** The modes of `--modeline`, which is their text or a file's path. The profile helps to choose among outputs. */
export function modesOfFlag(
  modeline: string,
  profile: Profile | undefined,
  output?: string,
): ReturnType<typeof readModes> {
  const isFile = isModeFile(modeline);
  const choice = { output, edid: profile && edidOf(profile), size: profile?.video };
  return naming(isFile ? `--modeline ${modeline}` : "--modeline", () =>
    readModes(isFile ? readModeFile(modeline) : modeline, choice),
  );
}
