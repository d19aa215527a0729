/** The usual mistakes in a profile's video timing. */
import { decodeEdid, detailedTimingsOf } from "../edid/decode.js";
import { edidOf } from "./parse.js";
import { COLUMNS } from "./range-text.js";
import type { Figures } from "./range-text.js";
import type { Profile } from "./schema.js";
import type { Mistake } from "./mistake.js";

type Mode = Profile["video"]["modes"][number];

/** Datasheets contradict themselves by less: one has a blanking 40 clocks off, on 1280 active. */
const BLANK_TOLERANCE_SHARE = 0.05;
const FASTEST_CLOCK_MHZ = 3000;
/** A clock for the wrong number of channels is off by two. */
const CLOCK_TOLERANCE_RATIO = 1.6;

export function videoMistakesOf(profile: Profile): Mistake[] {
  const ofModes = profile.video.modes.flatMap((mode, index) =>
    modeMistakes(profile, mode).map((mistake) => ({
      ...mistake,
      field: `video.modes[${index}].${mistake.field}`,
    })),
  );
  return [...ofModes, ...edidMistakes(profile)];
}

function modeMistakes({ link, video: { width, height } }: Profile, mode: Mode): Mistake[] {
  const channels = link.type === "lvds" ? link.channels : 1;
  const { hTotal = {}, hBlank = {}, vTotal = {}, vBlank = {} } = mode;
  const mayBeHalved = link.type === "lvds" && 2 * (lowestOf(hTotal) ?? 0) >= width / channels;
  const hCause = mayBeHalved
    ? `has the panel more LVDS channels than the ${channels} in link.channels?`
    : "is it the blanking?";
  const [hMistake] = [
    ...shortTotal("hTotal", hTotal, width / channels, "clocks", hCause),
    ...undividedTotal(hTotal, width, channels),
    ...wrongBlank("hBlank", hBlank, hTotal, width / channels),
  ];
  const [vMistake] = [
    ...shortTotal("vTotal", vTotal, height, "lines", "is it the blanking?"),
    ...wrongBlank("vBlank", vBlank, vTotal, height),
  ];
  // A wrong total makes the clock look wrong too.
  const [clockMistake] = [...clockUnit(mode), ...(hMistake || vMistake ? [] : wrongClock(mode))];
  return [clockMistake, hMistake, vMistake].filter((mistake) => mistake !== undefined);
}

function lowestOf({ min, typ, max }: Figures): number | undefined {
  return min ?? typ ?? max;
}

function shortTotal(
  field: string,
  total: Figures,
  active: number,
  unit: string,
  cause: string,
): Mistake[] {
  const lowest = lowestOf(total) ?? active;
  if (lowest >= active) return [];
  const stops = (total.max ?? active) < active ? "timing" : undefined;
  return [{ field, message: `${lowest} is below the ${active} active ${unit}; ${cause}`, stops }];
}

function undividedTotal({ min, typ }: Figures, width: number, channels: number): Mistake[] {
  const total = min ?? typ ?? 0;
  if (channels === 1 || total <= width) return [];
  const message = `${total} is above the whole width of ${width}; is it for all ${channels} LVDS channels? Give the horizontal figures and the clock for one`;
  return [{ field: "hTotal", message, stops: min === undefined ? undefined : "timing" }];
}

function wrongBlank(field: string, blanks: Figures, totals: Figures, active: number): Mistake[] {
  return COLUMNS.flatMap((column) => {
    const [blank, total] = [blanks[column], totals[column]];
    if (blank === undefined || total === undefined) return [];
    if (Math.abs(active + blank - total) <= BLANK_TOLERANCE_SHARE * active) return [];
    const message = `the ${column} of ${blank} and ${active} active make ${active + blank}, but the total's ${column} is ${total}; is one of them from another row or column?`;
    return [{ field, message }];
  });
}

function clockUnit({ clockMhz: { min, typ, max } = {} }: Mode): Mistake[] {
  const highest = max ?? typ ?? min ?? 0;
  if (highest <= FASTEST_CLOCK_MHZ) return [];
  const [unit, perMhz] = highest > 1000 * FASTEST_CLOCK_MHZ ? ["Hz", 1e6] : ["kHz", 1e3];
  return [
    {
      field: "clockMhz",
      message: `${highest} MHz is beyond any panel; is it in ${unit}? That would be ${highest / perMhz}`,
      stops: (min ?? 0) > FASTEST_CLOCK_MHZ ? "timing" : undefined,
    },
  ];
}

function wrongClock({ clockMhz, hTotal, vTotal, refreshHz }: Mode): Mistake[] {
  if (!clockMhz?.typ || !hTotal?.typ || !vTotal?.typ || !refreshHz?.typ) return [];
  const neededMhz = (hTotal.typ * vTotal.typ * refreshHz.typ) / 1e6;
  const ratio = Math.max(clockMhz.typ / neededMhz, neededMhz / clockMhz.typ);
  if (ratio < CLOCK_TOLERANCE_RATIO) return [];
  const message = `the typical totals need ${neededMhz.toFixed(1)} MHz at ${refreshHz.typ} Hz, not ${clockMhz.typ}; is it for another rate, or another number of LVDS channels?`;
  return [{ field: "clockMhz", message }];
}

function edidMistakes(profile: Profile): Mistake[] {
  const edid = edidOf(profile);
  const sizes = (edid ? detailedTimingsOf(decodeEdid(edid)) : []).map(
    ({ horizontal, vertical }) => `${horizontal.active}x${vertical.active}`,
  );
  const { width, height } = profile.video;
  if (sizes.length === 0 || sizes.includes(`${width}x${height}`)) return [];
  const cause = sizes.includes(`${height}x${width}`)
    ? "are video.width and video.height swapped?"
    : sizes.includes(`${2 * width}x${height}`)
      ? "is video.width for one LVDS channel? Give the whole width"
      : "is it another panel's?";
  return [
    { field: "edid", message: `is for ${sizes[0]}, but video is ${width}x${height}; ${cause}` },
  ];
}
