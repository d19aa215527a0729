/** What every report.json holds, whether of a run or of a capture. docs/records.md describes each field. */
import { hostname } from "node:os";
import type { Check } from "../checker/check.js";
import type { Excerpt } from "../checker/excerpt/excerpt.js";
import type { Timing } from "../checker/timing-sketch.js";
import { PanelError } from "../../core/errors.js";
import { packageVersion } from "../../core/package-files.js";
import type { Profile } from "../../core/profile/schema.js";
import type { Labels } from "./labels.js";

const RECORD_FORMAT_VERSION = 1;

export type Outcome = "pass" | "fail" | "error" | "aborted";

export interface RecordHead {
  formatVersion: typeof RECORD_FORMAT_VERSION;
  outcome: Outcome;
  /** Why the outcome is not a pass. */
  cause?: string;
  serial?: string;
  station: string;
  panelbenchVersion: string;
  nodeVersion: string;
  startedAt: string;
}

export interface CommonRecord extends RecordHead {
  durationMs: number;
  checks: Check[];
  /** How many of the limits on gaps are generic, if any is. A pass is then none by the datasheet. */
  genericLimits?: number;
  timing?: Timing;
  /** The waveforms around each check's first breach. Absent if no wire shows one. */
  excerpts?: Excerpt[];
  profile: Profile;
}

export type Ending = Pick<RecordHead, "outcome" | "cause">;

export function recordHead(
  ending: Ending,
  started: Date,
  { serial, station = hostname() }: Labels,
): RecordHead {
  return {
    formatVersion: RECORD_FORMAT_VERSION,
    ...ending,
    ...(serial === undefined ? {} : { serial }),
    station,
    panelbenchVersion: packageVersion(),
    nodeVersion: process.versions.node,
    startedAt: started.toISOString(),
  };
}

/** A pass has run to its end, broken no limit, and measured every check that is owed. */
export function outcomeOf(
  checks: readonly Check[],
  stop: Error | undefined,
  isOwed: (check: Check) => boolean,
): Ending {
  if (stop) return { outcome: stop instanceof PanelError ? "fail" : "error", cause: stop.message };
  const names = (some: Check[]): string => some.map(({ name }) => name).join("; ");
  const failed = checks.filter(({ verdict }) => verdict === "fail");
  if (failed.length > 0) return { outcome: "fail", cause: `broken: ${names(failed)}` };
  const unseen = checks.filter((check) => check.verdict === "not-measured" && isOwed(check));
  if (unseen.length > 0) return { outcome: "fail", cause: `not measured: ${names(unseen)}` };
  return { outcome: "pass" };
}
