/** All the work on a dropped capture that takes seconds. It runs in a thread of its own. */
import { CaptureSet } from "../../analysis/capture/capture-set.js";
import type { Channel, SampleSink } from "../../analysis/capture/capture.js";
import type { ChannelMap } from "../../analysis/capture/channels/channel-map.js";
import { checkSet } from "../../analysis/capture/check-capture.js";
import { InputError } from "../../../core/errors.js";
import type { Profile } from "../../../core/profile/schema.js";
import type { CaptureRecord } from "../../record/capture-record.js";
import { NS_PER_MS } from "../../../core/trace/trace.js";
import type { Signal } from "../waveform-store/signal.js";
import { vcdPieces } from "../waveform-store/vcd-export.js";
import { Waveforms } from "../waveform-store/waveforms.js";
import type { LaneFacts, Span, WaveformWindow, WindowQuery } from "../waveform-store/window.js";
import { fromHex } from "../../../core/edid/blocks.js";
import { transferText } from "../waveforms/transfer-text.js";
import { listChannels } from "./channel-list.js";
import type { ChannelList } from "./channel-list.js";
import { PreviewSink } from "./preview.js";
import type { Preview } from "./preview.js";

/** A lane, and the place of its channel in the capture. */
export type CaptureLane = LaneFacts & { place: number };

const CAPACITY_BYTES = 8e9;
const CLOCKS_PER_BYTE = 9;

export class CaptureReader {
  private waveforms = new Waveforms(0);
  private vcd: Generator<string, void> | undefined;

  constructor(private readonly paths: readonly string[]) {}

  /** Reads only the headers. */
  channels(): Promise<ChannelList> {
    return CaptureSet.use(this.paths, (set) => Promise.resolve(listChannels(set.channels)));
  }

  /** A channel that cannot be read has none. If it is given a wire, the check says why. */
  async previews(places: readonly number[]): Promise<(Preview | undefined)[]> {
    const previews = new Map<number, Preview | undefined>();
    await this.eachFile(places, async (own, read) => {
      const sink = new PreviewSink(own.length);
      try {
        await read(sink);
        sink.result().forEach((preview, slot) => previews.set(own[slot] as number, preview));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    });
    return places.map((place) => previews.get(place));
  }

  check(profile: Profile, map: ChannelMap, station: string | undefined): Promise<CaptureRecord> {
    return CaptureSet.use(this.paths, (set) => checkSet(set, { profile, map, station }));
  }

  async loadWaveforms(
    lanes: readonly CaptureLane[],
    traffic: CaptureRecord["ddcTraffic"],
  ): Promise<void> {
    this.waveforms.close();
    const waveforms = (this.waveforms = new Waveforms(CAPACITY_BYTES));
    const byPlace = new Map(lanes.map(({ place, ...facts }) => [place, waveforms.addLane(facts)]));
    await this.eachFile([...byPlace.keys()], async (own, read) => {
      const signals = own.map((place) => byPlace.get(place) as Signal);
      let nowNs = NaN;
      await read({
        tick: (timeNs) => (nowNs = timeNs),
        value: (slot, value) => (signals[slot] as Signal).add(nowNs, value),
      });
      for (const signal of signals) signal.extendTo(nowNs);
    });
    if (!traffic) return;
    const { transfers, omittedTransfers, clockKhz = Infinity } = traffic;
    waveforms.addTransfers(
      transfers.map(({ atMs, direction, acknowledged, hex, ...transfer }) => ({
        fromNs: atMs * NS_PER_MS,
        toNs: (atMs + (CLOCKS_PER_BYTE * (1 + transfer.count)) / clockKhz) * NS_PER_MS,
        words: transferText({
          ...transfer,
          isRead: direction === "read",
          isAcknowledged: acknowledged,
          bytes: fromHex(hex),
        }),
      })),
    );
    if (omittedTransfers > 0)
      waveforms.notes = [`Only the first ${transfers.length} DDC transfers are marked.`];
  }

  window(query: WindowQuery, cycle: Span | undefined): WaveformWindow {
    return this.waveforms.window(query, cycle);
  }

  startVcd(span: Span): void {
    this.vcd = vcdPieces(this.waveforms, span);
  }

  /** Nothing at the end. */
  nextVcdPiece(): string | undefined {
    return this.vcd?.next().value ?? undefined;
  }

  /** One at a time, so that each ends where its own file does. */
  private eachFile(
    places: readonly number[],
    use: (own: number[], read: (sink: SampleSink) => Promise<unknown>) => Promise<void>,
  ): Promise<void> {
    return CaptureSet.use(this.paths, async (set) => {
      const channelAt = (place: number): Channel => set.channels[place] as Channel;
      for (const { capture } of set.parts) {
        const own = places.filter((place) => capture.channels.includes(channelAt(place)));
        if (own.length > 0) await use(own, (sink) => set.read(own.map(channelAt), sink));
      }
    });
  }
}
