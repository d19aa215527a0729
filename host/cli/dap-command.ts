/** `dap`: an editor debugs what `run` or `ui` would do. */
import { checkFaultSuits } from "../../sim/faults.js";
import { PanelbenchSession } from "../editor/dap/session.js";
import type { TargetContext } from "../editor/dap/session.js";
import type { LaunchArguments } from "../editor/dap/launch-arguments.js";
import { InputError, messageOf } from "../../core/errors.js";
import { checkFolderIsWritable } from "../report/output-folder.js";
import { createPageBackend } from "../ui/create-page-backend.js";
import { servePage } from "../ui/serve-page.js";
import { ExitCode, exitCodeOf, OUTCOME_CODES } from "./exit-code.js";
import { Progress } from "./progress.js";
import { checkPlanForPanel, runOnJig } from "./run-on-jig.js";
import { chosenInputs } from "./run-flags.js";
import { onStop } from "./stop-signals.js";

type Target = () => Promise<ExitCode>;

export async function dapCommand(): Promise<void> {
  const session = createDebugSession();
  onStop(() => session.shutdown());
  session.start(process.stdin, process.stdout);
  await session.ended;
  process.stdin.destroy();
}

export function createDebugSession(): PanelbenchSession {
  return new PanelbenchSession(async (launch, context) => {
    const run = await (launch.plan === undefined ? preparePage : preparePlan)(launch, context);
    return () =>
      run().catch((error: unknown) => {
        context.print(messageOf(error), "stderr");
        return exitCodeOf(error);
      });
  });
}

async function preparePlan(launch: LaunchArguments, context: TargetContext): Promise<Target> {
  const { out, serial } = launch;
  const flags = { ...launch, serial: undefined };
  const { plan } = chosenInputs(flags);
  const shared = { plan, cycles: launch.cycles ?? plan.cycles, signal: context.signal };
  const checkedPanel = await checkPlanForPanel(flags, undefined, shared);
  checkFaultSuits(checkedPanel.profile, launch.fault);
  if (out !== undefined) checkFolderIsWritable(out);
  const screen = { write: (text: string) => context.print(text.replace(/\n$/, "")) };
  return async () => {
    const output = { progress: new Progress([""], screen), index: 0, prefix: "", hasEvents: true };
    const debugged = { ...flags, debugger: context.debugger };
    const record = await runOnJig(
      debugged,
      { port: undefined, serial, out },
      shared,
      output,
      checkedPanel,
    );
    return OUTCOME_CODES[record.outcome];
  };
}

async function preparePage(launch: LaunchArguments, context: TargetContext): Promise<Target> {
  if ((launch.cycles ?? launch.serial) !== undefined)
    throw new InputError("cycles and serial belong to a plan; name one, or leave them out");
  const backend = await createPageBackend({ ...launch, plan: [], debugger: context.debugger });
  if (backend.connection.choice) checkFaultSuits(backend.connection.choice.profile, launch.fault);
  for (const problem of backend.skippedFiles) context.print(problem, "stderr");
  return async () => {
    await servePage(backend, { listen: 0, fault: launch.fault, signal: context.signal }, (url) => {
      context.print(`The live page is at ${url}`);
      context.onPage(url);
    });
    return ExitCode.Pass;
  };
}
