/** What the video source was served, and what it read by the companion's log. */
import type { EdidFetch } from "../../checker/edid-checks.js";
import type { HotPlugAction, JigClient } from "../../../core/client/jig-client.js";
import type { DdcRead } from "../../../core/client/log-entries.js";
import { MAX_EDID_BYTES } from "../../../core/edid/blocks.js";
import { JigError } from "../../../core/errors.js";
import type { Jig } from "../jig.js";
import type { Expectation, ServedEdid } from "../../plan/action.js";
import type { LoggedRead } from "../../record/run-record.js";
import type { HotPlugTracker, Served } from "./hot-plug-tracker.js";

const MAX_RECORDED_READS = 500;
const SEGMENT_BYTES = 256;
const POLL_MS = 50;

export class SourceTracker {
  readonly reads: LoggedRead[] = [];
  omitted = 0;
  isServing = false;
  /** A simulated source's first fetch. */
  fetch: EdidFetch | undefined;
  private shown: ServedEdid;
  private isChanged = false;
  /** The simulated source has yet to look at the latest change. */
  private isUnread = false;
  /** How often each byte has been read since the last change or expectation. */
  private readonly counts = new Uint32Array(MAX_EDID_BYTES);
  private lost = 0;

  /** `chosen` is undefined if the EDID is the profile's own. */
  constructor(
    private readonly jig: Jig,
    private readonly edid: ServedEdid,
    private readonly chosen: Uint8Array | undefined,
    readonly khz: number,
    private readonly pin: HotPlugTracker,
  ) {
    this.shown = edid;
  }

  /** Serves the run's EDID, and has a simulated source fetch it. */
  async begin(client: JigClient): Promise<void> {
    const { jig } = this;
    await this.pin.prepare(client);
    await this.serve(client);
    await this.pin.waitUntilSettled((ms) => client.wait(ms));
    // What a real source has read before is no part of this run.
    await client.readDdcLog();
    this.isServing = true;
    if (jig.kind === "port") return;
    const timeNs = jig.clock.nanos;
    const read = await jig.readEdid(this.khz);
    await this.collect(client);
    this.fetch = { timeNs, ...read, reads: [...this.reads] };
    this.pin.begin(this.khz);
    this.startCounting();
  }

  async show(client: JigClient, edid: ServedEdid): Promise<void> {
    await this.change(client, { edid }, () => client.tryEdid(edid.bytes, edid.nackFrom));
    this.shown = edid;
  }

  async switchDdc(client: JigClient, on: boolean): Promise<void> {
    await this.change(client, { isDdcOn: on }, () => client.tryDdc(on));
  }

  async hotPlug(client: JigClient, action: HotPlugAction): Promise<void> {
    await this.change(client, { hotPlug: action }, () => client.tryHotPlug(action));
  }

  /** Undoes the three above. */
  async restore(client: JigClient): Promise<void> {
    if (!this.isChanged) return;
    const wait = (ms: number): Promise<void> => client.wait(ms);
    await this.pin.judgeSource(wait);
    await this.change(client, { edid: this.edid, isDdcOn: true, hotPlug: "plug" }, () =>
      this.serve(client),
    );
    this.shown = this.edid;
    this.isChanged = this.isUnread = false;
    await this.pin.judgeSource(wait);
  }

  /** How often the least-read byte of the range was read, or the most-read if none should be. */
  async expect(
    client: JigClient,
    { from, to, times, withinMs }: Expectation,
    wait: (ms: number) => Promise<void>,
  ): Promise<number> {
    const { jig } = this;
    const range = this.counts.subarray(from, to + 1);
    // A real source reads when it pleases. The simulated one reads when it is expected to, or has news,
    // unless the plan leaves that to the hot-plug pin.
    if (jig.kind !== "port" && !this.pin.isInPlan && (times > 0 || this.isUnread)) {
      await this.pin.waitUntilSettled(wait);
      let isReading = true;
      void jig.readEdid(this.khz).then(() => (isReading = this.isUnread = false));
      while (isReading) await wait(POLL_MS);
    }
    const endMs = jig.bus.timestamp + withinMs;
    for (;;) {
      const leftMs = endMs - jig.bus.timestamp;
      await this.collect(client);
      const count = times === 0 ? Math.max(...range) : Math.min(...range);
      const isDecided = count >= Math.max(times, 1);
      if (!isDecided && leftMs > 0) {
        await wait(Math.min(POLL_MS, leftMs));
        continue;
      }
      if (!isDecided && this.lost > 0)
        throw new JigError(`${this.lost} DDC reads were overwritten before they could be counted`);
      if (isDecided && this.pin.isInPlan) {
        await this.pin.judgeSource(wait);
        // Or the rest of this fetch would count for the next expectation.
        await this.collect(client);
      }
      this.startCounting();
      return count;
    }
  }

  async collect(client: JigClient): Promise<void> {
    if (!this.isServing) return;
    const { entries, lost } = await client.readDdcLog();
    this.lost += lost;
    this.omitted += lost;
    for (const read of entries) {
      this.count(read);
      if (this.reads.length < MAX_RECORDED_READS)
        this.reads.push({ ...read, shown: this.shown.words });
      else this.omitted++;
    }
  }

  startCounting(): void {
    this.counts.fill(0);
    this.lost = 0;
  }

  private async serve(client: JigClient): Promise<void> {
    await client.serveEdid(this.chosen);
    await client.setDdc(true);
  }

  /** The log is emptied afterwards, so that no read of the old EDID can count for the new. */
  private async change(
    client: JigClient,
    change: Partial<Served>,
    action: () => Promise<void>,
  ): Promise<void> {
    this.isChanged = this.isUnread = true;
    await this.pin.follow(change, action);
    await this.collect(client);
    this.startCounting();
  }

  /** The offset wraps within its segment. */
  private count({ address, count }: DdcRead): void {
    const base = address - (address % SEGMENT_BYTES);
    for (let at = 0; at < count; at++) {
      const byte = base + ((address + at) % SEGMENT_BYTES);
      if (byte < MAX_EDID_BYTES) this.counts[byte] = (this.counts[byte] ?? 0) + 1;
    }
  }
}
