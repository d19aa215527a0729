/** Finds the DeviceScript runtime's count of milliseconds in its memory, so that it can be made older. */
import { JigError } from "../../core/errors.js";
import { NS_PER_MS } from "../../core/trace/trace.js";
import type { Timed } from "../time/clock.js";

/** They differ, so that a word which counts something else does not pass both. */
const LOOKS_MS = [40, 110] as const;
/** The count is brought up to date only as the runtime's main loop runs. */
const SLACK_MS = 15;
/** More than the runtime's age by the end of the search. */
const MARK_MS = 4096;

export class RuntimeClock {
  constructor(
    private readonly memory: () => Uint8Array,
    readonly address: number,
  ) {}

  get ms(): number {
    return Number(viewOf(this.memory()).getBigUint64(this.address, true));
  }

  set ms(ms: number) {
    viewOf(this.memory()).setBigUint64(this.address, BigInt(Math.round(ms)), true);
  }
}

/**
 * The runtime has no symbols, and several copies of its count. So each word that keeps time is moved
 * on by an amount of its own. The one that keeps its amount is the original. The runtime's main loop
 * must be running, and its program not yet.
 */
export function* findRuntimeClock(memory: () => Uint8Array): Timed<RuntimeClock> {
  const { buffer, byteOffset, length } = memory();
  const words = new Uint32Array(buffer, byteOffset, length / 4);
  const word = (at: number): number => words[at] as number;
  function* keepingTime(places: readonly number[], lookMs: number): Timed<number[]> {
    const before = places.map(word);
    yield lookMs * NS_PER_MS;
    return places.filter(
      (at, index) => Math.abs(word(at) - (before[index] as number) - lookMs) <= SLACK_MS,
    );
  }
  let places: number[] = [];
  // It has 64 bits, and the runtime has only just started.
  for (let at = 0; at < words.length; at += 2)
    if (word(at) > 0 && word(at) < MARK_MS && word(at + 1) === 0) places.push(at);
  for (const lookMs of LOOKS_MS) places = yield* keepingTime(places, lookMs);
  places.forEach((at, index) => (words[at] = word(at) + MARK_MS * (index + 1)));
  const kept = yield* keepingTime(places, LOOKS_MS[0]);
  if (!kept[0] || kept.length > 1)
    throw new JigError(
      "the runtime's clock was not found in its memory, so it cannot be made older",
    );
  return new RuntimeClock(memory, 4 * kept[0]);
}

function viewOf({ buffer, byteOffset, length }: Uint8Array): DataView {
  return new DataView(buffer, byteOffset, length);
}
