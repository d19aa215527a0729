/** Stacks the lanes of a window in one plot, whose y counts pixels down from its top. */
import type { LaneWindow, WaveformWindow } from "../../waveform-store/window.js";

export interface PlacedLane {
  lane: LaneWindow;
  top: number;
  height: number;
  /** The y of its least value. */
  baseline: number;
}

export interface LaneLayout {
  lanes: PlacedLane[];
  /** Of the DDC transfers' lane, which is the last. */
  transfersTop: number;
  height: number;
}

export const LANE_HEIGHT = { analogue: 54, digital: 26, transfers: 26 };
const PADDING = 5;

export function layOut({ lanes, transfers }: WaveformWindow): LaneLayout {
  let top = 0;
  const placed = lanes.map((lane) => {
    const height = LANE_HEIGHT[lane.kind];
    top += height;
    return { lane, top: top - height, height, baseline: top - PADDING };
  });
  return {
    lanes: placed,
    transfersTop: top,
    height: top + (transfers ? LANE_HEIGHT.transfers : 0),
  };
}

/** For each column and the end, its start, and then of each lane the greatest, the least and the mean value as y. */
export function seriesOf(
  window: WaveformWindow,
  { lanes }: LaneLayout,
  count: number,
): [number[], ...(number | null)[][]] {
  const widthNs = (window.toNs - window.fromNs) / count;
  const timesNs = Array.from({ length: count + 1 }, (_, at) => window.fromNs + at * widthNs);
  const series = lanes.flatMap(({ lane, baseline, height }) => {
    const [least, most] = lane.range;
    const shareOf = (value: number): number =>
      Math.max(0, Math.min(1, (value - least) / (most - least || 1)));
    const y = (value: number | null | undefined): number | null =>
      typeof value === "number" ? baseline - (height - 2 * PADDING) * shareOf(value) : null;
    const [maxima, minima, means]: [(number | null)[], (number | null)[], (number | null)[]] = [
      [],
      [],
      [],
    ];
    let [held, next] = [lane.first, 0];
    timesNs.forEach((timeNs, at) => {
      const column = lane.columns[next]?.at === at ? lane.columns[next++] : undefined;
      // A step ends at the next point, so the first one past the signal's end is still needed.
      if (timeNs - widthNs > lane.endNs) held = null;
      maxima.push(y(column ? column.max : held));
      minima.push(y(column ? column.min : held));
      means.push(y(column?.mean));
      if (column) held = column.last;
    });
    return [maxima, minima, means];
  });
  return [timesNs, ...series];
}
