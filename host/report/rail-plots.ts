/** The rails at the connector, their ramps, and the currents. */
import type { Timing } from "../checker/timing-sketch.js";
import type { Draw } from "../../core/client/draw.js";
import { RAILS } from "../../core/profile/edges.js";
import type { RailName } from "../../core/profile/edges.js";
import { railsOf, ratingOf } from "../../core/profile/rating.js";
import type { Profile } from "../../core/profile/schema.js";
import type { Markup } from "./markup.js";
import { plot } from "./plot.js";
import type { Plot } from "./plot.js";

type Run = Plot["runs"][number];

export function railPlots({ rails }: Timing, profile: Profile): Markup[] {
  return railsOf(profile).flatMap((rail) => {
    const points = rails[rail];
    const { min, max } = ratingOf(profile, rail);
    const marks = [
      { value: max, words: `max ${max}` },
      { value: min, words: `min ${min}` },
    ];
    return points ? plot({ title: `${rail} in V`, runs: [points], marks }) : [];
  });
}

export function rampPlots(timing: Timing): Markup[] {
  return RAILS.flatMap((rail) =>
    [true, false].flatMap((rising) => rampPlot(timing, rail, rising) ?? []),
  );
}

export function currentPlots(draws: readonly Draw[], { ratings }: Profile): Markup[] {
  const { vdd, vled } = ratings;
  const series = [
    { rail: "VDD", title: "VDD current in mA", max: vdd.milliamps?.max },
    { rail: "VLED", title: "Backlight power in W", max: vled?.watts?.max },
  ] as const;
  return series.flatMap(({ rail, title, max }) => {
    const runs: Run[] = [[]];
    for (const { uptimeMs, [rail]: draw } of draws) {
      if (draw) runs.at(-1)?.push([uptimeMs, draw.amps * (rail === "VDD" ? 1000 : draw.volts)]);
      else runs.push([]);
    }
    const marks = max === undefined ? [] : [{ value: max, words: `max ${max}` }];
    const drawn = runs.filter((run) => run.length > 0);
    return drawn.length > 0 ? plot({ title, runs: drawn, marks, hasDots: true }) : [];
  });
}

function rampPlot({ edges, rails }: Timing, rail: RailName, rising: boolean): Markup | undefined {
  // The last, because the cycle's own fall comes after the one that it starts with.
  const [at10, at90] = [10, 90].map(
    (percent) =>
      edges.findLast(({ level, high }) => level === `${rail}>${percent}` && high === rising)?.atMs,
  );
  const points = rails[rail];
  if (!points || at10 === undefined || at90 === undefined || (rising ? at90 <= at10 : at10 <= at90))
    return undefined;
  const aroundMs = 0.6 * Math.abs(at90 - at10);
  const [fromMs, toMs] = [Math.min(at10, at90) - aroundMs, Math.max(at10, at90) + aroundMs];
  const inside = points.filter(([ms]) => ms > fromMs && ms < toMs);
  const run: Run = [[fromMs, valueAt(points, fromMs)], ...inside, [toMs, valueAt(points, toMs)]];
  const marks = [
    { value: valueAt(points, at10), words: "10 %", at: rising ? 0.9 : 0.1 },
    { value: valueAt(points, at90), words: "90 %", at: rising ? 0.1 : 0.9 },
  ];
  return plot({
    title: `${rail} ${rising ? "rise" : "fall"} in V`,
    runs: [run],
    marks,
    isSmall: true,
  });
}

function valueAt(points: Run, atMs: number): number {
  const after = points.find(([ms]) => ms > atMs);
  const before = points.findLast(([ms]) => ms <= atMs);
  if (!before || !after) return (before ?? after)?.[1] ?? 0;
  return before[1] + ((after[1] - before[1]) * (atMs - before[0])) / (after[0] - before[0]);
}
