/** The report.json of `run`. */
import type { ControllerName } from "../../core/image/board-names.js";
import type { FaultName } from "../../sim/fault-names.js";
import type { Imperfections } from "../../sim/parts/imperfections.js";
import type { Measured } from "../checker/check.js";
import type { Circuit } from "../../core/circuit/schema.js";
import type { Draw } from "../../core/client/draw.js";
import type { FaultJson } from "../../core/client/faults.js";
import type { DdcRead } from "../../core/client/log-entries.js";
import type { Plan } from "../plan/schema.js";
import type { RailName } from "../../core/profile/edges.js";
import type { Margin } from "./margin.js";
import type { CommonRecord } from "./record.js";

export type EvidenceSource = "simulated-wires" | "recorded-wires" | "event-log";

export interface LoggedRead extends DdcRead {
  /** What was served, in words. */
  shown: string;
}

export interface RunRecord extends CommonRecord {
  /** What the jig has latched. */
  fault?: FaultJson;
  /** What was latched before the run, and the run has cleared. */
  clearedFault?: FaultJson;
  jig: {
    kind: "simulator" | "emulated-chip" | "devtools" | "port";
    companion: boolean;
    monitors: RailName[];
    isolator: boolean;
    firmwareVersion?: string;
    protocolVersion?: number;
    circuit?: Circuit;
    port?: string;
    simulatedFault?: FaultName;
    /** These two only of a simulated jig. */
    board?: ControllerName;
    imperfections?: Imperfections;
  };
  evidence: EvidenceSource | "none";
  /** The safeguards that this jig could not give this panel, each with its reason. */
  unchecked: string[];
  allowUnchecked: boolean;
  /** A sweep has taken its gap past a limit. */
  outsideDatasheet: boolean;
  margin?: Margin;
  /** The monitors' readings in the first cycle. */
  draws?: Draw[];
  cycles: { asked: number; completed: number };
  stepExcessMs?: Measured;
  stretchedPwmPeriods: number;
  ddc?: { khz?: number; edidHex: string; reads: LoggedRead[]; omitted: number };
  /** The panel's own, if the plan has read it. */
  attachedEdidHex?: string;
  /** The firmware's own account. */
  events: { entries: { uptimeMs: number; text: string }[]; omitted: number };
  plan: Plan;
}
