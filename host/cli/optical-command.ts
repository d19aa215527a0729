import { InputError } from "../../core/errors.js";
import { gradeReadings } from "../analysis/optical/grade.js";
import { templateOf } from "../analysis/optical/template.js";
import { findProfile } from "../../core/profile/library.js";
import type { OpticalRecord } from "../record/optical-record.js";
import type { Labels } from "../record/labels.js";
import { allowedText, measuredText, VERDICT_TEXT, verdictCounts } from "../report/check-text.js";
import { caveatOf, remarksOf } from "../report/facts.js";
import { isReportIn, OutputFolder } from "../report/output-folder.js";
import { ExitCode, OUTCOME_CODES } from "./exit-code.js";
import { print, setJsonResult } from "./print.js";
import { table } from "./table.js";

export interface OpticalFlags extends Labels {
  panel: string;
  template?: boolean;
  json?: boolean;
  out?: string;
}

const GRADING_FLAGS = ["json", "out", "serial", "station"] as const;

export function opticalCommand(path: string | undefined, flags: OpticalFlags): ExitCode {
  const { out, json, serial, station } = flags;
  const profile = findProfile(flags.panel);
  if (path === undefined) {
    // Or a script that has lost its file's name would take the template's exit code for a pass.
    const stray = GRADING_FLAGS.find((flag) => flags[flag] !== undefined);
    if (stray)
      throw new InputError(`--${stray} needs a file of readings; to save the template, use > FILE`);
    print(templateOf(profile));
    return ExitCode.Pass;
  }
  if (flags.template)
    throw new InputError(`--template takes no file; to save the template, use > ${path}`);
  if (out !== undefined && isReportIn(out, path))
    throw new InputError(`--out ${out} would replace the readings, ${path}; choose another folder`);
  const record = gradeReadings(path, { profile, serial, station });
  const folder = out === undefined ? undefined : new OutputFolder(out);
  try {
    if (json) setJsonResult(record);
    else print(opticalText(record));
    if (folder) {
      const names = folder.finish(record);
      if (!json) print(`Wrote ${names.join(", ")} to ${out}`);
    }
  } finally {
    folder?.discardDrafts();
  }
  return OUTCOME_CODES[record.outcome];
}

function opticalText(record: OpticalRecord): string {
  const { outcome, cause, profile, readings, checks } = record;
  const rows = checks.map((check) => [
    check.name,
    check.severity,
    allowedText(check),
    measuredText(check),
    check.unit,
    VERDICT_TEXT[check.verdict],
  ]);
  return [
    `${profile.name}, from ${readings.file}\n`,
    `${table([["Check", "Kind", "Allowed", "Measured", "Unit", "Verdict"], ...rows], [2, 3])}\n`,
    ...remarksOf(record),
    `${outcome.toUpperCase()}  ${profile.id}: ${verdictCounts(checks)}`,
    cause ?? caveatOf(record),
  ]
    .filter((line) => line !== undefined)
    .join("\n");
}
