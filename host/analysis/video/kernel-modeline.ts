/** Linux logs a mode as "name": rate, clock in kHz, eight positions, type and flags. */
import { InputError } from "../../../core/errors.js";

const KERNEL_MODE =
  /"[^"]{0,40}":? +\d{1,4} +(\d{4,8})((?: +\d{1,5}){8}) +0x[0-9a-f]{1,8} +0x([0-9a-f]{1,8})\b/i;
/** By their bits in DRM_MODE_FLAG_*. */
const FLAGS = ["+hsync", "-hsync", "+vsync", "-vsync", "interlace", "doublescan"];
/** DRM_MODE_FLAG_DBLCLK and DRM_MODE_FLAG_CLKDIV2. */
const OTHER_CLOCK_BITS = 0x3000;

/** The line as an X modeline if it is one of the kernel's, and otherwise as it is. */
export function fromKernelLog(line: string): string {
  const found = KERNEL_MODE.exec(line);
  if (!found || line.trimStart().startsWith("#")) return line;
  const [, clockKhz = "", positions = "", flagDigits = ""] = found;
  const bits = parseInt(flagDigits, 16);
  if (bits & OTHER_CLOCK_BITS) {
    throw new InputError(
      `the flags 0x${flagDigits} double or halve the clock; give the mode as the panel gets it`,
    );
  }
  const flags = FLAGS.filter((_, bit) => bits & (1 << bit));
  return `Modeline "" ${Number(clockKhz) / 1000}${positions} ${flags.join(" ")}`;
}
