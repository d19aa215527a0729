/** Everything that went over one pair of wires. */
import { EDID_ADDRESS } from "../../../../core/edid/ddc-addresses.js";
import { NS_PER_US } from "../../../../core/trace/trace.js";
import type { CaptureSet } from "../capture-set.js";
import { BlockReads } from "./block-reads.js";
import { playLogs } from "./edge-logs.js";
import { GlitchFilter } from "./glitch-filter.js";
import { I2cDecoder } from "./i2c-decoder.js";
import type { Transfer, TransferSink } from "./i2c-decoder.js";
import type { Pair } from "./pair-trials.js";
import { EdgeReader } from "./read-edges.js";
import { RomPointer } from "./rom-pointer.js";
import { seenEdidsOf } from "./seen-edids.js";
import type { SeenEdids } from "./seen-edids.js";
import type { Line } from "./thresholds.js";

export interface Traffic extends SeenEdids {
  scl: Line;
  sda: Line;
  startNs: number;
  endNs: number;
  sampleNs: number;
  /** What the reader said of the file. */
  fileNotes: string[];
  /** The first of them, each with its first bytes. */
  transfers: (Transfer & { edidOffset: number | undefined })[];
  counts: TransferCounts;
  /** The mean, if any transfer was valid. */
  periodNs: number | undefined;
  /** The samples are so far apart that clocks may have been missed. */
  isCoarse: boolean;
  beganInside: boolean;
  endedInside: boolean;
  unplacedBytes: number;
  omittedBlockReads: number;
}

interface TransferCounts {
  all: number;
  /** Of the valid ones. */
  byAddress: Map<number, number>;
  /** Transfers with a flaw, and fragments. */
  broken: number;
  /** To the EDID's address. */
  unanswered: number;
}

const KEPT_TRANSFERS = 1000;
const KEPT_BYTES = 16;
/** Four samples for each clock of DDC's usual 100 kHz. */
const USUAL_SAMPLE_NS = 2.5 * NS_PER_US;
/** The same for its fastest, 400 kHz. */
export const FAST_SAMPLE_NS = USUAL_SAMPLE_NS / 4;
/** A line's first level, and its rise and fall with the supply. */
const POWER_CYCLE_EDGES = 3;
const NARROW_CLOCKS_SHARE = 0.02;

export async function trafficOf(set: CaptureSet, { scl, sda, glitchNs }: Pair): Promise<Traffic> {
  const sampleNs = Math.max(scl.sampleNs, sda.sampleNs);
  const log = new TransferLog();
  const decoder = new I2cDecoder(log, sampleNs);
  const filter = new GlitchFilter(glitchNs, decoder);
  const isLogged = !scl.isFull && !sda.isFull;
  const reader = isLogged ? scl.reader : new EdgeReader(set, [scl.line, sda.line], filter);
  if (isLogged) playLogs(scl, sda, filter);
  else await reader.read();
  filter.finish();
  decoder.finish();

  const { counts, transfers, pointer, blocks, periods } = log;
  counts.broken += decoder.fragments;
  // Far below the clock's rate, its alias has pulses of any width.
  const mayBeAlias =
    sampleNs > USUAL_SAMPLE_NS
      ? counts.broken > 0 || (counts.all === 0 && scl.count > POWER_CYCLE_EDGES)
      : sampleNs > FAST_SAMPLE_NS && counts.broken > periods.count;
  return {
    ...seenEdidsOf(blocks.finish()),
    scl: scl.line,
    sda: sda.line,
    startNs: reader.startNs,
    endNs: reader.endNs,
    sampleNs,
    fileNotes: reader.notes,
    transfers,
    counts,
    periodNs: periods.count > 0 ? periods.sumNs / periods.count : undefined,
    isCoarse: mayBeAlias || decoder.narrowClocks > NARROW_CLOCKS_SHARE * decoder.clocks,
    beganInside: decoder.beganInside,
    endedInside: log.lastEnd === "cut",
    unplacedBytes: pointer.unplacedBytes,
    omittedBlockReads: blocks.omitted,
  };
}

class TransferLog implements TransferSink {
  readonly transfers: Traffic["transfers"] = [];
  readonly counts: TransferCounts = { all: 0, byAddress: new Map(), broken: 0, unanswered: 0 };
  readonly periods = { count: 0, sumNs: 0 };
  readonly blocks = new BlockReads();
  readonly pointer = new RomPointer((position, read) => this.blocks.add(position, read));
  lastEnd: Transfer["end"] | undefined;

  transfer(transfer: Transfer): void {
    const { counts } = this;
    const { address, bytes } = transfer;
    const edidOffset = this.pointer.follow(transfer);
    this.lastEnd = transfer.end;
    if (counts.all++ < KEPT_TRANSFERS) {
      const kept = { bytes: bytes.slice(0, KEPT_BYTES), byteTimesNs: [] };
      this.transfers.push({ ...transfer, ...kept, edidOffset });
    }
    if (transfer.flaw) {
      counts.broken++;
      return;
    }
    counts.byAddress.set(address, (counts.byAddress.get(address) ?? 0) + 1);
    if (address === EDID_ADDRESS && !transfer.isAcknowledged) counts.unanswered++;
    this.periods.count++;
    this.periods.sumNs += transfer.periodNs;
  }

  lose(isOpen: boolean): void {
    this.pointer.lose(isOpen);
  }
}
