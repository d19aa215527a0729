/** Finds the EDIDs in a file of any form. Each form is found by the header, and proven by the checksums. */
import { InputError } from "../errors.js";
import { decodeAnyText } from "../files/encoding.js";
import {
  BLOCK_BYTES,
  declaredBytes,
  fromHex,
  HEADER,
  MAX_EDID_BYTES,
  problemOf,
  restOf,
  startsWithHeader,
  toHex,
} from "./blocks.js";
import { MOST_BYTES, MOST_DUMPS } from "./forms/dump.js";
import type { Dump } from "./forms/dump.js";
import { failedDumpIn, failedReadOf, loggedFailures } from "./forms/failed-read.js";
import { readIntelHex } from "./forms/intel-hex.js";
import { readRows } from "./forms/rows.js";
import { readSideBySide } from "./forms/side-by-side.js";
import { readSource } from "./forms/source.js";
import { readTables } from "./forms/table.js";
import { identityText } from "./identity.js";
import { withoutMissingExtensions } from "./missing-extensions.js";

export interface FoundEdid {
  /** Without padding or wrap-around. */
  bytes: Uint8Array;
  /** Such as "line 12". Empty for a file of raw bytes that starts with it. */
  place: string;
  /** What is wrong with it. It can be served all the same, unless it `isUnusable`. */
  problem: string | undefined;
  isUnusable: boolean;
  /** The bytes are what a dead bus gave, so taking them as they are is no remedy. */
  isFailedRead?: boolean;
  /** What was done to read it that the user should know. */
  notes: string[];
}

export interface EdidChoice {
  /** Which of several, from 1. */
  number?: number | undefined;
  /** Takes one with a wrong checksum or a short block as it is. */
  allowBad?: boolean | undefined;
  /** How the user could ask for that. */
  allowBadBy?: string | undefined;
  /** Takes one as it is that lacks whole extension blocks, and is otherwise valid. */
  allowMissingExtensions?: boolean | undefined;
}

