/** The ways in which a dump's rows write their numbers. */

export interface Notation {
  header: RegExp;
  run: RegExp;
  number: RegExp;
  toHex: (number: string) => string;
}

const BETWEEN = String.raw`[ \t,;:|"'<>()[\]]`;
const HEX = "[0-9a-f]";

function notation(
  header: string[],
  number: string,
  toHex: Notation["toHex"],
  gap = `(?:${BETWEEN}|-)`,
): Notation {
  const whole = (pattern: string): string => String.raw`(?<![\w.])(?:${pattern})(?!\w|\.\w)`;
  return {
    header: new RegExp(header.map(whole).join(String.raw`(?:${gap}|[\n\\]){1,40}`), "gi"),
    run: new RegExp(`${whole(number)}(?:${gap}{1,12}${whole(number)})*`, "gi"),
    number: new RegExp(number, "gi"),
    toHex,
  };
}

const asIs = (digits: string): string => digits;
const reversed = (digits: string): string => (digits.match(/../g) ?? []).reverse().join("");
const byteHeader = (zero: string, full: string): string[] => [
  zero,
  ...Array<string>(6).fill(full),
  zero,
];
const from =
  (radix: number, bytes = 1) =>
  (digits: string): string =>
    reversed((parseInt(digits, radix) & (256 ** bytes - 1)).toString(16).padStart(2 * bytes, "0"));

export const NOTATIONS = [
  notation(byteHeader("00", "ff"), `${HEX}{2}`, asIs),
  notation(byteHeader("0", "ff"), `${HEX}{1,2}`, (digits) => digits.padStart(2, "0")),
  notation(["00ff", "ffff", "ffff", "ff00"], `${HEX}{4}`, asIs),
  notation(["00ffffff", "ffffff00"], `${HEX}{8}`, asIs),
  // As hexdump and od print words on a little-endian machine.
  notation(["ff00", "ffff", "ffff", "00ff"], `${HEX}{4}`, reversed),
  notation(["(?:0x)?ffffff00", "(?:0x)?00ffffff"], `(?:0x)?${HEX}{8}`, (word) =>
    reversed(word.slice(-8)),
  ),
  // Unbroken, and wrapped at any width. What is left over then stands alone on its line.
  notation(
    [`(?:0x)?00f{12}00${HEX}*`],
    String.raw`(?:0x)?${HEX}{16,}|(?<=^[\s"'>]{0,40})${HEX}+(?=\W{0,8}$)`,
    (digits) => digits.replace(/^0x/i, ""),
  ),
  notation(byteHeader("0{1,3}", "255"), String.raw`25[0-5]|2[0-4]\d|[01]?\d?\d`, from(10), BETWEEN),
  notation(byteHeader("0", "-1"), String.raw`-?(?:12[0-8]|1[01]\d|\d?\d)`, from(10), BETWEEN),
  // After the unbroken form, which has the same header and checksums, and is far more usual.
  notation(["00f{12}00"], `${HEX}{16}`, reversed),
  notation(byteHeader("000", "377"), "[0-3][0-7]{2}", from(8)),
  notation(["177400", "177777", "177777", "000377"], "[01][0-7]{5}", from(8, 2)),
  // With commas, these are a program's source.
  notation(byteHeader("0x00", "0xff"), `0x${HEX}{2}`, (byte) => byte.slice(2), "[ \\t|:]"),
];
