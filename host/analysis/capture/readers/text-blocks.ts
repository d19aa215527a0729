import { isUtf8 } from "node:buffer";
import { InputError } from "../../../../core/errors.js";
import { detectEncoding } from "../../../../core/files/encoding.js";
import type { CaptureFile } from "./capture-file.js";
import { MAX_TEXT_KB } from "../limits.js";

export const LF = 10;
export const CR = 13;
export const SPACE = 32;

const BLOCK_BYTES = MAX_TEXT_KB * 1024;
const UTF16_PIECE_BYTES = 32 * 1024;
const UTF8_MARK = Buffer.from("\ufeff");

/**
 * A text file as blocks of whole lines, each line ending in LF. They stay bytes, with UTF-16 made
 * into UTF-8, because making strings of them would take longer than all the rest.
 */
export class TextBlocks {
  /** With room for a last piece of UTF-16 to grow by half. */
  readonly bytes = Buffer.allocUnsafe(BLOCK_BYTES + 2 * UTF16_PIECE_BYTES);
  end = 0;
  /** This block is the file's last line alone, which had no end and so may have been cut. */
  isUnended = false;
  private filled = 0;
  private position: number;
  private readonly utf16: { decoder: TextDecoder; piece: Buffer } | undefined;
  private endsLinesInCr: boolean | undefined;

  constructor(private readonly file: CaptureFile) {
    const start = file.read(0, UTF8_MARK.length);
    const encoding = detectEncoding(start);
    this.position = start.equals(UTF8_MARK) ? UTF8_MARK.length : 0;
    if (encoding !== "utf-8")
      this.utf16 = { decoder: new TextDecoder(encoding), piece: Buffer.alloc(UTF16_PIECE_BYTES) };
  }

  next(): boolean {
    const { bytes } = this;
    this.filled = bytes.copy(bytes, 0, this.end, this.filled);
    this.fill();
    const text = bytes.subarray(0, this.filled);
    if ((this.endsLinesInCr ??= !text.includes(LF)))
      for (let at = text.indexOf(CR); at >= 0; at = text.indexOf(CR, at)) text[at] = LF;
    this.end = text.lastIndexOf(LF) + 1;
    if (this.end > 0 || text.length === 0) return this.end > 0;
    if (text.length >= BLOCK_BYTES)
      throw new InputError(`has a line longer than the limit of ${MAX_TEXT_KB} KB`);
    this.isUnended = true;
    bytes[this.filled++] = LF;
    this.end = this.filled;
    return true;
  }

  /** What is not UTF-8 is taken for Latin-1, which has the µ where Windows and the Mac have it. */
  text(from = 0, to = this.end): string {
    const piece = this.bytes.subarray(from, to);
    return piece.toString(isUtf8(piece) ? "utf8" : "latin1");
  }

  private fill(): void {
    const { bytes, file, utf16 } = this;
    while (this.filled < BLOCK_BYTES && this.position < file.bytes) {
      const target = utf16?.piece ?? bytes.subarray(this.filled, BLOCK_BYTES);
      const count = file.readInto(target, this.position);
      this.position += count;
      const decoded = utf16?.decoder.decode(target.subarray(0, count), { stream: true });
      this.filled += decoded === undefined ? count : bytes.write(decoded, this.filled);
    }
  }
}

export function cutLineNote(line: number): string {
  return `The last line, ${line}, seems to be cut short, and was left out.`;
}

/** A piece of a user's file, short enough for a message. */
export function quoted(text: string): string {
  return `"${text.length > 40 ? `${text.slice(0, 40)}…` : text}"`;
}
