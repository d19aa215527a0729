import { jdunpack } from "jacdac-ts";
import {
  PanelbenchCmdPack as CmdPack,
  PanelbenchState as State,
  PanelbenchStatusFlags as Flags,
} from "../generated/service.js";
import type { PanelbenchFault as Fault } from "../generated/service.js";
import { LINES, RAILS } from "../profile/edges.js";
import type { LineName, RailName } from "../profile/edges.js";

export type JigState = Lowercase<keyof typeof State>;

/** It has done all that was asked. */
export function isAtRest(state: JigState): boolean {
  return state === "off" || state === "dark" || state === "lit";
}

export interface JigStatus {
  state: JigState;
  fault: Fault;
  linesOn: LineName[];
  hasCompanion: boolean;
  /** The rails whose supplies have an INA226. */
  monitors: RailName[];
  hasIsolator: boolean;
  /** The firmware calibrates its ADC against the monitors that are fitted. */
  calibratesAdc: boolean;
  /** It has stored another circuit than the reference. */
  hasOwnCircuit: boolean;
  ddcOn: boolean;
  /** The profile, the EDID or a fault is not yet in flash. */
  unsaved: boolean;
  /** What the PWM source achieves, while it runs. */
  pwm?: { frequencyHz: number; dutyPercent: number };
  uptimeMs: number;
  profileId?: string;
}

/** In words. None on a bare controller. */
export function fittedParts({
  hasCompanion,
  monitors,
  hasIsolator,
}: Omit<JigStatus, "fault">): string[] {
  return [
    ...(hasCompanion ? ["companion"] : []),
    ...monitors.map((rail) => `${rail} monitor`),
    ...(hasIsolator ? ["isolator"] : []),
  ];
}

type Fields = [number, State, Fault, number, number, number, number, number, number, string?];

const MONITOR_FLAGS = { VDD: Flags.HasVddMonitor, VLED: Flags.HasVledMonitor };

export function decodeStatus(report: Uint8Array): { status: JigStatus; bootId: number } {
  const [, state, fault, lines, flags, periodNs, highNs, uptimeMs, bootId, profileId] =
    jdunpack<Fields>(report, CmdPack.ReadStatusReport);
  const has = (flag: Flags): boolean => (flags & flag) !== 0;
  const pwm = { frequencyHz: 1e9 / periodNs, dutyPercent: (100 * highNs) / periodNs };
  const status = {
    state: State[state].toLowerCase() as JigState,
    fault,
    linesOn: LINES.filter((_, line) => lines & (1 << line)),
    hasCompanion: has(Flags.HasCompanion),
    monitors: RAILS.filter((rail) => has(MONITOR_FLAGS[rail])),
    hasIsolator: has(Flags.HasIsolator),
    calibratesAdc: has(Flags.CalibratesAdc),
    hasOwnCircuit: has(Flags.HasOwnCircuit),
    ddcOn: has(Flags.DdcOn),
    unsaved: has(Flags.Unsaved),
    ...(periodNs > 0 ? { pwm } : {}),
    uptimeMs,
    ...(profileId ? { profileId } : {}),
  };
  return { status, bootId };
}
