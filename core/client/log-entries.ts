/** The entries of the jig's logs. */
import {
  PanelbenchEdge as Edge,
  PanelbenchHotPlug as HotPlug,
  PanelbenchLogKind as LogKind,
} from "../generated/service.js";
import { LINES } from "../profile/edges.js";
import type { Recorded } from "../trace/recording.js";
import { faultText } from "./faults.js";

export const ENTRY_BYTES = 8;
const HOT_PLUG_TEXT: Record<number, string> = {
  [HotPlug.Unplug]: "unplugged",
  [HotPlug.Plug]: "plugged",
  [HotPlug.Pulse]: "pulsed",
};

export interface JigEvent {
  uptimeMs: number;
  kind: LogKind;
  subject: number;
  value: number;
}

export interface DdcRead {
  /** The companion's own clock, which wraps after 71 minutes. */
  timeUs: number;
  /** Of the first byte: segment * 256 + offset. */
  address: number;
  count: number;
}

export function decodeRecorded(entry: Buffer): Recorded {
  const { timeUs, address, count } = decodeDdcRead(entry);
  return { timeUs, wire: address, value: count };
}

export function decodeEvent(entry: Buffer): JigEvent {
  return {
    uptimeMs: entry.readUInt32LE(0),
    kind: entry.readUInt8(4),
    subject: entry.readUInt8(5),
    value: entry.readUInt16LE(6),
  };
}

export function decodeDdcRead(entry: Buffer): DdcRead {
  return {
    timeUs: entry.readUInt32LE(0),
    address: entry.readUInt16LE(4),
    count: entry.readUInt16LE(6),
  };
}

export function eventText({ kind, subject, value }: JigEvent): string {
  switch (kind) {
    case LogKind.Boot:
      return `firmware started, ${subject === 1 ? "with" : "without"} a companion`;
    case LogKind.ProfileLoaded:
      return "profile loaded";
    case LogKind.Switched:
      return `${LINES[subject >> 1]} ${subject & 1 ? "off" : "on"}`;
    case LogKind.Observed:
      return observedText(subject, value);
    case LogKind.Dimmed:
      return `duty ${value / 100} %`;
    case LogKind.EdidShown:
      return `EDID of ${value} bytes loaded into the companion`;
    case LogKind.DdcEnabled:
      return `DDC ${subject === 1 ? "on" : "off"}`;
    case LogKind.HotPlugged:
      return `SOURCE_HPD ${HOT_PLUG_TEXT[subject]}`;
    case LogKind.Stored:
      return subject === 1
        ? "profile and EDID stored in flash"
        : "the flash did not take the profile and EDID";
    case LogKind.Fault:
      return `fault: ${faultText(subject)}`;
    case LogKind.SupplyChecked:
      return `${LINES[subject]} supply measured (${voltsText(value)})`;
    case LogKind.PanelChecked:
      return subject === 1 ? "the panel's EDID ROM is the profile's" : "no LVDS panel is attached";
  }
}

export function eventLine(uptimeMs: number, words: string): string {
  return `${String(uptimeMs).padStart(6)} ms  ${words}`;
}

function observedText(edge: Edge, mv: number): string {
  if (edge === Edge.HpdOn) return "  HPD is high";
  const rail = [Edge.VddOn, Edge.VddOff, Edge.VddDown].includes(edge) ? "VDD" : "VLED";
  const state = edge >= Edge.VddDown ? "down" : edge & 1 ? "falling" : "good";
  return `  ${rail} is ${state} (${voltsText(mv)})`;
}

function voltsText(mv: number): string {
  return `${(mv / 1000).toFixed(2)} V`;
}
