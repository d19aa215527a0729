/**
 * The runtime's settings, and the choice as a bare controller keeps it there. docs/protocol.md gives
 * the format.
 *
 * A power cut inside a write makes the runtime format its whole store, program and all. So as few
 * settings are written as can be. The runtime itself skips one whose value is the same.
 *
 * A setting holds less than a packet, so the choice is cut into pieces. The head has the first, and
 * names one of two keys for each of the others. A changed piece goes to the key that is not in use,
 * and the head is written last: a cut between settings leaves the old choice or the new.
 */
import * as ds from "@devicescript/core";
import { askService } from "../workarounds/ask-service";
import { pieceOf, sameBytes } from "../workarounds/bytes";
import { PacketBudget } from "../workarounds/packet-budget";
import { sendPacket, sleep } from "../workarounds/time";

export const HEAD_KEY = "pb";

export enum HeadFormat {
  /** All pieces lie in one bank, each after its generation. It is only read. */
  Banked = 1,
  Paired = 2,
  Bare = 3,
}

const BARE_HEADER_BYTES = 6;
/** The runtime panics if its reply to a read fills a whole packet, so this leaves room. */
const PIECE_BYTES = 200;
const SETTINGS_GET = 0x80;
const BINDING_MS = 2000;
/** The runtime stalls for a tenth of a second when it has to erase. */
const REPLY_MS = 1000;

const settings = new ds.Settings();

export class RuntimeStore {
  constructor(private readonly budget: PacketBudget) {}

  async awaitSettings(): Promise<void> {
    const endMs = ds.millis() + BINDING_MS;
    while (!settings.isBound && ds.millis() < endMs) await sleep(10);
  }

  /** Empty if the head leads to no whole choice, and `undefined` if the runtime does not answer. */
  async loadChoice(head: Buffer): Promise<Buffer | undefined> {
    const banked = head[0] === HeadFormat.Banked;
    if (!banked && head[0] !== HeadFormat.Bare) return hex``;
    const length = head.getAt(2, "u16");
    let record = banked ? hex`` : head.slice(BARE_HEADER_BYTES);
    for (let index = 0; record.length < length; index++) {
      const piece = await this.get(pieceKey(banksOf(head), index));
      if (!piece) return undefined;
      if (piece.length === 0 || (banked && piece[0] !== head[1])) return hex``;
      record = record.concat(piece.slice(banked ? 1 : 0));
    }
    return record.length === length ? record : hex``;
  }

  /** When it returns, the flash is no longer being written. False if the record did not arrive. */
  async saveChoice(liveHead: Buffer, record: Buffer): Promise<boolean> {
    let banks = banksOf(liveHead);
    for (let index = 0; (index + 1) * PIECE_BYTES < record.length; index++) {
      const piece = pieceOf(record, (index + 1) * PIECE_BYTES, PIECE_BYTES);
      const live = await this.get(pieceKey(banks, index));
      if (live && sameBytes(live, piece)) continue;
      banks ^= 1 << index;
      if (!(await this.set(pieceKey(banks, index), piece))) return false;
    }
    const header = Buffer.alloc(BARE_HEADER_BYTES);
    header[0] = HeadFormat.Bare;
    header[1] = liveHead[1];
    header.setAt(2, "u16", record.length);
    header.setAt(4, "u16", banks);
    return await this.set(HEAD_KEY, header.concat(pieceOf(record, 0, PIECE_BYTES)));
  }

  /** One setting. False if it did not arrive. */
  async set(key: string, value: Buffer): Promise<boolean> {
    if (!settings.isBound) return false;
    await this.budget.takeTurn();
    await sendPacket(async () => await settings.set(key, value));
    const stored = await this.get(key);
    return stored !== undefined && sameBytes(stored, value);
  }

  /** Empty if there is no such setting, and `undefined` if the runtime does not answer. */
  async get(key: string): Promise<Buffer | undefined> {
    if (!settings.isBound) return undefined;
    await this.budget.takeTurn();
    const reply = await askService(settings, SETTINGS_GET, Buffer.from(key), REPLY_MS);
    // The report is the key, a zero, and the value.
    return reply?.slice(key.length + 1);
  }
}

/** Bit n is the bank of piece n. */
function banksOf(head: Buffer): number {
  return head[0] === HeadFormat.Bare ? head.getAt(4, "u16") : (head[1] & 1) * 0xffff;
}

function pieceKey(banks: number, index: number): string {
  return `pb${(banks >> index) & 1}.${index}`;
}
