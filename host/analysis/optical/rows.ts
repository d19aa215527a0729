/** Every row that a file of readings may hold, in the template's order. */
import { POINT_SETS } from "./points.js";

export interface Quantity {
  /** In ASCII, which every spreadsheet opens unharmed. */
  unit: string;
  /** The unit as people write it, in the form that `keyOf` gives. */
  spellings: readonly string[];
  /** Outside these a figure is a typing or measuring error, and says nothing of the panel. */
  least: number;
  most: number;
  advice: string;
}

export interface Row {
  name: string;
  quantity: Quantity;
  how: string;
}

const LIT: Quantity = {
  unit: "cd/m2",
  spellings: ["cd/m2", "cdm2", "cd/sqm", "nit", "nits", "nt"],
  least: 1,
  most: 10_000,
  advice: "check that the panel is lit and the meter's unit",
};
const DARK: Quantity = {
  ...LIT,
  least: 0.001,
  most: 1000,
  advice: "a lit LCD's black is never 0, so use a meter or a range that resolves it",
};
const RESPONSE: Quantity = {
  unit: "ms",
  spellings: ["ms", "msec", "millisecond", "milliseconds"],
  least: 0.1,
  most: 1000,
  advice: "give it in milliseconds",
};
const ANGLE: Quantity = {
  unit: "degrees",
  // NFKC turns the ordinal sign, which many keyboards offer for a degree, into an o.
  spellings: ["degrees", "degree", "deg", "°", "o"],
  least: 0,
  most: 90,
  advice: "give the angle from the perpendicular to this one side, without a sign",
};
const FLICKER: Quantity = {
  unit: "dB",
  spellings: ["db"],
  least: -120,
  most: 0,
  advice: "give it in dB, with its minus sign",
};
const COORDINATE: Quantity = {
  unit: "CIE 1931",
  spellings: ["cie1931", "cie", "xy"],
  least: 0.001,
  most: 0.9,
  advice: "give it as a fraction, such as 0.313",
};
const WAIT: Quantity = {
  unit: "min",
  spellings: ["min", "mins", "minute", "minutes"],
  least: 0,
  most: 1440,
  advice: "give it in minutes",
};

export const DIRECTIONS = ["left", "right", "up", "down"] as const;
export const COLOURS = ["white", "red", "green", "blue"] as const;
export const AXES = ["x", "y"] as const;

export type CrosstalkMethod = "crosstalk" | "crosstalk B";

const EDGES = { left: "left", right: "right", up: "top", down: "bottom" };

function row(name: string, quantity: Quantity, how: string): Row {
  return { name, quantity, how };
}

function crosstalkRows(method: CrosstalkMethod): Row[] {
  return DIRECTIONS.flatMap((direction) => {
    const edge = EDGES[direction];
    const [without, withBox] =
      method === "crosstalk"
        ? [
            `Grey 32 of 63 all over: 1/8 of the way in from the middle of the ${edge} edge`,
            "The same spot with a centred black box of half the width and half the height",
          ]
        : [
            `The background of the datasheet's condition B alone: at its spot near the ${edge} edge`,
            "The same spot with the black pattern of condition B",
          ];
    return [
      row(`${method} ${direction} without`, LIT, without),
      row(`${method} ${direction} with`, LIT, withBox),
    ];
  });
}

const POINTS = new Set([...POINT_SETS[13], ...POINT_SETS[9]]);

export const ROWS: readonly Row[] = [
  row("warm-up", WAIT, "Time lit before the first reading. Dark room at 25 C; full duty; DCR off"),
  ...[...POINTS].map(({ name, where }) => row(name, LIT, `Full white: ${where}`)),
  row("black centre", DARK, "Full black with the backlight on: at the centre"),
  ...crosstalkRows("crosstalk"),
  ...crosstalkRows("crosstalk B"),
  row("rise time", RESPONSE, "White to black at the centre: from 90 % to 10 % of the step"),
  row("fall time", RESPONSE, "Black to white at the centre: from 10 % to 90 % of the step"),
  ...DIRECTIONS.map((direction) =>
    row(
      `viewing angle ${direction}`,
      ANGLE,
      `Aim at the centre and move towards the ${EDGES[direction]} edge: the widest angle from the perpendicular with a contrast of 10 or more`,
    ),
  ),
  row("flicker", FLICKER, "The panel's flicker pattern: at the centre. A negative number"),
  ...COLOURS.flatMap((colour) =>
    AXES.map((axis) => row(`${colour} ${axis}`, COORDINATE, `Full ${colour}: at the centre`)),
  ),
];

/** Without what differs between two people who type the same name or unit. */
function keyOf(text: string): string {
  return text
    .toLowerCase()
    .replace(/[\s\p{Cf}\p{Pd}_.:^()[\]]/gu, "")
    .replace("center", "centre");
}

const ROWS_BY_KEY = new Map(ROWS.map((one) => [keyOf(one.name), one]));

export function rowNamed(name: string): Row | undefined {
  return ROWS_BY_KEY.get(keyOf(name));
}

export function isUnitOf({ spellings }: Quantity, unit: string): boolean {
  return spellings.includes(keyOf(unit));
}
