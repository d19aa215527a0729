/** The controller's end of the companion's store, in which a torn write harms nothing. */
import { littleEndian } from "../workarounds/bytes";
import { Companion, CompanionCommand, PIECE_BYTES } from "../drivers/companion";
import { sleep } from "../workarounds/time";

export enum RecordKind {
  Choice = 0,
  Faults = 1,
}

enum StoreState {
  Saving = 1,
  Saved = 2,
}

const READ_HEADER_BYTES = 3;
const POLL_MS = 10;
/** Longer than three attempts, each with the flash chip's slowest erase. */
const MAX_POLLS = 200;

export class CompanionStore {
  /** A request has been refused or gone unanswered. That may pass, unlike a flash that fails. */
  interrupted = false;

  constructor(private readonly companion: Companion) {}

  /** Up to `most` bytes of a record. Empty if there is none, and `undefined` without an answer. */
  async read(kind: RecordKind, most: number): Promise<Buffer | undefined> {
    let record: Buffer = hex``;
    for (let offset = 0; offset === 0 || offset < record.length; offset += PIECE_BYTES) {
      const replyBytes = READ_HEADER_BYTES + PIECE_BYTES;
      const reply = await this.ask(CompanionCommand.ReadStore, kind, offset, replyBytes);
      if (!reply) return undefined;
      if (offset === 0) record = Buffer.alloc(Math.min(most, reply.getAt(1, "u16")));
      record.blitAt(offset, reply, READ_HEADER_BYTES, PIECE_BYTES);
    }
    return record;
  }

  /** True once the companion has read the record back from its flash. */
  async write(kind: RecordKind, record: Buffer): Promise<boolean> {
    for (let offset = 0; offset < record.length; offset += PIECE_BYTES) {
      if (!(await this.companion.writePiece(CompanionCommand.WriteDraft, record, offset))) {
        this.interrupted = true;
        return false;
      }
      await sleep(1);
    }
    const reply = await this.ask(CompanionCommand.SaveDraft, kind, record.length, 1);
    return reply !== undefined && reply[0] === StoreState.Saved;
  }

  /** Repeats the request while the companion is saving. */
  private async ask(
    command: CompanionCommand,
    kind: RecordKind,
    value: number,
    replyBytes: number,
  ): Promise<Buffer | undefined> {
    for (let polls = 0; polls < MAX_POLLS; polls++) {
      await sleep(polls === 0 ? 1 : POLL_MS);
      const reply = await this.companion.ask(
        command,
        littleEndian(3, kind | (value << 8)),
        replyBytes,
      );
      if (!reply) break;
      if (reply[0] !== StoreState.Saving) return reply;
    }
    this.interrupted = true;
    return undefined;
  }
}
