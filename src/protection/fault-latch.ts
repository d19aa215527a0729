import {
  PanelbenchFault as Fault,
  PanelbenchLine as Line,
  PanelbenchLogKind as LogKind,
} from "@devicescript/core";
import { EventLog } from "../service/event-log";
import { FaultHistory } from "../storage/fault-history";

/** Keeps the first cause; what goes wrong on the way down is usually its consequence. */
export class FaultLatch {
  fault: Fault = Fault.None;
  /** Something cannot wait for the orderly power-down. It need not be the first cause. */
  mustCut = false;

  constructor(
    private readonly log: EventLog,
    private readonly history: FaultHistory,
  ) {}

  /** The service's specification gives each fault's unit. */
  trip(fault: Fault, measured: number, min: number, max: number): void {
    if (this.fault !== Fault.None) return;
    const value = Math.constrain(measured, 0, 0xffff);
    this.fault = fault;
    this.log.add(LogKind.Fault, fault, value);
    this.history.add(fault, value, min, max);
  }
}

/** Each of VDD's faults is followed by the same for VLED. */
export function railFault(ofVdd: Fault, rail: Line): Fault {
  return rail === Line.Vdd ? ofVdd : ofVdd + 1;
}
