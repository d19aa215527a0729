import { InputError } from "../errors.js";

/** Decodes UTF-8 or UTF-16, with or without a byte-order mark, and makes every line end in \n. */
export function decodeText(bytes: Uint8Array): string {
  const encoding = detectEncoding(bytes);
  try {
    return unifyLineEnds(new TextDecoder(encoding, { fatal: true }).decode(bytes));
  } catch {
    const lines = unifyLineEnds(new TextDecoder(encoding).decode(bytes)).split("\n");
    const line = lines.findIndex((text) => text.includes("\ufffd")) + 1;
    throw new InputError(`line ${line} is not ${encoding.toUpperCase()}; save the file as UTF-8`);
  }
}

/** For a file of which only ASCII matters, whatever the rest is written in. */
export function decodeAnyText(bytes: Uint8Array): string {
  // A title in another script may come first, so the zeros of UTF-16 are counted further in too.
  const zerosAt = (parity: number): number =>
    bytes.subarray(0, 1024).filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  const isWide = Math.max(even, odd) > Math.min(bytes.length, 1024) / 4;
  const isBigEndian = bytes[0] === 0 || (bytes[0] !== 0xff && even > odd);
  const encoding = isWide ? (isBigEndian ? "utf-16be" : "utf-16le") : detectEncoding(bytes);
  // UTF-32 then reads as UTF-16 with a zero after each character.
  return unifyLineEnds(new TextDecoder(encoding).decode(bytes).replaceAll("\0", ""));
}

// Every format that we read starts with an ASCII character, which UTF-16 pairs with a zero.
export function detectEncoding([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return "utf-16be";
  return "utf-8";
}

function unifyLineEnds(text: string): string {
  return text.replace(/\r{0,4}\n|\r/g, "\n");
}
