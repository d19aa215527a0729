/** Writes an EDID 1.4, with DisplayID 1.3 extensions if it needs them. Every figure must fit its field. */
import {
  BLOCK_BYTES,
  checksumFor,
  EXTENSION_COUNT_OFFSET,
  HEADER,
  MAX_EDID_BYTES,
  VERSION_OFFSET,
} from "./blocks.js";
import { DESCRIPTOR_OFFSETS } from "./decode.js";
import type { DecodedEdid } from "./decode.js";
import { DESCRIPTOR_BYTES } from "./detailed-timing.js";
import { DATA_TAGS, DISPLAY_ID_TAG } from "./displayid.js";
import { encodeBaseTiming, encodeDisplayIdTiming } from "./encode-timing.js";
import type { SizeMm, Timing } from "./encode-timing.js";

/** What an EDID says beside its modes. */
export interface DisplayFacts {
  /** Three capital letters. */
  maker: string;
  productCode: number;
  name: string;
  sizeMm: SizeMm | undefined;
  bitsPerColor: number | undefined;
  isDisplayPort: boolean;
  gamma: number;
  chromaticity: DecodedEdid["chromaticity"];
}

export interface PlacedTimings {
  base: [Timing, ...Timing[]];
  /** Empty, or else the preferred one and then the others. */
  displayId: Timing[];
}

export const NAME_CHARS = 13;
/** The last descriptor has the name. */
export const BASE_TIMINGS = DESCRIPTOR_OFFSETS.length - 1;
/** What the first section has room for, beside the three data blocks that it must have. */
const SECTION_TIMINGS = 3;
export const DISPLAY_ID_TIMINGS = SECTION_TIMINGS * (MAX_EDID_BYTES / BLOCK_BYTES - 1);
/** The date cannot be left out. It is fixed, so that the same input always gives the same bytes. */
export const MODEL_YEAR = 2020;
/** DisplayID cannot leave the depth open, as the base block can. */
export const DISPLAY_ID_BITS = 8;
export const SRGB: Pick<DisplayFacts, "gamma" | "chromaticity"> = {
  gamma: 2.2,
  chromaticity: {
    red: { x: 0.64, y: 0.33 },
    green: { x: 0.3, y: 0.6 },
    blue: { x: 0.15, y: 0.06 },
    white: { x: 0.3127, y: 0.329 },
  },
};

const MODEL_YEAR_WEEK = 0xff;
const FEATURES = { sRgb: 0x04, firstIsNative: 0x02 };
const INPUT = { digital: 0x80, displayPort: 0x05 };
const NAME_TAG = 0xfc;
const UNUSED_TAG = 0x10;
const DISPLAY_ID_VERSION = 0x13;
const PANEL_PRODUCT_TYPE = 2;
const INTERFACE_TYPES = { displayPort: 0xa0, otherDigital: 0xb0 };

export function encodeEdid(facts: DisplayFacts, timings: PlacedTimings): Uint8Array {
  const extensions = displayIdBlocks(facts, timings.displayId);
  return new Uint8Array(
    Buffer.concat([baseBlock(facts, timings, extensions.length), ...extensions]),
  );
}

function baseBlock(
  facts: DisplayFacts,
  { base, displayId }: PlacedTimings,
  extensions: number,
): Buffer {
  const { maker, productCode, name, sizeMm, bitsPerColor, isDisplayPort } = facts;
  const block = Buffer.alloc(BLOCK_BYTES);
  const colors = chromaticityBytes(facts.chromaticity);
  const isSrgb = colors.equals(chromaticityBytes(SRGB.chromaticity));
  const isNative = (displayId[0] ?? base[0]) === base[0];
  const depth = bitsPerColor === undefined ? 0 : (bitsPerColor - 4) / 2;
  block.set(HEADER);
  block.writeUInt16BE(
    Buffer.from(maker).reduce((bits, letter) => (bits << 5) | (letter & 31), 0),
    8,
  );
  block.writeUInt16LE(productCode, 10);
  block.set([MODEL_YEAR_WEEK, MODEL_YEAR - 1990], 16);
  block.set([1, 4], VERSION_OFFSET);
  block[20] = INPUT.digital | (depth << 4) | (isDisplayPort ? INPUT.displayPort : 0);
  if (sizeMm) block.set([Math.round(sizeMm.width / 10), Math.round(sizeMm.height / 10)], 21);
  block[23] = hundredthsAboveOne(facts.gamma);
  block[24] = (isSrgb ? FEATURES.sRgb : 0) | (isNative ? FEATURES.firstIsNative : 0);
  block.set(colors, 25);
  // No standard timing is offered.
  block.fill(1, 38, 54);
  const descriptors = [
    ...base.map((timing) => encodeBaseTiming(timing, sizeMm)),
    descriptor(NAME_TAG, `${name}\n`.padEnd(NAME_CHARS)),
  ];
  DESCRIPTOR_OFFSETS.forEach((offset, at) =>
    block.set(descriptors[at] ?? descriptor(UNUSED_TAG, ""), offset),
  );
  block[EXTENSION_COUNT_OFFSET] = extensions;
  return withChecksum(block);
}

