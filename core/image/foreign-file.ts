/** Recognises a file that is for another chip than the board's, and says which. */
import { InputError } from "../errors.js";
import { ESP32_NAMES, unsupported } from "./board-names.js";
import type { Esp32Name, UnsupportedBoard } from "./board-names.js";
import { CHIP_IDS, chipIdOf } from "./esp32-flash.js";
import { uf2BlockAt } from "./rp2040-flash.js";

/** The UF2 families that came with the RP2350: absolute, data, and its three kinds of code. */
const RP2350_FAMILIES = { first: 0xe48bff57, last: 0xe48bff5b };
const UNSUPPORTED_CHIP_IDS: [UnsupportedBoard, number[]][] = [
  ["esp32", [0]],
  ["esp32c3", [5]],
  // The C2, C6, H2, P4, C61, C5, H21 and H4.
  ["newerEsp32", [12, 13, 16, 18, 20, 23, 25, 28]],
];
const TITLES: Record<Esp32Name, string> = { esp32s2: "ESP32-S2", esp32s3: "ESP32-S3" };

export function refuseUnsupportedChip(file: Uint8Array): void {
  const family = uf2BlockAt(file, 0)?.boardFamily ?? 0;
  if (family >= RP2350_FAMILIES.first && family <= RP2350_FAMILIES.last)
    throw new InputError(`is for ${unsupported("pico2")}`);
  const chipId = chipIdOf(file);
  const found = UNSUPPORTED_CHIP_IDS.find(([, ids]) => ids.some((id) => id === chipId));
  if (found) throw new InputError(`is for ${unsupported(found[0])}`);
}

export function refuseOtherEsp32(board: Esp32Name, file: Uint8Array): void {
  const chipId = chipIdOf(file);
  if (chipId === CHIP_IDS[board]) return;
  const other = ESP32_NAMES.find((name) => CHIP_IDS[name] === chipId);
  const hint = other ? `, but for the ${TITLES[other]} (--board ${other})` : "";
  throw new InputError(`is not a flash image for the ${TITLES[board]}${hint}`);
}
