/** The second pass: a capture's channels as the wires that the checker takes. */
import type { Checker } from "../../../checker/checker.js";
import { isRail } from "../../../../core/profile/edges.js";
import type { Profile } from "../../../../core/profile/schema.js";
import { NS_PER_MS } from "../../../../core/trace/trace.js";
import type { ConnectorWire } from "../../../../core/trace/trace.js";
import type { SampleSink } from "../capture.js";
import { EnvelopeFeed } from "./envelope-feed.js";
import { LogicFeed, RailFeed } from "./channel-feed.js";
import type { ChannelFeed } from "./channel-feed.js";
import type { SurveyedChannel } from "../survey/survey-set.js";

export class WireFeed implements SampleSink {
  readonly notes: string[] = [];
  timeNs = -Infinity;
  private readonly feeds: ChannelFeed[];
  /** The channels of files that end before the capture does, the earliest last. */
  private readonly endings: { wire: ConnectorWire; endNs: number }[];
  private nextEndNs: number;
  private readonly lost = new Set<ChannelFeed>();

  constructor(
    channels: readonly SurveyedChannel[],
    profile: Profile,
    private readonly checker: Checker,
  ) {
    this.feeds = channels.map((channel) => {
      const { survey } = channel;
      const { wire } = survey.match;
      const feed =
        survey.kind === "analogue" && isRail(wire)
          ? new RailFeed(wire, checker)
          : new LogicFeed(channel, profile, checker);
      return survey.envelope ? new EnvelopeFeed(feed) : feed;
    });
    const lastNs = Math.max(...channels.map(({ endNs }) => endNs));
    this.endings = channels
      .filter(({ endNs }) => endNs < lastNs)
      .map(({ survey, endNs }) => ({ wire: survey.match.wire, endNs }))
      .sort((one, other) => other.endNs - one.endNs);
    this.nextEndNs = this.endings.at(-1)?.endNs ?? Infinity;
  }

  tick(timeNs: number): void {
    if (timeNs > this.nextEndNs) this.endChannels(timeNs);
    this.timeNs = timeNs;
  }

  value(slot: number, value: number): void {
    const feed = this.feeds[slot] as ChannelFeed;
    if (Number.isNaN(value) && feed.isKnown) this.noteLoss(feed);
    feed.sample(this.timeNs, value);
  }

  private endChannels(beforeNs: number): void {
    const { endings, checker } = this;
    for (let next = endings.at(-1); next && next.endNs < beforeNs; next = endings.at(-1)) {
      checker.change(Math.max(next.endNs, this.timeNs), next.wire, NaN);
      endings.pop();
    }
    this.nextEndNs = endings.at(-1)?.endNs ?? Infinity;
  }

  private noteLoss(feed: ChannelFeed): void {
    if (this.lost.has(feed)) return;
    this.lost.add(feed);
    const first = `first at ${this.timeNs / NS_PER_MS} ms`;
    this.notes.push(`${feed.wire} is unknown in places, ${first}, and is not judged there.`);
  }
}
