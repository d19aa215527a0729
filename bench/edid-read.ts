/** The simulated source's fetch of an EDID on the DDC wires, beside what its bits alone take. */
import { BLOCK_BYTES } from "../core/edid/blocks.js";
import { withClient } from "../host/jig/jig.js";
import { needEdidOf } from "../core/profile/parse.js";
import type { Profile } from "../core/profile/schema.js";
import { NS_PER_MS } from "../core/trace/trace.js";
import { VirtualJig } from "../sim/virtual-jig.js";
import { markdownTable } from "./markdown-table.js";
import { measuredProfiles } from "./measured-panels.js";

export interface EdidRead {
  /** From the first start to the last stop. */
  tookMs: number;
  lateBits: number;
}

const SPEEDS_KHZ = [100, 400];
/** With its acknowledgement. */
const BITS_PER_BYTE = 9;
/** The address, the offset, and the address again. */
const REQUEST_BYTES = 3;
/** Its address and its value, before each block but the first two. */
const SEGMENT_BYTES = 2;

/** Of a one-byte probe, and then each block once. */
export function bitsOfFetch(edidBytes: number): number {
  const blocks = edidBytes / BLOCK_BYTES;
  const requestBytes = (1 + blocks) * REQUEST_BYTES + Math.max(0, blocks - 2) * SEGMENT_BYTES;
  return BITS_PER_BYTE * (requestBytes + 1 + edidBytes);
}

/** Throws unless the source gets the very EDID. */
export async function timeEdidRead(
  profile: Profile,
  edid: Uint8Array,
  khz: number,
): Promise<EdidRead> {
  const jig = await VirtualJig.create(profile, { companion: true });
  const edgesNs: number[] = [];
  const { bytes, lateBits } = await withClient(jig, async (client) => {
    await client.loadProfile(profile);
    await client.serveEdid(edid);
    await client.setDdc(true);
    jig.wires.ddc.sda.watch(() => edgesNs.push(jig.clock.nanos));
    return jig.readEdid(khz);
  });
  if (!Buffer.from(bytes).equals(edid))
    throw new Error(`at ${khz} kHz, the source did not get the EDID of ${profile.id}`);
  return { tookMs: ((edgesNs.at(-1) ?? NaN) - (edgesNs[0] ?? NaN)) / NS_PER_MS, lateBits };
}

export async function edidFigures(): Promise<string> {
  const rows: string[][] = [];
  for (const profile of measuredProfiles()) {
    const edid = needEdidOf(profile, "measure another");
    const bits = bitsOfFetch(edid.length);
    const row = [profile.id, `${bits}`];
    let late = 0;
    for (const khz of SPEEDS_KHZ) {
      const { tookMs, lateBits } = await timeEdidRead(profile, edid, khz);
      row.push((bits / khz).toFixed(3), tookMs.toFixed(3));
      late += lateBits;
    }
    rows.push([...row, `${late}`]);
  }
  const times = SPEEDS_KHZ.flatMap((khz) => [`Bits at ${khz} kHz, ms`, "Read, ms"]);
  return markdownTable(["Panel", "Bits", ...times, "Late bits"], rows);
}
