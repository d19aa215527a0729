import { InputError, naming } from "../../core/errors.js";
import { isEsp32 } from "../../core/image/board-names.js";
import type { BoardName } from "../../core/image/board-names.js";
import { sha256Of } from "../../core/image/bytes.js";
import { flashWithEsptool } from "../../core/image/esptool.js";
import { checkImageIsFor } from "../../core/image/image-kind.js";
import { makeImage } from "../../core/image/make-image.js";
import type { ImageOptions } from "../../core/image/make-image.js";
import type { Runtime } from "../../core/image/obtain-runtime.js";
import { MAX_IMAGE_KB } from "../../core/image/runtime.js";
import { copyToDrive, findUf2Drive } from "../../core/image/uf2-drive.js";
import { readSmallFile } from "../../core/files/read-file.js";
import { writeWholeFile } from "../../core/files/write-file.js";
import { print } from "./print.js";

export interface ImageFlags extends ImageOptions {
  board: BoardName;
  out: string;
}

export interface FlashFlags extends ImageOptions {
  board: BoardName;
  image?: string;
  drive?: string;
  port?: string;
}

export async function imageCommand(flags: ImageFlags): Promise<void> {
  const image = await makeImage(flags.board, flags, printRuntime);
  writeWholeFile(flags.out, image);
  print(`Wrote the ${flags.board} image to ${flags.out}: ${image.length} bytes`);
  printImage(image);
}

export async function flashCommand(flags: FlashFlags): Promise<void> {
  if ((isEsp32(flags.board) ? flags.drive : flags.port) !== undefined) {
    throw new InputError("an RP2040 is chosen with --drive, and an ESP32 with --port");
  }
  const image =
    flags.image === undefined
      ? await makeImage(flags.board, flags, printRuntime)
      : readImage(flags.image, flags.board);
  printImage(image);
  if (isEsp32(flags.board)) {
    flashWithEsptool(flags.board, image, flags.port);
    print("Flashed. Press the board's reset button to start it.");
  } else {
    const drive = findUf2Drive(flags.drive);
    copyToDrive(image, drive);
    print(`Copied the ${flags.board} image to ${drive}. The board restarts by itself.`);
  }
}

function readImage(path: string, board: BoardName): Uint8Array {
  return naming(path, () => {
    const image = readSmallFile(path, MAX_IMAGE_KB);
    checkImageIsFor(board, image);
    return image;
  });
}

function printRuntime({ origin, sha256 }: Runtime): void {
  print(`Runtime: ${origin}`);
  print(`Runtime SHA-256: ${sha256}`);
}

function printImage(image: Uint8Array): void {
  print(`Image SHA-256: ${sha256Of(image)}`);
}