const MOST_LISTED = 20;
/** Colours that a terminal's copy may hold, and characters of no width. */
const INVISIBLE = /\p{Cc}\[[\d;]{0,20}m|[\u200b-\u200d\u2060\ufeff\u00ad]/gu;
/** Full-width ASCII, and spaces of other widths. */
const WIDE = /[\uff01-\uff5e\u00a0\u2000-\u200a\u202f\u3000]/g;

export function parseEdid(content: Uint8Array, choice: EdidChoice = {}): FoundEdid {
  const raw = findRaw(content);
  return chooseEdid(raw.length > 0 ? raw : findInText(decodeAnyText(content)), choice);
}

export function parseEdidText(text: string): Uint8Array {
  // A profile's own rows are one EDID, even a strange one with its base block among its extensions.
  const bare = /^[\s0-9a-f]+$/i.test(text) ? fromHex(text.replace(/\s/g, "")) : undefined;
  if (bare && 2 * declaredBytes(bare) === text.replace(/\s/g, "").length && !problemOf(bare))
    return bare;
  return chooseEdid(findInText(text), {}).bytes;
}

function findRaw(content: Uint8Array): FoundEdid[] {
  const file = Buffer.from(content.buffer, content.byteOffset, content.length);
  const found: FoundEdid[] = [];
  for (let at = file.indexOf(HEADER); at >= 0 && found.length <= MOST_DUMPS;) {
    const declared = declaredBytes(content.subarray(at));
    // Inside a firmware image, what follows an EDID has nothing to do with it.
    const length = at === 0 && file.length <= MOST_BYTES ? file.length : declared;
    found.push(trimmed({ bytes: content.slice(at, at + length) }, at > 0 ? `byte ${at}` : ""));
    at = file.indexOf(HEADER, at + HEADER.length);
  }
  // Text has no two FF bytes in a row in any encoding, and even a damaged header does.
  const isDamaged = file.subarray(0, HEADER.length).includes(Buffer.of(0xff, 0xff));
  const isZeros = file.length >= BLOCK_BYTES && file.every((byte) => byte === 0);
  if (isZeros) throw new InputError(failedReadOf(content.subarray(0, BLOCK_BYTES)));
  return found.length === 0 && isDamaged
    ? [trimmed({ bytes: content.slice(0, MOST_BYTES) }, "")]
    : found;
}

function findInText(written: string): FoundEdid[] {
  const text = written.replace(INVISIBLE, "").replace(WIDE, (one) => one.normalize("NFKC"));
  const wideTables = readSideBySide(text);
  const dumps = [
    ...readRows(text),
    ...readSource(text),
    ...readIntelHex(text),
    ...readTables(text).filter(({ line }) => wideTables.every((wide) => wide.line !== line)),
    ...wideTables,
  ];
  if (dumps.length === 0) return [trimmed({ bytes: bareHexOf(text) }, "")];
  // Two readers may take one dump. One that sees its rows out of order knows best.
  const rank = ({ damage, bytes }: Dump): number => (damage ? 0 : problemOf(bytes) ? 2 : 1);
  const best = (dump: Dump): Dump | undefined => dumps.find(({ line }) => line === dump.line);
  dumps.sort((a, b) => a.line - b.line || rank(a) - rank(b));
  const failureAt = loggedFailures(text);
  return dumps
    .filter((dump) => rank(dump) === rank(best(dump) ?? dump))
    .map((dump) => trimmed(dump, `line ${dump.line}`, failureAt(dump)));
}

/** Without a header, only a text of nothing but hex can be taken for a damaged EDID. */
function bareHexOf(text: string): Uint8Array {
  if (text.trim() === "") throw new InputError("is empty");
  if (/[^\s,;0-9a-fx]/i.test(text) || text.length > 8 * MOST_BYTES) {
    throw new InputError(
      failedDumpIn(text) ??
        `holds no EDID: its header, ${toHex(HEADER)}, is not there as bytes, hex, decimal or base64`,
    );
  }
  const digits = text.split("\n").flatMap((line, index) =>
    (line.match(/[^\s,;]+/g) ?? []).map((word) => {
      const pairs = word.replace(/^0x/i, "");
      if (/^[0-9a-f]+$/i.test(pairs) && pairs.length % 2 === 0) return pairs;
      const found = JSON.stringify(word.slice(0, 20));
      throw new InputError(`line ${index + 1} has ${found} where pairs of hex digits belong`);
    }),
  );
  return fromHex(digits.join(""));
}

function trimmed(
  { bytes: dump, damage, suspicion, notes = [] }: Omit<Dump, "line">,
  place: string,
  loggedFailure?: string,
): FoundEdid {
  const length = declaredBytes(dump);
  const bytes = Uint8Array.from(dump.subarray(0, length));
  const rest = restOf(dump, length);
  const extra = dump.length - length;
  const wrong =
    problemOf(bytes) ??
    (rest === "doubtful" ? `declares ${length} bytes, but ${extra} others follow` : undefined);
  // A damaged table has zeros in place of the rows that it lacks.
  const failure = (damage ? undefined : failedReadOf(bytes)) ?? loggedFailure;
  return {
    bytes,
    place,
    problem: failure ?? damage ?? (wrong && suspicion ? `${wrong}; ${suspicion}` : wrong),
    ...(failure ? { isFailedRead: true } : {}),
    isUnusable: damage !== undefined || bytes.length === 0 || bytes.length > MAX_EDID_BYTES,
    notes:
      rest === "other data"
        ? [...notes, `${extra} bytes that are no part of the EDID follow it, and were dropped`]
        : notes,
  };
}

export function chooseEdid<Found extends FoundEdid>(
  all: readonly Found[],
  { number, allowBad = false, allowBadBy, allowMissingExtensions }: EdidChoice,
): Found {
  if (all.length > MOST_DUMPS) throw new InputError(`holds more than ${MOST_DUMPS} EDIDs`);
  const found = distinct(all);
  const chosen = found[(number ?? 1) - 1];
  if (!chosen || (number === undefined && found.length > 1)) {
    const lines = found.slice(0, MOST_LISTED).map((one, at) => `\n  #${at + 1}  ${summaryOf(one)}`);
    const count = found.length === 1 ? "one EDID" : `${found.length} different EDIDs`;
    throw new InputError(
      `holds ${count}; choose one by adding its number to the file's name, as in FILE#1:${lines.join("")}` +
        (found.length > MOST_LISTED ? `\n  and ${found.length - MOST_LISTED} more` : ""),
    );
  }
  const { problem, place, isUnusable, isFailedRead, notes } = chosen;
  if (!problem) return chosen;
  if (allowMissingExtensions && !isUnusable && withoutMissingExtensions(chosen.bytes))
    return chosen;
  if (allowBad && !isUnusable)
    return { ...chosen, notes: [...notes, `taken as it is: ${problem}`] };
  const where = place && place !== "line 1" ? `the EDID at ${place}: ` : "";
  const advice =
    allowBadBy && !isUnusable && !isFailedRead ? `; ${allowBadBy} takes it as it is` : "";
  throw new InputError(where + problem + advice);
}

/** A log may print one EDID many times, and sometimes only its start. */
function distinct<Found extends FoundEdid>(found: readonly Found[]): Found[] {
  const repeats = (one: FoundEdid, other: FoundEdid): boolean =>
    one.bytes.length <= other.bytes.length &&
    Buffer.compare(one.bytes, other.bytes.subarray(0, one.bytes.length)) === 0;
  const outranks = (other: FoundEdid, one: FoundEdid, isEarlier: boolean): boolean =>
    other.bytes.length > one.bytes.length ||
    (isEarlier && !(other.isUnusable && !one.isUnusable)) ||
    (one.isUnusable && !other.isUnusable);
  return found.filter((one, at) =>
    found.every(
      (other, index) => index === at || !repeats(one, other) || !outranks(other, one, index < at),
    ),
  );
}

function summaryOf({ bytes, place, problem }: FoundEdid): string {
  const isLegible = bytes.length >= BLOCK_BYTES && startsWithHeader(bytes);
  const what = [isLegible && identityText(bytes), `${bytes.length} bytes`, problem];
  return `${place || "byte 0"}: ${what.filter(Boolean).join(", ")}`;
}
