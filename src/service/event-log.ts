import * as ds from "@devicescript/core";

export const ENTRY_BYTES = 8;
/** As many as fit a Jacdac packet. */
export const ENTRIES_PER_PAGE = 28;
/** About five power cycles. */
const CAPACITY = 128;

export interface LogPage {
  first: number;
  entries: Buffer;
}

/** A ring in one buffer, so that logging costs the garbage collector nothing. */
export class EventLog {
  private readonly ring: Buffer = Buffer.alloc(CAPACITY * ENTRY_BYTES);
  private total = 0;

  /** `onEntry` is given each new entry's place in the ring. */
  constructor(private readonly onEntry?: (ring: Buffer, at: number) => void) {}

  add(kind: ds.PanelbenchLogKind, subject: number, value: number): void {
    this.addAt(ds.millis(), kind, subject, value);
  }

  addAt(atMs: number, kind: ds.PanelbenchLogKind, subject: number, value: number): void {
    const at = (this.total++ & (CAPACITY - 1)) * ENTRY_BYTES;
    this.ring.setAt(at, "u32", atMs >>> 0);
    this.ring[at + 4] = kind;
    this.ring[at + 5] = subject;
    this.ring.setAt(at + 6, "u16", value);
    if (this.onEntry) this.onEntry(this.ring, at);
  }

  /** A page ends where the ring wraps; the reader asks again until it gets an empty one. */
  read(from: number): LogPage {
    const first = Math.min(Math.max(from, this.total - CAPACITY), this.total);
    const slot = first & (CAPACITY - 1);
    const count = Math.min(Math.min(this.total - first, CAPACITY - slot), ENTRIES_PER_PAGE);
    return { first, entries: this.ring.slice(slot * ENTRY_BYTES, (slot + count) * ENTRY_BYTES) };
  }
}
