/** The options of the commands that drive a jig. */
import { Option } from "commander";
import type { Command } from "commander";
import { label, listOf, percentage, wholeNumber } from "./arguments.js";
import { examples } from "./examples.js";
import type { ChoiceFlags, DimFlags, ManualFlags } from "./manual-commands.js";
import type { JigsFlags } from "./jigs-command.js";
import type { RunFlags } from "./run-flags.js";
import type { ServeFlags } from "./serve-command.js";
import {
  BAD_EDID,
  CIRCUIT,
  EDID,
  faultOption,
  jigCommand,
  PANEL_OR_AUTO,
  PORT,
  SIMULATOR_OPTIONS,
  STATION,
  UNCHECKED,
  VERBOSE,
} from "./shared-options.js";
import type { SetExitCode } from "./shared-options.js";

export function addRun(program: Command, setExitCode: SetExitCode): void {
  const ports = new Option("--port <port>", `${PORT}; repeat it to run several side by side`);
  jigCommand(program, "run", "run a plan on a panel, and judge it", ports.argParser(listOf(String)))
    .requiredOption("--panel <panel>", PANEL_OR_AUTO)
    .option(
      "--plan <plan>",
      "a YAML or JSON file, or smoke (the default), incoming, cycle or margin",
    )
    .option(
      "--cycles <n>",
      "the number of times to run the plan's steps",
      wholeNumber(1, 1_000_000),
    )
    .option("--gap <gap>", "what the plan sweeps: off-time, or a label such as T2")
    .option("--outside-datasheet", "let a sweep go past the datasheet's limit")
    .option("--serial <text>", "the unit's serial number; one for each port", listOf(label))
    .option("--station <text>", STATION, label)
    .option("--edid <file>", EDID)
    .option("--allow-bad-edid", BAD_EDID)
    .addOption(
      new Option("--ddc-khz <n>", "the simulated video source's clock (default: 100)")
        .argParser(wholeNumber(1, 400))
        .helpGroup(SIMULATOR_OPTIONS),
    )
    .option("--allow-unchecked", UNCHECKED)
    .option("--clear-fault", "clear any fault that the jig has latched before the run")
    .addOption(faultOption())
    .addOption(
      new Option(
        "--evidence <source>",
        "what to judge: the exact signals (wires, the default), or only what a real jig could record (jig)",
      )
        .choices(["wires", "jig"])
        .helpGroup(SIMULATOR_OPTIONS),
    )
    .option("--out <folder>", "write the record, the reports and the traces here")
    .option("--verbose", VERBOSE)
    .option("--json", "print the record as JSON, and the progress on the standard error")
    .addHelpText(
      "after",
      examples(
        "run --panel B116XW02-V0 --out results",
        "run --port auto --panel auto --plan incoming --serial A123",
      ),
    )
    .action(async (flags: RunFlags) =>
      setExitCode(await (await import("./run-command.js")).runCommand(flags)),
    );
}

export function addServe(program: Command): void {
  jigCommand(program, "serve", "hold a jig open, and take JSON-RPC 2.0 on the standard streams")
    .option("--panel <panel>", `${PANEL_OR_AUTO}, to select at the start`)
    .option("--station <text>", STATION, label)
    .addOption(faultOption())
    .option("--out <folder>", "write each run's reports here, and a simulated jig's traces")
    .addHelpText(
      "after",
      "\nEach line is one message. When the input ends, the panel is powered down.",
    )
    .addHelpText("after", examples("serve --panel B116XW02-V0 --out results", "serve --port auto"))
    .action(async (flags: ServeFlags) => (await import("./serve-command.js")).serveCommand(flags));
}

export function addJigs(program: Command): void {
  program
    .command("jigs")
    .description("list the attached jigs, with their state and stored panel")
    .option("--port <port>", "list only this port; may be repeated", listOf(String))
    .option("--json", "print JSON")
    .addHelpText("after", examples("jigs", "jigs --port rfc2217://bench2:4001 --json"))
    .action(async (flags: JigsFlags) => (await import("./jigs-command.js")).jigsCommand(flags));
}

const CIRCUIT_FILE = `
A circuit file says what differs from a built-in circuit. For another capacitor on VDD's switch:

  formatVersion: 1
  base: reference
  VDD:
    rampNanofarads: 47`;

export function addCircuit(program: Command): void {
  program
    .command("circuit")
    .description("print the limits, dividers and shunts of a jig's circuit")
    .argument("[circuit]", CIRCUIT, "reference")
    .option("--json", "print JSON")
    .addHelpText("after", CIRCUIT_FILE)
    .addHelpText("after", examples("circuit rev-a", "circuit bench2.yaml --json"))
    .action(async (circuit: string, flags: { json?: boolean }) =>
      (await import("./circuit-command.js")).circuitCommand(circuit, flags),
    );
}

export function addManualCommands(program: Command): void {
  const load = (): Promise<typeof import("./manual-commands.js")> => import("./manual-commands.js");
  const command = (
    name: string,
    description: string,
    panel = "the panel to simulate, without --port",
  ): Command =>
    jigCommand(program, name, description)
      .option("--panel <panel>", panel)
      .option("--json", "print JSON");

  command(
    "select",
    "store a profile and EDID in the jig, without powering the panel",
    PANEL_OR_AUTO,
  )
    .option("--edid <file>", EDID)
    .option("--allow-bad-edid", BAD_EDID)
    .addHelpText(
      "after",
      examples("select --port auto --panel B116XW02-V0", "select --port auto --edid other.bin"),
    )
    .action(async (flags: ChoiceFlags) => (await load()).selectCommand(flags));
  command(
    "on",
    "power the panel up, and leave it on",
    `${PANEL_OR_AUTO} (default: the jig's stored one)`,
  )
    .option("--edid <file>", EDID)
    .option("--allow-bad-edid", BAD_EDID)
    .option("--allow-unchecked", UNCHECKED)
    .addHelpText(
      "after",
      examples("on --port auto --panel B116XW02-V0", "on --port auto --panel auto"),
    )
    .action(async (flags: ChoiceFlags) => (await load()).onCommand(flags));
  command("off", "power the panel down")
    .option("--clear-fault", "then clear a latched fault")
    .addHelpText("after", examples("off --port auto", "off --port auto --clear-fault"))
    .action(async (flags: ManualFlags) => (await load()).offCommand(flags));
  command("dim", "set the brightness, the PWM frequency or DCR")
    .argument("[percent]", "the brightness, 0 to 100; 0 turns only the backlight off", percentage)
    .addOption(
      new Option("--scale <scale>", "how the percentage maps to the PWM duty")
        .choices(["linear", "cie1931", "duty"])
        .default("linear"),
    )
    .option("--fade <ms>", "the duration of the fade", wholeNumber(0, 65_535), 0)
    .option("--frequency <hz>", "the PWM frequency", wholeNumber(0, 1_000_000))
    .addOption(new Option("--dcr <state>", "DCR_EN while the panel is lit").choices(["on", "off"]))
    .addHelpText(
      "after",
      examples("dim 50 --port auto --scale cie1931 --fade 500", "dim --port auto --frequency 1000"),
    )
    .action(async (percent: number | undefined, flags: DimFlags) =>
      (await load()).dimCommand(percent, flags),
    );
  command("status", "print the jig's state")
    .addHelpText("after", examples("status --port auto", "status --panel B116XW02-V0 --json"))
    .action(async (flags: ManualFlags) => (await load()).statusCommand(flags));
  command("faults", "list the jig's last 16 faults")
    .addHelpText("after", examples("faults --port auto"))
    .action(async (flags: ManualFlags) => (await load()).faultsCommand(flags));
}
