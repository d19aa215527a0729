import type { RunRecord } from "../record/run-record.js";
import { briefText, fullText } from "./result-text.js";

export function recordText(record: RunRecord, isBrief = false): string {
  const { completed, asked } = record.cycles;
  const extent = `${completed} of ${asked} ${asked === 1 ? "cycle" : "cycles"}`;
  return (isBrief ? briefText : fullText)(record, extent);
}
