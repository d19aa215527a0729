/** The detailed timings and the product's name in a DisplayID extension block. Any bytes give a result. */
import type { Axis, DetailedTiming } from "./detailed-timing.js";

export const DISPLAY_ID_TAG = 0x70;
/** The extension's tag, then the section's version, length, product type and count of further sections. */
const SECTION_HEAD_BYTES = 5;
/** What the head and the two checksums leave of a block. */
const SECTION_DATA_BYTES = 121;
const DATA_BLOCK_HEAD_BYTES = 3;
export const TYPE_1_BYTES = 20;
export const DATA_TAGS = {
  product: 0x00,
  parameters: 0x01,
  type1: 0x03,
  type2: 0x04,
  displayInterface: 0x0f,
  type6: 0x13,
  productOfVersion2: 0x20,
  type7: 0x22,
} as const;

export interface ExtensionTiming extends DetailedTiming {
  /** Such as "DisplayID type VII". */
  format: string;
  isPreferred: boolean;
}

interface DataBlock {
  tag: number;
  /** Its revision in the low three bits, and flags above them. */
  revision: number;
  payload: Buffer;
}

/** An axis as DisplayID has it: of a whole frame, even if that is interlaced. */
type Span = [active: number, blank: number, front: number, sync: number, isPositive: boolean];

interface StoredTiming {
  type: string;
  clockKhz: number;
  horizontal: Span;
  vertical: Span;
  interlaced: boolean;
  isPreferred: boolean;
}

const TYPE_2_BYTES = 11;
const TYPE_6_BYTES = { plain: 14, withSize: 17 };
const PRODUCT_NAME_OFFSET = 12;

export function displayIdTimingsOf(block: Uint8Array): ExtensionTiming[] {
  return dataBlocksOf(block).flatMap(storedTimingsOf).map(timingOf);
}

/** Empty if the block has none. */
export function displayIdNameOf(block: Uint8Array): string {
  const { payload } =
    dataBlocksOf(block).find(
      ({ tag }) => tag === DATA_TAGS.product || tag === DATA_TAGS.productOfVersion2,
    ) ?? {};
  const length = payload?.[PRODUCT_NAME_OFFSET - 1] ?? 0;
  return payload?.toString("latin1", PRODUCT_NAME_OFFSET, PRODUCT_NAME_OFFSET + length) ?? "";
}

/** A source ignores a data block that runs past its section's end, and so does this. */
function dataBlocksOf(block: Uint8Array): DataBlock[] {
  if (block[0] !== DISPLAY_ID_TAG) return [];
  const end = SECTION_HEAD_BYTES + Math.min(block[2] ?? 0, SECTION_DATA_BYTES);
  const blocks: DataBlock[] = [];
  let rest = Buffer.from(block.subarray(SECTION_HEAD_BYTES, end));
  while (rest.length >= DATA_BLOCK_HEAD_BYTES) {
    const [tag = 0, revision = 0, length = 0] = rest;
    const next = DATA_BLOCK_HEAD_BYTES + length;
    if (next > rest.length) break;
    blocks.push({ tag, revision, payload: rest.subarray(DATA_BLOCK_HEAD_BYTES, next) });
    rest = rest.subarray(next);
  }
  return blocks;
}

function storedTimingsOf({ tag, revision, payload }: DataBlock): StoredTiming[] {
  switch (tag) {
    case DATA_TAGS.type1:
      return split(payload, () => TYPE_1_BYTES).map((bytes) => type1Or7(bytes, "I", 10));
    case DATA_TAGS.type2:
      return split(payload, () => TYPE_2_BYTES).map(type2);
    case DATA_TAGS.type6:
      return split(payload, ([, , flags = 0]) =>
        flags & 0x40 ? TYPE_6_BYTES.withSize : TYPE_6_BYTES.plain,
      ).map(type6);
    case DATA_TAGS.type7:
      return (
        split(payload, () => TYPE_1_BYTES + ((revision >> 4) & 7))
          .map((bytes) => type1Or7(bytes, "VII", 1))
          // From revision 2 on, that bit means YCbCr 4:2:0.
          .map((timing) => ((revision & 7) >= 2 ? { ...timing, isPreferred: false } : timing))
      );
    default:
      return [];
  }
}

