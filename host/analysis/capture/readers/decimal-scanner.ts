const [PLUS, MINUS, ZERO, LOWER_E] = [43, 45, 48, 101];
export const POINT = 46;
/** The powers of ten that a double holds exactly, so that "3.3" is the same number as 3.3. */
const POWERS = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

const [GROUP_DIGITS, GROUP_SCALE] = [9, 1e9];

/** Reads decimal numbers straight from bytes. */
export class DecimalScanner {
  /** Where the last number ended. */
  end = 0;

  constructor(private readonly decimalMark: number) {}

  /** NaN if no number starts at `start`. The bytes must end in something that is not a digit. */
  scan(bytes: Uint8Array, start: number): number {
    let at = start;
    // Without a branch, which the signs of noise around 0 V would make a wrong guess half the time.
    const minus = Number(bytes[at] === MINUS);
    at += minus | Number(bytes[at] === PLUS);
    const first = at;
    const { decimalMark } = this;
    // Whole numbers are far quicker, so the digits are gathered in groups that fit one.
    let digits = 0;
    let group = 0;
    let inGroup = 0;
    let markAt = -1;
    for (; ; at++) {
      const digit = (bytes[at] as number) - ZERO;
      if (digit >>> 0 <= 9) {
        group = (group * 10 + digit) | 0;
        if (++inGroup < GROUP_DIGITS) continue;
        digits = digits * GROUP_SCALE + group;
        group = inGroup = 0;
      } else if (digit + ZERO === decimalMark && markAt < 0) {
        markAt = at;
      } else {
        break;
      }
    }
    digits = digits * (POWERS[inGroup] as number) + group;
    const count = at - first - (markAt < 0 ? 0 : 1);
    let power = markAt < 0 ? 0 : markAt + 1 - at;
    this.end = at;
    if (count === 0) return NaN;
    if (((bytes[at] as number) | 32) === LOWER_E) power += this.scanExponent(bytes, at + 1);
    const scale = POWERS[Math.abs(power)] ?? 10 ** Math.abs(power);
    const size = power < 0 ? digits / scale : digits * scale;
    return 0 + (1 - 2 * minus) * size;
  }

  private scanExponent(bytes: Uint8Array, start: number): number {
    const sign = bytes[start];
    let exponent = 0;
    let at = sign === MINUS || sign === PLUS ? start + 1 : start;
    for (let digit; (digit = (bytes[at] as number) - ZERO) >= 0 && digit <= 9; this.end = ++at)
      exponent = exponent * 10 + digit;
    return sign === MINUS ? -exponent : exponent;
  }
}
