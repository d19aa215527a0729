/** What a reader of one form has made of the text from an EDID's header on. */
export interface Dump {
  /** It may run on past the EDID, or stop short of its end. */
  bytes: Uint8Array;
  line: number;
  /** Why the bytes cannot be used at all. */
  damage?: string | undefined;
  /** What may explain a wrong length or checksum. */
  suspicion?: string | undefined;
  notes?: string[];
}

/** Of text that is looked at after a header. */
const WINDOW_CHARS = 48 * 1024;
/** Enough for the longest EDID that the jig serves, and a ROM's wrap-around. */
export const MOST_BYTES = 2048;
export const MOST_DUMPS = 500;

/** Each match of a global pattern, with its line's number and the text from it on. */
export function* headersIn(
  text: string,
  header: RegExp,
): Generator<{ line: number; before: string; rest: string }> {
  let [line, counted, count] = [1, 0, 0];
  for (const { index } of text.matchAll(header)) {
    if (++count > MOST_DUMPS + 1) return;
    for (; counted < index; counted++) if (text[counted] === "\n") line++;
    const before =
      text
        .slice(Math.max(0, index - 200), index)
        .split("\n")
        .at(-1) ?? "";
    yield { line, before, rest: text.slice(index, index + WINDOW_CHARS) };
  }
}
