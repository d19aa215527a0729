/** Runs one plan on one panel for the Testing view. Even without debugging, the adapter does it, so `src/` is compiled. */
import { randomUUID } from "node:crypto";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { DebugProtocol } from "@vscode/debugprotocol";
import { debug, Disposable, TestMessage } from "vscode";
import type { TestItem, TestRun, WorkspaceFolder } from "vscode";
import { plain } from "../core/files/control-characters.js";
import { messageOf } from "../core/errors.js";
import type { Outcome } from "../host/record/record.js";
import type { RunRecord } from "../host/record/run-record.js";
import { VERDICT_TEXT } from "../host/report/check-text.js";
import { breachGroupsOf, explanationLine } from "../host/report/explanation-text.js";
import { explanationOf } from "../host/report/explanation.js";
import { DEBUG_TYPE, launchFailure } from "./debugging.js";
import type { Debugging } from "./debugging.js";
import { adapterCommand } from "./installation.js";

export interface PlanTest {
  folder: WorkspaceFolder;
  /** All three are paths. */
  plan: string;
  panel: string;
  out: string;
}

interface Job {
  run: TestRun;
  item: TestItem;
  test: PlanTest;
  isDebugged: boolean;
}

/** Gives nothing if the plan could not even start. */
export async function runPlanTest(debugging: Debugging, job: Job): Promise<Outcome | undefined> {
  const { run, item, test } = job;
  run.started(item);
  // An earlier run's record must not be taken for this one's.
  rmSync(test.out, { recursive: true, force: true });
  const startMs = performance.now();
  const refusal = await playSession(debugging, job).catch(messageOf);
  const durationMs = performance.now() - startMs;
  const path = join(test.out, "report.json");
  if (!existsSync(path)) {
    run.errored(item, new TestMessage(refusal ?? "The plan ended without a record."));
    return undefined;
  }
  const record = JSON.parse(readFileSync(path, "utf8")) as RunRecord;
  const { outcome } = record;
  const message = new TestMessage(messageFor(record));
  if (outcome === "pass") run.passed(item, durationMs);
  else if (outcome === "fail") run.failed(item, message, durationMs);
  else if (outcome === "error") run.errored(item, message, durationMs);
  else run.skipped(item);
  return outcome;
}

function messageFor(record: RunRecord): string {
  const explanation = explanationOf(record);
  const breaches = breachGroupsOf(explanation).flatMap(({ heading, checks }) => [
    heading,
    ...checks.map((check) => `${VERDICT_TEXT[check.verdict]} ${check.name}`),
  ]);
  return [explanationLine(explanation), explanation.log, ...breaches].filter(Boolean).join("\n");
}

/** Gives the cause if the launch was refused. */
async function playSession(
  debugging: Debugging,
  { run, item, test, isDebugged }: Job,
): Promise<string | undefined> {
  const { folder, ...paths } = test;
  await adapterCommand(folder);
  const testId = randomUUID();
  let refusal: string | undefined;
  const listeners: Disposable[] = [];
  const ended = new Promise((resolve) =>
    listeners.push(
      debugging.onMessage(({ session, message }) => {
        if (session.configuration.testId !== testId) return;
        refusal ??= launchFailure(message);
        if (message.command === "launch")
          listeners.push(run.token.onCancellationRequested(() => debug.stopDebugging(session)));
        if (message.event !== "output") return;
        const { output } = (message as DebugProtocol.OutputEvent).body;
        run.appendOutput(plain(output).replaceAll("\n", "\r\n"), undefined, item);
      }),
      debug.onDidTerminateDebugSession(
        ({ configuration }) => configuration.testId === testId && resolve(undefined),
      ),
    ),
  );
  const quiet = !isDebugged;
  const launch = {
    type: DEBUG_TYPE,
    request: "launch",
    name: `${item.parent?.label}, ${item.label}`,
    testId,
  };
  try {
    const hasStarted = await debug.startDebugging(
      folder,
      { ...launch, ...paths, ...(quiet && { internalConsoleOptions: "neverOpen" }) },
      {
        noDebug: quiet,
        suppressDebugView: quiet,
        suppressDebugToolbar: quiet,
        suppressDebugStatusbar: quiet,
        testRun: run,
      },
    );
    if (hasStarted) await ended;
    return refusal;
  } finally {
    Disposable.from(...listeners).dispose();
  }
}
