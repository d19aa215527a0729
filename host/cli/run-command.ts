import { basename } from "node:path";
import { errorJson, InputError, messageOf, PanelError } from "../../core/errors.js";
import { isAuto } from "../jig/chosen-panel.js";
import type { RunRecord } from "../record/run-record.js";
import { explanationOfResult } from "../report/explanation-text.js";
import type { JigResult } from "../report/jig-result.js";
import { judgedOf, outcomeText } from "../report/outcome-text.js";
import { checkFolderIsWritable, removeRunFiles, writeSummary } from "../report/output-folder.js";
import { ExitCode, exitCodeOf, OUTCOME_CODES } from "./exit-code.js";
import { setJsonResult } from "./print.js";
import { Progress } from "./progress.js";
import { isBriefFor, VERBOSE_HINT } from "./result-text.js";
import { checkPlanForPanel, runOnJig } from "./run-on-jig.js";
import type { SharedRunOptions } from "./run-on-jig.js";
import { chosenTargets, chosenInputs } from "./run-flags.js";
import type { RunTarget, RunFlags } from "./run-flags.js";
import { onStop } from "./stop-signals.js";
import { table } from "./table.js";

interface Ended extends JigResult {
  error?: unknown;
}

const WORST_FIRST = [
  ExitCode.JigFailed,
  ExitCode.BadInput,
  ExitCode.PanelFailed,
  ExitCode.Interrupted,
];

export async function runCommand(flags: RunFlags): Promise<ExitCode> {
  const { station, ddcKhz, allowUnchecked, outsideDatasheet, evidence, clearFault, json } = flags;
  const { plan, edid } = chosenInputs(flags);
  const targets = chosenTargets(flags);
  const interruption = new AbortController();
  onStop(() => interruption.abort());
  const shared: SharedRunOptions = {
    ...{ plan, edid, station, ddcKhz, allowUnchecked, outsideDatasheet, evidence, clearFault },
    cycles: flags.cycles ?? plan.cycles,
    signal: interruption.signal,
  };

  const [lone, second] = targets;
  const names = targets.map(({ port = "" }) => (second ? port : ""));
  const progress = new Progress(names, json ? process.stderr : process.stdout);
  if (!lone || second) return runSideBySide(flags, targets, shared, progress);
  const isBrief = isBriefFor(flags);
  const onRecord = json ? { onRecord: setJsonResult } : {};
  const output = { progress, index: 0, prefix: "", isBrief, ...onRecord };
  const { outcome } = await runOnJig(flags, lone, shared, output);
  if (isBrief) progress.print(VERBOSE_HINT);
  return OUTCOME_CODES[outcome];
}

async function runSideBySide(
  flags: RunFlags,
  targets: readonly RunTarget[],
  shared: SharedRunOptions,
  progress: Progress,
): Promise<ExitCode> {
  const { out } = flags;
  const isBrief = isBriefFor(flags);
  // What is wrong for every jig is said once, and touches none.
  const checkedPanel = isAuto(flags.panel)
    ? undefined
    : await checkPlanForPanel(flags, targets[0]?.port, shared);
  if (out !== undefined) {
    checkFolderIsWritable(out);
    // An earlier run's record or summary must not be taken for this run's.
    removeRunFiles(out);
  }
  const results = await Promise.all(
    targets.map(async (target, index): Promise<Ended> => {
      const { port = "", serial } = target;
      const folder = target.out === undefined ? undefined : basename(target.out);
      let record: RunRecord | undefined;
      const onRecord = (made: RunRecord): void => void (record = made);
      const output = { progress, index, prefix: `${port}: `, isBrief, onRecord };
      try {
        const { outcome, cause } = await runOnJig(flags, target, shared, output, checkedPanel);
        return { port, serial, record, folder, outcome, cause };
      } catch (error) {
        progress.print(output.prefix + messageOf(error));
        const outcome = error instanceof PanelError ? "fail" : "error";
        const isWritten = record && !(error instanceof InputError);
        const ending = { outcome, cause: messageOf(error), error } as const;
        return { port, serial, record, folder: isWritten ? folder : undefined, ...ending };
      }
    }),
  );
  const rows = results.map((result) => [
    outcomeText(judgedOf(result)),
    result.port,
    result.serial ?? "",
    (isBrief ? explanationOfResult(result)?.headline : undefined) ??
      result.cause?.split("\n")[0] ??
      "",
  ]);
  if (flags.json) setJsonResult(results.map(jsonOf));
  if (out !== undefined)
    progress.print(`\nWrote ${writeSummary(out, results).join(", ")} to ${out}`);
  if (isBrief) progress.print(VERBOSE_HINT);
  progress.print(`\n${table(rows)}`);
  const codes = results.map(({ error, outcome }) =>
    error ? exitCodeOf(error) : OUTCOME_CODES[outcome],
  );
  return WORST_FIRST.find((worst) => codes.includes(worst)) ?? ExitCode.Pass;
}

/** The record, or as much of one as is known. */
function jsonOf({ record, outcome, cause, serial, port, error }: Ended): object {
  const known = record ?? { outcome, cause, serial, jig: { kind: "port", port } };
  return error ? { ...known, error: errorJson(error) } : known;
}
