/** Gathers the bytes that were read into reads of blocks, however the source has cut them up. */
import {
  BLOCK_BYTES,
  checksumFor,
  MAX_EDID_BYTES,
  startsWithHeader,
} from "../../../../core/edid/blocks.js";
import type { ByteRead } from "./rom-pointer.js";

/** Undefined where a byte was not read. */
export type SomeBytes = (number | undefined)[];

export interface BlockRead {
  block: number;
  bytes: SomeBytes;
  /** "bad" is whole, with a wrong checksum or header. */
  state: "valid" | "bad" | "partial";
  startNs: number;
  endNs: number;
  isSuspect: boolean;
}

/** A sweep is a run of bytes at rising offsets, in however many transfers. */
type Slots = ((ByteRead & { sweep: number }) | undefined)[];

/** Beyond the first figure, only a read that shows something new is kept. */
const KEPT = { any: 1000, new: 1500 };

export class BlockReads {
  omitted = 0;
  private readonly reads: BlockRead[] = [];
  private readonly contents = new Set<string>();
  private readonly open = new Map<number, Slots>();
  /** The last read of each block, if it was not valid. A retry may cover only a part of it. */
  private readonly failed = new Map<number, Slots>();
  private sweep = 0;
  private nextPosition = 0;

  add(position: number, read: ByteRead): void {
    if (position >= MAX_EDID_BYTES) return;
    if (position !== this.nextPosition) this.sweep++;
    this.nextPosition = position + 1;
    const [block, at] = [Math.floor(position / BLOCK_BYTES), position % BLOCK_BYTES];
    let slots = this.open.get(block) ?? Array.from({ length: BLOCK_BYTES }, () => undefined);
    if ((slots[at]?.value ?? read.value) !== read.value) {
      this.close(block, slots);
      slots = slots.map((slot) => (slot?.sweep === this.sweep ? slot : undefined));
    }
    slots[at] = { ...read, sweep: this.sweep };
    this.open.set(block, slots);
    if (at === BLOCK_BYTES - 1 && slots.every(Boolean)) this.close(block, slots);
  }

  /** In order of time. */
  finish(): BlockRead[] {
    for (const [block, slots] of this.open) this.close(block, slots);
    return this.reads.sort((one, other) => one.endNs - other.endNs);
  }

  private close(block: number, slots: Slots): void {
    this.open.delete(block);
    const earlier = this.failed.get(block) ?? [];
    const repaired = readOf(
      block,
      slots.map((slot, at) => slot ?? earlier[at]),
    );
    const read = repaired.state === "valid" ? repaired : readOf(block, slots);
    this.failed.set(block, read.state === "valid" ? [] : slots);
    const content = `${block}:${read.bytes.join()}`;
    if (this.reads.length >= (this.contents.has(content) ? KEPT.any : KEPT.new)) {
      this.omitted++;
      return;
    }
    this.contents.add(content);
    this.reads.push(read);
  }
}

function readOf(block: number, slots: Slots): BlockRead {
  const known = slots.filter((slot) => slot !== undefined);
  const values = Uint8Array.from(known, ({ value }) => value);
  const isRight = values.at(-1) === checksumFor(values) && (block > 0 || startsWithHeader(values));
  return {
    block,
    bytes: slots.map((slot) => slot?.value),
    state: known.length < BLOCK_BYTES ? "partial" : isRight ? "valid" : "bad",
    startNs: Math.min(...known.map(({ startNs }) => startNs)),
    endNs: Math.max(...known.map(({ endNs }) => endNs)),
    isSuspect: known.some(({ isSuspect }) => isSuspect),
  };
}
