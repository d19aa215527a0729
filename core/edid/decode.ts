/** What an EDID says: all of its base block, and its extensions' kinds and timings. Any bytes give a result. */
import { BLOCK_BYTES, checksumFor, EXTENSION_COUNT_OFFSET, toHex } from "./blocks.js";
import { decodeTiming, DESCRIPTOR_BYTES } from "./detailed-timing.js";
import type { DetailedTiming } from "./detailed-timing.js";
import type { ExtensionTiming } from "./displayid.js";
import { extensionTimingsOf } from "./extension-timings.js";

export interface Mode {
  width: number;
  height: number;
  refreshHz: number;
  interlaced?: true;
}

export type Descriptor =
  | { kind: "timing"; timing: DetailedTiming }
  | { kind: "name" | "text" | "serial"; text: string }
  | {
      kind: "range";
      verticalHz: [number, number];
      horizontalKhz: [number, number];
      maxClockMhz: number;
    }
  | { kind: "other"; name: string; hex: string };

export interface DecodedEdid {
  version: string;
  manufacturer: string;
  productCode: number;
  serialNumber: number;
  year: number;
  week?: number;
  isModelYear: boolean;
  input: { digital: boolean; bitsPerColor?: number | undefined; link?: string | undefined };
  sizeCm?: { width: number; height: number };
  gamma?: number;
  features: string[];
  chromaticity: Record<"red" | "green" | "blue" | "white", { x: number; y: number }>;
  establishedModes: Mode[];
  standardModes: Mode[];
  descriptors: Descriptor[];
  /** How many the base block declares. */
  extensions: number;
  /** The base block is the first. */
  blocks: {
    name: string;
    checksum: number;
    checksumIsRight: boolean;
    /** Only of an extension that has detailed timings. */
    timings?: ExtensionTiming[];
  }[];
}

export const DESCRIPTOR_OFFSETS = [54, 72, 90, 108];

const LINKS = [undefined, "DVI", "HDMI-a", "HDMI-b", "MDDI", "DisplayPort"];
/** From the top bit of byte 35 on. */
const ESTABLISHED =
  `720x400@70 720x400@88 640x480@60 640x480@67 640x480@72 640x480@75 800x600@56 800x600@60 800x600@72
  800x600@75 832x624@75 1024x768@87i 1024x768@60 1024x768@70 1024x768@75 1280x1024@75 1152x870@75`.split(
    /\s+/,
  );
const TEXT_KINDS: Partial<Record<number, "name" | "text" | "serial">> = {
  0xfc: "name",
  0xfe: "text",
  0xff: "serial",
};
const RANGE_TAG = 0xfd;
const DESCRIPTOR_NAMES: Partial<Record<number, string>> = {
  0x10: "unused",
  0xf7: "established timings III",
  0xf8: "CVT timing codes",
  0xf9: "colour management",
  0xfa: "more standard timings",
  0xfb: "colour points",
};
const EXTENSION_NAMES: Partial<Record<number, string>> = {
  0x02: "CTA-861",
  0x10: "video timing",
  0x40: "display information",
  0x50: "localized strings",
  0x60: "digital packet video link",
  0x70: "DisplayID",
  0xf0: "block map",
  0xff: "the maker's own",
};

export function decodeEdid(edid: Uint8Array): DecodedEdid {
  const base = Buffer.alloc(BLOCK_BYTES);
  base.set(edid.subarray(0, BLOCK_BYTES));
  const byte = (at: number): number => base.readUInt8(at);
  const revision = byte(19);
  const [week, input, gamma] = [byte(16), byte(20), byte(23)];
  const digital = input >= 0x80;
  const depth = (input >> 4) & 7;
  const bitsPerColor = depth > 0 && depth < 7 ? 4 + 2 * depth : undefined;
  const coordinate = (index: number): number =>
    ((byte(27 + index) << 2) | ((byte(25 + (index >> 2)) >> (6 - 2 * (index & 3))) & 3)) / 1024;
  const point = (index: number): { x: number; y: number } => ({
    x: coordinate(2 * index),
    y: coordinate(2 * index + 1),
  });
  const letters = base.readUInt16BE(8);
  return {
    version: `${byte(18)}.${revision}`,
    manufacturer: String.fromCharCode(...[10, 5, 0].map((shift) => 64 + ((letters >> shift) & 31))),
    productCode: base.readUInt16LE(10),
    serialNumber: base.readUInt32LE(12),
    year: 1990 + byte(17),
    ...(week > 0 && week < 0xff ? { week } : {}),
    isModelYear: week === 0xff,
    input:
      digital && revision >= 4 ? { digital, bitsPerColor, link: LINKS[input & 15] } : { digital },
    ...(byte(21) && byte(22) ? { sizeCm: { width: byte(21), height: byte(22) } } : {}),
    ...(gamma < 0xff ? { gamma: (gamma + 100) / 100 } : {}),
    features: featuresOf(byte(24), digital, revision),
    chromaticity: { red: point(0), green: point(1), blue: point(2), white: point(3) },
    establishedModes: establishedModesOf(base.readUIntBE(35, 3)),
    standardModes: standardModesOf(base.subarray(38, 54), revision),
    descriptors: DESCRIPTOR_OFFSETS.map((at) =>
      descriptorOf(base.subarray(at, at + DESCRIPTOR_BYTES), revision),
    ),
    extensions: byte(EXTENSION_COUNT_OFFSET),
    blocks: blocksOf(edid),
  };
}

