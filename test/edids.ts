import { existsSync, readFileSync } from "node:fs";
import { findProfile } from "../core/profile/library.js";
import { edidOf } from "../core/profile/parse.js";

/** A real base block, followed by vendor extension blocks that differ from one another. */
export function edidOfBlocks(blocks) {
  const edid = Uint8Array.from({ length: blocks * 128 }, (_, at) =>
    at % 128 ? at * 7 + (at >> 7) : 0xff,
  );
  edid.set(edidOf(findProfile("B116XW02-V0")));
  edid[126] = blocks - 1;
  for (let end = 127; end < edid.length; end += 128) {
    edid[end] = -edid.subarray(end - 127, end).reduce((sum, byte) => sum + byte, 0);
  }
  return edid;
}

/** Other people's files, which are no part of the project: dumps, datasheets, and a corpus of real EDIDs. */
export const SAMPLES = process.env.PANELBENCH_SAMPLES;
export const NEEDS_SAMPLES = "needs the folder that PANELBENCH_SAMPLES names";
export const hasSamples = existsSync(`${SAMPLES}/edid/corpus.tsv`);

/** [name, bytes] for each line of the corpus. */
export function corpus() {
  const lines = readFileSync(`${SAMPLES}/edid/corpus.tsv`, "utf8").trim().split("\n");
  return lines
    .map((line) => line.split("\t"))
    .map(([name, hex]) => [name, new Uint8Array(Buffer.from(hex, "hex"))]);
}
