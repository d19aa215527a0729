/** The steps that test a video source: what it is served, and what it is expected to read. */
import { BLOCK_BYTES } from "../../core/edid/blocks.js";
import { InputError } from "../../core/errors.js";
import type { Expectation, ServedEdid } from "./action.js";
import type { StepOf } from "./schema.js";

const DEFAULT_WITHIN_MS = 5000;

export function servedEdidOf(step: StepOf<"edid">, valid: Uint8Array): ServedEdid {
  const { edid, badChecksum = false, truncateAt, nackAt } = step;
  const bytes = Uint8Array.from(valid.subarray(0, truncateAt));
  const spoils: string[] = [];
  const checkInside = (field: string, offset: number, length: number): void => {
    if (offset >= length)
      throw new InputError(`${field} is at byte ${offset}, but the EDID has ${length} bytes`);
  };
  if (badChecksum !== false) {
    const block = badChecksum === true ? 0 : badChecksum;
    const offset = (block + 1) * BLOCK_BYTES - 1;
    checkInside("badChecksum", offset, bytes.length);
    bytes[offset] = (bytes[offset] ?? 0) ^ 0xff;
    spoils.push(`a bad checksum in block ${block}`);
  }
  if (truncateAt !== undefined) {
    checkInside("truncateAt", truncateAt, valid.length);
    spoils.push(`only ${truncateAt} bytes`);
  }
  if (nackAt !== undefined) {
    checkInside("nackAt", nackAt, valid.length);
    spoils.push(`no answer from byte ${nackAt}`);
  }
  const source = edid === "profile" ? "the run's EDID" : edid;
  const words = spoils.length > 0 ? `${source} with ${spoils.join(" and ")}` : source;
  return { bytes, nackFrom: nackAt, words };
}

/** `shown` is undefined while DDC is off. */
export function expectationOf(
  { expectRead, times = 1, withinMs = DEFAULT_WITHIN_MS, name }: StepOf<"expectRead">,
  shown: ServedEdid | undefined,
  place: string,
): Expectation {
  // Either could not fail, or could not pass.
  if (!shown) throw new InputError("DDC is off here, and the companion logs only what it answers");
  const { bytes, nackFrom = Infinity } = shown;
  const { from, to } =
    expectRead === "whole" ? { from: 0, to: Math.min(bytes.length, nackFrom) - 1 } : expectRead;
  if (to >= nackFrom || nackFrom === 0)
    throw new InputError(`from byte ${nackFrom} on nothing is answered here, so no read is logged`);
  if (from > to) throw new InputError(`from is ${from}, which is above to, ${to}`);
  const requirement = {
    name: name ?? `the source reads EDID bytes ${from} to ${to}, ${place}`,
    severity: "limit",
    unit: "times",
    ...(times === 0 ? { max: 0 } : { min: times }),
  } as const;
  return { from, to, times, withinMs, requirement };
}
