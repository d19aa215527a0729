/** What an instrument records of a board, as the readers of files give it. */
import { CaptureSet } from "../../host/analysis/capture/capture-set.js";
import type { CapturePart } from "../../host/analysis/capture/capture-set.js";
import { captureOf } from "../../host/analysis/capture/readers/open-capture.js";
import { isRail } from "../../core/profile/edges.js";
import { NS_PER_MS } from "../../core/trace/trace.js";
import { pwmHighMs, wavesOf } from "./board-waves.js";
import type { Wave } from "./board-waves.js";
import type { SeededRandom } from "./seeded-random.js";
import type { Board } from "./random-board.js";
import { viewOf } from "./random-instrument.js";
import type { Instrument, Probe } from "./random-instrument.js";

/** A peak detector and an average see this many instants of each interval. */
const LOOKS = 6;

export function sampledBoard(
  random: SeededRandom,
  board: Board,
  instrument: Instrument,
): CaptureSet {
  const strides = [...new Set(instrument.probes.map(({ stride }) => stride))];
  const partOf = (stride: number): CapturePart => {
    const probes = instrument.probes.filter((probe) => probe.stride === stride);
    return fileOf(random, board, { ...viewOf(instrument, probes[0] as Probe), probes });
  };
  return new CaptureSet(strides.map(partOf));
}

function fileOf(random: SeededRandom, board: Board, instrument: Instrument): CapturePart {
  const { fromMs, stepMs, points, probes, mode } = instrument;
  const waves = wavesOf(board);
  const rowsPerTime = mode === "peak-detect" ? 2 : 1;
  const columns = new Map(
    probes.map((probe) => {
      const read = readerOf(random, board, instrument, probe, waves[probe.wire] as Wave);
      const cells = new Float64Array(2 * points);
      for (let point = 0; point < points; point++) {
        const pair = read(fromMs + point * stepMs);
        cells[2 * point] = pair[0];
        cells[2 * point + 1] = pair[1];
      }
      return [probe.wire as string, cells];
    }),
  );
  const capture = captureOf({
    format: "drawn",
    channels: probes.map(({ wire, thresholdVolts }) => ({
      name: wire,
      kind: thresholdVolts === undefined ? "analogue" : undefined,
    })),
    timebase: { kind: "rows", areShared: true },
    *pass(channels, sink) {
      const chosen = channels.map(({ name }) => columns.get(name) as Float64Array);
      for (let point = 0; point < points; point++) {
        for (let row = 2 * point; row < 2 * point + rowsPerTime; row++) {
          sink.tick(Math.round(point * stepMs * NS_PER_MS));
          for (let slot = 0; slot < chosen.length; slot++)
            sink.value(slot, (chosen[slot] as Float64Array)[row] as number);
        }
      }
      yield;
      return [];
    },
  });
  const name = `every ${stepMs} ms`;
  return { path: name, name, bytes: 0, capture };
}

/** Gives the cells of the interval that starts at a time: its least and its most, or only the one. */
function readerOf(
  random: SeededRandom,
  board: Board,
  { mode, stepMs }: Instrument,
  { wire, thresholdVolts, sigmaVolts, stepVolts, offsetVolts }: Probe,
  wave: Wave,
): (ms: number) => [number, number] {
  const highShare = (ms: number, forMs: number): number =>
    (pwmHighMs(board, ms + forMs) - pwmHighMs(board, ms)) / forMs;
  // A probe's lead rings after an edge, for so short a time that few samples catch it.
  const ring = (ms: number): number =>
    isRail(wire) ? 0 : random.within(0.2) * (wave(ms) - wave(ms - 0.002));
  const voltsAt: Wave = (ms) =>
    wire === "PWM" ? board.logicVolts * highShare(ms, 2e-5) : wave(ms) + ring(ms);
  const noisy = (volts: number): number => volts + offsetVolts + random.noise(sigmaVolts);
  const cell = (volts: number): number =>
    thresholdVolts === undefined
      ? Math.round(1000 * stepVolts * Math.round(volts / stepVolts)) / 1000
      : Number(volts > thresholdVolts);
  const one = (volts: number): [number, number] => [cell(volts), NaN];
  if (mode === "sample") return (ms) => one(noisy(voltsAt(ms)));
  return (ms) => {
    const share = wire === "PWM" ? highShare(ms, stepMs) : NaN;
    const first = wire === "PWM" ? 0 : voltsAt(ms);
    // Where nothing moves, one look stands for all.
    const isStill = wire === "PWM" || (!isRail(wire) && first === voltsAt(ms + stepMs));
    let sum = 0;
    let least = Infinity;
    let most = -Infinity;
    for (let look = 0; look < LOOKS; look++) {
      let volts = isStill ? first : voltsAt(ms + (look * stepMs) / (LOOKS - 1));
      if (share > (look === 0 ? 1e-6 : look === 1 ? 1 - 1e-6 : 0.5)) volts = board.logicVolts;
      sum += volts;
      if (mode === "average") continue;
      volts = noisy(volts);
      least = Math.min(least, volts);
      most = Math.max(most, volts);
    }
    if (mode === "peak-detect") return [cell(least), cell(most)];
    return one(noisy(wire === "PWM" ? board.logicVolts * share : sum / LOOKS));
  };
}
