/**
 * Decides where the choice is kept: in the companion's flash if there is one, and else in the runtime's
 * settings. docs/protocol.md gives the formats.
 *
 * The head in the settings always says which choice is the latest. It is either a bare controller's
 * choice, or a token that one companion's record begins with. Saving anywhere else replaces the head,
 * so a choice that has been superseded is never found again.
 */
import * as ds from "@devicescript/core";
import { littleEndian, startsWith } from "../workarounds/bytes";
import { Companion } from "../drivers/companion";
import { CompanionStore, RecordKind } from "./companion-store";
import { PacketBudget } from "../workarounds/packet-budget";
import { HEAD_KEY, HeadFormat, RuntimeStore } from "./runtime-store";

const TOKEN_BYTES = 14;

export class Store {
  readonly runtime: RuntimeStore;
  companion: CompanionStore | undefined = undefined;
  readonly controllerId: Buffer = Buffer.from(ds.deviceIdentifier("self"), "hex");

  constructor(budget: PacketBudget) {
    this.runtime = new RuntimeStore(budget);
  }

  useCompanion(companion: Companion): void {
    this.companion = new CompanionStore(companion);
  }

  /** Whether the companion has missed a request since this was last asked. */
  wasInterrupted(): boolean {
    const { companion } = this;
    if (!companion?.interrupted) return false;
    companion.interrupted = false;
    return true;
  }

  /** At boot. It pairs a new companion, but only once it has read all that it might replace. */
  async loadChoice(): Promise<Buffer | undefined> {
    const { runtime, companion } = this;
    await runtime.awaitSettings();
    const head = await this.readHead();
    if (!head) return undefined;
    if (companion && head[0] === HeadFormat.Paired) {
      const stored = await companion.read(RecordKind.Choice, Infinity);
      if (!stored || startsWith(stored, head)) return stored?.slice(TOKEN_BYTES);
    }
    const record = await runtime.loadChoice(head);
    if (companion && record) await this.pair(companion, head, record);
    return record;
  }

  /** When it returns, the runtime's flash is no longer being written. False if the record did not arrive. */
  async saveChoice(record: Buffer): Promise<boolean> {
    const { companion } = this;
    // Read each time, because a save that seemed to fail may have moved it.
    const head = await this.readHead();
    if (!head) return false;
    if (!companion) return await this.runtime.saveChoice(head, record);
    // The companion may have been exchanged since boot, and two must never have one token.
    const token = await companion.read(RecordKind.Choice, TOKEN_BYTES);
    if (!token) return false;
    if (!startsWith(token, head)) return await this.pair(companion, head, record);
    return await companion.write(RecordKind.Choice, head.concat(record));
  }

  /** A missing head is given as one of format 0. */
  private async readHead(): Promise<Buffer | undefined> {
    const head = await this.runtime.get(HEAD_KEY);
    return head && head.length < 4 ? hex`00 00` : head;
  }

  /**
   * The companion first, so that until the head is written, the old choice stands. The id sets the token
   * apart from other controllers', and the count from this one's earlier tokens. Flashing the
   * controller resets the count, which leaves the random part; both boards seed that from hardware.
   */
  private async pair(companion: CompanionStore, head: Buffer, record: Buffer): Promise<boolean> {
    const token = Buffer.concat(
      Buffer.from([HeadFormat.Paired, (head[1] + 1) & 0xff]),
      this.controllerId,
      littleEndian(4, Math.randomInt(0x7ffffffe)),
    );
    if (!(await companion.write(RecordKind.Choice, token.concat(record)))) return false;
    return await this.runtime.set(HEAD_KEY, token);
  }
}
