/** Where white is measured. A point is named for its place, because the datasheets' numbers are lost. */

export type PointCount = 5 | 9 | 13;

export interface Point {
  /** Of its row in the readings. */
  name: string;
  where: string;
  /** Shares of the width and the height, from the top left. An edge point has 0 or 1. */
  x: number;
  y: number;
}

export const WHITE_CENTRE = "white centre";

const CENTRE: Point = { name: WHITE_CENTRE, where: "at the centre", x: 0.5, y: 0.5 };
const SIDES = [-1, 0, 1] as const;

/** The eight points round the centre that lie `inset` from the edges. */
function ring(kind: string, inset: number, across: string, down: string): Point[] {
  const places = SIDES.flatMap((row) => SIDES.map((column) => ({ row, column })));
  return places
    .filter(({ row, column }) => row !== 0 || column !== 0)
    .map(({ row, column }) => {
      const [upright, side] = [["top", "", "bottom"][row + 1], ["left", "", "right"][column + 1]];
      const sideways = side ? `${across} from the ${side} edge` : "halfway across";
      const upwards = upright ? `${down} from the ${upright} edge` : "halfway down";
      return {
        name: ["white", kind, upright, side].filter(Boolean).join(" "),
        where: `${sideways} and ${upwards}`,
        x: 0.5 + column * (0.5 - inset),
        y: 0.5 + row * (0.5 - inset),
      };
    });
}

const QUARTERS = ring("quarter", 1 / 4, "1/4 of the width", "1/4 of the height").filter(
  ({ x, y }) => x !== 0.5 && y !== 0.5,
);

export const POINT_SETS: Record<PointCount, readonly Point[]> = {
  5: [CENTRE, ...QUARTERS],
  9: [CENTRE, ...ring("grid", 1 / 6, "1/6 of the width", "1/6 of the height")],
  13: [CENTRE, ...QUARTERS, ...ring("edge", 0, "10 mm", "10 mm")],
};
