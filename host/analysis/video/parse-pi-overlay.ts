/** Reads the parameters of a Raspberry Pi's vc4-kms-dpi-generic overlay. */
import { InputError, naming } from "../../../core/errors.js";
import { axisOfWidths, checkedClockHz } from "./mode-figures.js";
import type { ModeReading, VideoMode } from "./mode.js";
import { excerpt } from "./pasted-text.js";
import { placeOf } from "./pi-config.js";
import type { PiSetting } from "./pi-config.js";

const OVERLAY = "vc4-kms-dpi-generic";
const HORIZONTAL = ["hactive", "hfp", "hsync", "hbp"];
const VERTICAL = ["vactive", "vfp", "vsync", "vbp"];
const NEEDED = ["clock-frequency", ...HORIZONTAL, ...VERTICAL];
/** The firmware ignores the rest of a longer line. */
const LONGEST_LINE = 98;

export function readPiOverlays(settings: readonly PiSetting[]): ModeReading[] {
  // A dtparam line belongs to the overlay before it.
  const overlays: PiSetting[][] = [];
  for (const setting of settings) {
    if (setting.key === "dtoverlay") overlays.push([setting]);
    else if (setting.key === "dtparam") overlays.at(-1)?.push(setting);
  }
  return overlays.flatMap((lines) => {
    const [first] = lines;
    if (first?.value.split(/[,:]/, 1)[0]?.trim() !== OVERLAY) return [];
    const origin = `${OVERLAY} (${placeOf(first)})`;
    return {
      modes: [{ origin, mode: naming(origin, () => modeOf(parametersOf(lines))) }],
      notes: [],
    };
  });
}

function parametersOf(lines: readonly PiSetting[]): Map<string, string> {
  const parameters = new Map<string, string>();
  for (const { key, value, line, filter } of lines) {
    if (`${key}=${value}`.length > LONGEST_LINE) {
      throw new InputError(
        `the Pi reads only ${LONGEST_LINE} characters of line ${line}; move some parameters to a dtparam line`,
      );
    }
    for (const parameter of value.split(/[,:]/)) {
      const [name = "", figure = "on"] = parameter.split("=").map((part) => part.trim());
      if (NEEDED.includes(name) && filter !== "" && filter !== lines[0]?.filter)
        throw new InputError(
          `${name} on line ${line} holds only under [${filter}]; give the lines for one Pi`,
        );
      parameters.set(name, figure);
    }
  }
  return parameters;
}

function modeOf(parameters: ReadonlyMap<string, string>): VideoMode {
  const missing = NEEDED.filter((name) => !parameters.has(name));
  if (missing.length > 0)
    throw new InputError(`lacks ${missing.join(", ")}; the overlay's defaults are another panel's`);
  const figureOf = (name: string): number => {
    const text = parameters.get(name) ?? "";
    if (/^(?:0|[1-9]\d{0,11}|0x[0-9a-f]{1,8})$/i.test(text)) return Number(text);
    throw new InputError(
      `has ${excerpt(text)} for ${name}, which must be a whole number without a leading zero`,
    );
  };
  // Without the parameter, the polarity depends on the overlay's version.
  const polarityOf = (name: string): false | undefined =>
    parameters.get(name) === "on" ? false : undefined;
  return {
    clockHz: checkedClockHz(figureOf("clock-frequency")),
    horizontal: axisOfWidths("horizontal", HORIZONTAL.map(figureOf), polarityOf("hsync-invert")),
    vertical: axisOfWidths("vertical", VERTICAL.map(figureOf), polarityOf("vsync-invert")),
    interlaced: parameters.has("interlaced"),
    doubleScan: false,
  };
}
