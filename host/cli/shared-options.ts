/** What several commands say and take alike. */
import { Option } from "commander";
import type { Command } from "commander";
import { boardName, CONTROLLER_NAMES } from "../../core/image/board-names.js";
import { FAULT_NAMES } from "../../sim/fault-names.js";
import { IMPERFECTIONS } from "../../sim/parts/imperfections.js";
import type { Imperfections } from "../../sim/parts/imperfections.js";
import { decimalNumber, wholeNumber } from "./arguments.js";
import type { ExitCode } from "./exit-code.js";

export type SetExitCode = (code: ExitCode) => void;

export const PANEL = "a panel's id, or the path of a profile";
export const PANEL_OR_AUTO = `${PANEL}, or auto for the attached one`;
export const PORT =
  "a real jig: its device's path, its USB serial number, rfc2217://HOST:PORT, or auto";
export const CIRCUIT = "the jig's circuit: reference, rev-a, or the path of a circuit file";
export const VERBOSE = "print every measurement (the default if the output is not a terminal)";
export const STATION = "this bench's name (default: the computer's)";
export const UNCHECKED = "power the panel even if the jig cannot check its supplies or identity";
export const EDID =
  "serve this EDID instead of the profile's: a file in any form, or FILE#2 for one of several";
export const BAD_EDID = "accept an EDID with a bad checksum or a short block";

export const SIMULATOR_OPTIONS = "Simulator options:";

export function faultOption(): Option {
  return new Option("--fault <name>", "inject this fault into the simulated jig")
    .choices(FAULT_NAMES)
    .helpGroup(SIMULATOR_OPTIONS);
}

export function jigCommand(
  program: Command,
  name: string,
  description: string,
  port = new Option("--port <port>", PORT),
): Command {
  return program
    .command(name)
    .description(description)
    .addOption(port)
    .option("--circuit <circuit>", `${CIRCUIT} (default: what the jig has stored, or reference)`)
    .optionsGroup(SIMULATOR_OPTIONS)
    .option("--image <file>", "boot this Pico image on an emulated chip; needs --bootrom")
    .option("--bootrom <file>", "the RP2040's boot ROM, as raw bytes")
    .option(
      "--devtools",
      "put the simulated jig on the bus of DeviceScript's devtools, in real time",
    )
    .option("--no-companion", "simulate a jig without the companion")
    .option("--no-monitors", "simulate a jig without the two INA226s")
    .option("--no-isolator", "simulate a jig that cannot read the panel's EDID ROM")
    .option(
      "--attach <panel>",
      "attach this panel to the simulated jig (default: the one that --panel names)",
    )
    .addOption(
      new Option("--board <board>", "the controller to simulate (default: pico)")
        .choices(CONTROLLER_NAMES)
        .argParser(boardName(CONTROLLER_NAMES)),
    )
    .addOption(
      imperfection(
        "--adc-noise <counts>",
        "adcNoise",
        "the simulated ADCs' noise, as a standard deviation",
      ),
    )
    .addOption(
      imperfection("--adc-offset <counts>", "adcOffset", "what the simulated ADCs read at 0 V"),
    )
    .addOption(
      imperfection("--rise-ns <ns>", "riseNs", "the rise time of the simulated I2C and DDC wires"),
    )
    .addOption(
      imperfection(
        "--seed <n>",
        "seed",
        "the random seed for the simulated parts' errors and noise",
      ),
    )
    .addOption(
      imperfection(
        "--uptime-days <days>",
        "uptimeDays",
        "start the simulated jig with this uptime",
      ),
    )
    .optionsGroup("Options:");
}

function imperfection(flags: string, name: keyof Imperfections, words: string): Option {
  const { usual, max, isWhole } = IMPERFECTIONS[name];
  const parse = isWhole ? wholeNumber(0, max) : decimalNumber(max);
  return new Option(flags, `${words} (default: ${usual})`).argParser(parse);
}