function split(payload: Buffer, lengthOf: (rest: Buffer) => number): Buffer[] {
  const length = lengthOf(payload);
  if (length > payload.length) return [];
  return [payload.subarray(0, length), ...split(payload.subarray(length), lengthOf)];
}

// Every type stores each figure less one.

function type1Or7(bytes: Buffer, type: string, stepKhz: number): StoredTiming {
  const spanAt = (at: number): Span => [
    bytes.readUInt16LE(at) + 1,
    bytes.readUInt16LE(at + 2) + 1,
    (bytes.readUInt16LE(at + 4) & 0x7fff) + 1,
    bytes.readUInt16LE(at + 6) + 1,
    hasBit(bytes, at + 5, 7),
  ];
  return {
    type,
    clockKhz: stepKhz * (bytes.readUIntLE(0, 3) + 1),
    horizontal: spanAt(4),
    vertical: spanAt(12),
    interlaced: hasBit(bytes, 3, 4),
    isPreferred: hasBit(bytes, 3, 7),
  };
}

/** Its horizontal figures count cells of 8 pixels. */
function type2(bytes: Buffer): StoredTiming {
  const byte = (at: number): number => bytes.readUInt8(at);
  const cells = (stored: number): number => 8 * (stored + 1);
  return {
    type: "II",
    clockKhz: 10 * (bytes.readUIntLE(0, 3) + 1),
    horizontal: [
      cells(bytes.readUInt16LE(4) & 0x1ff),
      cells(byte(5) >> 1),
      cells(byte(6) >> 4),
      cells(byte(6) & 15),
      hasBit(bytes, 3, 3),
    ],
    vertical: [
      (bytes.readUInt16LE(7) & 0xfff) + 1,
      byte(9) + 1,
      (byte(10) >> 4) + 1,
      (byte(10) & 15) + 1,
      hasBit(bytes, 3, 2),
    ],
    interlaced: hasBit(bytes, 3, 4),
    isPreferred: hasBit(bytes, 3, 7),
  };
}

function type6(bytes: Buffer): StoredTiming {
  const byte = (at: number): number => bytes.readUInt8(at);
  return {
    type: "VI",
    clockKhz: (bytes.readUIntLE(0, 3) & 0x3fffff) + 1,
    horizontal: [
      (bytes.readUInt16LE(3) & 0x3fff) + 1,
      (byte(7) | ((byte(9) & 15) << 8)) + 1,
      (byte(8) | ((byte(9) >> 4) << 8)) + 1,
      byte(10) + 1,
      hasBit(bytes, 4, 7),
    ],
    vertical: [
      (bytes.readUInt16LE(5) & 0x3fff) + 1,
      byte(11) + 1,
      byte(12) + 1,
      (byte(13) & 15) + 1,
      hasBit(bytes, 6, 7),
    ],
    interlaced: hasBit(bytes, 13, 7),
    isPreferred: hasBit(bytes, 2, 7),
  };
}

function hasBit(bytes: Buffer, at: number, bit: number): boolean {
  return ((bytes.readUInt8(at) >> bit) & 1) === 1;
}

function timingOf(stored: StoredTiming): ExtensionTiming {
  const { type, clockKhz, interlaced, isPreferred } = stored;
  const fields = interlaced ? 2 : 1;
  const [horizontal, vertical] = [axisOf(stored.horizontal, 1), axisOf(stored.vertical, fields)];
  const [lines, blankLines] = stored.vertical;
  return {
    format: `DisplayID type ${type}`,
    isPreferred,
    clockKhz,
    horizontal,
    vertical,
    interlaced,
    refreshHz: (1000 * clockKhz * fields) / (horizontal.total * (lines + blankLines)),
    widthMm: 0,
    heightMm: 0,
  };
}

/** As the base block has it: of one field, and without the half line by which two fields differ. */
function axisOf([active, blank, front, sync, syncIsPositive]: Span, fields: number): Axis {
  const fieldBlank = (blank - (fields - 1)) / fields;
  return {
    active: active / fields,
    frontPorch: front / fields,
    sync: sync / fields,
    backPorch: fieldBlank - (front + sync) / fields,
    border: 0,
    total: active / fields + fieldBlank,
    syncIsPositive,
  };
}
