/** An oscilloscope or a logic analyser with a real one's flaws. */
import { EDGES, isRail } from "../../core/profile/edges.js";
import type { EdgeName } from "../../core/profile/edges.js";
import type { ConnectorWire } from "../../core/trace/trace.js";
import { wavesOf } from "./board-waves.js";
import type { SeededRandom } from "./seeded-random.js";
import type { Board } from "./random-board.js";

export interface Probe {
  wire: ConnectorWire;
  /** On a digital channel, and otherwise undefined. */
  thresholdVolts: number | undefined;
  sigmaVolts: number;
  stepVolts: number;
  offsetVolts: number;
  /** It takes every so many samples. Each rate is saved in a file of its own. */
  stride: number;
}

export interface Instrument {
  /** "average" is the high-resolution mode. */
  mode: "sample" | "peak-detect" | "average";
  fromMs: number;
  stepMs: number;
  points: number;
  probes: Probe[];
}

/** The steps of a time base. */
const STEPS_MS = [0.001, 0.01, 0.1, 1].flatMap((decade) => [decade, 2 * decade, 5 * decade]);

export function randomInstrument(random: SeededRandom, board: Board): Instrument {
  const { at, cycleMs } = board;
  const time = (edge: EdgeName): number => at[edge] as number;
  const some = (): number => random.pick(Object.values(at).filter((ms) => ms < cycleMs));
  const near = some();
  const [firstMs, lastMs] = random.pick<[number, number]>([
    [0, time("LED_EN.on")],
    [time("LED_EN.off"), time("VDD.fall10")],
    [0, time("VDD.fall10")],
    [0, cycleMs + time("LED_EN.on")],
    [near, near + random.spread(10, 100)],
    [some(), some()].sort((one, other) => one - other) as [number, number],
  ]);
  const spanMs = Math.max(10, lastMs - firstMs);
  const points = random.pick([600, 1000, 1200, 1200, 2500]);
  const stepMs = STEPS_MS.find((ms) => ms * points >= 1.1 * spanMs) ?? 10;
  const kind = random.pick(["scope", "scope", "scope", "mixed", "analyser"] as const);
  const wires = Object.keys(wavesOf(board)) as ConnectorWire[];
  // Most oscilloscopes have two channels or four.
  const most = kind === "scope" ? random.pick([2, 4, 4, 6]) : 6;
  while (wires.length > most) wires.splice(Math.floor(random.between(0, wires.length)), 1);
  const bits = random.pick([8, 8, 10, 12]);
  const noiseShare = random.chance(0.1) ? 0 : random.spread(0.002, 0.03);
  const modes = ["sample", "sample", "sample", "peak-detect", "average"] as const;
  const mode = kind === "scope" ? random.pick(modes) : "sample";
  // An instrument that averages does so over the same intervals on every channel.
  const strides = random.chance(0.15) && mode !== "average" ? [1, 2, 5] : [1];
  const probes = wires.map((wire): Probe => {
    const volts = isRail(wire) ? board.rails[wire].volts : board.logicVolts;
    const isDigital = kind === "analyser" || (kind === "mixed" && !isRail(wire));
    return {
      wire,
      thresholdVolts: isDigital ? Math.max(random.between(1.2, 1.7), 0.2 * volts) : undefined,
      sigmaVolts: (isDigital ? 0.1 : 1) * noiseShare * volts * random.between(0.7, 1.3),
      stepVolts: (volts * random.between(1.7, 4)) / 2 ** bits,
      stride: random.pick(strides),
      offsetVolts: random.chance(0.5) ? random.within(0.02 * volts) : 0,
    };
  });
  return {
    mode,
    fromMs: firstMs - random.between(0, points * stepMs - spanMs),
    stepMs,
    points,
    probes,
  };
}

export function wireOf(edge: EdgeName): ConnectorWire {
  return EDGES[edge].level.replace(/>.*/, "") as ConnectorWire;
}

/** The instrument as one of its channels has it. */
export function viewOf(instrument: Instrument, { stride }: Probe): Instrument {
  const { stepMs, points } = instrument;
  return { ...instrument, stepMs: stepMs * stride, points: Math.floor(points / stride) };
}
