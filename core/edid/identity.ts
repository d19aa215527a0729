/** What tells one model of panel from another. Panels of one model differ in their other bytes. */
import { BLOCK_BYTES } from "./blocks.js";
import { decodeEdid, DESCRIPTOR_OFFSETS } from "./decode.js";

const CODE = { start: 8, end: 12 };
const TEXT = { start: 5, end: 18 };
const FREE_TEXT_TAG = 0xfe;
const NAME_TAG = 0xfc;

/** Where the model's name is. Laptop panels put their maker in one free text, and it in the last. */
export function modelSpanOf(edid: Uint8Array): { offset: number; length: number } {
  const lastWith = (tag: number): number | undefined =>
    DESCRIPTOR_OFFSETS.findLast((at) => view(edid).readUInt32BE(at) === tag);
  const descriptor = lastWith(FREE_TEXT_TAG) ?? lastWith(NAME_TAG);
  if (descriptor === undefined) return { offset: 0, length: 0 };
  const text = view(edid).toString("latin1", descriptor + TEXT.start, descriptor + TEXT.end);
  return { offset: descriptor + TEXT.start, length: text.replace(/ *(\n[^]*)?$/, "").length };
}

/** The same maker and product code, and the model's name among the descriptors. */
export function isSameModel(known: Uint8Array, found: Uint8Array): boolean {
  const descriptors = view(found).subarray(DESCRIPTOR_OFFSETS[0], BLOCK_BYTES);
  return hasSameCode(known, found) && descriptors.includes(modelOf(known));
}

export function hasSameCode(known: Uint8Array, found: Uint8Array): boolean {
  const code = (edid: Uint8Array): Buffer => view(edid).subarray(CODE.start, CODE.end);
  return code(known).equals(code(found));
}

export function identityText(edid: Uint8Array): string {
  const { manufacturer, productCode } = decodeEdid(edid);
  const model = modelNameOf(edid);
  return `${manufacturer} ${productText(productCode)}${model ? ` "${model}"` : ""}`;
}

export function modelNameOf(edid: Uint8Array): string {
  return modelOf(edid)
    .toString("latin1")
    .replace(/[^ -~]/g, "?");
}

export function productText(code: number): string {
  return code.toString(16).toUpperCase().padStart(4, "0");
}

function modelOf(edid: Uint8Array): Buffer {
  const { offset, length } = modelSpanOf(edid);
  return view(edid).subarray(offset, offset + length);
}

function view(edid: Uint8Array): Buffer {
  return Buffer.from(edid.buffer, edid.byteOffset, edid.length);
}
