/** Times our reader of a sigrok session's zip archive against the yauzl library. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { openPromise } from "yauzl";
import { CaptureFile } from "../host/analysis/capture/readers/capture-file.js";
import { readDirectory } from "../host/analysis/capture/readers/sigrok/zip-archive.js";
import { expand } from "../host/analysis/capture/readers/sigrok/zip-members.js";
import { generateSession, SESSION_KINDS } from "./capture-sessions.js";
import { markdownTable } from "./markdown-table.js";
import { medianSeconds } from "./timed-process.js";

/** Expands every member, and gives the number of bytes. */
type Reader = (path: string) => Promise<number>;

const ours: Reader = async (path) => {
  const file = new CaptureFile(path);
  let bytes = 0;
  for await (const piece of expand(file, readDirectory(file))) bytes += piece.length;
  file.close();
  return bytes;
};

/** It has less to do than ours, because it verifies no checksum. */
const yauzl: Reader = async (path) => {
  const zip = await openPromise(path);
  let bytes = 0;
  for await (const entry of zip.eachEntry())
    for await (const piece of await zip.openReadStreamPromise(entry))
      bytes += (piece as Buffer).length;
  return bytes;
};

async function timeOf(
  read: Reader,
  path: string,
  leastBytes: number,
): Promise<{ seconds: number }> {
  const startMs = performance.now();
  const bytes = await read(path);
  if (bytes < leastBytes) throw new Error(`only ${bytes} of ${leastBytes} bytes were read`);
  return { seconds: (performance.now() - startMs) / 1000 };
}

export async function zipFigures(megabytes: number, runs = 5): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), "panelbench-"));
  const path = join(folder, "session.sr");
  const rows: string[][] = [];
  try {
    for (const kind of SESSION_KINDS) {
      if (kind.unitBytes !== 1 || kind.sized !== "samples") continue;
      const { sampleBytes } = generateSession(kind, path, megabytes);
      const times = [ours, yauzl].map((read) => ({ read, runs: [] as { seconds: number }[] }));
      for (let run = 0; run < runs; run++)
        for (const time of times) time.runs.push(await timeOf(time.read, path, sampleBytes));
      rows.push([kind.others, ...times.map((time) => medianSeconds(time.runs).toFixed(2))]);
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  return markdownTable(["Unused channels", "Our reader, s", "yauzl, s"], rows);
}