/** Those of the base block. */
export function detailedTimingsOf({ descriptors }: DecodedEdid): DetailedTiming[] {
  return descriptors.flatMap((one) => (one.kind === "timing" ? one.timing : []));
}

/** Those of the base block, and then those of its extensions. */
export function allTimingsOf(decoded: DecodedEdid): (DetailedTiming | ExtensionTiming)[] {
  return [...detailedTimingsOf(decoded), ...decoded.blocks.flatMap(({ timings = [] }) => timings)];
}

function featuresOf(bits: number, digital: boolean, revision: number): string[] {
  const colors =
    digital && revision >= 4
      ? [
          "RGB 4:4:4",
          "RGB and YCrCb 4:4:4",
          "RGB 4:4:4, YCrCb 4:2:2",
          "RGB and YCrCb 4:4:4, YCrCb 4:2:2",
        ]
      : ["monochrome", "RGB colour", "other colour", "undefined colour"];
  const flags: [number, string][] = [
    [0x80, "standby"],
    [0x40, "suspend"],
    [0x20, "active off"],
    [0x04, "sRGB"],
    [0x02, revision >= 4 ? "first timing is native" : "first timing is preferred"],
    [0x01, revision >= 4 ? "continuous frequency" : "GTF"],
  ];
  return [
    colors[(bits >> 3) & 3] ?? "",
    ...flags.flatMap(([mask, name]) => (bits & mask ? name : [])),
  ];
}

function establishedModesOf(bits: number): Mode[] {
  return ESTABLISHED.filter((_, at) => bits & (0x800000 >> at)).map((name) => {
    const [width = 0, height = 0, refreshHz = 0] = name.split(/\D/).map(Number);
    return { width, height, refreshHz, ...(name.endsWith("i") ? { interlaced: true } : {}) };
  });
}

function standardModesOf(bytes: Buffer, revision: number): Mode[] {
  const heightShares = [revision >= 3 ? 10 / 16 : 1, 3 / 4, 4 / 5, 9 / 16];
  return Array.from({ length: bytes.length / 2 }, (_, index): Mode[] => {
    const [first = 0, second = 0] = bytes.subarray(2 * index);
    // Unused is 01 01, but many write zeros.
    if (first <= 1) return [];
    const width = 8 * (first + 31);
    const height = Math.floor(width * (heightShares[second >> 6] ?? 1));
    return [{ width, height, refreshHz: 60 + (second & 63) }];
  }).flat();
}

function descriptorOf(bytes: Buffer, revision: number): Descriptor {
  if (bytes.readUInt16LE(0) !== 0) return { kind: "timing", timing: decodeTiming(bytes) };
  const tag = bytes.readUInt8(3);
  const kind = TEXT_KINDS[tag];
  if (kind) {
    const [line = ""] = bytes.toString("latin1", 5).split(/[\n\0]/);
    return { kind, text: line.trimEnd().replace(/[^ -~]/g, "?") };
  }
  if (tag === RANGE_TAG) {
    const offsets = revision >= 4 ? bytes.readUInt8(4) : 0;
    const range = (at: number, bits: number): [number, number] => [
      bytes.readUInt8(at) + (bits === 3 ? 255 : 0),
      bytes.readUInt8(at + 1) + (bits & 2 ? 255 : 0),
    ];
    return {
      kind: "range",
      verticalHz: range(5, offsets & 3),
      horizontalKhz: range(7, (offsets >> 2) & 3),
      maxClockMhz: 10 * bytes.readUInt8(9),
    };
  }
  const name =
    DESCRIPTOR_NAMES[tag] ?? `${tag < 0x10 ? "the maker's own" : "reserved"}, tag ${toHex([tag])}`;
  return { kind: "other", name, hex: toHex(bytes.subarray(5)) };
}

function blocksOf(edid: Uint8Array): DecodedEdid["blocks"] {
  return Array.from({ length: Math.floor(edid.length / BLOCK_BYTES) }, (_, index) => {
    const block = edid.subarray(index * BLOCK_BYTES, (index + 1) * BLOCK_BYTES);
    const [tag = 0] = block;
    const timings = index === 0 ? [] : extensionTimingsOf(block);
    return {
      name: index === 0 ? "base" : (EXTENSION_NAMES[tag] ?? `unknown, tag ${toHex([tag])}`),
      checksum: block.at(-1) ?? 0,
      checksumIsRight: block.at(-1) === checksumFor(block),
      ...(timings.length > 0 ? { timings } : {}),
    };
  });
}
