/** One view of waveforms. It holds only what is in sight, and asks the server for that at each move. */
import type { Span, WaveformWindow, WindowQuery } from "../../waveform-store/window.js";
import { ask } from "../send.js";
import type { WaveformSource } from "../view.js";
import { listenToGestures } from "./gestures.js";
import type { Navigation } from "./gestures.js";
import { WaveformPlot } from "./plot.js";
import { showCursors, showLanes } from "./readouts.js";
import type { Cursors } from "./readouts.js";
import { toNs } from "./time-text.js";

const LEAST_SPAN_NS = 50;
/** Around a failure that is one moment. */
const MOMENT_NS = 5e6;
const REACH_PIXELS = 6;
const LIVE_POLL_MS = 250;
const MOST_COLUMNS = 4096;

export class WaveformViewer implements Navigation {
  private key: string | null = null;
  /** "all" and "cycle" follow the jig as it goes on. */
  private wanted: WindowQuery["span"] = "cycle";
  private window: WaveformWindow | undefined;
  private cursors: Cursors = [undefined, undefined];
  private isAsking = false;
  private isStale = false;
  private isInSight = false;
  private readonly area: HTMLElement;
  private readonly plot: WaveformPlot;

  constructor(
    private readonly root: HTMLElement,
    private readonly source: WaveformSource,
  ) {
    const area = (this.area = this.part(".area"));
    this.plot = new WaveformPlot(this.part(".canvas"));
    listenToGestures(area, this);
    this.part(".zoom-in").onclick = () => this.zoom(0.5, this.middleX);
    this.part(".zoom-out").onclick = () => this.zoom(2, this.middleX);
    this.part(".cycle").onclick = () => this.show("cycle");
    this.part(".all").onclick = () => this.showAll();
    root.querySelectorAll("input").forEach((field, at) => {
      field.onchange = () =>
        this.setCursor(at, field.value === "" ? undefined : toNs(field.valueAsNumber));
    });
    new ResizeObserver(() => this.refresh()).observe(area);
    new IntersectionObserver((entries) => {
      this.isInSight = entries.at(-1)?.isIntersecting ?? false;
      this.refresh();
    }).observe(area);
    if (source === "jig") setInterval(() => this.poll(), LIVE_POLL_MS);
  }

  /** Other waveforms have another time axis, so the view starts anew. */
  attach(key: string | null): void {
    this.root.classList.toggle("absent", key === null);
    if (key === this.key) return;
    this.key = key;
    this.window = undefined;
    this.cursors = [undefined, undefined];
    this.show("cycle");
  }

  /** Puts the cursors on two edges, and both in sight. */
  goTo(fromNs: number, toNs: number): void {
    const marginNs = Math.abs(toNs - fromNs) / 2 || MOMENT_NS;
    this.cursors = [fromNs, toNs === fromNs ? undefined : toNs];
    this.root.scrollIntoView({ block: "start" });
    this.area.focus({ preventScroll: true });
    this.show({
      fromNs: Math.min(fromNs, toNs) - marginNs,
      toNs: Math.max(fromNs, toNs) + marginNs,
    });
  }

  showAll(): void {
    this.show("all");
  }

  zoom(factor: number, x: number): void {
    const { span, window } = this;
    if (!span || !window) return;
    const [lengthNs, wholeNs] = [span.toNs - span.fromNs, window.whole.toNs - window.whole.fromNs];
    const newNs = Math.max(
      LEAST_SPAN_NS,
      Math.min(factor * lengthNs, Math.max(2 * wholeNs, lengthNs)),
    );
    const fromNs = span.fromNs + ((lengthNs - newNs) * x) / this.area.clientWidth;
    this.show({ fromNs, toNs: fromNs + newNs });
  }

  /** Some of the waveforms always stay in sight. */
  pan(byX: number): void {
    const { span, window } = this;
    if (!span || !window) return;
    const halfNs = (span.toNs - span.fromNs) / 2;
    const wantedNs = span.fromNs + halfNs + byX * this.pixelNs;
    const middleNs = Math.max(window.whole.fromNs, Math.min(wantedNs, window.whole.toNs));
    this.show({ fromNs: middleNs - halfNs, toNs: middleNs + halfNs });
  }

  cursorAt(x: number): number | undefined {
    const at = this.cursors.findIndex((timeNs) => Math.abs(this.xOf(timeNs) - x) <= REACH_PIXELS);
    return at < 0 ? undefined : at;
  }

