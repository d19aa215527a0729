/** What the text of one heading says: a name, a unit, or what SPICE probed. */
import { inputNamed } from "../../channels/input-names.js";
import { isCurrent, nanosecondsIn, voltsIn } from "../units.js";
import { isUnit } from "./quantities.js";

export interface HeadingText {
  name: string;
  /** Empty if none is given. */
  unit: string;
}

const TIME_NAME =
  /^(?:t|x|x-axis|times|time ?(?:stamp)?|(?:elapsed|relative) time|zeit|temps|tiempo|tempo|tijd|时间|時間)$/i;
const COUNT_NAME = /^(?:x|#|n|index|samples?(?: number)?)$/i;
const BRACKETED = /^(.*?)[([]([^()[\]]*)[)\]]$/;
/** A unit that is set off in so many words, as in "C1 in V", "in s" and "CH1 / V". */
const SET_OFF = /^(.*?)(?:(?:^| )in| \/) (\S+)$/i;
const SUFFIXED = /^(.*?)[ _/]([^ _/]+)$|^(CH\d+)(\D+)$/;
/** Against ground. KiCad starts the name of a net with a slash. */
const NODE_VOLTAGE = /^V ?\(\/?([^,()]+)(?:, ?(?:0|gnd))?\)$/i;
const BRANCH_CURRENT = /^I[bcdegsx]?\(.+\)$|#branch$|^@.+\[i\w?\]$/i;

export function isTimeName(name: string): boolean {
  return TIME_NAME.test(name);
}

export function isCountName(name: string): boolean {
  return COUNT_NAME.test(name);
}

/** The node of SPICE's "V(vdd)". */
export function nodeOf(name: string): string | undefined {
  return NODE_VOLTAGE.exec(name)?.[1];
}

export function isSpiceCurrent(name: string): boolean {
  return BRANCH_CURRENT.test(name);
}

export function splitUnit(cell: string, isFirst: boolean): HeadingText {
  const [, before, inside = ""] = BRACKETED.exec(cell) ?? [];
  const name = before?.trim();
  // A node may be called "s" or "a".
  if (nodeOf(cell) !== undefined && voltsIn(inside) === undefined) return { name: cell, unit: "" };
  // Rigol's X(CH1) is the channel, unless it stands where the time belongs.
  if (/^[XY]$/i.test(name ?? "") && /\d/.test(inside) && inputNamed(inside) !== undefined)
    return { name: isFirst && /^X/i.test(cell) ? "X" : inside, unit: "" };
  if (name && (isUnit(inside) || isTimeName(name))) return { name, unit: inside.trim() };
  if (name === "" && isFirst && nanosecondsIn(inside) !== undefined)
    return { name: "Time", unit: inside.trim() };

  const setOff = SET_OFF.exec(cell);
  const match = setOff ?? SUFFIXED.exec(cell);
  const [stem = "", suffix = ""] = [match?.[1] ?? match?.[3], match?.[2] ?? match?.[4]];
  // "Channel A" is no current, and "VDD_S" no time.
  const isTime = nanosecondsIn(suffix) !== undefined && (isFirst || !stem || isTimeName(stem));
  const isAmps = (setOff ?? match?.[3]) && isCurrent(suffix);
  if (isTime) return { name: stem || "Time", unit: suffix };
  const isMeant = isAmps || voltsIn(suffix) !== undefined;
  return isMeant ? { name: stem || cell, unit: suffix } : { name: cell, unit: "" };
}
