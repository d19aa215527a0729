/**
 * Jacdac frames on a USB serial port. jacdac-ts has this framing too, but does not export it, and
 * ties it to real time and to the first port that it finds.
 */
import { crc, UsbBridgeQByte as Quoted } from "jacdac-ts";

const HEADER_BYTES = 12;
const MAX_FRAME_BYTES = 256;
const MAGIC: number = Quoted.Magic;

export function encodeFrame(frame: Uint8Array): Uint8Array {
  const bytes = [MAGIC, Quoted.FrameStart];
  for (const byte of frame) {
    bytes.push(byte);
    if (byte === MAGIC) bytes.push(Quoted.LiteralMagic);
  }
  bytes.push(MAGIC, Quoted.FrameEnd);
  return Uint8Array.from(bytes);
}

/** Splits a stream into frames, and the runtime's log text between them. Damaged frames are dropped. */
export class FrameReader {
  private frame: number[] | undefined;
  private quoting = false;

  constructor(
    private readonly onFrame: (frame: Uint8Array) => void,
    private readonly onText: (character: string) => void = () => {},
  ) {}

  read(bytes: Uint8Array): void {
    for (const byte of bytes) {
      const quoted = this.quoting;
      this.quoting = byte === MAGIC;
      if (this.quoting) continue;
      if (quoted) this.handleCommand(byte);
      else this.add(byte);
    }
  }

  private handleCommand(code: Quoted): void {
    if (code === Quoted.LiteralMagic) {
      this.add(MAGIC);
    } else if (code === Quoted.FrameStart) {
      this.frame = [];
    } else if (code === Quoted.FrameEnd) {
      const frame = Uint8Array.from(this.frame ?? []);
      this.frame = undefined;
      const length = HEADER_BYTES + (frame[2] ?? 0);
      const checksum = (frame[0] ?? 0) | ((frame[1] ?? 0) << 8);
      if (frame.length >= length && crc(frame.subarray(2, length)) === checksum) {
        this.onFrame(frame.slice(0, length));
      }
    }
  }

  private add(byte: number): void {
    if (!this.frame) this.onText(String.fromCharCode(byte));
    else if (this.frame.push(byte) > MAX_FRAME_BYTES) this.frame = undefined;
  }
}
