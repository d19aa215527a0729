/** The jig's faults, in words and as errors. */
import { productText } from "../edid/identity.js";
import { errorJson, JigError, PanelError } from "../errors.js";
import { PanelbenchFault as Fault } from "../generated/service.js";
import type { RailName } from "../profile/edges.js";
import { latchAdvice } from "./latch-advice.js";

export interface FaultEntry {
  /** Counts the faults of the jig's life, from 1. */
  count: number;
  /** Since the start of the firmware that it came in. */
  uptimeMs: number;
  fault: Fault;
  figures?: { unit: Unit; min: number; max: number; measured?: number };
  /** For a wrong panel that is still there: what its EDID says it is. */
  attached?: string;
}

type Unit = "V" | "mA" | "W" | "ms" | "product code" | "version" | "address" | "counts";

interface Meaning {
  words: string;
  unit?: Unit;
  ofJig?: true;
}

const ENTRY_BYTES = 12;

const MEANINGS: Record<Fault, Meaning> = {
  [Fault.None]: { words: "no fault" },
  [Fault.VddDidNotRise]: { words: "VDD did not settle within its rating in 100 ms", unit: "V" },
  [Fault.VledDidNotRise]: { words: "VLED did not settle within its rating in 100 ms", unit: "V" },
  [Fault.VddDidNotFall]: { words: "VDD was still up 2 s after it was switched off", unit: "V" },
  [Fault.VledDidNotFall]: { words: "VLED was still up 2 s after it was switched off", unit: "V" },
  [Fault.NoHpd]: { words: "the panel did not raise HPD in time", unit: "ms" },
  [Fault.CompanionLost]: { words: "the companion stopped answering", ofJig: true },
  [Fault.VddTooHigh]: { words: "VDD rose above its rating", unit: "V" },
  [Fault.VledTooHigh]: { words: "VLED rose above its rating", unit: "V" },
  [Fault.ToneLost]: {
    words: "the on-board PWM did not accept a setting; is a host flooding the jig with packets?",
    ofJig: true,
  },
  [Fault.VddSupply]: {
    words: "the VDD supply is outside the panel's rating, or the circuit's",
    unit: "V",
  },
  [Fault.VledSupply]: {
    words: "the VLED supply is outside the panel's rating, or the circuit's",
    unit: "V",
  },
  [Fault.WrongPanel]: { words: "the attached panel is not the profile's", unit: "product code" },
  [Fault.NoPanelRom]: {
    words:
      "no panel with a valid EDID ROM is attached; for one whose ROM is dead, give --allow-unchecked",
  },
  [Fault.UnexpectedRom]: {
    words:
      "the attached panel has an EDID ROM, but the profile has no EDID, so it may be another panel; " +
      "if it is the right one, put its EDID in the profile, or give --allow-unchecked",
  },
  [Fault.NeedsOverride]: {
    words:
      "the jig lacks a part for the checks that this panel needs, so its button cannot power it",
    ofJig: true,
  },
  [Fault.VddCollapsed]: { words: "VDD collapsed, as in a short", unit: "V" },
  [Fault.VledCollapsed]: { words: "VLED collapsed, as in a short", unit: "V" },
  [Fault.VddTooLow]: { words: "VDD sagged below its rating", unit: "V" },
  [Fault.VledTooLow]: { words: "VLED sagged below its rating", unit: "V" },
  [Fault.VddOverload]: { words: "the panel drew too much current from VDD", unit: "mA" },
  [Fault.VledOverload]: { words: "the backlight drew too much power from VLED", unit: "W" },
  [Fault.BacklightDark]: { words: "the backlight drew no power, as with open LEDs", unit: "W" },
  [Fault.HpdLost]: { words: "HPD went low, as if the panel was unplugged" },
  [Fault.PanelLost]: {
    words: "the panel drew nothing from VDD, as if it was unplugged",
    unit: "mA",
  },
  [Fault.HostLost]: { words: "the host was lost, and its lease ran out", unit: "ms", ofJig: true },
  [Fault.ControllerStopped]: { words: "the controller hung or crashed", unit: "ms", ofJig: true },
  [Fault.ControllerReset]: {
    words: "the controller reset, and its lines dropped at once",
    ofJig: true,
  },
  [Fault.BusStuck]: { words: "the I2C bus was stuck", unit: "ms", ofJig: true },
  [Fault.CompanionReset]: { words: "the companion reset", ofJig: true },
  [Fault.CompanionVersion]: {
    words: "the companion has other firmware; flash it from this version, and restart the jig",
    unit: "version",
    ofJig: true,
  },
  [Fault.MonitorLost]: { words: "an INA226 stopped answering", unit: "address", ofJig: true },
  [Fault.AdcNoise]: {
    words: "the controller's ADC has too much noise",
    unit: "counts",
    ofJig: true,
  },
  [Fault.AdcOffset]: {
    words: "the controller's ADC has too much offset, unless both rails are still up",
    unit: "counts",
    ofJig: true,
  },
  [Fault.PwmHeldLow]: {
    words:
      "the PWM wire stayed low while the companion drove it; look for a short in the jig, the harness or the panel's input",
    ofJig: true,
  },
  [Fault.PwmHeldHigh]: {
    words:
      "the PWM wire stayed high while the companion drove it low; look for a short to a supply",
    ofJig: true,
  },
};

