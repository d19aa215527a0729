import type { SampleSink } from "../capture.js";

const FEW_CHANGES = 4096;
const MAX_CHANGES = 1_000_000;

/** The changes of digital channels. If they are few enough to keep, the file is read only once. */
export class ChangeLog {
  private timesNs = new Float64Array(FEW_CHANGES);
  private slotsAndBits = new Uint8Array(FEW_CHANGES);
  private count = 0;
  /** It holds every change of the capture. */
  isComplete = true;

  add(timeNs: number, slot: number, value: number): void {
    this.isComplete &&= this.count < MAX_CHANGES && (value === 0 || value === 1);
    if (!this.isComplete) return;
    if (this.count === FEW_CHANGES) this.grow();
    this.timesNs[this.count] = timeNs;
    this.slotsAndBits[this.count++] = 2 * slot + value;
  }

  play(sink: SampleSink): void {
    for (let at = 0; at < this.count; at++) {
      const packed = this.slotsAndBits[at] as number;
      sink.tick(this.timesNs[at] as number);
      sink.value(packed >> 1, packed & 1);
    }
  }

  private grow(): void {
    const { timesNs, slotsAndBits } = this;
    (this.timesNs = new Float64Array(MAX_CHANGES)).set(timesNs);
    (this.slotsAndBits = new Uint8Array(MAX_CHANGES)).set(slotsAndBits);
  }
}
