/** The detailed timings of an extension block, whether it is CTA-861 or DisplayID. */
import { BLOCK_BYTES } from "./blocks.js";
import { decodeTiming, DESCRIPTOR_BYTES } from "./detailed-timing.js";
import { displayIdTimingsOf } from "./displayid.js";
import type { ExtensionTiming } from "./displayid.js";

const CTA_TAG = 0x02;
const CTA_HEAD_BYTES = 4;

export function extensionTimingsOf(block: Uint8Array): ExtensionTiming[] {
  return block[0] === CTA_TAG ? ctaTimingsOf(block) : displayIdTimingsOf(block);
}

function ctaTimingsOf(block: Uint8Array): ExtensionTiming[] {
  const first = block[2] ?? 0;
  if (first < CTA_HEAD_BYTES) return [];
  const timings: ExtensionTiming[] = [];
  for (let at = first; at + DESCRIPTOR_BYTES < BLOCK_BYTES; at += DESCRIPTOR_BYTES) {
    const timing = decodeTiming(block.subarray(at));
    if (timing.clockKhz > 0) timings.push({ format: "CTA-861", isPreferred: false, ...timing });
  }
  return timings;
}
