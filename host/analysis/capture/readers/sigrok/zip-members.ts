/** Expands the members of a zip archive, and holds each to its size and its checksum. */
import { pipeline, Readable } from "node:stream";
import { promisify } from "node:util";
import zlib from "node:zlib";
import { InputError } from "../../../../../core/errors.js";
import type { CaptureFile } from "../capture-file.js";
import { quoted } from "../text-blocks.js";
import { damaged, dataAtOf } from "./zip-archive.js";
import type { Member } from "./zip-archive.js";

const [STORED, DEFLATED] = [0, 8];
const PIECE_BYTES = 256 * 1024;
/** libsigrok's chunks have 4 MiB, and a little more when they cannot be packed. */
const WHOLE_BYTES = 5 * 1024 * 1024;
/** Expanding is most of the work, so Node's other threads do it while the samples before are played. */
const MEMBERS_AHEAD = 2;
const GZIP = { header: Buffer.from("1f8b0800000000000000", "hex"), trailerBytes: 8 };
const gunzip = promisify(zlib.gunzip);

/** The members' bytes, one after another. */
export async function* expand(
  file: CaptureFile,
  members: readonly Member[],
): AsyncGenerator<Buffer, void> {
  const ahead = new Map<Member, Promise<Buffer | undefined>>();
  // Used again, since each new one brings the next garbage collection nearer.
  const frames: Buffer[] = [];
  try {
    for (const [at, member] of members.entries()) {
      for (const next of members.slice(at, at + 1 + MEMBERS_AHEAD).filter(suitsThread))
        if (!ahead.has(next))
          ahead.set(
            next,
            expandWhole(file, next, frames).catch(() => undefined),
          );
      const whole = await ahead.get(member);
      ahead.delete(member);
      // If that failed, this finds the cause.
      yield* whole ? [whole] : verified(member, piecesOf(file, member));
    }
  } finally {
    await Promise.all(ahead.values());
  }
}

async function* verified(
  member: Member,
  pieces: AsyncIterable<Buffer>,
): AsyncGenerator<Buffer, void> {
  const name = quoted(member.name);
  let [bytes, crc] = [0, 0];
  try {
    for await (const piece of pieces) {
      bytes += piece.length;
      if (bytes > member.bytes) throw damaged(`${name} expands to more than it says`);
      // Node has had crc32 only since 20.15.
      crc = zlib.crc32?.(piece, crc) ?? member.crc;
      yield piece;
    }
  } catch (error) {
    throw error instanceof InputError ? error : damaged(`${name} cannot be expanded`);
  }
  if (bytes < member.bytes || crc !== member.crc) throw damaged(`${name} fails its checksum`);
}

function suitsThread({ method, bytes, packedBytes }: Member): boolean {
  const largest = Math.max(bytes, packedBytes);
  return method === DEFLATED && largest > PIECE_BYTES && largest <= WHOLE_BYTES;
}

/** Framed as gzip, so that the other thread also checks the size and the checksum. */
async function expandWhole(file: CaptureFile, member: Member, frames: Buffer[]): Promise<Buffer> {
  const { header, trailerBytes } = GZIP;
  const trailerAt = header.length + member.packedBytes;
  const frame = frames.pop() ?? Buffer.allocUnsafe(header.length + WHOLE_BYTES + trailerBytes);
  const framed = frame.subarray(0, trailerAt + trailerBytes);
  file.readInto(framed.subarray(header.copy(framed), trailerAt), dataAtOf(file, member));
  framed.writeUInt32LE(member.bytes, framed.writeUInt32LE(member.crc, trailerAt));
  const room = Math.max(member.bytes + 1, zlib.constants.Z_MIN_CHUNK);
  const bytes = await gunzip(framed, { chunkSize: room, maxOutputLength: room });
  frames.push(frame);
  return bytes;
}

async function* piecesOf(file: CaptureFile, member: Member): AsyncGenerator<Buffer, void> {
  const { method, bytes, packedBytes } = member;
  const dataAt = dataAtOf(file, member);
  function* packed(): Generator<Buffer> {
    for (let done = 0; done < packedBytes; done += PIECE_BYTES)
      yield file.read(dataAt + done, Math.min(PIECE_BYTES, packedBytes - done));
  }
  if (method !== STORED && method !== DEFLATED)
    throw new InputError(`is packed by method ${method}, and not by deflate as sigrok does it`);
  if (method === STORED) {
    yield* packed();
  } else if (Math.max(bytes, packedBytes) <= PIECE_BYTES) {
    // A session may have thousands of small members, for which a stream costs more than the work.
    yield zlib.inflateRawSync(file.read(dataAt, packedBytes), { maxOutputLength: bytes + 1 });
  } else {
    yield* inflated(packed());
  }
}

async function* inflated(packed: Iterable<Buffer>): AsyncGenerator<Buffer, void> {
  const source = Readable.from(packed, { objectMode: false });
  const inflate = zlib.createInflateRaw({ chunkSize: PIECE_BYTES });
  // A failure reaches whoever reads `inflate`.
  const closed = new Promise((resolve) => pipeline(source, inflate, resolve));
  try {
    yield* inflate as AsyncIterable<Buffer>;
  } finally {
    // Until then, the source could still read the file.
    await closed;
  }
}
