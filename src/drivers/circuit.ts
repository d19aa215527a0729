/** What the firmware needs of an encoded circuit. docs/protocol.md gives the layout. */

const ENCODING_VERSION = 1;
const NUMBER_BYTES = 3;
const RAIL_BYTES = 17 * NUMBER_BYTES;
/** The host reads it back in one packet. */
const MAX_BYTES = 232;

/** Both are by line. */
export interface Circuit {
  dividers: number[];
  shuntOhms: number[];
}

/** Nothing stands for the reference circuit. Gives `undefined` for what the firmware could not work from. */
export function decodeCircuit(encoded: Buffer): Circuit | undefined {
  if (encoded.length === 0) return { dividers: [2, 0, 16], shuntOhms: [0.02, 0, 0.02] };
  if (
    encoded[0] !== ENCODING_VERSION ||
    encoded.length <= 2 * RAIL_BYTES ||
    encoded.length > MAX_BYTES
  )
    return undefined;
  const dividers = railNumbers(encoded, 1, 1, 100);
  const shuntOhms = railNumbers(encoded, 1 + NUMBER_BYTES, 0.0009, 1.001);
  return dividers && shuntOhms ? { dividers, shuntOhms } : undefined;
}

function railNumbers(
  encoded: Buffer,
  offset: number,
  min: number,
  max: number,
): number[] | undefined {
  const [vdd, vled] = [offset, offset + RAIL_BYTES].map(
    (at) => encoded.getAt(at, "u16") / Math.pow(10, -encoded.getAt(at + 2, "i8")),
  );
  return Math.min(vdd, vled) >= min && Math.max(vdd, vled) <= max ? [vdd, 0, vled] : undefined;
}
