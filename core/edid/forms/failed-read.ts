/** Tells a read that failed on the bus from an EDID with a mistake in it. No checksum corrects the first. */
import { BLOCK_BYTES, checksumFor, HEADER, problemOf, toHex } from "../blocks.js";
import type { Dump } from "./dump.js";

/** What a bus gives when nothing drives it, and when it is held low; and the run that is too long for data. */
const IDLE_LEVELS = [
  { level: 0xff, leastRunBytes: 16, cause: "nothing answers, or the ROM is blank" },
  // The last descriptors of a real base block may be empty.
  { level: 0x00, leastRunBytes: 64, cause: "SDA is held low, or the ROM has no power" },
];
const ROW_BYTES = 16;
const LONGEST_LINE = 400;
const I2CDUMP_GAP = /(?<!\w)[0-9a-f]0:(?:\s{1,4}[0-9a-f]{2}){0,15}\s{1,4}XX(?!\S)/;
const KERNEL_BAD_BLOCK = /\[([0-9a-f]{2})\]\s{1,4}(?:BAD|ZERO)\s{1,9}[0-9a-f]{2}\s/;
const FAILURE_MESSAGE =
  /EDID block \d{1,3} is all zeroes|EDID has corrupt header|Error: Read failed|No EDID read/;
/** Sixteen bytes of one level, in groups of any size. */
const IDLE_ROW = /(?<!\w)(?:(?:(?:0x)?ff[ ,\t]{0,3}){16}|(?:(?:0x)?00[ ,\t]{0,3}){16})/i;
const ANY_ROW = /(?<!\w)(?:(?:0x)?[0-9a-f]{2}[ ,\t]{0,3}){16}/i;

/** From the bytes alone: a block that ends in a long run of an idle bus's level. */
export function failedReadOf(bytes: Uint8Array): string | undefined {
  if (!problemOf(bytes)) return undefined;
  for (let start = 0; start + BLOCK_BYTES <= bytes.length; start += BLOCK_BYTES) {
    const block = bytes.subarray(start, start + BLOCK_BYTES);
    const isValid = block.at(-1) === checksumFor(block);
    for (const { level, leastRunBytes, cause } of IDLE_LEVELS) {
      const from = block.findLastIndex((byte) => byte !== level) + 1;
      // An extension is padded with zeros, and a block that adds up was read to its end.
      const isData = start > 0 ? level === 0 || isValid : isValid && from > HEADER.length;
      if (isData || BLOCK_BYTES - from < leastRunBytes) continue;
      const where =
        from > 0
          ? `block ${start / BLOCK_BYTES} is all ${toHex([level])} from offset ${start + from}`
          : `block ${start / BLOCK_BYTES} is all ${toHex([level])}`;
      return failure(`${where}, as when ${cause}`);
    }
    if (!isValid) break;
  }
  return undefined;
}

/** For each dump of a text that is not a valid EDID, what the tool that printed it says about the read. */
export function loggedFailures(text: string): (dump: Dump) => string | undefined {
  const lines = text.split("\n");
  return ({ bytes, line, damage }) => {
    if (!damage && !problemOf(bytes)) return undefined;
    // The row that spoils it may be the one after the last that was read.
    const rows = Math.max(bytes.length, BLOCK_BYTES) / ROW_BYTES + 1;
    return markIn(lines.slice(line - 1, line - 1 + rows), line);
  };
}

/** For a text in which no header was found. */
export function failedDumpIn(text: string): string | undefined {
  const lines = text.split("\n").map((line) => line.slice(0, LONGEST_LINE));
  const marked = markIn(lines, 1);
  if (marked) return marked;
  const first = lines.findIndex((line) => ANY_ROW.test(line));
  const rows = lines.slice(first, first + BLOCK_BYTES / ROW_BYTES + 1);
  // i2cdump's heading has single digits, so it is no row. hexdump puts a * for repeated rows.
  const idleRows = rows.filter((row) => IDLE_ROW.test(row)).length;
  const isRepeated =
    IDLE_ROW.test(rows[0] ?? "") && rows[1]?.trim() === "*" && !ANY_ROW.test(rows[2] ?? "");
  const isIdle = idleRows >= 4 && idleRows >= rows.filter((row) => ANY_ROW.test(row)).length - 1;
  if (isIdle || isRepeated)
    return failure(
      `the dump at line ${first + 1} has no header, and its rows are all FF or all 00`,
    );
  const said = lines.findIndex((line) => FAILURE_MESSAGE.test(line));
  const [message] = FAILURE_MESSAGE.exec(lines[said] ?? "") ?? [];
  return message && failure(`line ${said + 1} says "${message}"`);
}

function markIn(lines: readonly string[], firstLine: number): string | undefined {
  for (const [index, whole] of lines.entries()) {
    const [text, line] = [whole.slice(0, LONGEST_LINE), firstLine + index];
    if (I2CDUMP_GAP.test(text))
      return failure(`line ${line} has XX, which i2cdump prints for a byte that got no answer`);
    const [, block] = KERNEL_BAD_BLOCK.exec(text) ?? [];
    if (block)
      return failure(
        `Linux rejected block ${parseInt(block, 16)} at line ${line}, so the bus or the ROM is faulty`,
      );
  }
  return undefined;
}

function failure(evidence: string): string {
  return `the read failed: ${evidence}. Check the cable and the ROM's supply, and read it again`;
}
