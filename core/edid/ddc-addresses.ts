/** The 7-bit I2C addresses on a display's DDC bus. */
import { toHex } from "./blocks.js";

export const EDID_ADDRESS = 0x50;
export const SEGMENT_ADDRESS = 0x30;

const DDC_TARGETS: Partial<Record<number, string>> = {
  [SEGMENT_ADDRESS]: "segment pointer",
  0x37: "DDC/CI",
  0x3a: "HDCP",
  [EDID_ADDRESS]: "EDID",
  0x54: "SCDC",
};

export function isDdcAddress(address: number): boolean {
  return address in DDC_TARGETS;
}

export function addressText(address: number): string {
  const target = DDC_TARGETS[address];
  return `0x${toHex([address])}${target ? ` (${target})` : ""}`;
}
