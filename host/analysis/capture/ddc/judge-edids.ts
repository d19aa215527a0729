/** Holds the EDIDs on a DDC bus to the profile's, as the jig holds an attached panel's. */
import { Tally } from "../../../checker/check.js";
import type { Check, Place } from "../../../checker/check.js";
import { BLOCK_BYTES, HEADER, startsWithHeader } from "../../../../core/edid/blocks.js";
import { differingOffsets } from "../../../../core/edid/compare.js";
import { hasSameCode, identityText, isSameModel } from "../../../../core/edid/identity.js";
import type { DdcEdid } from "../../../record/ddc-traffic.js";
import { leadingBytes } from "./seen-edids.js";
import type { SeenEdid } from "./seen-edids.js";
import { isDoubtful } from "./traffic-notes.js";
import type { Traffic } from "./traffic.js";

export interface EdidJudgement {
  checks: Check[];
  /** For each EDID. */
  matches: DdcEdid["match"][];
}

/** The header, the maker and the product code. */
const CODE_BYTES = HEADER.length + 4;

export function judgeEdids(
  traffic: Traffic,
  wanted: Uint8Array | undefined,
  placeAt: (timeNs: number) => Place,
): EdidJudgement {
  const model = new Tally({
    name: "EDID of another model",
    severity: "limit",
    unit: "times",
    max: 0,
  });
  const differences = new Tally({
    name: "EDID unlike the profile's",
    severity: "caution",
    unit: "bytes",
    max: 0,
  });
  const damage = new Tally({
    name: "EDID read wrongly",
    severity: "caution",
    unit: "times",
    max: 0,
  });
  const inDoubt = isDoubtful(traffic);
  const matches = traffic.edids.map((edid): DdcEdid["match"] => {
    if (!wanted) return "not-measured";
    const place = placeAt(edid.reads[0]?.startNs ?? 0);
    const found = leadingBytes(edid.bytes);
    if (!inDoubt && isOtherModel(edid, wanted)) {
      const name = identityText(Buffer.concat([found], BLOCK_BYTES));
      model.breach(place, { cause: `wanted ${identityText(wanted)}, found ${name}` });
      return "other-model";
    }
    if (edid.blocks[0]?.state !== "valid" || !isSameModel(wanted, found)) return "not-measured";
    model.add(0, place);
    const invalid = edid.blocks.findIndex((read) => read?.state !== "valid");
    const end = invalid < 0 ? undefined : invalid * BLOCK_BYTES;
    const { length } = differingOffsets(found.subarray(0, end), wanted.subarray(0, end));
    if (length > 0 || invalid < 0) differences.add(length, place);
    return length === 0 && invalid < 0 ? "same" : "same-model";
  });
  const [bad] = traffic.badReads;
  const isWhole = traffic.edids.some(({ blocks }) =>
    blocks.every((read) => read?.state === "valid"),
  );
  if (!inDoubt && (bad || isWhole)) damage.add(traffic.badReads.length, placeAt(bad?.startNs ?? 0));
  return { checks: [model, differences, damage].map((tally) => tally.result()), matches };
}

/** Without a checksum that vouches for the block, only what no error of the decode explains. */
function isOtherModel({ bytes, blocks: [base] }: SeenEdid, wanted: Uint8Array): boolean {
  const found = leadingBytes(bytes);
  if (base?.state === "valid") return !isSameModel(wanted, found);
  if (!base || base.isSuspect || found.length < CODE_BYTES || !startsWithHeader(found))
    return false;
  if (hasSameCode(wanted, found)) return false;
  // A wrong checksum says that some byte is wrong, which may be one of the code.
  const withWantedCode = Buffer.concat([
    wanted.subarray(0, CODE_BYTES),
    found.subarray(CODE_BYTES),
  ]);
  return base.state === "partial" || !isSameModel(wanted, withWantedCode);
}
