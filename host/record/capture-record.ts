/** The report.json of `check`. */
import type { ConnectorWire } from "../../core/trace/trace.js";
import type { DdcTraffic } from "./ddc-traffic.js";
import type { CommonRecord } from "./record.js";

export interface CaptureRecord extends CommonRecord {
  evidence: "capture";
  capture: {
    /** Its name, without the folder. */
    file: string;
    format: string;
    bytes: number;
    /** Where it begins on its own clock, which is that of every time in the record. */
    startMs: number;
    /** How long before it was seen a change may have come. 0 if the times are exact. */
    sampleMs: number;
    channels: { wire: ConnectorWire; name: string; kind: "analogue" | "digital" }[];
    /** What a reader must know to weigh the verdicts, each a sentence. */
    notes: string[];
  };
  cycles: { seen: number };
  stretchedPwmPeriods: number;
  /** If it has SCL and SDA. */
  ddcTraffic?: DdcTraffic;
}
