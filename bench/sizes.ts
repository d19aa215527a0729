/** The size of each firmware, from the built files. */
import { readFileSync, statSync } from "node:fs";
import {
  companionPath,
  FIRMWARE_TARGETS,
  firmwarePath,
  MAX_FIRMWARE_BYTES,
} from "../core/image/firmware.js";
import { flashOf } from "../core/image/rp2040-flash.js";
import { markdownTable } from "./markdown-table.js";

const ERASED = 0xff;

/** Up to its last word that is not erased, since a UF2 is padded to whole sectors. */
export function programBytesOf(uf2: Uint8Array): number {
  return 4 * Math.ceil((flashOf(uf2).findLastIndex((byte) => byte !== ERASED) + 1) / 4);
}

export function sizeFigures(): string {
  const rows = Object.keys(FIRMWARE_TARGETS).map((target) => {
    const { size } = statSync(firmwarePath(target));
    return [target, size.toLocaleString("en"), ((100 * size) / MAX_FIRMWARE_BYTES).toFixed(0)];
  });
  const companionBytes = programBytesOf(readFileSync(companionPath()));
  return markdownTable(
    ["Firmware", "Bytes", `% of ${MAX_FIRMWARE_BYTES / 1024} KB`],
    [...rows, ["companion", companionBytes.toLocaleString("en")]],
  );
}
