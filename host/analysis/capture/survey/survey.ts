/** The first pass: what must be known of the whole capture before any of it can be judged. */
import { isRail } from "../../../../core/profile/edges.js";
import type { RailName } from "../../../../core/profile/edges.js";
import { ratingOf } from "../../../../core/profile/rating.js";
import type { Profile } from "../../../../core/profile/schema.js";
import { NS_PER_MS } from "../../../../core/trace/trace.js";
import type { SampleSink } from "../capture.js";
import { ChangeLog } from "./change-log.js";
import type { Match } from "../channels/channel-map.js";
import { ChannelSurvey } from "./channel-survey.js";
import { SampleClock } from "../readers/sample-clock.js";

const LOGIC_VOLTS = 3.3;
/** Levels and noise are statistics, so of a long analogue capture some stretches will do. */
const SKIM = { afterRows: 100_000, readRows: 64, skippedRows: 961, skippedNs: 20 * NS_PER_MS };

export class Survey implements SampleSink {
  readonly clock = new SampleClock();
  readonly channels: ChannelSurvey[];
  readonly log = new ChangeLog();
  startNs = NaN;
  endNs = NaN;
  private times = 0;
  private changes = 0;
  private changedTimes = 0;
  private lastChangedTime = 0;

  constructor(matches: readonly Match[], profile: Profile) {
    this.channels = matches.map((match) => {
      const { wire } = match;
      return new ChannelSurvey(match, isRail(wire) ? nominalVoltsOf(profile, wire) : LOGIC_VOLTS);
    });
  }

  tick(timeNs: number): void {
    if (Number.isNaN(this.startNs)) this.startNs = timeNs;
    this.endNs = timeNs;
    this.times++;
    this.clock.tick(timeNs);
  }

  value(slot: number, value: number): void {
    if (!(this.channels[slot] as ChannelSurvey).add(this.endNs, value)) return;
    this.changes++;
    if (this.lastChangedTime !== this.times) this.changedTimes++;
    this.lastChangedTime = this.times;
    this.log.add(this.endNs, slot, value);
  }

  rowsToSkip(): number {
    const { times, channels } = this;
    if (times < SKIM.afterRows || times % SKIM.readRows !== 0) return 0;
    const isAnalogue = channels.some(({ kind }) => kind === "analogue");
    if (!isAnalogue || channels.some(({ isEmpty }) => isEmpty)) return 0;
    const rows = Math.min(SKIM.skippedRows, Math.floor(SKIM.skippedNs / this.clock.lastStepNs));
    if (!(rows > 0)) return 0;
    this.clock.skipTo(NaN);
    for (const channel of channels) channel.interrupt(this.endNs);
    return rows;
  }

  /** Something changes at every time but the last, so these are no samples. */
  get listsOnlyChanges(): boolean {
    return this.changes >= this.times - 1;
  }

  /** Some row before the last only repeats the one before it. */
  get hasIdleRows(): boolean {
    return this.changedTimes < this.lastChangedTime;
  }

  finish(): void {
    for (const channel of this.channels) channel.finish(this.endNs);
  }
}

export function nominalVoltsOf(profile: Profile, rail: RailName): number {
  const { min, max, typ = (min + max) / 2 } = ratingOf(profile, rail);
  return typ;
}
