/** A decoded EDID in words, field by field. */
import { BLOCK_BYTES, toHex } from "./blocks.js";
import { decodeEdid } from "./decode.js";
import type { DecodedEdid, Descriptor, Mode } from "./decode.js";
import type { Axis, DetailedTiming } from "./detailed-timing.js";
import { productText } from "./identity.js";

export type Field = [name: string, value: string];

export function edidFields(edid: Uint8Array): Field[] {
  const decoded = decodeEdid(edid);
  const { year, week, input, sizeCm, gamma, chromaticity } = decoded;
  const { digital, bitsPerColor, link } = input;
  const inputText = [
    digital ? "digital" : "analogue",
    bitsPerColor && `${bitsPerColor} bits a colour`,
    link,
  ];
  const colors = Object.entries(chromaticity).map(
    ([color, { x, y }]) => `${color} ${x.toFixed(3)}, ${y.toFixed(3)}`,
  );
  return [
    ["EDID version", decoded.version],
    ["Maker", decoded.manufacturer],
    ["Product code", productText(decoded.productCode)],
    ["Serial number", decoded.serialNumber ? String(decoded.serialNumber) : "none"],
    [
      "Made",
      decoded.isModelYear ? `model year ${year}` : week ? `week ${week} of ${year}` : `${year}`,
    ],
    ["Input", inputText.filter(Boolean).join(", ")],
    ["Size", sizeCm ? `${sizeCm.width} x ${sizeCm.height} cm` : "not given"],
    ["Gamma", gamma?.toFixed(2) ?? "not given"],
    ["Features", decoded.features.join(", ")],
    ["Chromaticity", colors.join("; ")],
    ["Established modes", modesText(decoded.establishedModes)],
    ["Standard modes", modesText(decoded.standardModes)],
    ...decoded.descriptors.map((one, at): Field => [`Descriptor ${at + 1}`, descriptorText(one)]),
    ...decoded.blocks.flatMap(blockFields),
  ];
}

/** Those that depend on bytes beyond the end of a base block that is short. */
export function unknownFields(edid: Uint8Array): string[] {
  if (edid.length >= BLOCK_BYTES) return [];
  const [first = [], ...others] = completionsOf(edid).map(edidFields);
  return first
    .filter(([, value], at) => others.some((fields) => fields[at]?.[1] !== value))
    .map(([name]) => name);
}

/** Without what depends on bytes beyond the end of a base block that is short. */
export function knownPartOf(edid: Uint8Array): Partial<DecodedEdid> {
  const others = completionsOf(edid).map(decodeEdid);
  const isKnown = ([key, value]: [string, unknown]): boolean =>
    others.every(
      (other) => JSON.stringify(other[key as keyof DecodedEdid]) === JSON.stringify(value),
    );
  return Object.fromEntries(Object.entries(decodeEdid(edid)).filter(isKnown));
}

function completionsOf(edid: Uint8Array): Uint8Array[] {
  return [0x00, 0x55, 0xaa, 0xff].map((filler) => {
    const whole = new Uint8Array(Math.max(BLOCK_BYTES, edid.length)).fill(filler);
    whole.set(edid);
    return whole;
  });
}

function blockFields(
  { name, checksum, checksumIsRight, timings = [] }: DecodedEdid["blocks"][number],
  at: number,
): Field[] {
  return [
    [
      `Block ${at}`,
      `${name}, checksum ${toHex([checksum])}, ${checksumIsRight ? "right" : "WRONG"}`,
    ],
    ...timings.map((timing, index): Field => [
      `Block ${at}, timing ${index + 1}`,
      timingText(timing, `${timing.format}${timing.isPreferred ? ", preferred" : ""}`),
    ]),
  ];
}

function modesText(modes: readonly Mode[]): string {
  const words = modes.map(
    ({ width, height, refreshHz, interlaced }) =>
      `${width}x${height}${interlaced ? "i" : ""} at ${refreshHz} Hz`,
  );
  return words.join(", ") || "none";
}

function descriptorText(descriptor: Descriptor): string {
  if (descriptor.kind === "timing") return timingText(descriptor.timing);
  if (descriptor.kind === "other") return `${descriptor.name}: ${descriptor.hex}`;
  if (descriptor.kind !== "range") return `${descriptor.kind} "${descriptor.text}"`;
  const { verticalHz, horizontalKhz, maxClockMhz } = descriptor;
  return `range ${verticalHz.join(" to ")} Hz, ${horizontalKhz.join(" to ")} kHz, up to ${maxClockMhz} MHz`;
}

function timingText(
  timing: DetailedTiming,
  remark = `${timing.widthMm} x ${timing.heightMm} mm`,
): string {
  const { horizontal, vertical, interlaced, refreshHz, clockKhz } = timing;
  const axisText = ({ frontPorch, sync, backPorch, border, total, syncIsPositive }: Axis): string =>
    `front ${frontPorch}, sync ${sync}${syncIsPositive === undefined ? "" : syncIsPositive ? " (+)" : " (-)"}, ` +
    `back ${backPorch}, ${border ? `border ${border}, ` : ""}total ${total}`;
  const size = `${horizontal.active}x${interlaced ? `${2 * vertical.active}i` : vertical.active}`;
  return [
    `${size} at ${refreshHz.toFixed(2)} Hz, ${(clockKhz / 1000).toFixed(clockKhz % 10 ? 3 : 2)} MHz, ${remark}`,
    `H: ${axisText(horizontal)}`,
    `V: ${axisText(vertical)}`,
  ].join("\n");
}
