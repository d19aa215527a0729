/** One 18-byte detailed timing. */

export interface Axis {
  active: number;
  frontPorch: number;
  sync: number;
  backPorch: number;
  /** On each side. The porches leave it out. */
  border: number;
  total: number;
  /** Undefined unless the sync is digital and this axis has a polarity. */
  syncIsPositive?: boolean | undefined;
}

export interface DetailedTiming {
  clockKhz: number;
  horizontal: Axis;
  /** Of one field, if it is interlaced. */
  vertical: Axis;
  interlaced: boolean;
  /** Fields a second. */
  refreshHz: number;
  widthMm: number;
  heightMm: number;
}

export const DESCRIPTOR_BYTES = 18;

export function decodeTiming(bytes: Uint8Array): DetailedTiming {
  const byte = (at: number): number => bytes[at] ?? 0;
  /** A byte's worth of low bits, and the high bits that another byte holds. */
  const join = (low: number, lowBits: number, at: number, shift: number, bits: number): number =>
    low | (((byte(at) >> shift) & ((1 << bits) - 1)) << lowBits);
  const axis = (first: number, front: number, sync: number, border: number): Axis => {
    const active = join(byte(first), 8, first + 2, 4, 4);
    const blank = join(byte(first + 1), 8, first + 2, 0, 4);
    const backPorch = blank - 2 * border - front - sync;
    return { active, frontPorch: front, sync, backPorch, border, total: active + blank };
  };
  const flags = byte(17);
  const horizontal = axis(2, join(byte(8), 8, 11, 6, 2), join(byte(9), 8, 11, 4, 2), byte(15));
  const vertical = axis(
    5,
    join(byte(10) >> 4, 4, 11, 2, 2),
    join(byte(10) & 15, 4, 11, 0, 2),
    byte(16),
  );
  if (flags & 0x10) horizontal.syncIsPositive = (flags & 0x02) !== 0;
  if ((flags & 0x18) === 0x18) vertical.syncIsPositive = (flags & 0x04) !== 0;
  const interlaced = (flags & 0x80) !== 0;
  const clockKhz = 10 * (byte(0) | (byte(1) << 8));
  const clocksInField = horizontal.total * (vertical.total + (interlaced ? 0.5 : 0));
  return {
    clockKhz,
    horizontal,
    vertical,
    interlaced,
    refreshHz: clocksInField > 0 ? (1000 * clockKhz) / clocksInField : 0,
    widthMm: join(byte(12), 8, 14, 4, 4),
    heightMm: join(byte(13), 8, 14, 0, 4),
  };
}
