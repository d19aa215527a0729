/** Grades a luminance meter's readings by a profile's optical limits. */
import { basename } from "node:path";
import { Statistics } from "../../checker/check.js";
import type { Check, Measured } from "../../checker/check.js";
import { naming } from "../../../core/errors.js";
import { readSmallFile } from "../../../core/files/read-file.js";
import type { Profile } from "../../../core/profile/schema.js";
import type { OpticalRecord } from "../../record/optical-record.js";
import { outcomeOf, recordHead } from "../../record/record.js";
import type { Labels } from "../../record/labels.js";
import type { Ending } from "../../record/record.js";
import { limitsOf } from "./limits.js";
import type { Limit } from "./limits.js";
import { notesOn } from "./notes.js";
import { MAX_READINGS_KB, parseReadings } from "./readings.js";

export interface GradeOptions extends Labels {
  profile: Profile;
}

interface Grade {
  check: Check;
  missing: string[];
  /** It is not measured, but the rows that are there already break the limit. */
  isLost: boolean;
}

export function gradeReadings(path: string, options: GradeOptions): OpticalRecord {
  const { profile } = options;
  const started = new Date();
  const values = naming(path, () => parseReadings(readSmallFile(path, MAX_READINGS_KB)));
  const byName = new Map(values.map(({ name, value }) => [name, value]));
  const limits = limitsOf(profile);
  const grades = limits.map((limit) => gradeOf(limit, byName));
  return {
    ...recordHead(endingOf(grades, profile), started, options),
    evidence: "readings",
    readings: {
      file: basename(path),
      values,
      missing: grades
        .filter(({ missing }) => missing.length > 0)
        .map(({ check, missing }) => ({ check: check.name, rows: missing })),
      notes: notesOn(limits, byName),
    },
    durationMs: 0,
    checks: grades.map(({ check }) => check),
    profile,
  };
}

function gradeOf(limit: Limit, byName: ReadonlyMap<string, number>): Grade {
  const { requirement, rows, figure, floor, soFar } = limit;
  const { min = -Infinity, max = Infinity, severity } = requirement;
  const values = rows.map((row) => byName.get(row));
  const missing = rows.filter((row) => !byName.has(row));
  const measured = values.every((value) => value !== undefined) && measuredOf(figure(values));
  if (!measured) {
    const read = values.filter((value) => value !== undefined);
    const isLost =
      (floor !== undefined && (measuredOf(floor(values))?.mean ?? 0) > max) ||
      (soFar?.(read) ?? NaN) < min;
    return { check: { ...requirement, verdict: "not-measured", breaches: 0 }, missing, isLost };
  }
  const value = measured.mean;
  const broken = severity === "limit" ? "fail" : "warn";
  const check: Check =
    value >= min && value <= max
      ? { ...requirement, verdict: "pass", measured, breaches: 0 }
      : { ...requirement, verdict: broken, measured, breaches: 1, firstBreach: { value } };
  return { check, missing, isLost: false };
}

/** Rounded as every check is, so that floating-point noise does not fail a figure right at its limit. */
function measuredOf(value: number): Measured | undefined {
  const statistics = new Statistics();
  statistics.add(value);
  return statistics.result();
}

/** A pass has measured a limit, broken none, and left no bad reading in an unfinished set. */
function endingOf(grades: readonly Grade[], profile: Profile): Ending {
  const checks = grades.map(({ check }) => check);
  const ending = outcomeOf(checks, undefined, () => false);
  if (ending.outcome !== "pass") return ending;
  const lost = grades.filter(({ isLost }) => isLost).map(({ check }) => check.name);
  if (lost.length > 0)
    return {
      outcome: "fail",
      cause: `incomplete, but already outside the limit: ${lost.join("; ")}`,
    };
  const limits = checks.filter(({ severity }) => severity === "limit");
  if (limits.some(({ verdict }) => verdict === "pass")) return ending;
  const reason =
    limits.length === 0 ? `${profile.id} has no optical limits` : "no limit has all its readings";
  return { outcome: "fail", cause: `nothing measured: ${reason}` };
}
