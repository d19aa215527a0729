/** The steady levels of the logic signals, the EDID supply, hot-plug detect and the ADC pins. */
import type { RailName } from "../../core/profile/edges.js";
import { LINES } from "../sheets/boards.js";
import { simulate } from "./board.js";
import type { Bench, Board, Simulation } from "./board.js";
import type { PinState } from "./pico-model.js";
import { railSheets, supplyModel } from "./rail-bench.js";
import { node, steps } from "./syntax.js";

/** The outputs' nets at the connectors. */
export const OUTPUTS = ["VIDEO_EN_OUT", "PANEL_PWM", "PANEL_LED_EN", "PANEL_DCR_EN"];
export const ISOLATOR_SHEETS = ["edid-supply", "edid-bus"];
/** What an EDID ROM draws at most while it is read, by our estimate. */
const ROM_MILLIAMPS = 3;

export function allLines(board: "A1" | "A2", state: PinState): Record<string, PinState> {
  return Object.fromEntries(LINES.map((line) => [`${board}.${line}`, state]));
}

function settle(board: Board, bench: Bench): Simulation {
  return simulate(board, bench, 1, 0.1);
}

/** The four outputs at their connectors, each with a pull-down. Then the two switches' enables. */
export function lineVolts(board: Board, drives: Bench["drives"], pullDownOhms = 1e9): number[] {
  const attached = OUTPUTS.map((net) => `Rload_${net} ${node(net)} 0 ${pullDownOhms}`);
  const results = settle(board, { sheetIds: ["signals"], drives, attached });
  return [...OUTPUTS, "VDD_EN", "VLED_EN"].map((net) => results.volts(net).last);
}

/** At the companion's two PWM pins, while it drives one way and the connector is open or held at some voltage. */
export function pwmPinVolts(
  board: Board,
  drive: PinState,
  connectorVolts?: number,
): { driver: number; sense: number } {
  const drives = { "A1.PWM": "low", "A2.PWM": drive, "A2.PWM_SENSE": "pull-down" } as const;
  const attached = connectorVolts === undefined ? [] : [`Vheld panel_pwm 0 ${connectorVolts}`];
  const results = settle(board, { sheetIds: ["signals"], drives, attached });
  return { driver: results.volts("PWM").last, sense: results.volts("PWM_SENSE").last };
}

export function hpdPinVolts(board: Board, panelVolts: number): number {
  const drives = { "A1.HPD": "pull-down" } as const;
  const attached = [`Vpanel panel_hpd 0 ${panelVolts}`];
  return settle(board, { sheetIds: ["signals"], drives, attached }).volts("HPD").last;
}

/** Hot-plug detect at the source's connector. A companion in reset pulls its pin down; "unpowered" has no USB. */
export function sourceHpdVolts(
  board: Board,
  state: PinState | "unpowered",
  sourceVolts: number,
  loadOhms: number,
): number {
  const bench: Bench = {
    sheetIds: ["hot-plug"],
    drives: { "A2.SOURCE_HPD": state === "unpowered" ? "high" : state },
    attached: [`Vsource source_5v 0 ${sourceVolts}`, `Rsource source_hpd_out 0 ${loadOhms}`],
    usbOffMs: state === "unpowered" ? 1 : undefined,
  };
  return simulate(board, bench, 100, 2).volts("SOURCE_HPD_OUT").last;
}

export interface EdidSupply {
  /** At the controller's pin. */
  enableVolts: number;
  romVolts: number;
  /** The higher of clock and data at the connector. */
  busVolts: number;
  loadMilliamps: number;
  lowest3v3Volts: number;
}

/** VEDID_EN goes from low to that state, with a ROM or a short on the EDID supply. */
export function edidSupply(
  board: Board,
  enable: PinState,
  load: "rom" | "idle rom" | "short",
): EdidSupply {
  const ohms = { rom: 3000 / ROM_MILLIAMPS, "idle rom": 1e9, short: 0.05 }[load];
  const bench: Bench = {
    sheetIds: ISOLATOR_SHEETS,
    drives: { "A1.VEDID_EN": ["low", [1, enable]] },
    attached: [`Rrom panel_vedid 0 ${ohms}`, "Crom panel_vedid 0 100n"],
  };
  const results = simulate(board, bench, 10, 0.1);
  const romVolts = results.volts("PANEL_VEDID").last;
  return {
    enableVolts: results.volts("VEDID_EN").last,
    romVolts,
    busVolts: Math.max(results.volts("PANEL_SDA").last, results.volts("PANEL_SCL").last),
    loadMilliamps: (romVolts / ohms) * 1000,
    lowest3v3Volts: results.volts("3V3").min,
  };
}

/** The rail steps from 0 V to that voltage. */
export function adcResponse(
  board: Board,
  rail: RailName,
  volts: number,
): { ratio: number; timeConstantUs: number; pinVolts: number } {
  const attached = [`Vrail ${node(rail)} 0 ${steps(0, [[0.1, volts]])}`];
  const pin = simulate(board, { sheetIds: ["dividers"], attached }, 3, 0.01).volts(`${rail}_ADC`);
  const timeConstantUs = (pin.crossingMs(pin.last * (1 - 1 / Math.E)) - 0.1) * 1000;
  return { ratio: volts / pin.last, timeConstantUs, pinVolts: pin.max };
}

/** The highest voltage on the Picos' 3.3 V and the panel's pins, with USB gone and all else on. */
export function unpoweredVolts(board: Board): number {
  const bench: Bench = {
    sheetIds: [
      ...[...railSheets("VDD"), ...railSheets("VLED"), ...ISOLATOR_SHEETS],
      ...["dividers", "signals", "ddc", "hot-plug"],
    ],
    attached: [
      ...supplyModel("VDD", { supplyVolts: 5.5, supplyOhms: 0.1 }),
      ...supplyModel("VLED", { supplyVolts: 28, supplyOhms: 0.1 }),
      "Vsource source_5v 0 5.3",
      "Rsource_sda source_5v source_sda 1.5k",
      "Rsource_scl source_5v source_scl 1.5k",
    ],
    usbOffMs: 1,
  };
  const results = simulate(board, bench, 300, 5);
  const panel = ["VDD", "VLED", "PANEL_VEDID", "PANEL_SDA", "PANEL_SCL", "PANEL_HPD", ...OUTPUTS];
  return Math.max(...["3V3", "COMPANION_3V3", ...panel].map((net) => results.volts(net).last));
}
