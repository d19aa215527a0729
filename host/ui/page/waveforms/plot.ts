/** Draws a window of waveforms with uPlot: each lane as the band from its least to its greatest value. */
import "uplot/dist/uPlot.min.css";
import uPlot from "uplot";
import type { Span, TransferMark, WaveformWindow } from "../../waveform-store/window.js";
import { LANE_HEIGHT, layOut, seriesOf } from "./lane-layout.js";
import type { LaneLayout } from "./lane-layout.js";
import { tickText } from "./time-text.js";

const AXIS_HEIGHT = 26;
const FONT = "system-ui, sans-serif";
const CHAR_WIDTH = 7.5;
const STEPS_NS = Array.from({ length: 16 }, (_, power) =>
  [1, 2, 5].map((step) => step * 10 ** power),
).flat();
const SERIES_PER_LANE = 3;

export class WaveformPlot {
  layout: LaneLayout = { lanes: [], transfersTop: 0, height: 0 };
  private plot: uPlot | undefined;
  /** The lanes that the plot was made for. */
  private shape = "";
  private transfers: TransferMark[] = [];

  constructor(private readonly host: HTMLElement) {
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () =>
      this.plot?.redraw(),
    );
  }

  /** `span` differs from the window's if the user has moved on since that was asked for. */
  draw(window: WaveformWindow, columns: number, span: Span): void {
    const layout = (this.layout = layOut(window));
    const size = { width: this.host.clientWidth, height: layout.height + AXIS_HEIGHT };
    const shape = JSON.stringify([size, window.lanes.map(({ name }) => name)]);
    const data = seriesOf(window, layout, columns);
    this.transfers = window.transfers ?? [];
    if (shape !== this.shape) {
      this.plot?.destroy();
      this.plot = new uPlot({ ...size, ...this.options() }, data, this.host);
      this.shape = shape;
    }
    this.plot?.setData(data, false);
    this.showSpan(span);
  }

  /** Stretches what is drawn, until the window for the new span has come. */
  showSpan({ fromNs, toNs }: Span): void {
    this.plot?.setScale("x", { min: fromNs, max: toNs });
  }

  private colour(name: string): () => string {
    return () => getComputedStyle(this.host).getPropertyValue(`--${name}`);
  }

  private options(): Omit<uPlot.Options, "width" | "height"> {
    const { lanes, height } = this.layout;
    const line = (colour: string): uPlot.Series => ({
      stroke: this.colour(colour),
      width: 1.5,
      points: { show: false },
      paths: uPlot.paths.stepped?.({ align: 1 }),
    });
    const rule = { stroke: this.colour("rule"), width: 1 };
    return {
      padding: [0, 0, 0, 0],
      legend: { show: false },
      cursor: { show: false },
      scales: { x: { time: false, auto: false }, y: { dir: -1, range: [0, height || 1] } },
      series: [
        {},
        ...lanes.flatMap(({ lane, baseline }) => {
          const colour =
            lane.kind === "digital"
              ? "trace-line"
              : lane.unit === "A"
                ? "trace-current"
                : "trace-rail";
          // Without the shade, a level that holds could be this lane's high or the low of the one above.
          const shaded = { ...line(colour), fill: this.colour("trace-shade"), fillTo: baseline };
          return [line(colour), shaded, line(colour)];
        }),
      ],
      bands: lanes.map((_, at) => ({
        series: [1 + at * SERIES_PER_LANE, 2 + at * SERIES_PER_LANE],
        fill: this.colour("trace-band"),
        dir: 1,
      })),
      axes: [
        {
          size: AXIS_HEIGHT,
          gap: 2,
          font: `11px ${FONT}`,
          stroke: this.colour("soft"),
          grid: rule,
          ticks: { ...rule, size: 4 },
          incrs: STEPS_NS,
          space: (_, __, min, max) => CHAR_WIDTH * (4 + tickText(max, (max - min) / 20).length),
          // A label at either end would be cut off.
          values: (plot, ticks, _, __, stepNs) =>
            ticks.map((ns) => {
              const [words, x] = [tickText(ns, stepNs), plot.valToPos(ns, "x")];
              return Math.min(x, plot.width - x) > (CHAR_WIDTH * words.length) / 2 ? words : "";
            }),
        },
        { show: false },
      ],
      hooks: { draw: [(plot) => this.drawTransfers(plot)] },
    };
  }

  private drawTransfers(plot: uPlot): void {
    const { ctx, bbox } = plot;
    const { pxRatio } = uPlot;
    const [top, height] = [
      (this.layout.transfersTop + 4) * pxRatio,
      (LANE_HEIGHT.transfers - 8) * pxRatio,
    ];
    const xOf = (ns: number): number =>
      Math.min(bbox.width, Math.max(0, plot.valToPos(ns, "x", true)));
    const [blue, band, ink] = ["blue", "trace-band", "ink"].map((name) => this.colour(name)()) as [
      string,
      string,
      string,
    ];
    this.transfers.forEach(({ fromNs, toNs, words }, at) => {
      const left = xOf(fromNs);
      const width = Math.max(2 * pxRatio, xOf(toNs) - left);
      // The words may run on into the idle time after a short transfer.
      const room = xOf(this.transfers[at + 1]?.fromNs ?? Infinity) - left;
      if (toNs < (plot.scales.x?.min ?? 0) || left >= bbox.width) return;
      ctx.save();
      Object.assign(ctx, { fillStyle: band, strokeStyle: blue, lineWidth: pxRatio });
      ctx.fillRect(left, top, width, height);
      ctx.strokeRect(left, top, width, height);
      ctx.beginPath();
      ctx.rect(left, top, room - 3 * pxRatio, height);
      ctx.clip();
      Object.assign(ctx, {
        fillStyle: ink,
        font: `${11 * pxRatio}px ${FONT}`,
        textAlign: "left",
        textBaseline: "middle",
      });
      if (room > 5 * CHAR_WIDTH * pxRatio)
        ctx.fillText(words, left + 5 * pxRatio, top + height / 2);
      ctx.restore();
    });
  }
}
