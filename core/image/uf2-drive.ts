/**
 * Puts an image on an RP2040. `devs flash` does not serve: it cannot be told which drive to use, looks
 * for one in only one of Linux's two usual places, and needs a project folder around it.
 */
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError, JigError } from "../errors.js";
import { fileErrorCause } from "../files/read-file.js";
import { unsupported } from "./board-names.js";

/** The drive of the one RP2040 that is in its boot loader, or `named` if that is one. */
export function findUf2Drive(named: string | undefined, mounts: string[] = usualMounts()): string {
  const candidates = named === undefined ? mounts : [named];
  const drives = candidates.filter((drive) => infoOf(drive).includes("RPI-RP2"));
  if (drives.length > 1)
    throw new InputError(`choose one board with --drive: ${drives.join(", ")}`);
  if (drives[0] !== undefined) return drives[0];
  const rp2350 = candidates.find((drive) => infoOf(drive).includes("RP2350"));
  if (rp2350 !== undefined) throw new JigError(`${rp2350} is the drive of ${unsupported("pico2")}`);
  const found =
    named === undefined ? "no RPI-RP2 drive is mounted" : `${named} is not an RPI-RP2 drive`;
  throw new JigError(`${found}; hold BOOTSEL while you plug the board in`);
}

export function copyToDrive(image: Uint8Array, drive: string): void {
  try {
    writeFileSync(join(drive, "panelbench.uf2"), image);
  } catch (error) {
    throw new JigError(`${drive} cannot be written: ${fileErrorCause(error)}`);
  }
}

/** What a UF2 boot loader says of itself, or nothing if this is not one's drive. */
function infoOf(drive: string): string {
  try {
    return readFileSync(join(drive, "INFO_UF2.TXT"), "utf8");
  } catch {
    return "";
  }
}

function usualMounts(): string[] {
  if (process.platform === "win32")
    return [..."DEFGHIJKLMNOPQRSTUVWXYZ"].map((letter) => `${letter}:\\`);
  const top = ["/Volumes", "/media", "/run/media"].flatMap(entriesOf);
  return [...top, ...top.flatMap(entriesOf)];
}

function entriesOf(folder: string): string[] {
  try {
    return readdirSync(folder).map((name) => join(folder, name));
  } catch {
    return [];
  }
}
