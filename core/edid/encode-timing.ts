/** A progressive mode as the 18 bytes of the base block, or as the 20 of DisplayID's type I. */
import { DESCRIPTOR_BYTES } from "./detailed-timing.js";
import type { Axis } from "./detailed-timing.js";
import { TYPE_1_BYTES } from "./displayid.js";

export type TimingAxis = Pick<
  Axis,
  "active" | "frontPorch" | "sync" | "backPorch" | "syncIsPositive"
>;

export interface Timing {
  /** A multiple of `CLOCK_STEP_HZ`. */
  clockHz: number;
  horizontal: TimingAxis;
  vertical: TimingAxis;
}

export interface SizeMm {
  width: number;
  height: number;
}

type AxisLimits = Record<"active" | "blank" | "frontPorch" | "sync", number>;

export interface TimingLimits {
  minClockHz: number;
  maxClockHz: number;
  horizontal: AxisLimits;
  vertical: AxisLimits;
}

export const CLOCK_STEP_HZ = 10_000;
export const BASE_LIMITS: TimingLimits = {
  // edid-decode takes a slower timing for a damaged descriptor.
  minClockHz: 10e6,
  maxClockHz: 0xffff * CLOCK_STEP_HZ,
  horizontal: { active: 4095, blank: 4095, frontPorch: 1023, sync: 1023 },
  vertical: { active: 4095, blank: 4095, frontPorch: 63, sync: 63 },
};
const WIDE_AXIS: AxisLimits = { active: 0xffff, blank: 0x10000, frontPorch: 0x8000, sync: 0x10000 };
export const DISPLAY_ID_LIMITS: TimingLimits = {
  minClockHz: CLOCK_STEP_HZ,
  // The field holds more, but this is the most that DisplayID allows.
  maxClockHz: 16_777_210_000,
  horizontal: WIDE_AXIS,
  vertical: WIDE_AXIS,
};

const DIGITAL_SEPARATE_SYNC = 0x18;
/** By their codes in type I. The next code says that the ratio is none of these. */
const ASPECT_RATIOS = [1, 5 / 4, 4 / 3, 15 / 9, 16 / 9, 16 / 10, 64 / 27, 256 / 135];
const PART_TEXT = {
  active: "active size",
  blank: "blanking",
  frontPorch: "front porch",
  sync: "sync",
};

/** The first figure for which a format has no room, in words. */
export function exceededLimitOf(timing: Timing, limits: TimingLimits): string | undefined {
  const clock = `its clock of ${timing.clockHz / 1e6} MHz`;
  if (timing.clockHz < limits.minClockHz) return `${clock} is below ${limits.minClockHz / 1e6} MHz`;
  if (timing.clockHz > limits.maxClockHz) return `${clock} is above ${limits.maxClockHz / 1e6} MHz`;
  for (const axis of ["horizontal", "vertical"] as const) {
    const figures = { ...timing[axis], blank: blankOf(timing[axis]) };
    for (const part of ["active", "blank", "frontPorch", "sync"] as const) {
      if (figures[part] > limits[axis][part])
        return `its ${axis} ${PART_TEXT[part]} of ${figures[part]} is above ${limits[axis][part]}`;
    }
  }
  return undefined;
}

export function encodeBaseTiming(
  { clockHz, horizontal: h, vertical: v }: Timing,
  size?: SizeMm,
): Buffer {
  // Two figures of 12 bits: their low bytes, and then both high nibbles in one.
  const pair = (one: number, other: number): number[] => [
    one & 0xff,
    other & 0xff,
    ((one >> 8) << 4) | (other >> 8),
  ];
  const bytes = Buffer.alloc(DESCRIPTOR_BYTES);
  bytes.writeUInt16LE(clockHz / CLOCK_STEP_HZ);
  bytes.set(pair(h.active, blankOf(h)), 2);
  bytes.set(pair(v.active, blankOf(v)), 5);
  bytes.set([h.frontPorch & 0xff, h.sync & 0xff, ((v.frontPorch & 15) << 4) | (v.sync & 15)], 8);
  bytes[11] =
    ((h.frontPorch >> 8) << 6) | ((h.sync >> 8) << 4) | ((v.frontPorch >> 4) << 2) | (v.sync >> 4);
  bytes.set(pair(size?.width ?? 0, size?.height ?? 0), 12);
  bytes[17] = DIGITAL_SEPARATE_SYNC | (v.syncIsPositive ? 0x04 : 0) | (h.syncIsPositive ? 0x02 : 0);
  return bytes;
}

export function encodeDisplayIdTiming(
  { clockHz, horizontal, vertical }: Timing,
  isPreferred: boolean,
): Buffer {
  const bytes = Buffer.alloc(TYPE_1_BYTES);
  const writeAxis = (axis: TimingAxis, at: number): void => {
    bytes.writeUInt16LE(axis.active - 1, at);
    bytes.writeUInt16LE(blankOf(axis) - 1, at + 2);
    bytes.writeUInt16LE((axis.frontPorch - 1) | (axis.syncIsPositive ? 0x8000 : 0), at + 4);
    bytes.writeUInt16LE(axis.sync - 1, at + 6);
  };
  const aspect = ASPECT_RATIOS.indexOf(horizontal.active / vertical.active);
  bytes.writeUIntLE(clockHz / CLOCK_STEP_HZ - 1, 0, 3);
  bytes[3] = (isPreferred ? 0x80 : 0) | (aspect < 0 ? ASPECT_RATIOS.length : aspect);
  writeAxis(horizontal, 4);
  writeAxis(vertical, 12);
  return bytes;
}

export function blankOf({ frontPorch, sync, backPorch }: TimingAxis): number {
  return frontPorch + sync + backPorch;
}
