/** A profile's optical limits, each with the datasheets' definition of its figure. */
import type { Requirement } from "../../checker/check.js";
import type { Profile } from "../../../core/profile/schema.js";
import { POINT_SETS, WHITE_CENTRE } from "./points.js";
import type { PointCount } from "./points.js";
import { AXES, COLOURS, DIRECTIONS } from "./rows.js";
import type { CrosstalkMethod } from "./rows.js";

export interface Limit {
  requirement: Requirement;
  /** It is measured only if all of these are. */
  rows: readonly string[];
  /** From the values of `rows`, in their order. */
  figure: (values: readonly number[]) => number;
  /** The least that the figure can come to, whatever the missing values are. */
  floor?: (values: readonly (number | undefined)[]) => number;
  /** For a minimum, which a missing value could always make up for: the figure of those that are there. */
  soFar?: (values: readonly number[]) => number;
  points?: PointCount;
}

type Bounds = Pick<Requirement, "min" | "max"> | undefined;
type Values = readonly (number | undefined)[];

const USUAL_LUMINANCE_POINTS = 5;
const CHROMATICITY_DECIMALS = 4;

export function limitsOf({ optical = {} }: Profile): Limit[] {
  const { luminancePoints = USUAL_LUMINANCE_POINTS, uniformity = [], viewingMinDegrees } = optical;
  const limits: Limit[] = [
    single("warm-up", "min", { min: optical.warmUpMinutes }, { severity: "caution" }),
    {
      requirement: limit(
        `luminance, ${luminancePoints === 1 ? "centre" : `${luminancePoints}-point average`}`,
        "cd/m²",
        optical.luminanceNits,
      ),
      ...(luminancePoints === 1 ? { rows: [WHITE_CENTRE] } : over(luminancePoints)),
      figure: (values) => sum(values) / values.length,
      soFar: (values) => sum(values) / values.length,
    },
    ...uniformity.map(({ points, maxRatio }) => ({
      requirement: limit(uniformityName(points), "", { max: maxRatio }),
      ...over(points),
      figure: spread,
      floor: spread,
    })),
    {
      requirement: limit("contrast", "", optical.contrast),
      rows: [WHITE_CENTRE, "black centre"],
      figure: ([white = NaN, black = NaN]) => white / black,
    },
    crosstalk("crosstalk", optical.crosstalkMaxPercent),
    crosstalk("crosstalk B", optical.crosstalkBMaxPercent),
    single("rise time", "ms", optical.riseMs),
    single("fall time", "ms", optical.fallMs),
    {
      requirement: limit("response time", "ms", optical.responseMs),
      rows: ["rise time", "fall time"],
      figure: sum,
      floor: sum,
    },
    ...DIRECTIONS.map((direction) =>
      single(`viewing angle ${direction}`, "degrees", { min: viewingMinDegrees?.[direction] }),
    ),
    single("flicker", "dB", { max: optical.flickerMaxDb }),
    ...COLOURS.flatMap((colour) =>
      AXES.map((axis) =>
        single(`${colour} ${axis}`, "", optical[colour]?.[axis], {
          decimals: CHROMATICITY_DECIMALS,
        }),
      ),
    ),
  ];
  // A typical figure alone is no limit: nothing could fail it.
  return limits.filter(({ requirement: { min, max } }) => (min ?? max) !== undefined);
}

export function uniformityName(points: PointCount): string {
  return `uniformity, ${points} points`;
}

function limit(name: string, unit: Requirement["unit"], { min, max }: Bounds = {}): Requirement {
  return { name, severity: "limit", unit, min, max };
}

function single(
  name: string,
  unit: Requirement["unit"],
  bounds: Bounds,
  more: Partial<Requirement> = {},
): Limit {
  return { requirement: { ...limit(name, unit, bounds), ...more }, rows: [name], figure: sum };
}

function over(points: PointCount): Pick<Limit, "rows" | "points"> {
  return { points, rows: POINT_SETS[points].map(({ name }) => name) };
}

function crosstalk(method: CrosstalkMethod, max: number | undefined): Limit {
  return {
    requirement: limit(method, "%", { max }),
    rows: DIRECTIONS.flatMap((side) => [`${method} ${side} without`, `${method} ${side} with`]),
    figure: worstChangePercent,
    floor: worstChangePercent,
  };
}

function worstChangePercent(values: Values): number {
  const changes = DIRECTIONS.map((_, at) => {
    const [before, after] = values.slice(2 * at);
    return before === undefined || after === undefined ? 0 : Math.abs(after - before) / before;
  });
  return 100 * Math.max(...changes);
}

function spread(values: Values): number {
  const given = values.filter((value) => value !== undefined);
  return given.length === 0 ? 1 : Math.max(...given) / Math.min(...given);
}

function sum(values: Values): number {
  return values.reduce<number>((total, value = 0) => total + value, 0);
}
