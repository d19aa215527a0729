/**
 * As much of the zip format as a sigrok session needs: the directory, and where each member lies.
 * yauzl would refuse a file with padding at its end, which sigrok reads, and it is slower: see `npm run bench -- zip`.
 */
import { InputError } from "../../../../../core/errors.js";
import type { CaptureFile } from "../capture-file.js";
import { MAX_ZIP_MEMBERS } from "../../limits.js";

export interface Member {
  name: string;
  /** Once expanded. No more than this is ever given out. */
  bytes: number;
  packedBytes: number;
  method: number;
  crc: number;
  headerAt: number;
}

const END = { signature: "PK\x05\x06", bytes: 22, longestComment: 0xffff };
const END_64 = { signature: "PK\x06\x06", bytes: 56, locatorBytes: 20 };
const ENTRY = { signature: "PK\x01\x02", bytes: 46 };
const HEADER = { signature: "PK\x03\x04", bytes: 30 };
const IN_ZIP_64 = 0xffffffff;
const MAX_NAME_BYTES = 100;

export function readDirectory(file: CaptureFile): Member[] {
  const tailAt = Math.max(0, file.bytes - END.bytes - END.longestComment);
  const endAt = file.read(tailAt, file.bytes - tailAt).lastIndexOf(END.signature, -END.bytes);
  if (endAt < 0) throw damaged("its directory is missing");
  const end = record(file, tailAt + endAt, END);
  let [count, at] = [end.readUInt16LE(10), end.readUInt32LE(16)];
  const end64At = tailAt + endAt - END_64.locatorBytes - END_64.bytes;
  if (end64At >= 0 && file.read(end64At, 4).toString("latin1") === END_64.signature) {
    const end64 = record(file, end64At, END_64);
    [count, at] = [Number(end64.readBigUInt64LE(32)), Number(end64.readBigUInt64LE(48))];
  }
  if (count > MAX_ZIP_MEMBERS)
    throw new InputError(`has more than the limit of ${MAX_ZIP_MEMBERS} members; export it as VCD`);

  return Array.from({ length: count }, () => {
    const entry = record(file, at, ENTRY);
    const [nameBytes, extraBytes] = [entry.readUInt16LE(28), entry.readUInt16LE(30)];
    const name = file.read(at + ENTRY.bytes, Math.min(nameBytes, MAX_NAME_BYTES)).toString();
    if (entry.readUInt16LE(8) & 1) throw new InputError("is encrypted; save it without a password");
    const figures = [24, 20, 42].map((offset) => entry.readUInt32LE(offset));
    const [bytes = 0, packedBytes = 0, headerAt = 0] = figures.includes(IN_ZIP_64)
      ? widened(figures, file.read(at + ENTRY.bytes + nameBytes, extraBytes))
      : figures;
    at += ENTRY.bytes + nameBytes + extraBytes + entry.readUInt16LE(32);
    const [method, crc] = [entry.readUInt16LE(10), entry.readUInt32LE(16)];
    return { name, bytes, packedBytes, method, crc, headerAt };
  });
}

/** Where a member's packed bytes begin. */
export function dataAtOf(file: CaptureFile, { headerAt, packedBytes }: Member): number {
  const header = record(file, headerAt, HEADER);
  const dataAt = headerAt + HEADER.bytes + header.readUInt16LE(26) + header.readUInt16LE(28);
  if (dataAt + packedBytes > file.bytes) throw damaged("a member lies beyond its end");
  return dataAt;
}

/** Figures too large for their places follow in an extra field, in the same order. */
function widened(figures: readonly number[], extra: Buffer): number[] {
  let at = 0;
  while (at + 4 <= extra.length && extra.readUInt16LE(at) !== 1)
    at += 4 + extra.readUInt16LE(at + 2);
  at -= 4;
  return figures.map((figure) => {
    if (figure !== IN_ZIP_64) return figure;
    if ((at += 8) + 8 > extra.length) throw damaged("a member has no size");
    return Number(extra.readBigUInt64LE(at));
  });
}

function record(file: CaptureFile, at: number, kind: { signature: string; bytes: number }): Buffer {
  const found = file.read(at, kind.bytes);
  if (found.length < kind.bytes || found.toString("latin1", 0, 4) !== kind.signature)
    throw damaged("its directory does not match its content");
  return found;
}

export function damaged(cause: string): InputError {
  return new InputError(`is a zip archive that is damaged or cut short: ${cause}; save it again`);
}
