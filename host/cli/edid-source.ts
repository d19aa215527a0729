/** Reads the EDID in the files that `edid` is given: a dump in any form, or a capture of DDC. */
import { statSync } from "node:fs";
import { CaptureSet } from "../analysis/capture/capture-set.js";
import { parseChannelMap } from "../analysis/capture/channels/channel-map.js";
import { capturedEdids } from "../analysis/capture/ddc/captured-edid.js";
import { BLOCK_BYTES, problemOf } from "../../core/edid/blocks.js";
import { chooseEdid } from "../../core/edid/parse.js";
import { InputError, messageOf } from "../../core/errors.js";
import { findEdidInFile, numberedPath } from "../../core/edid/file.js";
import { BAD_EDID_FLAG, edidFrom } from "./chosen-edid.js";
import { printError } from "./print.js";

export interface SourceFlags {
  map?: string | undefined;
  allowBadEdid?: boolean | undefined;
  /** Its bytes are to be handed on, and not only decoded. */
  mustBeWhole: boolean;
}

export interface SourceEdid {
  bytes: Uint8Array;
  /** Only of a capture: the stretches that nobody read. */
  unread?: [first: number, last: number][];
}

/** A file that gives one of these may still be a capture. */
const NO_DUMP = /: (?:holds no EDID|is larger than)/;

export async function edidInFiles(
  names: readonly string[],
  flags: SourceFlags,
): Promise<SourceEdid> {
  const [name = ""] = names;
  if (names.length > 1 || (await isCapture(numberedPath(name).path)))
    return fromCapture(names, flags);
  if (flags.map !== undefined)
    throw new InputError(`--map is of use only with a capture, and ${name} is none`);
  return { bytes: fromDump(name, flags) };
}

/** Some dumps are good CSV too, so a text is a capture only if it holds no EDID as it stands. */
async function isCapture(path: string): Promise<boolean> {
  if (!isPlainFile(path)) return false;
  const { format, refusal } = await CaptureSet.use([path], ({ parts }) =>
    Promise.resolve({ format: parts[0]?.capture.format, refusal: undefined }),
  ).catch((error: unknown) => ({ format: undefined, refusal: messageOf(error) }));
  // A session's samples may be stored as they are, and spell an EDID's header by chance.
  if (format === "sigrok session") return true;
  try {
    findEdidInFile(path, { allowBad: true, number: 1 });
    return false;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    if (refusal === undefined) return true;
    if (!NO_DUMP.test(error.message)) return false;
    const cause = refusal.replace(`${path}: `, "");
    throw new InputError(`${error.message}. Nor is it a capture that can be read: ${cause}`);
  }
}

function isPlainFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function fromDump(name: string, flags: SourceFlags): Uint8Array {
  // Many tools keep only the base block. That can be decoded, but its bytes are no whole EDID.
  const { bytes } = findEdidInFile(name, { allowBad: true });
  const lacksOnlyBlocks =
    bytes.length > 0 && bytes.length % BLOCK_BYTES === 0 && problemOf(bytes)?.includes("is short");
  return edidFrom(name, lacksOnlyBlocks && !flags.mustBeWhole ? { allowBadEdid: true } : flags);
}

async function fromCapture(names: readonly string[], flags: SourceFlags): Promise<SourceEdid> {
  const files = names.map(numberedPath);
  const paths = files.map(({ path }) => path);
  const number = files.findLast((file) => file.number !== undefined)?.number;
  const map = parseChannelMap(flags.map ?? "");
  const { bytes, unread, notes } = await CaptureSet.use(paths, async (set) => {
    const found = await capturedEdids(set, map);
    const mayLack = !flags.mustBeWhole && found[(number ?? 1) - 1]?.lacksOnlyExtensions;
    const allowBad = flags.allowBadEdid === true || mayLack;
    return chooseEdid(found, { number, allowBad, allowBadBy: BAD_EDID_FLAG });
  });
  for (const note of notes) printError(`${paths.join(", ")}: note: ${note}`);
  return { bytes, unread };
}
