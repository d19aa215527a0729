/** One jig's part in `run`: from the choice of its panel to its files. */
import { eventLine } from "../../core/client/log-entries.js";
import { InputError, JigError } from "../../core/errors.js";
import { chosenPanel } from "../jig/chosen-panel.js";
import type { ChosenPanel } from "../jig/chosen-panel.js";
import { jigText, openJig } from "../jig/open-jig.js";
import type { Plan } from "../plan/schema.js";
import { scriptOf } from "../plan/script.js";
import { warningsOf } from "../../core/profile/find-mistakes.js";
import type { RunRecord } from "../record/run-record.js";
import { sweepPointText } from "../report/margin-text.js";
import { OutputFolder, removeRunFiles } from "../report/output-folder.js";
import { unreachedRecord } from "../jig/run/run-plan.js";
import type { RunOptions } from "../jig/run/runner.js";
import { JigSession } from "../jig/session/session.js";
import type { Progress } from "./progress.js";
import { recordText } from "./record-text.js";
import type { RunTarget, RunFlags } from "./run-flags.js";

export type SharedRunOptions = Omit<RunOptions, "profile"> & { plan: Plan; cycles: number };

/** Where one jig's run tells of itself. */
interface RunOutput {
  progress: Progress;
  index: number;
  /** Starts each of its lines, if other jigs tell of themselves too. */
  prefix: string;
  /** Whether the firmware's events are shown already, by a debugger. */
  hasEvents?: boolean;
  /** Leaves out the events and the tables. */
  isBrief?: boolean;
  /** Told of the record before its files are written, also of one whose port did not open. */
  onRecord?: (record: RunRecord) => void;
}

/** Refuses a plan that does not suit the panel, before any is powered. */
export async function checkPlanForPanel(
  flags: RunFlags,
  port: string | undefined,
  shared: SharedRunOptions,
): Promise<ChosenPanel> {
  const chosen = await chosenPanel(flags.panel, { ...flags, port });
  scriptOf(shared.plan, { ...shared, profile: chosen.profile });
  return chosen;
}

/** `checkedPanel` is given if it holds for every jig. */
export async function runOnJig(
  flags: RunFlags,
  { port, serial, out }: RunTarget,
  shared: SharedRunOptions,
  output: RunOutput,
  checkedPanel?: ChosenPanel,
): Promise<RunRecord> {
  const { progress, index, prefix, isBrief, onRecord } = output;
  let folder: OutputFolder | undefined;
  let session: JigSession | undefined;
  try {
    const { profile, attached } =
      checkedPanel ??
      (await checkPlanForPanel(flags, port, shared).catch((error: unknown) => {
        // A panel that cannot be identified gets no record, and must not inherit the last one's pass.
        if (out !== undefined && !(error instanceof InputError)) removeRunFiles(out);
        throw error;
      }));
    if (index === 0) for (const warning of warningsOf(profile)) progress.print(warning);
    const options = { ...shared, profile, serial };
    const jig = await openJig({ ...flags, port }, attached).catch((error: unknown) => {
      if (!(error instanceof JigError) || port === undefined) throw error;
      const record = unreachedRecord(port, error, options);
      onRecord?.(record);
      if (out !== undefined) (folder = new OutputFolder(out)).finish(record);
      throw error;
    });
    session = new JigSession(jig, { ...options, endsWithCommand: true });
    folder = out === undefined ? undefined : new OutputFolder(out);
    const record = await runAndPrint(session, options, folder, output);
    onRecord?.(record);
    progress.update(index, { isDone: true });
    progress.print(`\n${prefix && `${prefix}\n`}${recordText(record, isBrief)}`);
    if (folder) progress.print(`Wrote ${folder.finish(record).join(", ")} to ${out}`);
    return record;
  } finally {
    progress.update(index, { isDone: true });
    folder?.discardDrafts();
    await session?.release();
  }
}

function runAndPrint(
  session: JigSession,
  options: RunOptions & SharedRunOptions,
  folder: OutputFolder | undefined,
  { progress, index, prefix, hasEvents, isBrief }: RunOutput,
): Promise<RunRecord> {
  const { jig } = session;
  const { profile, plan, cycles } = options;
  const milestone = Math.ceil(cycles / 10);
  if (jig.kind !== "port") {
    folder?.trace(jig);
    options.signal?.addEventListener("abort", () => jig.detachDebugger());
  }
  progress.print(
    `${profile.name}, on ${jigText(jig)}, plan ${plan.name}${prefix || isBrief ? "" : "\n"}`,
  );
  return session.run({
    ...options,
    copyRecording: folder && (() => folder.recordingSink()),
    onEvent: (uptimeMs, text, cycle) => {
      if (cycle === 1 && !prefix && !hasEvents && !isBrief)
        progress.print(eventLine(uptimeMs, text));
    },
    onProgress: (share) => progress.update(index, { share }),
    onSweepPoint: (point) => progress.print(prefix + sweepPointText(point)),
    onCycleDone: (cycle) => {
      if (cycles === 1) return;
      const words = `cycle ${cycle} of ${cycles} done`;
      progress.update(index, { words });
      if (cycle % milestone === 0) progress.printMilestone(prefix + words);
    },
  });
}
