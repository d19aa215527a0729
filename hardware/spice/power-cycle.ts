/** A whole power-up and power-down of a panel, as ngspice's `wrdata` writes it. */
import { usualLoadOf } from "../../core/circuit/ramps.js";
import { EDGES, LINES, isRail } from "../../core/profile/edges.js";
import type { EdgeName, LineName } from "../../core/profile/edges.js";
import { needPwmOf, railsOf, ratingOf } from "../../core/profile/rating.js";
import type { PwmRatings } from "../../core/profile/rating.js";
import type { Profile } from "../../core/profile/schema.js";
import { netlistOf } from "./board.js";
import type { Board } from "./board.js";
import { OUTPUTS } from "./measure-levels.js";
import { LEAD_PAIR_OHMS } from "./measure-ramps.js";
import { outputOf } from "./ngspice.js";
import type { PinDrive, PinState } from "./pico-model.js";
import { panelModel, railSheets, supplyModel } from "./rail-bench.js";
import { node } from "./syntax.js";

/** What the test's own sequence adds to each minimum. It covers a switch's delay and ramp. */
const MARGIN_MS = 12;
const SAMPLE_MS = 0.05;

/** The columns are v(vdd), v(vled), v(video), and v(panel_pwm) and so on for the other lines. */
export function powerCycleCapture(board: Board, profile: Profile): Buffer {
  const { order } = profile.sequence;
  const times = timesOf(profile);
  const drives = Object.fromEntries(
    order.map((line): [string, PinDrive] => {
      const [onMs, offMs] = [times.get(`${line} true`) ?? 0, times.get(`${line} false`) ?? 0];
      if (line === "PWM") return ["A2.PWM", pwmDrive(onMs, offMs, needPwmOf(profile).pwmHz)];
      const pin = line.endsWith("_EN") ? line : `${line}_EN`;
      return [`A1.${pin}`, ["low", [onMs, "high"], [offMs, "low"]]];
    }),
  );
  const hasHpd = profile.link.type === "edp";
  const attached = [
    ...railsOf(profile).flatMap((rail) => {
      const { min, max, typ: supplyVolts = (min + max) / 2 } = ratingOf(profile, rail);
      const load = usualLoadOf(profile, rail, supplyVolts);
      return [
        ...supplyModel(rail, { supplyVolts, supplyOhms: LEAD_PAIR_OHMS }),
        ...panelModel(rail, { panelMicrofarads: load.microfarads, load }),
      ];
    }),
    ...OUTPUTS.map((net) => `Rload_${net} ${node(net)} 0 100k`),
    // The checker takes a column by its name.
    "Evideo video 0 video_en_out 0 1",
    // An eDP panel raises HPD a few milliseconds after VDD, and cannot hold it above VDD.
    "Rstart vdd start 4k",
    "Cstart start 0 1u",
    `Bhpd panel_hpd 0 V=${Number(hasHpd)}*v(vdd)*(0.5+0.5*tanh((v(start)-1.8)/0.01))`,
  ];
  const sheetIds = [...railsOf(profile).flatMap(railSheets), "dividers", "signals"];
  const columns = [
    ...LINES.filter((line) => line !== "VLED" || order.includes(line)),
    ...(hasHpd ? ["HPD"] : []),
  ]
    .map((wire) => (isRail(wire) || wire === "VIDEO" ? wire : `PANEL_${wire}`))
    .map((net) => `v(${node(net)})`)
    .join(" ");
  const endMs = Math.max(...times.values()) + 3 * MARGIN_MS;
  return outputOf(
    netlistOf(board, { sheetIds, drives: { "A1.PWM": "low", ...drives }, attached }),
    [
      `tran ${SAMPLE_MS}m ${endMs}m 0 0.5m`,
      `linearize ${columns}`,
      "set wr_vecnames",
      `wrdata output ${columns}`,
    ],
  );
}

/** When each line is switched, by keys such as "VDD true" for on and "VDD false" for off. */
function timesOf({ sequence: { order, gaps } }: Profile): Map<string, number> {
  const keyOf = (edge: EdgeName): string => `${EDGES[edge].line} ${EDGES[edge].rising}`;
  const keys = (lines: LineName[], isOn: boolean): string[] =>
    lines.map((line) => `${line} ${isOn}`);
  const times = new Map<string, number>();
  let ms = 0;
  for (const key of [...keys(order, true), ...keys(order.toReversed(), false)]) {
    const earliest = gaps
      .filter(({ to }) => keyOf(to) === key)
      .map(({ from, minMs = 0 }) => (times.get(keyOf(from)) ?? 0) + minMs);
    ms = Math.max(ms, ...earliest) + MARGIN_MS;
    times.set(key, ms);
  }
  return times;
}

/** Half duty, at twice the panel's least frequency, or in the middle of a narrower range. */
function pwmDrive(onMs: number, offMs: number, { min, max }: PwmRatings["pwmHz"]): PinDrive {
  const halfPeriodMs = 500 / Math.min(2 * min, (min + max) / 2);
  const edges = 2 * Math.floor((offMs - onMs) / (2 * halfPeriodMs));
  const changes = Array.from({ length: edges }, (_, index): [number, PinState] => [
    onMs + index * halfPeriodMs,
    index % 2 === 0 ? "high" : "low",
  ]);
  return ["low", ...changes];
}
