/** A capture that was dropped on the page: the user's choices, and the result for them. */
import type { ChannelMap } from "../../analysis/capture/channels/channel-map.js";
import { InputError, messageOf } from "../../../core/errors.js";
import type { CaptureRecord } from "../../record/capture-record.js";
import { NS_PER_MS } from "../../../core/trace/trace.js";
import type { Span, WaveformWindow, WindowQuery } from "../waveform-store/window.js";
import type { CatalogEntry } from "../profile-catalog.js";
import { cycleWindowOf } from "../waveforms/cycle-span.js";
import type { CaptureLane } from "./capture-reader.js";
import { assignRole, channelMapOf, ROLES } from "./channel-list.js";
import type { ChannelList, ListedChannel, Role } from "./channel-list.js";
import type { Preview } from "./preview.js";
import { ReaderThread } from "./reader-thread.js";
import type { Upload } from "./upload.js";

/** Replaced whole at each step, and at each change of a choice, so that none outlives its choices. */
export interface CaptureResult {
  step: "unchecked" | "previewing" | "checking" | "loading" | "done";
  record?: CaptureRecord;
  problem?: string;
}

export class DroppedCapture {
  result: CaptureResult = { step: "previewing" };
  previews: (Preview | undefined)[] | undefined;
  /** Counts the changes of choice and the checks. Work for an earlier count is dropped. */
  revision = 0;
  private previewsLoaded: Promise<unknown> | undefined;

  /** Reads the headers, and throws if the files are no capture. The upload is then still the caller's. */
  static async open(
    upload: Upload,
    panel: CatalogEntry,
    station: string | undefined,
  ): Promise<DroppedCapture> {
    const reader = new ReaderThread(upload.paths);
    try {
      const capture = new DroppedCapture(
        upload,
        reader,
        await reader.call("channels"),
        panel,
        station,
      );
      void capture.start();
      return capture;
    } catch (error) {
      await reader.close();
      throw new InputError(upload.withoutFolders(messageOf(error)));
    }
  }

  private constructor(
    readonly upload: Upload,
    private readonly reader: ReaderThread,
    readonly channels: ChannelList,
    public panel: CatalogEntry,
    private readonly station: string | undefined,
  ) {}

  get hasWaveforms(): boolean {
    return this.result.step === "done" && this.result.problem === undefined;
  }

  choosePanel(panel: CatalogEntry): void {
    this.panel = panel;
    this.forgetResult();
  }

  chooseRole(place: number, role: Role): void {
    assignRole(this.channels.listed, place, role);
    this.forgetResult();
  }

  /** With the wires as they are chosen, unless a map is given. It does not throw. */
  async check(map: ChannelMap = channelMapOf(this.channels.listed)): Promise<void> {
    const { reader, panel, station } = this;
    const revision = ++this.revision;
    const show = (result: CaptureResult): boolean => {
      if (revision === this.revision) this.result = result;
      return revision === this.revision;
    };
    let record: CaptureRecord | undefined;
    try {
      show({ step: "checking" });
      record = await reader.call("check", panel.profile, map, station);
      if (!show({ step: "loading", record })) return;
      this.takeBus(record);
      await this.loadPreviews();
      if (revision !== this.revision) return;
      await reader.call("loadWaveforms", this.lanesOf(record), record.ddcTraffic);
      show({ step: "done", record });
    } catch (error) {
      show({
        step: "done",
        ...(record ? { record } : {}),
        problem: this.upload.withoutFolders(messageOf(error)),
      });
    }
  }

  window(query: WindowQuery): Promise<WaveformWindow> {
    this.needWaveforms();
    const { timing, capture, durationMs } = this.result.record as CaptureRecord;
    const endNs = (capture.startMs + durationMs) * NS_PER_MS;
    return this.reader.call("window", query, cycleWindowOf(timing, 0, endNs));
  }

  vcd(span: Span): AsyncGenerator<string> {
    const { reader } = this;
    this.needWaveforms();
    return (async function* () {
      await reader.call("startVcd", span);
      for (let piece; (piece = await reader.call("nextVcdPiece")) !== undefined;) yield piece;
    })();
  }

  async close(): Promise<void> {
    await this.reader.close();
    this.upload.remove();
  }

  /** The first check goes by the channels' names, as `check` does without `--map`. If they give no wire, the previews come first. */
  private async start(): Promise<void> {
    if (this.channels.listed.every(({ role }) => role === "unused")) await this.loadPreviews();
    if (this.revision === 0) await this.check({});
    await this.loadPreviews();
  }

  private loadPreviews(): Promise<unknown> {
    const places = this.channels.listed.map(({ place }) => place);
    return (this.previewsLoaded ??= this.reader
      .call("previews", places)
      .catch(() => [])
      .then((previews) => (this.previews = previews)));
  }

  private forgetResult(): void {
    this.revision++;
    this.result = { step: "unchecked" };
  }

  /** While the thread is busy, a request would hold one of the browser's few connections. */
  private needWaveforms(): void {
    if (!this.hasWaveforms) throw new InputError("the capture's waveforms are not ready");
  }

  /** The check finds SCL and SDA by their traffic, whatever they are called. */
  private takeBus({ ddcTraffic }: CaptureRecord): void {
    const { listed } = this.channels;
    if (!ddcTraffic || listed.some(({ role }) => role === "SCL")) return;
    for (const [role, name] of [
      ["SCL", ddcTraffic.scl],
      ["SDA", ddcTraffic.sda],
    ] as const) {
      const channel = listed.find((one) => one.name === name && one.role === "unused");
      if (channel) channel.role = role;
    }
  }

  private lanesOf({ capture, profile }: CaptureRecord): CaptureLane[] {
    const order: readonly Role[] = [...profile.sequence.order, ...ROLES];
    const rank = ({ role }: ListedChannel): number =>
      order.indexOf(role === "PWM_RUNNING" ? "PWM" : role);
    const lanes = this.channels.listed.flatMap((channel, at) => {
      const { place, name, role } = channel;
      if (role === "unused") return [];
      const isLogic = this.previews?.[at]
        ?.flat()
        .every((value) => [0, 1, Infinity, -Infinity].includes(value));
      const judged = capture.channels.find(({ wire }) => wire === role)?.kind;
      const kind = judged ?? channel.kind ?? (isLogic ? "digital" : "analogue");
      const unit = kind === "analogue" && role !== "shown" ? ("V" as const) : undefined;
      return {
        rank: rank(channel),
        lane: { place, name: role === "shown" ? name : role, kind, unit },
      };
    });
    return lanes.sort((one, other) => one.rank - other.rank).map(({ lane }) => lane);
  }
}
