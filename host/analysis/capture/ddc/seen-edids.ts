/** Puts reads of blocks together into the EDIDs that a source was given. */
import {
  BLOCK_BYTES,
  declaredBytes,
  HEADER,
  MAX_EDID_BYTES,
  VERSION_OFFSET,
} from "../../../../core/edid/blocks.js";
import type { BlockRead, SomeBytes } from "./block-reads.js";

export interface SeenEdid {
  /** As many as it declares, up to the most that an EDID may have here. */
  bytes: SomeBytes;
  /** The best read of each block. */
  blocks: Blocks;
  /** Each time that it was read. */
  reads: { startNs: number; endNs: number }[];
}

export interface SeenEdids {
  /** Each that has a valid base block, in order of time; or else the one that came nearest. */
  edids: SeenEdid[];
  /** Reads of their blocks that were whole and bad, or that contradict all of them. */
  badReads: BlockRead[];
  /** The start of what the ROM gave, if that is no EDID at all. */
  foreignStart: number[] | undefined;
}

type Blocks = (BlockRead | undefined)[];

/** The maker, the product code, the serial number and the date. */
const UNIT = { start: 8, end: 18 };
/** Linux, too, takes a header with no more wrong bytes than this for an EDID's. */
const DAMAGED_HEADER_BYTES = 2;

export function seenEdidsOf(reads: readonly BlockRead[]): SeenEdids {
  const fetches = fetchesOf(reads);
  const valid = fetches.filter(([base]) => base?.state === "valid");
  const likely = fetches.filter(([base]) => !base || !isForeign(base));
  const nearest = likely.findLast(([base]) => likely.every(([one]) => worth(one) <= worth(base)));
  const foreign = reads.findLast((read) => read.block === 0 && isForeign(read));
  const chosen = valid.length > 0 ? valid : nearest && (nearest[0] || !foreign) ? [nearest] : [];
  const edids = merged(chosen);
  const isBad = ({ block, state, bytes }: BlockRead): boolean => {
    const kept = edids.filter((edid) => block * BLOCK_BYTES < edid.bytes.length);
    if (kept.length === 0 || state === "valid") return false;
    return state === "bad" || kept.every(({ blocks }) => !agree(bytes, blocks[block]?.bytes));
  };
  return {
    edids,
    badReads: reads.filter(isBad),
    foreignStart:
      edids.length > 0
        ? undefined
        : foreign?.bytes.filter((byte) => byte !== undefined).slice(0, HEADER.length),
  };
}

/** The first and the last offset of each stretch that was not read. */
export function unreadRanges(bytes: SomeBytes): [first: number, last: number][] {
  const ranges: [number, number][] = [];
  bytes.forEach((byte, at) => {
    const last = ranges.at(-1);
    if (byte !== undefined) return;
    if (last?.[1] === at - 1) last[1] = at;
    else ranges.push([at, at]);
  });
  return ranges;
}

/** Up to the first that was not read. */
export function leadingBytes(bytes: SomeBytes): Uint8Array {
  const end = bytes.indexOf(undefined);
  return Uint8Array.from(bytes.slice(0, end < 0 ? undefined : end) as number[]);
}

/** A fetch is a read of the base block, with its retries and the extensions that followed it. */
function fetchesOf(reads: readonly BlockRead[]): Blocks[] {
  const fetches: Blocks[] = [];
  for (const read of reads) {
    const { block, state, bytes } = read;
    let fetch = fetches.at(-1);
    const held = fetch?.[block];
    const isSame = agree(bytes, held?.bytes);
    const isAnother =
      held?.state === "valid"
        ? block === 0
          ? !(isSame && state === "partial")
          : !isSame && state === "valid"
        : block === 0 &&
          !agree(bytes.slice(0, UNIT.end).fill(undefined, 0, UNIT.start), held?.bytes);
    if (!fetch || isAnother) fetches.push((fetch = fetch?.slice(0, block) ?? []));
    if (worth(read) >= worth(fetch[block])) fetch[block] = read;
  }
  return fetches;
}

/** Fetches whose valid blocks are alike are of one EDID. */
function merged(fetches: readonly Blocks[]): SeenEdid[] {
  const edids: Omit<SeenEdid, "bytes">[] = [];
  for (const fetch of fetches) {
    const count = fetch[0] ? declaredBytes(fetch[0].bytes as number[]) / BLOCK_BYTES : fetch.length;
    const blocks = Array.from(
      { length: Math.min(count, MAX_EDID_BYTES / BLOCK_BYTES) },
      (_, at) => fetch[at],
    );
    const clashes = (other: BlockRead | undefined, at: number): boolean =>
      other?.state === "valid" &&
      blocks[at]?.state === "valid" &&
      !agree(other.bytes, blocks[at].bytes);
    let edid = edids.findLast((each) => !each.blocks.some(clashes));
    if (!edid) edids.push((edid = { blocks, reads: [] }));
    edid.blocks = edid.blocks.map((held, at) =>
      worth(blocks[at]) > worth(held) ? blocks[at] : held,
    );
    const known = blocks.filter((read) => read !== undefined);
    edid.reads.push({
      startNs: Math.min(...known.map(({ startNs }) => startNs)),
      endNs: Math.max(...known.map(({ endNs }) => endNs)),
    });
  }
  const unread: SomeBytes = Array.from({ length: BLOCK_BYTES }, () => undefined);
  return edids.map((edid) => ({
    ...edid,
    bytes: edid.blocks.flatMap((read) => read?.bytes ?? unread),
  }));
}

function worth(read: BlockRead | undefined): number {
  if (read?.state === "valid") return BLOCK_BYTES + 1;
  return read?.bytes.filter((byte) => byte !== undefined).length ?? 0;
}

/** Wherever both were read. */
function agree(one: SomeBytes, other: SomeBytes = []): boolean {
  return one.every((byte, at) => byte === undefined || (other[at] ?? byte) === byte);
}

function isForeign({ bytes }: BlockRead): boolean {
  const wrong = HEADER.filter((byte, at) => (bytes[at] ?? byte) !== byte).length;
  const right = HEADER.filter((byte, at) => bytes[at] === byte).length;
  // A ROM that has no power, or is blank, reads as all ones, which most of the header is too.
  const isBlank = bytes[0] === 0xff && bytes.every((byte) => (byte ?? 0xff) === 0xff);
  const hasOtherVersion = right < HEADER.length && (bytes[VERSION_OFFSET] ?? 1) !== 1;
  return wrong > Math.min(right, DAMAGED_HEADER_BYTES) || isBlank || hasOtherVersion;
}
