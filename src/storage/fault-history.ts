/**
 * The last faults, kept in the companion's flash, or else in one setting. docs/protocol.md gives the
 * formats. The companion's record says how many of the setting's faults it includes, so those of a
 * controller that has run bare join it without a write to the settings.
 */
import * as ds from "@devicescript/core";
import { PanelbenchFault as Fault } from "@devicescript/core";
import { littleEndian, startsWith } from "../workarounds/bytes";
import { RecordKind } from "./companion-store";
import { LogPage } from "../service/event-log";
import { Store } from "./store";

const KEY = "pbf";
const FORMAT_VERSION = 1;
const HEADER_BYTES = 5;
const COMPANION_FORMAT_VERSION = 2;
/** The version and the controller's id. */
const OWNER_BYTES = 9;
const COMPANION_HEADER_BYTES = OWNER_BYTES + 8;
const ENTRY_BYTES = 12;
const CAPACITY = 16;

export class FaultHistory {
  /** It has faults that no attempt has been made to store. */
  unsaved = false;
  /** The start-up has tried to read the stored faults. */
  restored = false;
  /** They have been read. Until then a save would overwrite them. */
  private isWhole = false;
  private entries: Buffer = Buffer.alloc(0);
  private total = 0;
  /** How many faults the setting has ever had. */
  private bareTotal = 0;
  private failed = false;

  constructor(private readonly store: Store) {}

  /** Puts the stored faults before any that have come since boot. */
  async restore(): Promise<void> {
    const { runtime, companion } = this.store;
    const setting = await runtime.get(KEY);
    const record = companion ? await companion.read(RecordKind.Faults, Infinity) : hex``;
    this.restored = true;
    if (!setting || !record) return;
    this.isWhole = true;
    const isOwn = startsWith(record, this.owner());
    const included = isOwn ? record.getAt(OWNER_BYTES, "u32") : 0;
    if (setting.length >= HEADER_BYTES && setting[0] === FORMAT_VERSION) {
      this.bareTotal = setting.getAt(1, "u32");
      // Flashing the controller starts the setting's count again.
      const count = this.bareTotal - (included > this.bareTotal ? 0 : included);
      this.putBefore(
        count,
        setting.slice(Math.max(HEADER_BYTES, setting.length - count * ENTRY_BYTES)),
      );
    }
    if (isOwn)
      this.putBefore(record.getAt(OWNER_BYTES + 4, "u32"), record.slice(COMPANION_HEADER_BYTES));
  }

  add(fault: Fault, measured: number, min: number, max: number): void {
    const entry = Buffer.alloc(ENTRY_BYTES);
    entry.setAt(0, "u32", ds.millis() >>> 0);
    entry.setAt(4, "u16", fault);
    entry.setAt(6, "u16", min);
    entry.setAt(8, "u16", max);
    entry.setAt(10, "u16", measured);
    this.total++;
    this.keep(this.entries.concat(entry));
    this.unsaved = true;
  }

  read(): LogPage {
    const { entries } = this;
    return { first: this.total - Math.idiv(entries.length, ENTRY_BYTES), entries };
  }

  /** Only with the panel off: writing stalls the whole runtime. The next fault retries a failure. */
  async save(): Promise<void> {
    if (!this.isWhole) await this.restore();
    const { total } = this;
    this.failed = !this.isWhole || !(await this.write(littleEndian(4, total).concat(this.entries)));
    this.unsaved = total !== this.total;
  }

  /** Has a save that failed made again. */
  retry(): void {
    if (this.failed) this.unsaved = true;
  }

  private async write(faults: Buffer): Promise<boolean> {
    const { runtime, companion } = this.store;
    if (!companion) return await runtime.set(KEY, littleEndian(1, FORMAT_VERSION).concat(faults));
    const record = Buffer.concat(this.owner(), littleEndian(4, this.bareTotal), faults);
    return await companion.write(RecordKind.Faults, record);
  }

  private owner(): Buffer {
    return littleEndian(1, COMPANION_FORMAT_VERSION).concat(this.store.controllerId);
  }

  private putBefore(count: number, entries: Buffer): void {
    this.total += count;
    this.keep(entries.concat(this.entries));
  }

  private keep(entries: Buffer): void {
    this.entries = entries.slice(Math.max(0, entries.length - CAPACITY * ENTRY_BYTES));
  }
}
