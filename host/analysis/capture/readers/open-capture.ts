import { InputError } from "../../../../core/errors.js";
import type { CaptureFile } from "./capture-file.js";
import type { Capture, CaptureSource, Pass } from "../capture.js";
import { openCsv } from "./csv/csv-capture.js";
import { openSession } from "./sigrok/session-capture.js";
import { TextBlocks } from "./text-blocks.js";
import { openVcd } from "./vcd/vcd-capture.js";

const FORMATS = "check reads VCD, sigrok .sr and CSV";
const SIGNATURES = [
  ["\x1f\x8b", "is compressed with gzip; unpack it first"],
  ["<SALEAE>", "is Saleae's binary export; export it as CSV instead"],
  ["\xd0\xcf\x11\xe0", "is an Excel workbook; save it as CSV"],
] as const;
const SNIFF_BYTES = 4096;

/** Tells the format by the content, and reads what stands above the data. */
export async function openCapture(file: CaptureFile): Promise<Capture> {
  return captureOf(await openSource(file));
}

export function captureOf(source: CaptureSource): Capture {
  return { ...source, read: (channels, sink) => finish(source.pass(channels, sink)) };
}

async function finish(pass: Pass): Promise<string[]> {
  for (;;) {
    const step = await pass.next();
    if (step.done) return step.value;
  }
}

async function openSource(file: CaptureFile): Promise<CaptureSource> {
  const start = file.read(0, SNIFF_BYTES);
  const opensWith = (signature: string): boolean =>
    start.toString("latin1", 0, signature.length) === signature;
  if (opensWith("PK\x03\x04")) return openSession(file);
  for (const [signature, cause] of SIGNATURES)
    if (opensWith(signature)) throw new InputError(cause);
  // Text has no two zero bytes in one aligned pair, even as UTF-16.
  if (start.some((byte, at) => at % 2 === 0 && byte === 0 && start[at + 1] === 0))
    throw new InputError(`is neither text nor a zip archive; ${FORMATS}`);

  const head = new TextBlocks(file);
  if (!head.next()) throw new InputError("is empty");
  const isVcd = /^[ \t]*\$(?:timescale|scope|var|version|date)\s/m.test(head.text());
  return isVcd ? openVcd(file, head) : openCsv(file, head);
}
