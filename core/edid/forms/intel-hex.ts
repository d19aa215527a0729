/** Intel HEX, as EEPROM programmers save it. */
import { fromHex, startsWithHeader } from "../blocks.js";
import { headersIn, MOST_BYTES } from "./dump.js";
import type { Dump } from "./dump.js";

const FIRST_RECORD = /^:[0-9a-f]{6}0000f{12}00/gim;
const DATA_RECORD = 0;

export function readIntelHex(text: string): Dump[] {
  return Array.from(headersIn(text, FIRST_RECORD), ({ line, rest }) => {
    const bytes: number[] = [];
    let [start, damage]: [number | undefined, string | undefined] = [undefined, undefined];
    for (const [index, written] of rest.split("\n", MOST_BYTES).entries()) {
      const record = Buffer.from(fromHex(written.trim().slice(1)));
      if (record[3] !== DATA_RECORD || bytes.length >= MOST_BYTES) break;
      const data = record.subarray(4, -1);
      start ??= record.readUInt16BE(1);
      if (record.readUInt16BE(1) !== start + bytes.length || (index > 0 && startsWithHeader(data)))
        break;
      if (data.length !== record[0] || record.reduce((sum, byte) => sum + byte, 0) % 256 !== 0)
        damage ??= `the record on line ${line + index} has a wrong length or checksum`;
      bytes.push(...data);
    }
    return { bytes: Uint8Array.from(bytes), line, damage };
  });
}
