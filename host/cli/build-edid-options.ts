/** The options of `build-edid`. */
import { InvalidArgumentError, Option } from "commander";
import type { Command } from "commander";
import type { SizeMm } from "../../core/edid/encode-timing.js";
import { listOf, wholeNumber } from "./arguments.js";
import type { BuildEdidFlags } from "./build-edid-command.js";
import { examples } from "./examples.js";
import { PANEL } from "./shared-options.js";

export function addBuildEdid(program: Command): void {
  program
    .command("build-edid")
    .description("build an EDID from a profile or a mode, for a panel that has no ROM")
    .option("--panel <panel>", PANEL)
    .option(
      "--modeline <text>",
      "a mode to offer instead of the profile's; repeat it for more, the preferred one first",
      listOf(String),
    )
    .option(
      "--size <mm>",
      "the picture's width and height, such as 344x194 (default: the profile's, or none)",
      sizeMm,
    )
    .option("--name <text>", "up to 13 characters (default: the profile's id, or the resolution)")
    .option(
      "--maker <id>",
      "three letters, such as AUO (default: that in the profile's EDID, or XXX)",
      (text) => text.toUpperCase(),
    )
    .option(
      "--product <hex>",
      "the product code, such as 205C (default: that in the profile's EDID, or 0000)",
      productCode,
    )
    .addOption(
      new Option(
        "--link <link>",
        "the video link; with edp, the EDID declares a DisplayPort input (default: the profile's, or none)",
      ).choices(["lvds", "edp"]),
    )
    .option("--bits <n>", "bits per colour (default: the profile's, or none)", wholeNumber(6, 16))
    .option("--json", "print JSON")
    .addOption(new Option("--hex", "print its bytes and nothing else").conflicts("json"))
    .option("--out <file>", "write its raw bytes here")
    .addHelpText(
      "after",
      examples(
        "build-edid --panel B116XW02-V0 --out panel.bin",
        "build-edid --panel mine.json --size 304x228 --hex",
      ),
    )
    .action(async (flags: BuildEdidFlags) =>
      (await import("./build-edid-command.js")).buildEdidCommand(flags),
    );
}

function sizeMm(text: string): SizeMm {
  const [, width, height] =
    /^(\d+(?:\.\d+)?) ?(?:mm)? ?[x×*] ?(\d+(?:\.\d+)?) ?(?:mm)?$/i.exec(
      text.trim().replaceAll(",", "."),
    ) ?? [];
  if (width === undefined)
    throw new InvalidArgumentError("It must be millimetres as WIDTHxHEIGHT, such as 344x194.");
  return { width: Number(width), height: Number(height) };
}

function productCode(text: string): number {
  if (/^(0x)?[0-9a-f]{1,4}$/i.test(text)) return parseInt(text, 16);
  throw new InvalidArgumentError("It must be up to four hex digits, such as 205C.");
}
