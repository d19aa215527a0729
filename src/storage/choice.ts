/** What the user has chosen, and what of it is still to be stored: the circuit, the profile, the EDID, DDC on or off. */
import * as ds from "@devicescript/core";
import { PanelbenchLogKind as LogKind } from "@devicescript/core";
import { littleEndian, sameBytes } from "../workarounds/bytes";
import { EventLog } from "../service/event-log";
import { Store } from "./store";

const HEADER_BYTES = 3;
const DDC_ON = 1;
/** The circuit and its length end the record. */
const HAS_CIRCUIT = 2;
/** A host makes its choices one after another, and they are better stored as one. */
const QUIET_MS = 300;

export class Choice {
  /** Encoded. Empty until there is one, as are the circuit and the EDID. */
  profile: Buffer = hex``;
  circuit: Buffer = hex``;
  edid: Buffer = hex``;
  ddcOn = false;
  /** The flash has less than all of it. */
  unsaved = false;
  /** When to store it, if the panel is off. Infinity if there is no need, or no hope. */
  saveMs: number = Infinity;

  constructor(
    private readonly store: Store,
    private readonly log: EventLog,
  ) {}

  async restore(): Promise<void> {
    const record = await this.store.loadChoice();
    if (!record || record.length < HEADER_BYTES) return;
    const edidOffset = HEADER_BYTES + record.getAt(1, "u16");
    const last = record.length - 1;
    const edidEnd = record[0] & HAS_CIRCUIT ? last - record[last] : record.length;
    this.ddcOn = (record[0] & DDC_ON) !== 0;
    this.profile = record.slice(HEADER_BYTES, edidOffset);
    this.edid = record.slice(edidOffset, edidEnd);
    if (edidEnd < last) this.circuit = record.slice(edidEnd, last);
  }

  setCircuit(encoded: Buffer): void {
    this.chosen(!sameBytes(encoded, this.circuit));
    this.circuit = encoded;
  }

  setProfile(encoded: Buffer): void {
    this.chosen(!sameBytes(encoded, this.profile));
    this.profile = encoded;
  }

  setEdid(edid: Buffer): void {
    this.chosen(!sameBytes(edid, this.edid));
    this.edid = edid;
  }

  setDdcOn(on: boolean): void {
    this.chosen(on !== this.ddcOn);
    this.ddcOn = on;
  }

  /** More is on its way, and one panel's profile should not be stored with another's EDID. */
  postpone(): void {
    if (this.saveMs < Infinity) this.saveMs = ds.millis() + QUIET_MS;
  }

  /** Only with the panel off: writing stalls the whole runtime. */
  async save(): Promise<void> {
    this.saveMs = Infinity;
    const { profile, edid, circuit } = this;
    const flags = (this.ddcOn ? DDC_ON : 0) | (circuit.length > 0 ? HAS_CIRCUIT : 0);
    const header = Buffer.from([flags]).concat(littleEndian(2, profile.length));
    const tail = circuit.length > 0 ? circuit.concat(Buffer.from([circuit.length])) : circuit;
    const saved = await this.store.saveChoice(Buffer.concat(header, profile, edid, tail));
    // It may have changed again meanwhile.
    this.unsaved = !saved || this.saveMs < Infinity;
    this.log.add(LogKind.Stored, saved ? 1 : 0, 0);
  }

  /** Has a save that failed made again. */
  retry(): void {
    this.chosen(false);
  }

  /** Choosing the same again is how a failed save is retried. */
  private chosen(differs: boolean): void {
    if (!differs && !this.unsaved) return;
    this.unsaved = true;
    this.saveMs = ds.millis() + QUIET_MS;
  }
}
