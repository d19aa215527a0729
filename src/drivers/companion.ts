/** The controller's end of the link to the companion. docs/protocol.md has its messages. */
import { littleEndian, pieceOf, sumOf } from "../workarounds/bytes";
import { ENTRIES_PER_PAGE, ENTRY_BYTES, LogPage } from "../service/event-log";
import { Hardware } from "./hardware";
import { sleep } from "../workarounds/time";

export enum CompanionCommand {
  Identify = 1,
  SetPwm = 2,
  WriteImage = 3,
  ShowImage = 4,
  EnableDdc = 5,
  ReadDdcLog = 6,
  Heartbeat = 7,
  Claim = 8,
  WritePlan = 9,
  CutPwm = 10,
  MarkRecording = 11,
  ReadRecording = 12,
  ReadStore = 13,
  WriteDraft = 14,
  SaveDraft = 15,
  HotPlug = 16,
}

export const LINK_VERSION = 4;
/** An I2C transfer blocks the whole runtime; these sizes keep each under 4 ms. */
export const PIECE_BYTES = 32;
const ENTRIES_PER_REPLY = 4;
const REPLY_HEADER_BYTES = 5;
const ADDRESS = 0x2a;
const GOOD_SUM = 0xff;
const ATTEMPTS = 3;

export class Companion {
  private nextTicket = 0;
  private serving = 0;

  constructor(private readonly hardware: Hardware) {}

  /** The version of its link, or 0 if none is fitted. */
  async probe(): Promise<number> {
    const reply = await this.ask(CompanionCommand.Identify, hex``, 1);
    return reply ? reply[0] : 0;
  }

  /** False if the companion refused or never answered. */
  async tell(command: CompanionCommand, data: Buffer): Promise<boolean> {
    return (await this.ask(command, data, 0)) !== undefined;
  }

  async writePiece(command: CompanionCommand, whole: Buffer, offset: number): Promise<boolean> {
    const piece = pieceOf(whole, offset, PIECE_BYTES);
    return await this.tell(command, littleEndian(2, offset).concat(piece));
  }

  /** A page of its DDC log or its recording. Gives `undefined` if it does not answer. */
  async readPage(command: CompanionCommand, from: number): Promise<LogPage | undefined> {
    const page: LogPage = { first: from, entries: Buffer.alloc(0) };
    const dataBytes = REPLY_HEADER_BYTES + ENTRIES_PER_REPLY * ENTRY_BYTES;
    for (let count = 0; count < ENTRIES_PER_PAGE; count += ENTRIES_PER_REPLY) {
      const reply = await this.ask(command, littleEndian(4, page.first + count), dataBytes);
      if (!reply) return undefined;
      if (count === 0) page.first = reply.getAt(0, "u32");
      else if (reply.getAt(0, "u32") !== page.first + count) break;
      const end = REPLY_HEADER_BYTES + reply[4] * ENTRY_BYTES;
      page.entries = page.entries.concat(reply.slice(REPLY_HEADER_BYTES, end));
      if (reply[4] < ENTRIES_PER_REPLY) break;
      await sleep(1);
    }
    return page;
  }

  /** Has it record every wire as it is. The page is empty, and starts at those entries. */
  async markRecording(): Promise<LogPage | undefined> {
    const reply = await this.ask(CompanionCommand.MarkRecording, hex``, 4);
    return reply ? { first: reply.getAt(0, "u32"), entries: hex`` } : undefined;
  }

  /** Returns the reply's data, or `undefined` if the companion refused or never answered. */
  async ask(
    command: CompanionCommand,
    data: Buffer,
    dataBytes: number,
  ): Promise<Buffer | undefined> {
    const request = Buffer.alloc(data.length + 2);
    request[0] = command;
    request.blitAt(1, data, 0, data.length);
    request[data.length + 1] = GOOD_SUM - sumOf(request);

    // The companion keeps one reply, so an exchange must not start inside another.
    // First come, first served, or a host's commands could keep the heartbeat waiting for good.
    const ticket = this.nextTicket++;
    while (ticket !== this.serving) await sleep(1);
    let reply: Buffer | undefined = undefined;
    for (let attempt = 0; attempt < ATTEMPTS && !reply; attempt++) {
      if (attempt > 0) await sleep(1);
      reply = await this.exchange(request, dataBytes + 3);
    }
    this.serving++;
    return reply && reply[1] === 1 ? reply.slice(2, dataBytes + 2) : undefined;
  }

  private async exchange(request: Buffer, replyBytes: number): Promise<Buffer | undefined> {
    if (!(await this.hardware.transferI2c(ADDRESS, request, 0))) return undefined;
    const reply = await this.hardware.transferI2c(ADDRESS, hex``, replyBytes);
    return reply && reply[0] === request[0] && sumOf(reply) === GOOD_SUM ? reply : undefined;
  }
}
