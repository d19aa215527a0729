/** Follows the EDID ROM's segment and offset, to tell which byte each read gave. */
import { HEADER } from "../../../../core/edid/blocks.js";
import { EDID_ADDRESS, SEGMENT_ADDRESS } from "../../../../core/edid/ddc-addresses.js";
import type { Transfer } from "./i2c-decoder.js";

export interface ByteRead {
  value: number;
  /** The start of its transfer, or else the end of the byte before it. */
  startNs: number;
  endNs: number;
  /** Its transfer ended inside a byte, as one that has lost a clock does. */
  isSuspect: boolean;
}

const SEGMENT_BYTES = 256;

export class RomPointer {
  /** Bytes that were read from an offset that the capture does not show. */
  unplacedBytes = 0;
  private segment: number | undefined = 0;
  private offset: number | undefined;
  /** The latest of those, one after the other. The EDID's header among them places them all. */
  private unplaced: ByteRead[] = [];

  constructor(private readonly onByte: (position: number, read: ByteRead) => void) {}

  /** Returns where in the EDID a read began, if that is known. */
  follow(transfer: Transfer): number | undefined {
    const { address, isRead, isAcknowledged, bytes, count, flaw, end, endsInNack } = transfer;
    let position;
    if (address === SEGMENT_ADDRESS && !isRead && count > 0) {
      // A ROM without segments does not answer, and some sources read on regardless.
      this.segment = (isAcknowledged && !flaw) || bytes[0] === 0 ? bytes[0] : undefined;
    } else if (address === EDID_ADDRESS && isAcknowledged) {
      if (isRead && flaw !== "garbled") position = this.read(transfer);
      else if (count > 0) this.seek(count === 1 && !isRead && !endsInNack ? bytes[0] : undefined);
      if (flaw || count > bytes.length) this.seek(undefined);
    }
    if (end !== "restart" || (isRead && endsInNack)) this.segment = 0;
    return position;
  }

  /** `isOpen`: what was missed may have set the segment for what follows. */
  lose(isOpen: boolean): void {
    this.seek(undefined);
    this.segment = isOpen ? undefined : 0;
  }

  private seek(offset: number | undefined): void {
    this.offset = offset;
    this.unplaced = [];
  }

  private read({ bytes, byteTimesNs, startNs, flaw }: Transfer): number | undefined {
    let first: number | undefined;
    bytes.forEach((value, at) => {
      const [fromNs, endNs] = [byteTimesNs[at - 1] ?? startNs, byteTimesNs[at] as number];
      const position = this.take({ value, startNs: fromNs, endNs, isSuspect: flaw !== undefined });
      if (position !== undefined) first ??= position < at ? wrapped(position - at) : position - at;
    });
    return first;
  }

  private take(read: ByteRead): number | undefined {
    const { segment, offset, unplaced } = this;
    if (offset !== undefined) this.offset = wrapped(offset + 1);
    if (segment !== undefined && offset !== undefined) {
      this.onByte(segment * SEGMENT_BYTES + offset, read);
      return segment * SEGMENT_BYTES + offset;
    }
    this.unplacedBytes++;
    if (unplaced.push(read) > SEGMENT_BYTES) unplaced.shift();
    const headerAt = unplaced.length - HEADER.length;
    if (segment || !HEADER.every((byte, at) => unplaced[headerAt + at]?.value === byte)) return;
    unplaced.forEach((each, at) => this.onByte(wrapped(at - headerAt), each));
    this.unplacedBytes -= unplaced.length;
    this.segment = 0;
    this.seek(HEADER.length);
    return HEADER.length - 1;
  }
}

function wrapped(offset: number): number {
  return offset & (SEGMENT_BYTES - 1);
}
