import { InputError, PanelError } from "../../core/errors.js";
import type { Outcome } from "../record/record.js";

export enum ExitCode {
  Pass = 0,
  PanelFailed = 1,
  BadInput = 2,
  JigFailed = 3,
  /** What a shell reports for Ctrl-C. */
  Interrupted = 130,
}

export const OUTCOME_CODES: Record<Outcome, ExitCode> = {
  pass: ExitCode.Pass,
  fail: ExitCode.PanelFailed,
  error: ExitCode.JigFailed,
  aborted: ExitCode.Interrupted,
};

export function exitCodeOf(error: unknown): ExitCode {
  if (error instanceof InputError) return ExitCode.BadInput;
  return error instanceof PanelError ? ExitCode.PanelFailed : ExitCode.JigFailed;
}