/** Each coordinate has 10 bits: the low two of all eight come first. */
function chromaticityBytes({ red, green, blue, white }: DisplayFacts["chromaticity"]): Buffer {
  const steps = [red, green, blue, white]
    .flatMap(({ x, y }) => [x, y])
    .map((share) => Math.round(1024 * share));
  const bytes = Buffer.from([0, 0, ...steps.map((step) => step >> 2)]);
  bytes.writeUInt16BE(steps.reduce((bits, step) => (bits << 2) | (step & 3), 0));
  return bytes;
}

function descriptor(tag: number, text: string): Buffer {
  const bytes = Buffer.alloc(DESCRIPTOR_BYTES);
  bytes[3] = tag;
  bytes.write(text, DESCRIPTOR_BYTES - NAME_CHARS, "latin1");
  return bytes;
}

function displayIdBlocks(facts: DisplayFacts, timings: readonly Timing[]): Buffer[] {
  const [preferred] = timings;
  if (!preferred) return [];
  const encoded = timings.map((timing, at) => encodeDisplayIdTiming(timing, at === 0));
  const count = Math.ceil(encoded.length / SECTION_TIMINGS);
  return Array.from({ length: count }, (_, at) => {
    const own = encoded.slice(at * SECTION_TIMINGS, (at + 1) * SECTION_TIMINGS);
    const modes = dataBlock(DATA_TAGS.type1, Buffer.concat(own));
    if (at > 0) return section(0, 0, [modes]);
    return section(PANEL_PRODUCT_TYPE, count - 1, [
      productBlock(facts),
      parametersBlock(facts, preferred),
      interfaceBlock(facts),
      modes,
    ]);
  });
}

function section(productType: number, further: number, dataBlocks: readonly Buffer[]): Buffer {
  const data = Buffer.concat(dataBlocks);
  const body = Buffer.concat([
    Buffer.of(DISPLAY_ID_VERSION, data.length, productType, further),
    data,
  ]);
  return withChecksum(
    Buffer.concat([Buffer.of(DISPLAY_ID_TAG), body, Buffer.of(checksumFor(body))], BLOCK_BYTES),
  );
}

function productBlock({ maker, productCode }: DisplayFacts): Buffer {
  const payload = Buffer.alloc(12);
  payload.write(maker, "latin1");
  payload.writeUInt16LE(productCode, 3);
  payload.set([MODEL_YEAR_WEEK, MODEL_YEAR - 2000], 9);
  return dataBlock(DATA_TAGS.product, payload);
}

function parametersBlock(
  { sizeMm, gamma, bitsPerColor = DISPLAY_ID_BITS }: DisplayFacts,
  { horizontal, vertical }: Timing,
): Buffer {
  const payload = Buffer.alloc(12);
  const pixels = [horizontal.active, vertical.active];
  // The size is in tenths of a millimetre.
  [10 * (sizeMm?.width ?? 0), 10 * (sizeMm?.height ?? 0), ...pixels].forEach((figure, at) =>
    payload.writeUInt16LE(figure, 2 * at),
  );
  payload[9] = hundredthsAboveOne(gamma);
  payload[10] = Math.min(0xff, hundredthsAboveOne(Math.max(...pixels) / Math.min(...pixels)));
  payload[11] = ((bitsPerColor - 1) << 4) | (bitsPerColor - 1);
  return dataBlock(DATA_TAGS.parameters, payload);
}

/** Its count of links and its version stay 0. It is there because edid-decode 2022 demands it. */
function interfaceBlock({ isDisplayPort, bitsPerColor = DISPLAY_ID_BITS }: DisplayFacts): Buffer {
  const payload = Buffer.alloc(10);
  payload[0] = isDisplayPort ? INTERFACE_TYPES.displayPort : INTERFACE_TYPES.otherDigital;
  payload[2] = 1 << ((bitsPerColor - 6) / 2);
  return dataBlock(DATA_TAGS.displayInterface, payload);
}

function dataBlock(tag: number, payload: Buffer): Buffer {
  return Buffer.concat([Buffer.of(tag, 0, payload.length), payload]);
}

function hundredthsAboveOne(value: number): number {
  return Math.round(100 * value) - 100;
}

function withChecksum(block: Buffer): Buffer {
  block[BLOCK_BYTES - 1] = checksumFor(block);
  return block;
}
