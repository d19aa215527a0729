/** The options of the commands that work on files: profiles, EDIDs, captures, modes and readings. */
import { Option } from "commander";
import type { Command } from "commander";
import { label, volts } from "./arguments.js";
import type { CheckFlags } from "./check-command.js";
import type { EdidCommandFlags } from "./edid-command.js";
import { examples } from "./examples.js";
import type { NewPanelFlags } from "./new-panel-command.js";
import type { OpticalFlags } from "./optical-command.js";
import { BAD_EDID, jigCommand, PANEL, STATION, VERBOSE } from "./shared-options.js";
import type { SetExitCode } from "./shared-options.js";
import type { ExportFlags, TimingFlags } from "./video-commands.js";

function joinedPairs(pairs: string, earlier?: string): string {
  return earlier ? `${earlier},${pairs}` : pairs;
}

export function addPanels(program: Command): void {
  program
    .command("panels")
    .description("list the profiles, or show one")
    .argument("[panel]", PANEL)
    .option("--json", "print whole profiles as JSON")
    .addHelpText("after", examples("panels", "panels B116XW02-V0 --json > mine.json"))
    .action(async (id: string | undefined, flags: { json?: boolean }) => {
      (await import("./panels-command.js")).panelsCommand(id, flags);
    })
    .command("new")
    .description("write a first profile from a panel's EDID, with cautious generic gaps")
    .requiredOption("--edid <file>", "the panel's EDID, in any form")
    .option(
      "--vdd <volts>",
      "the logic supply, as MIN..MAX, or one figure for ±5 % (required)",
      volts,
    )
    .option(
      "--vled <volts>",
      "the backlight's supply, as MIN..MAX, or one figure for ±5 % (required)",
      volts,
    )
    .addOption(
      new Option("--link <link>", "the video link (default: inferred from the EDID)").choices([
        "lvds",
        "edp",
      ]),
    )
    .option("--id <id>", "the profile's id (default: the model's name in the EDID)")
    .option("--out <file>", "the file to write (default: ID.json)")
    .addHelpText(
      "after",
      examples("panels new --edid dump.txt --vdd 3.0..3.6 --vled 6..21 --out mine.json"),
    )
    .action(async (flags: NewPanelFlags) =>
      (await import("./new-panel-command.js")).newPanelCommand(flags),
    );
}

export function addEdid(program: Command, setExitCode: SetExitCode): void {
  jigCommand(program, "edid", "read an EDID in any form, or from a DDC capture, and decode it")
    .argument(
      "[file...]",
      "a dump, a log, source code, a pasted table, or the files of a capture; FILE#2 for one of several EDIDs",
    )
    .option(
      "--map <wires>",
      "a capture's channels, such as SCL=D0,SDA=D1 (default: found by their traffic)",
      joinedPairs,
    )
    .option("--from-panel", "read the ROM of the panel on the jig instead")
    .option("--panel <panel>", "compare the EDID with this profile's EDID, field by field")
    .option("--allow-bad-edid", BAD_EDID)
    .option("--json", "print JSON")
    .addOption(new Option("--hex", "print its bytes and nothing else").conflicts("json"))
    .option("--out <file>", "write its raw bytes here")
    .addHelpText(
      "after",
      examples(
        "edid Xorg.0.log --out panel.bin",
        "edid ddc.sr --map SCL=D0,SDA=D1 --hex",
        "edid --from-panel --port auto --panel B116XW02-V0",
      ),
    )
    .action(async (files: string[], flags: EdidCommandFlags) =>
      setExitCode(await (await import("./edid-command.js")).edidCommand(files, flags)),
    );
}

export function addCheck(program: Command, setExitCode: SetExitCode): void {
  program
    .command("check")
    .description("judge a logic analyser's or an oscilloscope's capture of any board")
    .argument("<capture...>", "a VCD, sigrok .sr or CSV file, or the files of one acquisition")
    .requiredOption("--panel <panel>", PANEL)
    .option(
      "--map <wires>",
      "which channel is which wire, such as VDD=CH1,LED_EN=D0 (default: by their names)",
      joinedPairs,
    )
    .option("--verbose", VERBOSE)
    .option("--json", "print the record as JSON")
    .option("--out <folder>", "write the reports here")
    .option("--serial <text>", "the unit's serial number", label)
    .option("--station <text>", STATION, label)
    .addHelpText(
      "after",
      examples(
        "check boot.sr --panel B116XW02-V0",
        "check scope.csv --panel B116XW02-V0 --map VDD=CH1,LED_EN=CH2",
        "check ddc.vcd --panel B116XW02-V0 --map SCL=D0,SDA=D1",
      ),
    )
    .action(async (paths: string[], flags: CheckFlags) =>
      setExitCode(await (await import("./check-command.js")).checkCommand(paths, flags)),
    );
}

export function addVideoCommands(program: Command, setExitCode: SetExitCode): void {
  program
    .command("timing")
    .description("judge video modes against a panel's clock, line and frame limits")
    .requiredOption("--panel <panel>", PANEL)
    .option("--edid <file>", "judge this EDID's detailed timings (default: the profile's)")
    .addOption(
      new Option(
        "--modeline <text-or-file>",
        "judge an X modeline, xrandr --verbose, a Raspberry Pi's config.txt or a device tree",
      ).conflicts("edid"),
    )
    .option("--output <name>", "the panel's output, if xrandr lists several")
    .option("--json", "print JSON")
    .addHelpText(
      "after",
      examples(
        "timing --panel B116XW02-V0",
        "timing --panel B116XW02-V0 --edid dump.bin --json",
        "timing --panel B101EW05-V3 --modeline config.txt",
      ),
    )
    .action(async (flags: TimingFlags) =>
      setExitCode((await import("./video-commands.js")).timingCommand(flags)),
    );
  program
    .command("export")
    .description("write a profile as X modelines, or as Linux device-tree nodes")
    .argument("<panel>", PANEL)
    .addOption(
      new Option("--format <format>", "what to write")
        .choices(["modeline", "dts"])
        .makeOptionMandatory(),
    )
    .option("--out <file>", "where to write it (default: print it)")
    .addHelpText(
      "after",
      examples(
        "export B116XW02-V0 --format modeline",
        "export B116XW02-V0 --format dts --out panel.dts",
      ),
    )
    .action(async (panel: string, flags: ExportFlags) =>
      (await import("./video-commands.js")).exportCommand(panel, flags),
    );
}

export function addOptical(program: Command, setExitCode: SetExitCode): void {
  program
    .command("optical")
    .description("grade a luminance meter's readings by the datasheet")
    .argument("[readings]", "a filled-in template, as CSV")
    .requiredOption("--panel <panel>", PANEL)
    .option("--template", "print the CSV to fill in (the default without a file)")
    .option("--json", "print the record as JSON")
    .option("--out <folder>", "write the reports here")
    .option("--serial <text>", "the unit's serial number", label)
    .option("--station <text>", STATION, label)
    .addHelpText(
      "after",
      examples(
        "optical --panel B116XW02-V0 --template > readings.csv",
        "optical readings.csv --panel B116XW02-V0 --out results",
      ),
    )
    .action(async (path: string | undefined, flags: OpticalFlags) =>
      setExitCode((await import("./optical-command.js")).opticalCommand(path, flags)),
    );
}
