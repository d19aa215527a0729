/** Tries channels as SCL and SDA, and ranks the pairs by how much valid I2C they give. */
import { HEADER } from "../../../../core/edid/blocks.js";
import { EDID_ADDRESS, isDdcAddress } from "../../../../core/edid/ddc-addresses.js";
import { playLogs } from "./edge-logs.js";
import type { EdgeLog } from "./edge-logs.js";
import { GlitchFilter } from "./glitch-filter.js";
import { I2cDecoder } from "./i2c-decoder.js";
import type { Transfer, TransferSink } from "./i2c-decoder.js";

export interface Pair {
  scl: EdgeLog;
  sda: EdgeLog;
  /** Pulses up to this long are dropped. */
  glitchNs: number;
  /** In transfers without a flaw, with their addresses. */
  soundBytes: number;
  /** Those of them that went to a target of DDC. */
  ddcBytes: number;
  faults: number;
  hasEdidHeader: boolean;
}

/** The first suits any bus up to 400 kHz. Another is taken only if it gives more. */
const GLITCHES_NS = [260, 520, 1050, 2100, 100, 0] as const;
/** I2C reserves the addresses outside these, which is where a line at rest ends up. */
const ADDRESSES = { min: 0x08, max: 0x77 };
/** Of one address. */
const LEAST_CLOCK_EDGES = 18;
/** Chance gives fewer than this in a row. */
const LEAST_OTHER_BYTES = 16;
const BYTES_PER_FAULT = 2;
/** A trial ends when its faults outrun its bytes by this many. */
const HOPELESS_FAULTS = 200;
const FAST_PULSES_SHARE = 0.9;

/** The pairs that carry I2C, the likeliest to be DDC first. */
export function busesAmong(
  logs: readonly EdgeLog[],
  isAllowed: (scl: EdgeLog, sda: EdgeLog) => boolean,
): Pair[] {
  const lively = logs.filter((log) => log.count > 2 && !isHopeless(log));
  return lively
    .filter(({ count }) => count > LEAST_CLOCK_EDGES)
    .flatMap((scl) =>
      lively.filter((sda) => sda !== scl && isAllowed(scl, sda)).map((sda) => tryPair(scl, sda)),
    )
    .filter(isBus)
    .sort(
      (one, other) =>
        Number(other.hasEdidHeader) - Number(one.hasEdidHeader) ||
        other.ddcBytes - one.ddcBytes ||
        other.soundBytes - one.soundBytes,
    );
}

/** With the filter that suits it best. */
export function tryPair(scl: EdgeLog, sda: EdgeLog): Pair {
  const dropped = GLITCHES_NS.map((_, at) => glitchesOf(scl, at) + glitchesOf(sda, at));
  return GLITCHES_NS.filter((_, at) => dropped.indexOf(dropped[at] as number) === at)
    .map((glitchNs) => new Trial(scl, sda, glitchNs).run())
    .reduce((best, pair) => (pair.soundBytes > best.soundBytes ? pair : best));
}

export function isBus({ hasEdidHeader, soundBytes, ddcBytes, faults }: Pair): boolean {
  const isEnough = ddcBytes > 0 || soundBytes >= LEAST_OTHER_BYTES;
  return hasEdidHeader || (isEnough && soundBytes >= BYTES_PER_FAULT * faults);
}

class Trial implements Pair, TransferSink {
  soundBytes = 0;
  ddcBytes = 0;
  faults = 0;
  hasEdidHeader = false;

  constructor(
    readonly scl: EdgeLog,
    readonly sda: EdgeLog,
    readonly glitchNs: number,
  ) {}

  run(): Pair {
    const decoder = new I2cDecoder(this, this.scl.sampleNs);
    const filter = new GlitchFilter(this.glitchNs, decoder);
    const isHopeless = (): boolean =>
      this.faults + decoder.fragments > HOPELESS_FAULTS + this.soundBytes;
    playLogs(this.scl, this.sda, filter, isHopeless);
    filter.finish();
    decoder.finish();
    this.faults += decoder.fragments;
    return this;
  }

  transfer({ address, bytes, count, flaw }: Transfer): void {
    this.hasEdidHeader ||=
      address === EDID_ADDRESS && HEADER.every((byte, at) => bytes[at] === byte);
    if (flaw || address < ADDRESSES.min || address > ADDRESSES.max) {
      this.faults++;
      return;
    }
    this.soundBytes += 1 + count;
    if (isDdcAddress(address)) this.ddcBytes += 1 + count;
  }

  lose(): void {}
}

const glitchCounts = new WeakMap<EdgeLog, number[]>();

/** How many of its pulses the filter at that place in the list drops. */
function glitchesOf(log: EdgeLog, filter: number): number {
  let counts = glitchCounts.get(log);
  if (!counts) {
    const { timesNs } = log;
    counts = GLITCHES_NS.map((glitchNs) => {
      let count = 0;
      for (let at = 1; at < log.count; at++)
        if ((timesNs[at] as number) - (timesNs[at - 1] as number) <= glitchNs) count++;
      return count;
    });
    glitchCounts.set(log, counts);
  }
  return counts[filter] as number;
}

/** It is far too fast for DDC, or it is a clock that never rests, as a bus does between transfers. */
function isHopeless(log: EdgeLog): boolean {
  if (!log.isFull) return false;
  if (glitchesOf(log, 0) > FAST_PULSES_SHARE * log.count) return true;
  let [shortestNs, longestNs] = [Infinity, 0];
  for (let at = 2; at < log.count; at++) {
    if (log.levels[at] !== 0) continue;
    const highNs = (log.timesNs[at] as number) - (log.timesNs[at - 1] as number);
    shortestNs = Math.min(shortestNs, highNs);
    longestNs = Math.max(longestNs, highNs);
  }
  return longestNs <= 1.1 * shortestNs + log.sampleNs;
}
