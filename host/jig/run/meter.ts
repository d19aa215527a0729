/** Takes the monitors' readings: for a plan's measurements, and for the record's plot. */
import type { Draw, RailDraw } from "../../../core/client/draw.js";
import type { JigClient } from "../../../core/client/jig-client.js";
import { uptimeBetweenMs } from "../../../core/client/uptime.js";
import { JigError } from "../../../core/errors.js";
import type { RailName } from "../../../core/profile/edges.js";

export type Draws = Partial<Record<RailName, RailDraw>>;

/** A reading reaches back 74 ms, and an LED driver takes a little longer to follow a change. */
const SETTLE_MS = 110;
/** One reading may hold a pulse more or less of slow PWM. */
const READINGS = 6;
const POLL_MS = 30;
const PATIENCE_MS = 2000;
const PLOT_EVERY_MS = 60;
const MAX_PLOT_POINTS = 400;

export class Meter {
  /** The first cycle's readings, evenly thinned if there are many. */
  plot: Draw[] = [];
  isPlotting = false;
  private plotEveryMs = PLOT_EVERY_MS;
  private askedMs = -Infinity;

  constructor(private readonly nowMs: () => number) {}

  async sample(client: JigClient): Promise<void> {
    if (!this.isPlotting || this.nowMs() - this.askedMs < this.plotEveryMs) return;
    this.askedMs = this.nowMs();
    this.keep(await client.readDraw());
  }

  /** Plots what is read from now on, and not what the jig still holds from before. */
  async startPlot(client: JigClient): Promise<void> {
    this.plot = [{ uptimeMs: (await client.status()).uptimeMs }];
    this.isPlotting = true;
  }

  /** The mean of readings taken wholly after now. `between` throws if the panel has changed. */
  async measure(
    client: JigClient,
    rails: readonly RailName[],
    between: () => Promise<unknown>,
  ): Promise<Draws> {
    let afterMs = (await client.status()).uptimeMs + SETTLE_MS;
    let giveUpMs = this.nowMs() + PATIENCE_MS;
    const readings: Draw[] = [];
    while (readings.length < READINGS) {
      await client.wait(POLL_MS);
      await between();
      const draw = await client.readDraw();
      this.keep(draw);
      if (uptimeBetweenMs(afterMs, draw.uptimeMs) > 0 && rails.every((rail) => draw[rail])) {
        readings.push(draw);
        [afterMs, giveUpMs] = [draw.uptimeMs, this.nowMs() + PATIENCE_MS];
      } else if (this.nowMs() > giveUpMs) {
        throw new JigError(`the monitors gave no new reading for ${PATIENCE_MS} ms`);
      }
    }
    const mean = (rail: RailName, field: keyof RailDraw): number =>
      readings.reduce((sum, draw) => sum + (draw[rail]?.[field] ?? NaN), 0) / READINGS;
    return Object.fromEntries(
      rails.map((rail) => [rail, { volts: mean(rail, "volts"), amps: mean(rail, "amps") }]),
    );
  }

  private keep(draw: Draw): void {
    const lastMs = this.plot.at(-1)?.uptimeMs ?? 0;
    if (!this.isPlotting || uptimeBetweenMs(lastMs, draw.uptimeMs) <= this.plotEveryMs / 2) return;
    this.plot.push(draw);
    if (this.plot.length <= MAX_PLOT_POINTS) return;
    this.plot = this.plot.filter((_, at) => at % 2 === 0);
    this.plotEveryMs *= 2;
  }
}
