/** One rail between a supply and a panel. */
import type { RailName } from "../../core/profile/edges.js";
import { opposite, partOn, valueAt } from "../lookup.js";
import { SHEETS } from "../reference.js";
import { simulate } from "./board.js";
import type { Board, Simulation } from "./board.js";
import { node, steps } from "./syntax.js";
import type { Waveform } from "./waveform.js";

export interface Supply {
  supplyVolts: number;
  /** The supply's and its leads' resistance. */
  supplyOhms: number;
  /** With this, it is a bench supply: limited to that current, behind 470 µF. Otherwise it is ideal. */
  supplyLimitAmps?: number;
}

export interface Panel {
  panelMicrofarads: number;
  /** A constant current ends below `dropoutVolts`, or else fades away below about 0.3 V. */
  load?: { ohms: number } | { amps: number; dropoutVolts?: number };
  /** At the panel's end of the harness. At 0 ms, it is there from the start. */
  short?: { atMs: number; ohms: number };
}

export interface RailRun extends Board, Supply, Panel {
  rail: RailName;
  enableMs: number;
  disableMs: number;
  endMs: number;
  /** When the jig's USB power goes, if it does. */
  usbOffMs?: number;
  /** When the companion starts to hold the enable low, if it does. */
  overruleMs?: number;
  /** The longest time step. ngspice takes shorter ones where it needs them. */
  stepMs?: number;
}

export interface RailWaveforms {
  /** At the panel's connector. */
  volts: Waveform;
  /** In the shunt. */
  amps: Waveform;
  results: Simulation;
}

const SUPPLY_MICROFARADS = 470;
const SUPPLY_LEAD_MICROHENRIES = 1;
const HARNESS_MICROHENRIES = 0.3;
const CAPACITOR_OHMS = 0.02;

export function railWaveforms(run: RailRun): RailWaveforms {
  const { rail, sheets = SHEETS, corner = "typ", overruleMs, usbOffMs, stepMs = 0.05 } = run;
  const results = simulate(
    run,
    {
      sheetIds: [...railSheets(rail), "dividers"],
      drives: {
        [`A1.${rail}_EN`]: ["low", [run.enableMs, "high"], [run.disableMs, "low"]],
        [`A2.${rail}_EN`]: overruleMs === undefined ? "open" : ["open", [overruleMs, "low"]],
      },
      attached: [...supplyModel(rail, run), ...panelModel(rail, run)],
      usbOffMs,
    },
    run.endMs,
    stepMs,
  );
  const [supply, input] = [`${rail}_SUPPLY`, `${rail}_IN`];
  const shuntOhms = valueAt(partOn(sheets, "resistor", supply, input), opposite(corner));
  const drop = results.volts(supply).minus(results.volts(input));
  return { volts: results.volts(rail), amps: drop.map((volts) => volts / shuntOhms), results };
}

export function railSheets(rail: RailName): string[] {
  return ["input", "monitor", "switch"].map((job) => `${rail.toLowerCase()}-${job}`);
}

export function supplyModel(rail: RailName, supply: Supply): string[] {
  const { supplyVolts, supplyOhms, supplyLimitAmps } = supply;
  const id = `${rail}_source`;
  const source =
    supplyLimitAmps === undefined
      ? [`V${id} ${id} 0 ${supplyVolts}`]
      : [
          `B${id} 0 ${id} I=${supplyLimitAmps}*tanh((${supplyVolts}-v(${id}))/0.05)`,
          `C${id} ${id} 0 ${SUPPLY_MICROFARADS}u`,
          `.nodeset v(${id})=${supplyVolts}`,
        ];
  // Without a hint, ngspice may find no steady state, and then starts with the capacitors half charged.
  const hints = ["TERMINAL", "SUPPLY", "IN"].map(
    (net) => `v(${node(`${rail}_${net}`)})=${supplyVolts}`,
  );
  return [...source, ...leadModel(rail, supplyOhms), `.nodeset ${hints.join(" ")}`];
}

/** From the node `<rail>_source` to the rail's terminal. */
export function leadModel(rail: RailName, ohms: number): string[] {
  const id = `${rail}_source`;
  return [
    `R${id} ${id} ${id}_lead ${Math.max(ohms, 1e-4)}`,
    `L${id} ${id}_lead ${node(`${rail}_TERMINAL`)} ${SUPPLY_LEAD_MICROHENRIES}u`,
  ];
}

export function panelModel(rail: RailName, { panelMicrofarads, load, short }: Panel): string[] {
  const id = `${rail}_panel`;
  const lines = [
    `L${id} ${node(rail)} ${id} ${HARNESS_MICROHENRIES}u`,
    // The harness's loss at high frequencies.
    `R${id}_loss ${node(rail)} ${id} 3`,
    `R${id} ${id} ${id}_plate ${CAPACITOR_OHMS}`,
    `C${id} ${id}_plate 0 ${panelMicrofarads}u`,
  ];
  if (load && "ohms" in load) lines.push(`R${id}_load ${id} 0 ${load.ohms}`);
  if (load && "amps" in load) {
    const share = load.dropoutVolts
      ? `(1+tanh((v(${id})-${load.dropoutVolts})/0.02))/2`
      : `tanh(v(${id})/0.2)`;
    lines.push(`B${id}_load ${id} 0 I=${load.amps}*${share}`);
  }
  if (short) {
    const closing = short.atMs > 0 ? steps(0, [[short.atMs, 1]]) : steps(1, []);
    lines.push(
      `V${id}_short ${id}_short 0 ${closing}`,
      `B${id}_short ${id} 0 I=v(${id}_short)*v(${id})/${short.ohms}`,
    );
  }
  return lines;
}
