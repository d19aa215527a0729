import { PanelbenchLine as Line } from "@devicescript/core";
import { Backlight } from "./backlight/backlight";
import { Choice } from "./storage/choice";
import { decodeCircuit } from "./drivers/circuit";
import { Companion } from "./drivers/companion";
import { Ddc } from "./edid/ddc";
import { Draw } from "./drivers/current-draw";
import { EventLog } from "./service/event-log";
import { FaultHistory } from "./storage/fault-history";
import { FaultLatch } from "./protection/fault-latch";
import { Guard } from "./protection/guard";
import { Hardware } from "./drivers/hardware";
import { Ina226 } from "./drivers/ina226";
import { PanelRom } from "./edid/panel-rom";
import { RailAdc } from "./drivers/rail-adc";
import { Store } from "./storage/store";

/** What the supervisor and the service work with. */
export interface Parts {
  hardware: Hardware;
  adc: RailAdc;
  log: EventLog;
  history: FaultHistory;
  latch: FaultLatch;
  choice: Choice;
  store: Store;
  backlight: Backlight;
  vddMonitor: Ina226;
  vledMonitor: Ina226;
  draw: Draw;
  rom: PanelRom;
  companion: Companion;
  /** These two only with a companion. */
  ddc: Ddc | undefined;
  guard: Guard | undefined;
}

export function monitorOf(parts: Parts, rail: Line): Ina226 {
  return rail === Line.Vdd ? parts.vddMonitor : parts.vledMonitor;
}

/** Gives the parts that measure their dividers and shunts. False, with nothing changed, for a malformed circuit. */
export function applyCircuit(parts: Parts, encoded: Buffer): boolean {
  const circuit = decodeCircuit(encoded);
  if (!circuit) return false;
  parts.adc.setDividers(circuit.dividers);
  if (parts.guard) parts.guard.setDividers(circuit.dividers);
  parts.vddMonitor.shuntOhms = circuit.shuntOhms[Line.Vdd];
  parts.vledMonitor.shuntOhms = circuit.shuntOhms[Line.Vled];
  return true;
}
