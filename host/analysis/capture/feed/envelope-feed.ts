import type { ConnectorWire } from "../../../../core/trace/trace.js";
import type { ChannelFeed, Range, RangeFeed } from "./channel-feed.js";

/** Pairs the values of a peak detector. An interval runs from its time to the next, and is passed on there. */
export class EnvelopeFeed implements ChannelFeed {
  readonly wire: ConnectorWire;
  private first = NaN;
  private firstNs = NaN;
  private before: Range | undefined;

  constructor(private readonly feed: RangeFeed) {
    this.wire = feed.wire;
  }

  get isKnown(): boolean {
    return this.feed.isKnown;
  }

  sample(timeNs: number, value: number): void {
    const { first, before } = this;
    if (timeNs !== this.firstNs) return void ([this.first, this.firstNs] = [value, timeNs]);
    const range = { least: Math.min(first, value), most: Math.max(first, value) };
    if (Number.isNaN(range.least)) return;
    if (before) this.feed.range(timeNs, before, range);
    this.before = range;
  }
}
