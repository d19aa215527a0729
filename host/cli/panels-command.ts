import { builtInProfiles, findProfile } from "../../core/profile/library.js";
import { warningsOf } from "../../core/profile/find-mistakes.js";
import { print, printError, setJsonResult } from "./print.js";
import { datasheetText, overviewText } from "./profile-text.js";

export function panelsCommand(id: string | undefined, { json }: { json?: boolean }): void {
  const found = id === undefined ? builtInProfiles(printError) : findProfile(id);
  if (json) setJsonResult(found);
  else print(Array.isArray(found) ? overviewText(found) : datasheetText(found));
  if (!Array.isArray(found)) warningsOf(found).forEach(printError);
}
