/** A short on a rail, left switched on for as long as the firmware may leave it. */
import { PANEL_MICROFARADS } from "../../core/circuit/panel-capacitance.js";
import type { RailName } from "../../core/profile/edges.js";
import { SHORT_OHMS } from "../../sim/parts/load-switch.js";
import { figureOf, partOn, valueOf } from "../lookup.js";
import { SHEETS } from "../reference.js";
import type { Board } from "./board.js";
import { LEAD_PAIR_OHMS } from "./measure-ramps.js";
import { railWaveforms } from "./rail-bench.js";
import { exceeded, stressesOf } from "./ratings.js";

export interface ShortFigures {
  /** In the switch, which its input capacitor feeds too. */
  peakAmps: number;
  shuntPeakAmps: number;
  /** How long the switch passed more than twice the current that it then held. */
  peakUs: number;
  /** What heats a connector's pin in the first millisecond. */
  firstAmpsSquaredMs: number;
  heldAmps: number;
  /** What the monitor can read. */
  monitorAmps: number;
  /** In the switch, if its thermal shutdown never acted. */
  joules: number;
  highestInputVolts: number;
  lowestOutputVolts: number;
  exceeded: string[];
}

const SUPPLY_LIMIT_AMPS = 5;
const ENABLE_MS = 1;
const TIMES = { before: { shortMs: 0, disableMs: 101 }, after: { shortMs: 12, disableMs: 37 } };

export function measureShort(
  board: Board,
  rail: RailName,
  supplyVolts: number,
  when: "before" | "after",
): ShortFigures {
  const { shortMs, disableMs } = TIMES[when];
  const { volts, amps, results } = railWaveforms({
    ...board,
    rail,
    supplyVolts,
    supplyOhms: LEAD_PAIR_OHMS,
    supplyLimitAmps: SUPPLY_LIMIT_AMPS,
    panelMicrofarads: PANEL_MICROFARADS[rail].min,
    short: { atMs: shortMs, ohms: SHORT_OHMS },
    enableMs: ENABLE_MS,
    disableMs,
    endMs: disableMs + 2,
    stepMs: 0.2,
  });
  const sheets = board.sheets ?? SHEETS;
  const [supply, input] = [`${rail}_SUPPLY`, `${rail}_IN`];
  const passed = results.amps(partOn(sheets, "ic", input, rail).reference);
  const heldAmps = amps.at(disableMs - 1);
  const startMs = Math.max(shortMs, passed.crossingMs(heldAmps / 2, shortMs));
  const heating = passed.times(passed).integral();
  const monitorVolts = figureOf(partOn(sheets, "ic", supply).type, "shuntMillivolts") / 1000;
  return {
    peakAmps: passed.max,
    shuntPeakAmps: amps.max,
    peakUs: passed.map((each) => Number(each > 2 * heldAmps)).integral().last * 1000,
    firstAmpsSquaredMs: heating.at(startMs + 1) - heating.at(startMs),
    heldAmps,
    monitorAmps: monitorVolts / valueOf(partOn(sheets, "resistor", supply, input)),
    joules: results.volts(input).minus(volts).times(passed).integral().last / 1000,
    highestInputVolts: results.volts(input).max,
    lowestOutputVolts: volts.min,
    exceeded: exceeded(stressesOf(results)),
  };
}
