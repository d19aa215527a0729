/** EDIDs for tests, put together byte by byte and not by the product's builder. */
import { readFileSync } from "node:fs";
import { parseEdid } from "../core/edid/parse.js";

export function fixtureEdid(name) {
  return parseEdid(readFileSync(`test/fixtures/edids/${name}.hex`)).bytes;
}

export function summed(bytes) {
  const edid = Uint8Array.from(bytes);
  for (let end = 127; end < edid.length; end += 128)
    edid[end] = -edid.subarray(end - 127, end).reduce((sum, byte) => sum + byte, 0);
  return edid;
}

/** A 1024 x 600 LVDS panel, EXA 1070 of 2020, with up to three texts as [tag, text]. */
export function edidWithTexts(...texts) {
  const edid = Buffer.from(fixtureEdid("oem-part-number"));
  edid.fill(0, 72, 126);
  for (const [at, offset] of [72, 90, 108].entries()) {
    const [tag, text] = texts[at] ?? [0x10];
    edid[offset + 3] = tag;
    if (text) edid.write(text.padEnd(13), offset + 5, "latin1");
  }
  return summed(edid);
}

/** That panel with one DisplayID section. Each data block is [tag, revision, payload as hex]. */
export function edidWithDisplayId(version, ...dataBlocks) {
  const data = dataBlocks.flatMap(([tag, revision, hex]) => [
    tag,
    revision,
    hex.length / 2,
    ...Buffer.from(hex, "hex"),
  ]);
  const section = [version, data.length, 0, 0, ...data];
  const edid = new Uint8Array(256);
  edid.set(edidWithTexts());
  edid[126] = 1;
  edid.set([0x70, ...section, -section.reduce((sum, byte) => sum + byte, 0)], 128);
  return summed(edid);
}

/** A timing of each type that is read, and what it holds. */
export const DISPLAY_ID_CASES = [
  [
    "I",
    edidWithDisplayId(0x13, [0x03, 1, "e5040184ff09ae002f801f009f05270002000500"]),
    "667.90 2560 2608 2640 2735 1440 1443 1449 1480 +hsync -vsync",
  ],
  [
    "II",
    edidWithDisplayId(0x13, [0x04, 0, "013a0088ef44a437042c34"]),
    "148.50 1920 2008 2048 2200 1080 1084 1089 1125 +hsync -vsync",
  ],
  [
    "VI",
    edidWithDisplayId(0x13, [0x13, 0, "1444827f0737841757012b2c0304"]),
    "148.501 1920 2008 2052 2200 1080 1084 1089 1125 -hsync +vsync",
  ],
  [
    "VII",
    edidWithDisplayId(0x20, [0x22, 0, "a2e20b85ff099f002f001f003f068b0085800500"]),
    "778.915 2560 2608 2640 2720 1600 1734 1740 1740 -hsync +vsync",
  ],
];
