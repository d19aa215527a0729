/** One draw: a random board, seen through a random instrument, judged by `check` and held against the truth. */
import { checkSet } from "../../host/analysis/capture/check-capture.js";
import type { Check } from "../../host/checker/check.js";
import type { Gap } from "../../core/profile/schema.js";
import type { CaptureRecord } from "../../host/record/capture-record.js";
import { measuredProfiles } from "../measured-panels.js";
import { SeededRandom } from "./seeded-random.js";
import { excessMsOf, limitsOf, randomBoard } from "./random-board.js";
import type { Board } from "./random-board.js";
import { randomInstrument } from "./random-instrument.js";
import type { Instrument } from "./random-instrument.js";
import { sampledBoard } from "./sampled-board.js";
import { isFaultShown, isPwmShown, sightOf } from "./shown.js";

/** What became of a limit on a gap whose wires and edges are in the record. */
export type GapResult = "judged" | "slow-pwm" | "digital-rail" | "too-close" | "missed";

export interface Draw {
  board: Board;
  instrument: Instrument;
  record: CaptureRecord;
  /** What `check` got wrong. */
  errors: string[];
  gaps: GapResult[];
  isBreachShown: boolean;
}

const PROFILES = measuredProfiles();

export async function draw(seed: number): Promise<Draw> {
  const random = new SeededRandom(seed, "capture");
  const board = randomBoard(random, random.pick(PROFILES));
  const instrument = randomInstrument(random, board);
  const { profile, defect, fault } = board;
  const record = await checkSet(sampledBoard(random, board, instrument), { profile, station: "" });
  const failed = record.checks.filter(({ verdict }) => verdict === "fail");
  const errors = defect === "none" ? failed.map(({ name }) => `a good board fails ${name}`) : [];
  let isBreachShown = isFaultShown(board, instrument);
  if (defect === "pwm") isBreachShown = isPwmShown(board, instrument);
  if (isBreachShown && failed.length === 0) errors.push(`a ${defect} is not found`);
  if (fault && failed.some(({ gap }) => gap) && instrument.probes.some(isLoad))
    errors.push(`a ${defect} breaks ${failed.map(({ name }) => name).join("; ")}`);

  const gaps = limitsOf(profile).flatMap((gap: Gap): GapResult[] => {
    const { verdict, name } = record.checks[profile.sequence.gaps.indexOf(gap)] as Check;
    const sight = sightOf(board, instrument, gap);
    const excessMs = excessMsOf(board, gap);
    if (sight === "absent") return [];
    if (typeof sight === "string") return [verdict === "not-measured" ? sight : "judged"];
    // Averaging draws a ramp out by up to a sample, and the file does not say that it was done.
    const smearMs = instrument.mode === "average" ? instrument.stepMs : 0;
    if (excessMs > smearMs && verdict === "pass") errors.push(`a breach of ${name} passes`);
    const isClear = Math.abs(excessMs) > sight.withinMs;
    isBreachShown ||= isClear && excessMs > 0;
    if (isClear && excessMs > 0 && verdict !== "fail" && !record.cause?.includes(name))
      errors.push(`a breach of ${name} is not found`);
    return [verdict !== "not-measured" ? "judged" : isClear ? "missed" : "too-close"];
  });
  return { board, instrument, record, errors, gaps, isBreachShown };
}

function isLoad({ wire, thresholdVolts }: Instrument["probes"][number]): boolean {
  return wire === "LED_EN" && thresholdVolts === undefined;
}
