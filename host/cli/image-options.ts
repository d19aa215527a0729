/** The options of the commands that make and flash an image. */
import { InvalidArgumentError, Option } from "commander";
import type { Command } from "commander";
import { BOARD_NAMES, boardName } from "../../core/image/board-names.js";
import { examples } from "./examples.js";
import type { FlashFlags, ImageFlags } from "./image-commands.js";

export function addImageCommands(program: Command): void {
  const command = (name: string, description: string): Command =>
    program
      .command(name)
      .description(description)
      .addOption(
        new Option("--board <board>", "which board")
          .choices(BOARD_NAMES)
          .argParser(boardName(BOARD_NAMES))
          .makeOptionMandatory(),
      )
      .option("--runtime <file>", "the published DeviceScript runtime (default: download it)")
      .option("--runtime-sha256 <hex>", "refuse a runtime with any other SHA-256", sha256Digits)
      .option(
        "--update",
        "for a Pico that runs panelbench already: keep its stored profile and EDID",
      );

  command("image", "make one flashable file for a board")
    .requiredOption("--out <file>", "where to write it")
    .addHelpText(
      "after",
      examples("image --board pico --out pico.uf2", "image --board companion --out companion.uf2"),
    )
    .action(async (flags: ImageFlags) => (await import("./image-commands.js")).imageCommand(flags));
  command("flash", "put an image on a board that is in its boot loader")
    .addOption(
      new Option("--image <file>", "flash this image file (default: make an image now)").conflicts([
        "runtime",
        "runtimeSha256",
        "update",
      ]),
    )
    .option("--drive <folder>", "an RP2040's RPI-RP2 drive (default: find it)")
    .option("--port <path>", "an ESP32's serial port (default: let esptool find it)")
    .addHelpText(
      "after",
      examples("flash --board pico", "flash --board esp32s2 --port /dev/ttyACM0"),
    )
    .action(async (flags: FlashFlags) => (await import("./image-commands.js")).flashCommand(flags));
}

/** PowerShell prints a digest in capitals, and GitHub with `sha256:` before it. */
function sha256Digits(text: string): string {
  const digits = /^(?:sha256:)?([0-9a-f]{64})$/.exec(text.trim().toLowerCase())?.[1];
  if (digits === undefined) throw new InvalidArgumentError("It must be 64 hexadecimal digits.");
  return digits;
}