  /** On the nearest edge of the lane that is clicked, if one is within reach. The view then stands still. */
  placeCursor(x: number, y: number, index = this.nextCursor(x)): void {
    const { span } = this;
    if (!span) return;
    const { lane } =
      this.plot.layout.lanes.find(({ top, height }) => y >= top && y < top + height) ?? {};
    const distance = (timeNs: number): number => Math.abs(this.xOf(timeNs) - x);
    const [edgeNs] = (lane?.columns ?? [])
      .map(({ edgeNs }) => edgeNs)
      .filter((timeNs) => distance(timeNs) <= REACH_PIXELS)
      .sort((one, other) => distance(one) - distance(other));
    this.wanted = span;
    this.setCursor(index, edgeNs ?? Math.round(span.fromNs + x * this.pixelNs));
  }

  private get span(): Span | undefined {
    const { fromNs, toNs } = (typeof this.wanted === "object" ? this.wanted : this.window) ?? {};
    return fromNs === undefined || toNs === undefined ? undefined : { fromNs, toNs };
  }

  private get pixelNs(): number {
    const { fromNs = NaN, toNs = NaN } = this.span ?? {};
    return (toNs - fromNs) / this.area.clientWidth;
  }

  /** The buttons zoom on cursor A, if it is in sight. */
  private get middleX(): number {
    const x = this.xOf(this.cursors[0]);
    return x >= 0 && x <= this.area.clientWidth ? x : this.area.clientWidth / 2;
  }

  private xOf(timeNs = NaN): number {
    return (timeNs - (this.span?.fromNs ?? NaN)) / this.pixelNs;
  }

  private nextCursor(x: number): number {
    const [a, b] = this.cursors;
    if (a === undefined || b === undefined) return a === undefined ? 0 : 1;
    return Math.abs(this.xOf(a) - x) <= Math.abs(this.xOf(b) - x) ? 0 : 1;
  }

  private setCursor(index: number, timeNs: number | undefined): void {
    this.cursors[index] = timeNs;
    this.show(this.wanted);
  }

  private show(wanted: WindowQuery["span"]): void {
    this.wanted = wanted;
    if (typeof wanted === "object") this.plot.showSpan(wanted);
    this.showControls();
    this.refresh();
  }

  private showControls(): void {
    const { span, wanted, root, source } = this;
    for (const name of ["cycle", "all"])
      this.part(`.${name}`).setAttribute("aria-pressed", String(wanted === name));
    if (!span) return;
    showCursors(root, this.cursors, span);
    const query = `fromNs=${Math.floor(span.fromNs)}&toNs=${Math.ceil(span.toNs)}`;
    this.part("a").setAttribute("href", `/${source}.vcd?${query}`);
  }

  /** What lies wholly in the past does not change. */
  private poll(): void {
    const { wanted, window } = this;
    const isPast =
      typeof wanted === "object" && window?.lanes.every(({ endNs }) => endNs > wanted.toNs);
    if (!isPast && !this.isAsking && !document.hidden) this.refresh();
  }

  /** One request at a time, and then only the latest view is asked for. */
  private refresh(): void {
    this.isStale = true;
    if (this.isAsking || this.key === null || !this.isInSight || this.area.clientWidth === 0)
      return;
    [this.isAsking, this.isStale] = [true, false];
    void this.load().finally(() => {
      this.isAsking = false;
      if (this.isStale) this.refresh();
      else this.root.ariaBusy = "false";
    });
  }

  private async load(): Promise<void> {
    const { key, wanted, root } = this;
    const cursors: Cursors = [...this.cursors];
    const columns = Math.min(MOST_COLUMNS, this.area.clientWidth);
    const cursorsNs = cursors.filter((timeNs) => timeNs !== undefined);
    root.ariaBusy = "true";
    try {
      const window = await ask<WaveformWindow>({
        ask: "window",
        of: this.source,
        span: wanted,
        columns,
        cursorsNs,
      });
      if (key !== this.key) return;
      this.window = window;
      this.plot.draw(window, columns, this.span ?? window);
      showLanes(this.part(".lanes"), this.plot.layout, cursors);
      this.showControls();
      this.part(".notes").textContent = window.notes.join(" ");
    } catch (error) {
      this.part(".notes").textContent =
        `The waveforms are out of date. ${(error as Error).message}`;
    }
  }

  private part(selector: string): HTMLElement {
    return this.root.querySelector(selector) as HTMLElement;
  }
}
