import { expect, test } from "vitest";
import { bitsOfFetch, timeEdidRead } from "../../bench/edid-read.js";
import { BLOCK_BYTES, checksumFor, EXTENSION_COUNT_OFFSET } from "../../core/edid/blocks.js";
import { findProfile } from "../../core/profile/library.js";
import { edidOf } from "../../core/profile/parse.js";

test.each([
  [1, 100],
  [1, 400],
  [4, 400],
])("%i blocks at %i kHz take their bits' time, and a few starts and stops", async (blocks, khz) => {
  const profile = findProfile("B101EW05-V3");
  const edid = new Uint8Array(blocks * BLOCK_BYTES);
  edid.set(edidOf(profile));
  edid[EXTENSION_COUNT_OFFSET] = blocks - 1;
  edid[BLOCK_BYTES - 1] = checksumFor(edid);
  const { tookMs, lateBits } = await timeEdidRead(profile, edid, khz);
  const extraBits = tookMs * khz - bitsOfFetch(edid.length);
  expect(extraBits).toBeGreaterThan(0);
  // Each transfer has a start, one or two repeated ones, and a stop.
  expect(extraBits).toBeLessThan(3.5 * (blocks + 1));
  expect(lateBits).toBe(0);
});
