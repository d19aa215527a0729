/** Reads a Raspberry Pi's hdmi_timings and dpi_timings, which have the same seventeen fields. */
import { InputError, naming } from "../../../core/errors.js";
import { axisOfWidths, checkedClockHz } from "./mode-figures.js";
import { refreshHzOf } from "./mode.js";
import type { ModeReading, VideoMode } from "./mode.js";
import { excerpt } from "./pasted-text.js";
import { placeOf } from "./pi-config.js";
import type { PiSetting } from "./pi-config.js";

const FIELDS = [
  ...["h_active_pixels", "h_sync_polarity", "h_front_porch", "h_sync_pulse", "h_back_porch"],
  ...["v_active_lines", "v_sync_polarity", "v_front_porch", "v_sync_pulse", "v_back_porch"],
  ...["v_sync_offset_a", "v_sync_offset_b", "pixel_rep", "frame_rate", "interlaced"],
  ...["pixel_freq", "aspect_ratio"],
];
/** The hdmi_mode or dpi_mode that selects these timings. */
const CUSTOM_MODE = "87";
const NOTABLE_RATE_SHARE = 0.02;

export function readPiTimings(settings: readonly PiSetting[]): ModeReading[] {
  const timings = settings.filter(({ key }) => key.endsWith("_timings"));
  const readings = timings.map(readingOf);
  if (timings.length === 0) return readings;
  const modes = settings.filter(({ key }) => key.endsWith("_mode"));
  const other = modes.some(({ value }) => value === CUSTOM_MODE) ? undefined : modes.at(-1);
  const rival = settings.find(({ key }) => key.endsWith("_cvt"));
  const notes = [
    other &&
      `The Pi uses these timings only with mode ${CUSTOM_MODE}, but ${other.key} (${placeOf(other)}) selects another.`,
    rival && `${rival.key} (${placeOf(rival)}) also sets a custom mode, which is not judged.`,
  ];
  return [...readings, { modes: [], notes: notes.filter((note) => note !== undefined) }];
}

function readingOf(setting: PiSetting): ModeReading {
  const origin = `${setting.key} (${placeOf(setting)})`;
  const figures = naming(origin, () => figuresOf(setting.value));
  const field = (name: string): number => figures[FIELDS.indexOf(name)] ?? 0;
  const mode = naming(origin, () => modeOf(field));
  const [statedHz, realHz] = [field("frame_rate"), refreshHzOf(mode)];
  const differs = !mode.interlaced && Math.abs(statedHz / realHz - 1) > NOTABLE_RATE_SHARE;
  const note = `${origin} says ${statedHz} Hz, but its clock and totals give ${realHz.toFixed(2)} Hz, which is judged.`;
  return { modes: [{ origin, mode }], notes: differs ? [note] : [] };
}

function figuresOf(value: string): number[] {
  const words = value.match(/[^\s,]+/g) ?? [];
  for (const [at, word] of words.slice(0, FIELDS.length).entries()) {
    const shape = FIELDS[at] === "frame_rate" ? /^\d{1,4}(?:\.\d{1,9})?$/ : /^\d{1,12}\.?$/;
    if (!shape.test(word))
      throw new InputError(`has ${excerpt(word)} for ${FIELDS[at]}, which must be a whole number`);
  }
  if (words.length === FIELDS.length) return words.map(Number);
  throw new InputError(
    `has ${words.length} fields, but needs ${FIELDS.length} on one line: ${FIELDS.join(" ")}`,
  );
}

function modeOf(field: (name: string) => number): VideoMode {
  for (const name of ["h_sync_polarity", "v_sync_polarity", "interlaced"]) {
    if (field(name) > 1)
      throw new InputError(
        `${name} is ${field(name)}, and not 0 or 1; are the fields out of order?`,
      );
  }
  const interlaced = field("interlaced") === 1;
  for (const name of interlaced ? [] : ["v_sync_offset_a", "v_sync_offset_b", "pixel_rep"]) {
    if (field(name) !== 0)
      throw new InputError(`${name} is ${field(name)}, but only its effect at 0 is documented`);
  }
  const widthsOf = (active: string, letter: string): number[] =>
    [active, `${letter}_front_porch`, `${letter}_sync_pulse`, `${letter}_back_porch`].map(field);
  // The manual says only that a 1 inverts a sync, and not from what, so the polarities stay unstated.
  return {
    clockHz: checkedClockHz(field("pixel_freq")),
    horizontal: axisOfWidths("horizontal", widthsOf("h_active_pixels", "h"), undefined),
    vertical: axisOfWidths("vertical", widthsOf("v_active_lines", "v"), undefined),
    interlaced,
    doubleScan: false,
  };
}
