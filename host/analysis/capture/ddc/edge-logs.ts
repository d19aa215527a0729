/** The first edges of each channel, which are enough to tell what it carries. */
import type { CaptureSet } from "../capture-set.js";
import type { EdgeSink } from "./glitch-filter.js";
import { EdgeReader } from "./read-edges.js";
import type { Line } from "./thresholds.js";

/** Those of SCL in about 1,800 bytes. */
const KEPT_EDGES = 32_768;
/** Edges of full logs that are put up with, before the read starts again without their channels. */
const WASTED_EDGES = 100_000;

export class EdgeLog {
  readonly timesNs = new Float64Array(KEPT_EDGES);
  readonly levels = new Uint8Array(KEPT_EDGES);
  count = 0;

  constructor(
    readonly line: Line,
    readonly reader: EdgeReader,
  ) {}

  get isFull(): boolean {
    return this.count === KEPT_EDGES;
  }

  get sampleNs(): number {
    return this.reader.sampleNsOf(this.line.channel);
  }
}

class StopReading extends Error {}

/** A busy channel costs little, since it is read only until its log is full. */
export async function logEdges(set: CaptureSet, lines: readonly Line[]): Promise<EdgeLog[]> {
  const done: EdgeLog[] = [];
  for (let [open, allowed] = [lines, WASTED_EDGES]; open.length > 0; allowed *= 2) {
    let [unfilled, wasted] = [open.length, 0];
    const reader = new EdgeReader(set, open, {
      edge(timeNs, slot, level) {
        const log = logs[slot] as EdgeLog;
        if (log.isFull) {
          if (++wasted > allowed) throw new StopReading();
          return;
        }
        log.timesNs[log.count] = timeNs;
        log.levels[log.count++] = level;
        if (log.count === KEPT_EDGES && --unfilled === 0) throw new StopReading();
      },
    });
    const logs: EdgeLog[] = open.map((line) => new EdgeLog(line, reader));
    try {
      await reader.read();
      done.push(...logs);
      break;
    } catch (error) {
      if (!(error instanceof StopReading)) throw error;
    }
    done.push(...logs.filter(({ isFull }) => isFull));
    open = logs.filter(({ isFull }) => !isFull).map(({ line }) => line);
  }
  return done.sort((one, other) => lines.indexOf(one.line) - lines.indexOf(other.line));
}

/** As far as both logs go, or until `isEnough`. */
export function playLogs(
  scl: EdgeLog,
  sda: EdgeLog,
  sink: EdgeSink,
  isEnough = (): boolean => false,
): void {
  for (let clock = 0, data = 0; clock < KEPT_EDGES && data < KEPT_EDGES && !isEnough();) {
    const clockNs = clock < scl.count ? (scl.timesNs[clock] as number) : Infinity;
    const dataNs = data < sda.count ? (sda.timesNs[data] as number) : Infinity;
    if (dataNs < clockNs) sink.edge(dataNs, 1, sda.levels[data++] as number);
    else if (clockNs < Infinity) sink.edge(clockNs, 0, scl.levels[clock++] as number);
    else return;
  }
}
