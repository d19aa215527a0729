/** The command line. Each command is loaded only when it is run, so that help is quick. */
import { Command, CommanderError } from "commander";
import { InputError, messageOf } from "../../core/errors.js";
import { packageVersion } from "../../core/package-files.js";
import { plain } from "../../core/files/control-characters.js";
import { addBuildEdid } from "./build-edid-options.js";
import { examples } from "./examples.js";
import { ExitCode, exitCodeOf } from "./exit-code.js";
import { addCheck, addEdid, addOptical, addPanels, addVideoCommands } from "./file-options.js";
import { addImageCommands } from "./image-options.js";
import { addCircuit, addManualCommands, addJigs, addRun, addServe } from "./jig-options.js";
import { printError, printJsonResult } from "./print.js";
import type { SetExitCode } from "./shared-options.js";
import { addDap, addUi } from "./ui-options.js";

const EXAMPLES = examples(
  "panels",
  "ui",
  "run --panel B116XW02-V0 --plan incoming --serial A123 --out results",
  "run --panel B116XW02-V0 --fault controller-hang",
  "check boot.sr --panel B116XW02-V0",
  "panels new --edid dump.txt --vdd 3.0..3.6 --vled 6..21",
  "flash --board pico",
  "on --port auto --panel B116XW02-V0",
);
const EXIT_CODES =
  "\nExit codes: 0 pass, 1 the panel failed, 2 bad usage or input, 3 the jig failed.";

export function programOf(setExitCode: SetExitCode): Command {
  const program = new Command("panelbench")
    .description("Tests laptop LCD panels: runs the datasheet's power sequence, and measures it.")
    .version(packageVersion())
    .addHelpText("after", EXAMPLES)
    .addHelpText("after", EXIT_CODES)
    .configureOutput({ outputError: (text, write) => write(plain(withPanelHint(text))) })
    .exitOverride();
  addPanels(program);
  addRun(program, setExitCode);
  addUi(program);
  addDap(program);
  addServe(program);
  addCheck(program, setExitCode);
  addEdid(program, setExitCode);
  addBuildEdid(program);
  addVideoCommands(program, setExitCode);
  addOptical(program, setExitCode);
  addManualCommands(program);
  addJigs(program);
  addCircuit(program);
  addImageCommands(program);
  return program;
}

/** Commander says only that the panel is missing, and a new user knows no id. */
function withPanelHint(error: string): string {
  const lacksPanel =
    /^error: (?:required option '--panel |option '--panel .* missing$|missing required argument 'panel')/m;
  return lacksPanel.test(error) ? `${error}\`panelbench panels\` lists the panels' ids.\n` : error;
}

export async function main(argv: readonly string[]): Promise<ExitCode> {
  let exitCode = ExitCode.Pass;
  const program = programOf((code) => void (exitCode = code));
  try {
    await program.parseAsync(argv, { from: "user" });
    printJsonResult();
    return exitCode;
  } catch (thrown) {
    const isUsage = thrown instanceof CommanderError;
    if (isUsage && thrown.exitCode === 0) return ExitCode.Pass;
    // Commander has printed its own.
    if (!isUsage) printError(messageOf(thrown));
    const error = isUsage ? new InputError(thrown.message.replace(/^error: /, "")) : thrown;
    // By the words, because the command may not have come as far as its options.
    if (argv.includes("--json")) printJsonResult(error);
    return exitCodeOf(error);
  }
}
