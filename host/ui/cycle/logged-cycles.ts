import type { JigClient } from "../../../core/client/jig-client.js";
import type { JigStatus } from "../../../core/client/jig-status.js";
import type { JigEvent } from "../../../core/client/log-entries.js";
import { uptimeBetweenMs } from "../../../core/client/uptime.js";
import { JigError } from "../../../core/errors.js";
import {
  PanelbenchEdge as Edge,
  PanelbenchLogKind as LogKind,
} from "../../../core/generated/service.js";
import { LINES } from "../../../core/profile/edges.js";
import type { Profile } from "../../../core/profile/schema.js";
import { LogEvidence } from "../../jig/run/log-evidence.js";
import { NS_PER_MS } from "../../../core/trace/trace.js";
import type { ReportedWaveforms } from "../waveforms/reported-waveforms.js";
import { cycleSpanOf, MOST_EDGES } from "./cycle-watch.js";
import type { CycleWatch, JudgedCycle } from "./cycle-watch.js";

const OF_EDGES = [LogKind.Switched, LogKind.Observed];

/** From the firmware's own account, for a real jig without a companion. */
export class LoggedCycles implements CycleWatch {
  readonly source = "event-log";
  originNs = 0;
  /** One moment, as the controller's uptime and in the waveforms. */
  private clock: { uptimeMs: number; timeNs: number } | undefined;
  private number = 0;
  private earlier: JigEvent[] = [];
  private events: JigEvent[] | undefined;
  private judged: JudgedCycle | undefined;

  constructor(
    private readonly profile: Profile,
    private readonly waveforms: ReportedWaveforms,
  ) {
    waveforms.restart("log");
  }

  see({ uptimeMs }: JigStatus): void {
    this.clock = { uptimeMs, timeNs: this.timeNsOf(uptimeMs) };
    this.waveforms.synchronize(this.clock.timeNs);
  }

  async update(client: JigClient, status: JigStatus): Promise<void> {
    const { waveforms } = this;
    const statusNs = this.timeNsOf(status.uptimeMs);
    const { entries, lost } = await client.readEvents();
    const news = entries.filter(({ kind }) => OF_EDGES.includes(kind));
    // What the log held at first may be another panel's, and serves only for the off time.
    if (!this.events) {
      for (const line of LINES) waveforms.addLogged(statusNs, line, status.linesOn.includes(line));
      this.trace(news.filter(({ uptimeMs }) => this.timeNsOf(uptimeMs) >= statusNs));
      return void (this.events = news);
    }
    if (lost > 0) throw new JigError(`${lost} events were lost, so the diagram starts anew`);
    this.trace(news);
    waveforms.extendLogged(statusNs);
    for (const event of news) {
      if (event.kind === LogKind.Switched && (event.subject as Edge) === Edge.VddOn) {
        this.number++;
        [this.earlier, this.events] = [this.events, []];
      }
      if (this.events.length <= MOST_EDGES) this.events.push(event);
    }
    if (this.number > 0 && news.length > 0) this.judged = this.judgeEvents(client, this.events);
  }

  judge(): JudgedCycle | undefined {
    return this.judged;
  }

  private judgeEvents(client: JigClient, entries: JigEvent[]): JudgedCycle {
    if (entries.length > MOST_EDGES) return "too-long";
    const evidence = new LogEvidence(this.profile);
    evidence.begin(client, this.earlier);
    evidence.collect(client, { entries, lost: 0, restarted: false });
    const judged = evidence.finish();
    const riseMs = cycleSpanOf(judged.timing)?.fromMs ?? 0;
    this.originNs = this.timeNsOf((entries[0] as JigEvent).uptimeMs) - riseMs * NS_PER_MS;
    return { ...judged, cycles: this.number };
  }

  private trace(events: readonly JigEvent[]): void {
    for (const { kind, subject, uptimeMs } of events) {
      const line = kind === LogKind.Switched && LINES[subject >> 1];
      if (line) this.waveforms.addLogged(this.timeNsOf(uptimeMs), line, (subject & 1) === 0);
    }
  }

  private timeNsOf(uptimeMs: number): number {
    this.clock ??= { uptimeMs, timeNs: this.waveforms.nowNs };
    return this.clock.timeNs + uptimeBetweenMs(this.clock.uptimeMs, uptimeMs) * NS_PER_MS;
  }
}
