/** A wrong supply on a rail's terminals, while the rail is switched on. */
import type { RailName } from "../../core/profile/edges.js";
import { simulate } from "./board.js";
import type { Board, Simulation } from "./board.js";
import { LEAD_PAIR_OHMS } from "./measure-ramps.js";
import { leadModel, panelModel, railSheets } from "./rail-bench.js";
import { exceeded, stressesOf } from "./ratings.js";
import { steps } from "./syntax.js";

export interface InputFigures {
  /** At the monitor and the switch. */
  highestVolts: number;
  lowestVolts: number;
  lastVolts: number;
  exceeded: string[];
}

const START_MS = 1;
const TURN_MS = 20;
const END_MS = 40;

/** A live lead touches the terminal. Nothing limits the supply's current. */
export function plugSupply(board: Board, rail: RailName, volts: number): InputFigures {
  return figuresOf(rail, run(board, rail, steps(0, [[START_MS, volts]])));
}

/** The supply's knob is turned quickly. */
export function turnSupply(board: Board, rail: RailName, from: number, to: number): InputFigures {
  const source = `PWL(${START_MS}m ${from} ${START_MS + TURN_MS}m ${to})`;
  return figuresOf(rail, run(board, rail, source));
}

function run(board: Board, rail: RailName, source: string): Simulation {
  const attached = [
    `V${rail}_source ${rail}_source 0 ${source}`,
    ...leadModel(rail, LEAD_PAIR_OHMS),
    ...panelModel(rail, { panelMicrofarads: 10 }),
  ];
  const drives = { [`A1.${rail}_EN`]: "high" } as const;
  return simulate(board, { sheetIds: railSheets(rail), drives, attached }, END_MS, 0.1);
}

function figuresOf(rail: RailName, results: Simulation): InputFigures {
  const { max, min, last } = results.volts(`${rail}_IN`);
  return {
    highestVolts: max,
    lowestVolts: min,
    lastVolts: last,
    exceeded: exceeded(stressesOf(results)),
  };
}
