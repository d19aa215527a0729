/** Finds the video modes in a text of any form that `timing` takes. */
import { InputError } from "../../../core/errors.js";
import type { ModeReading } from "./mode.js";
import { isDeviceTree, readDtsTimings } from "./parse-dts-timing.js";
import { hasModelineKeyword, parseModelines } from "./parse-modeline.js";
import { readPiOverlays } from "./parse-pi-overlay.js";
import { readPiTimings } from "./parse-pi-timings.js";
import { hasXrandrOutputs, isXrandr, parseXrandr } from "./parse-xrandr.js";
import { withoutMarkup } from "./pasted-text.js";
import { piSettingsOf } from "./pi-config.js";
import { chooseXrandrModes } from "./xrandr-choice.js";
import type { OutputChoice } from "./xrandr-choice.js";

export function readModes(written: string, choice: OutputChoice = {}): ModeReading {
  const text = withoutMarkup(written);
  const hasListing = isXrandr(text);
  if (choice.output !== undefined && !hasListing)
    throw new InputError("is not what xrandr --verbose prints, so --output has nothing to choose");
  const settings = piSettingsOf(text);
  const isTree = isDeviceTree(text);
  // A forum's post may give a mode in several forms, and each is judged. A tree's comments give none.
  const readings = isTree
    ? [readDtsTimings(text)]
    : [
        ...(hasListing ? [chooseXrandrModes(parseXrandr(text), choice)] : []),
        ...readPiTimings(settings),
        ...readPiOverlays(settings),
      ];
  const isOtherForm = readings.length > 0 || settings.length > 0 || hasXrandrOutputs(text);
  if (!isOtherForm || (!isTree && hasModelineKeyword(text)))
    readings.push({ modes: parseModelines(text), notes: [] });
  if (readings.length === 0) {
    throw new InputError(
      settings.length > 0
        ? "has no hdmi_timings, dpi_timings or vc4-kms-dpi-generic line in force; hdmi_mode and hdmi_cvt give no porches"
        : "lists xrandr's outputs without a mode's timing; give all that xrandr --verbose prints",
    );
  }
  return {
    modes: readings.flatMap(({ modes }) => modes),
    notes: readings.flatMap(({ notes }) => notes),
  };
}
