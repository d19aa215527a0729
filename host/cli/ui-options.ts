import type { Command } from "commander";
import { label, listOf, wholeNumber } from "./arguments.js";
import { examples } from "./examples.js";
import { faultOption, jigCommand, PANEL_OR_AUTO, STATION } from "./shared-options.js";
import type { UiFlags } from "./ui-command.js";

export function addUi(program: Command): void {
  jigCommand(program, "ui", "serve a live page for a simulated or real jig, on loopback")
    .option(
      "--listen <port>",
      "the page's TCP port; 0 picks a free one (default: 8470, or a free one if that is taken)",
      wholeNumber(0, 65_535),
    )
    .option("--panel <panel>", `${PANEL_OR_AUTO} (default: a real jig's stored one)`)
    .option("--plan <plan>", "offer this plan too; may be repeated", listOf(String))
    .option("--station <text>", STATION, label)
    .addOption(faultOption())
    .option("--out <folder>", "write each run's record and reports to a subfolder of this folder")
    .addHelpText("after", examples("ui", "ui --port auto --panel B116XW02-V0 --out results"))
    .action(async (flags: UiFlags) => (await import("./ui-command.js")).uiCommand(flags));
}

export function addDap(program: Command): void {
  program
    .command("dap")
    .description("debug the firmware in the simulator, as an editor's debug adapter")
    .addHelpText(
      "after",
      "\nAn editor starts this, and speaks the Debug Adapter Protocol on its standard streams.",
    )
    .addHelpText("after", examples("dap"))
    .action(async () => (await import("./dap-command.js")).dapCommand());
}
