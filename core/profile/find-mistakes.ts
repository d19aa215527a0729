/** The usual mistakes in a profile. None keeps it from opening, because an earlier release took them all. */
import { InputError } from "../errors.js";
import { isOffTime } from "./parse.js";
import type { Figures } from "./range-text.js";
import type { Profile } from "./schema.js";
import { mistakeText } from "./mistake.js";
import type { Mistake } from "./mistake.js";
import { videoMistakesOf } from "./video-mistakes.js";

/** The top of a 3.3 V supply's range. No LED driver beside a higher VDD runs from so little. */
const LOGIC_SUPPLY_VOLTS = 3.6;
const SHORTEST_OFF_MS = 10;

export function mistakesOf(profile: Profile): Mistake[] {
  return [
    ...supplyMistakes(profile),
    ...unitMistakes(profile),
    ...offTimeMistakes(profile),
    ...videoMistakesOf(profile),
  ];
}

export function warningsOf(profile: Profile): string[] {
  return mistakesOf(profile).map((mistake) => `warning: ${mistakeText(mistake)}`);
}

export function refuseMistakes(profile: Profile, use: NonNullable<Mistake["stops"]>): void {
  const harmful = mistakesOf(profile).filter(({ stops }) => stops === use);
  if (harmful.length > 0) throw new InputError(harmful.map(mistakeText).join("\n  "));
}

function supplyMistakes({ ratings: { vdd, vled } }: Profile): Mistake[] {
  if (!vled || vled.volts.max >= vdd.volts.min) return [];
  const isLogicSupply = vled.volts.max <= LOGIC_SUPPLY_VOLTS && vdd.volts.min > LOGIC_SUPPLY_VOLTS;
  return [
    {
      field: "ratings.vdd.volts",
      message:
        `VDD, at ${vdd.volts.min} to ${vdd.volts.max} V, is above VLED, at ${vled.volts.min} to ${vled.volts.max} V; ` +
        "are the two swapped? VDD feeds the logic, and VLED the backlight",
      stops: isLogicSupply ? "power" : undefined,
    },
  ];
}

/** Each bound is far from any real panel's figure, and from that figure in the wrong unit. */
function unitMistakes({ ratings: { vdd, vled, totalWatts }, backlight, link }: Profile): Mistake[] {
  const top = (figures?: Figures): number | undefined => figures?.max ?? figures?.typ;
  const amps = "mA is too little for a panel; is it in amps? 0.35 A is 350";
  const milliwatts = "W is too much for a panel; is it in milliwatts? 800 mW is 0.8";
  const milliamps = "A is too much for a panel; is it in milliamps? 1500 mA is 1.5";
  return [
    ...below(5, "ratings.vdd.milliamps", vdd.milliamps?.typ ?? vdd.milliamps?.max, amps),
    ...below(5, "ratings.vled.milliamps", vled?.milliamps?.typ ?? vled?.milliamps?.max, amps),
    ...below(
      1,
      "backlight.ledMilliamps",
      top(backlight?.ledMilliamps),
      "mA is too little for an LED; is it in amps? 0.02 A is 20",
    ),
    ...above(100, "ratings.vdd.watts", top(vdd.watts), milliwatts),
    ...above(100, "ratings.vled.watts", top(vled?.watts), milliwatts, "power"),
    ...above(200, "ratings.totalWatts", top(totalWatts), milliwatts),
    ...above(50, "ratings.vdd.inrushMaxAmps", vdd.inrushMaxAmps, milliamps),
    ...above(50, "ratings.vled.inrushMaxAmps", vled?.inrushMaxAmps, milliamps),
    ...below(
      50,
      "backlight.pwmHz",
      backlight?.pwmHz?.max,
      "Hz would flicker, and is below the jig's range; is it in kHz? 20 kHz is 20000",
      "power",
    ),
    ...below(
      1,
      "backlight.dutyPercent",
      backlight?.dutyPercent?.max,
      "% at most would leave the panel dark; is it a fraction? Full duty is 100",
    ),
    ...above(
      16,
      "link.bitsPerColor",
      link.bitsPerColor,
      "bits are too many for one colour; is it for a whole pixel? 18 bits a pixel is 6",
    ),
    ...above(
      100,
      "link.laneGbps",
      link.type === "edp" ? link.laneGbps : undefined,
      "Gbit/s is beyond any lane; is it in Mbit/s? 2700 Mbit/s is 2.7",
    ),
  ];
}

type Bound = (
  bound: number,
  field: string,
  figure: number | undefined,
  words: string,
  stops?: Mistake["stops"],
) => Mistake[];

const below: Bound = (bound, field, figure, words, stops) =>
  figure && figure <= bound ? [{ field, message: `${figure} ${words}`, stops }] : [];

const above: Bound = (bound, field, figure, words, stops) =>
  figure && figure > bound ? [{ field, message: `${figure} ${words}`, stops }] : [];

function offTimeMistakes({ sequence: { gaps } }: Profile): Mistake[] {
  const offMs = Math.max(...gaps.filter(isOffTime).map(({ minMs = 0 }) => minMs));
  const index = gaps.findIndex((gap) => isOffTime(gap) && gap.minMs === offMs);
  const words = "ms is a very short off time; is it in seconds? 1 s is 1000 ms";
  return below(SHORTEST_OFF_MS, `sequence.gaps[${index}]`, offMs, words);
}
