import { toHex } from "./blocks.js";
import { decodeEdid, DESCRIPTOR_OFFSETS } from "./decode.js";
import { DESCRIPTOR_BYTES } from "./detailed-timing.js";
import { edidFields } from "./fields.js";

export interface FieldComparison {
  field: string;
  found: string;
  wanted: string;
  /** "unit" is a difference that any two panels of one model may have. */
  result: "same" | "unit" | "differs";
}

const UNIT_FIELDS = ["Serial number", "Made"];
/** The serial number, the date, and the checksum that follows from them. */
const UNIT_OFFSETS = [12, 13, 14, 15, 16, 17, 127];
const MOST_BYTES_NAMED = 12;

/** The last row has the bytes themselves, so that no difference can hide in what is not decoded. */
export function compareEdids(found: Uint8Array, wanted: Uint8Array): FieldComparison[] {
  const [ours, theirs] = [new Map(edidFields(found)), new Map(edidFields(wanted))];
  const serials = serialDescriptors(found, wanted);
  const rows = [...new Set([...ours.keys(), ...theirs.keys()])].map((field): FieldComparison => {
    const values = { found: ours.get(field) ?? "none", wanted: theirs.get(field) ?? "none" };
    const isOfUnit =
      UNIT_FIELDS.includes(field) ||
      serials.some((serial) => serial.field === field) ||
      (field === "Block 0" && !values.found.endsWith("WRONG"));
    return {
      field,
      ...values,
      result: values.found === values.wanted ? "same" : isOfUnit ? "unit" : "differs",
    };
  });
  const offsets = differingOffsets(found, wanted);
  const bytesOf = (edid: Uint8Array): string =>
    offsets
      .slice(0, MOST_BYTES_NAMED)
      .map((at) => `${at}: ${toHex(edid.subarray(at, at + 1)) || "none"}`)
      .join(", ") +
    (offsets.length > MOST_BYTES_NAMED ? `, and ${offsets.length - MOST_BYTES_NAMED} more` : "");
  const result = offsets.length > 0 ? "differs" : "same";
  return [...rows, { field: "Bytes", found: bytesOf(found), wanted: bytesOf(wanted), result }];
}

/** Without those in which any two panels of one model may differ. */
export function differingOffsets(found: Uint8Array, wanted: Uint8Array): number[] {
  const serials = serialDescriptors(found, wanted);
  const isSerial = (at: number): boolean =>
    serials.some(({ offset }) => at >= offset && at < offset + DESCRIPTOR_BYTES);
  return Array.from({ length: Math.max(found.length, wanted.length) }, (_, at) => at).filter(
    (at) => found[at] !== wanted[at] && !UNIT_OFFSETS.includes(at) && !isSerial(at),
  );
}

function serialDescriptors(
  found: Uint8Array,
  wanted: Uint8Array,
): { offset: number; field: string }[] {
  const [one, other] = [decodeEdid(found), decodeEdid(wanted)];
  return DESCRIPTOR_OFFSETS.flatMap((offset, at) =>
    [one, other].every(({ descriptors }) => descriptors[at]?.kind === "serial")
      ? { offset, field: `Descriptor ${at + 1}` }
      : [],
  );
}
