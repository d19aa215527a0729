/** The attached panel's own EDID ROM, which is on the bus only while it is being read. */
import { sameBytes, sumOf } from "../workarounds/bytes";
import { Hardware } from "../drivers/hardware";
import { EDID_BLOCK_BYTES, Profile } from "../sequence/profile";
import { sleep } from "../workarounds/time";

export const PRODUCT_OFFSET = 10;
const ADDRESS = 0x50;
const PIECE_BYTES = 32;
/** For the isolator's switch to ramp, and the ROM to leave its reset. */
const START_MS = 5;
const MANUFACTURER_OFFSET = 8;
const DESCRIPTORS_OFFSET = 54;

export class PanelRom {
  fitted = false;
  busy = false;

  constructor(private readonly hardware: Hardware) {}

  /** Its first block, or `undefined` if it does not answer. */
  async read(): Promise<Buffer | undefined> {
    const { hardware } = this;
    while (this.busy) await sleep(1);
    this.busy = true;
    await hardware.setRomPower(true);
    await sleep(START_MS);
    let block: Buffer | undefined = Buffer.alloc(0);
    while (block && block.length < EDID_BLOCK_BYTES) {
      const offset: Buffer = Buffer.from([block.length]);
      const piece = await hardware.transferI2c(ADDRESS, offset, PIECE_BYTES);
      block = piece ? block.concat(piece) : undefined;
    }
    await hardware.setRomPower(false);
    this.busy = false;
    return block;
  }
}

export function isValidEdid(block: Buffer): boolean {
  return sameBytes(block.slice(0, 8), hex`00ffffffffffff00`) && sumOf(block) === 0;
}

/** Panels of one model differ in their other bytes, and different models may share a product code. */
export function isPanelOf(profile: Profile, block: Buffer): boolean {
  const { encoded, edidOffset, modelOffset, modelBytes } = profile;
  const edid = encoded.slice(edidOffset, edidOffset + EDID_BLOCK_BYTES);
  const codeEnd = PRODUCT_OFFSET + 2;
  const code = edid.slice(MANUFACTURER_OFFSET, codeEnd);
  if (!sameBytes(code, block.slice(MANUFACTURER_OFFSET, codeEnd))) return false;
  if (modelBytes === 0) return true;
  const model = edid.slice(modelOffset, modelOffset + modelBytes);
  let at = block.indexOf(model[0], DESCRIPTORS_OFFSET);
  while (at >= 0 && !sameBytes(model, block.slice(at, at + modelBytes)))
    at = block.indexOf(model[0], at + 1);
  return at >= 0;
}
