/** A plan's steps once they are fitted to one panel. */
import type { HotPlugAction } from "../../core/client/jig-client.js";
import type { Requirement } from "../checker/check.js";
import type { QuantityName } from "./quantities.js";

export interface Measurement {
  quantity: QuantityName;
  requirement: Requirement;
}

export interface ServedEdid {
  bytes: Uint8Array;
  nackFrom?: number | undefined;
  words: string;
}

export interface Expectation {
  from: number;
  to: number;
  times: number;
  withinMs: number;
  requirement: Requirement;
}

export type Action =
  | { kind: "power" | "dcr" | "ddc"; on: boolean }
  | { kind: "wait"; ms: number }
  | { kind: "brightness"; percent: number; scale: "linear" | "cie1931" | "duty"; fadeMs: number }
  | { kind: "frequency"; hz: number }
  | { kind: "identify" }
  | { kind: "measure"; measurements: Measurement[]; isOptional: boolean }
  | { kind: "edid"; edid: ServedEdid }
  | { kind: "hotPlug"; action: HotPlugAction }
  | { kind: "expectRead"; expectation: Expectation }
  | { kind: "repeat"; count: number; actions: Action[] };

/** What the steps so far have asked of the panel. Every cycle starts from `AT_REST`. */
export interface Asked {
  isOn: boolean;
  light: "none" | "dimmed" | "full";
  hasDcrOn: boolean;
}

export const AT_REST: Asked = { isOn: false, light: "full", hasDcrOn: false };

export function askedAfter(asked: Asked, action: Action, highestDuty: number): Asked {
  if (action.kind === "power") return { ...asked, isOn: action.on };
  if (action.kind === "dcr") return { ...asked, hasDcrOn: action.on };
  if (action.kind !== "brightness") return asked;
  const isFull = action.percent >= (action.scale === "duty" ? highestDuty : 100);
  return { ...asked, light: action.percent === 0 ? "none" : isFull ? "full" : "dimmed" };
}

export function isFullyLit({ isOn, light, hasDcrOn }: Asked): boolean {
  return isOn && light === "full" && !hasDcrOn;
}

/** Roughly, for the progress bar. */
export function expectedMs(action: Action): number {
  if (action.kind === "wait") return action.ms;
  if (action.kind === "brightness") return 50 + action.fadeMs;
  if (action.kind === "repeat") return action.count * totalMs(action.actions);
  return action.kind === "power" || action.kind === "measure" ? 600 : 50;
}

export function totalMs(actions: readonly Action[]): number {
  return actions.reduce((sum, action) => sum + expectedMs(action), 0);
}