export function decodeFaults(first: number, bytes: Buffer): FaultEntry[] {
  return Array.from({ length: bytes.length / ENTRY_BYTES }, (_, index) => {
    const at = index * ENTRY_BYTES;
    const fault: Fault = bytes.readUInt16LE(at + 4);
    const entry = { count: first + index + 1, uptimeMs: bytes.readUInt32LE(at), fault };
    const unit = MEANINGS[fault]?.unit;
    if (!unit) return entry;
    const figure = (offset: number): number =>
      bytes.readUInt16LE(at + offset) / (unit === "V" || unit === "W" ? 1000 : 1);
    const known = unit !== "ms" || figure(10) > 0;
    return {
      ...entry,
      figures: { unit, min: figure(6), max: figure(8), ...(known ? { measured: figure(10) } : {}) },
    };
  });
}

export function faultText(fault: Fault): string {
  return MEANINGS[fault]?.words ?? `fault ${fault}`;
}

/** The cause, what was wanted and what was found. */
export function faultEntryText({ fault, figures, attached }: FaultEntry): string {
  if (!figures) return faultText(fault);
  const { unit, min, max, measured = 0 } = figures;
  const rounded = (value: number): number => Number(value.toFixed(3));
  let detail = `wanted ${min > 0 ? `${min} to` : "at most"} ${max} ${unit}`;
  if (figures.measured !== undefined) detail += `, measured ${rounded(measured)} ${unit}`;
  if (unit === "address") detail = `at 0x${measured.toString(16)}`;
  if (unit === "version") detail = `wanted link version ${min}, found ${measured}`;
  if (unit === "product code")
    detail = `wanted product ${productText(min)}, found ${attached ?? productText(measured)}`;
  return `${faultText(fault)} (${detail})`;
}

/** As JSON has it, with the fault's name for its number. */
export type FaultJson = Omit<FaultEntry, "fault"> & { fault: string; text: string };

export function faultJson(entry: FaultEntry): FaultJson {
  return {
    ...entry,
    fault: Fault[entry.fault] ?? String(entry.fault),
    text: faultEntryText(entry),
  };
}

/** The rail that may still have its voltage, although it is switched off. */
export function railLeftUp(fault: Fault): RailName | undefined {
  if (fault === Fault.VddDidNotFall) return "VDD";
  return fault === Fault.VledDidNotFall ? "VLED" : undefined;
}

export function leavesRailUp(fault: Fault): boolean {
  return railLeftUp(fault) !== undefined || fault === Fault.AdcOffset;
}

/** A newer firmware's fault, of which nothing is known, is no verdict on the panel. */
export function isJigFault(fault: Fault): boolean {
  const meaning = MEANINGS[fault];
  return !meaning || meaning.ofJig === true;
}

export function faultError(entry: FaultEntry): Error {
  const Kind = isJigFault(entry.fault) ? JigError : PanelError;
  const advice = leavesRailUp(entry.fault)
    ? "switch the supplies off before you unplug the panel"
    : latchAdvice(entry.fault);
  return Object.assign(new Kind(`${faultEntryText(entry)}; ${advice}`), {
    fault: faultJson(entry),
  });
}

/** The fault of an error from `faultError`. Any other has none. */
export function faultOf(error: unknown): FaultJson | undefined {
  return errorJson(error).fault as FaultJson | undefined;
}
