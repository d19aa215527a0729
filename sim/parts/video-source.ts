import { BLOCK_BYTES, checksumFor, EXTENSION_COUNT_OFFSET } from "../../core/edid/blocks.js";
import { NS_PER_MS } from "../../core/trace/trace.js";
import type { Alarm, Timed, VirtualClock } from "../time/clock.js";
import { I2cController, i2cTiming } from "./i2c-controller.js";
import type { I2cMessage } from "./i2c-controller.js";
import type { JigWires } from "./jig-wires.js";
import type { I2cBus } from "./wire.js";

const EDID_ADDRESS = 0x50;
const SEGMENT_ADDRESS = 0x30;
/** Of a block whose checksum is wrong. */
const ATTEMPTS = 4;
/** As in Linux's dw_hdmi_qp-rockchip.c, where each edge starts this wait again. */
const DEBOUNCE_MS = 150;

export interface SourceRead {
  /** As much as it got before the target stopped answering. */
  bytes: Uint8Array;
  lateBits: number;
}

/** A source that reads the EDID when it is told to, and after a hot-plug if it is set to. */
export class VideoSource {
  /** The clock at which it reads after a hot-plug. Without one, it ignores SOURCE_HPD. */
  hotPlugKhz: number | undefined;
  /** What it has read since SOURCE_HPD rose. It keeps nothing while the pin is low. */
  edid: Uint8Array | undefined;
  /** What its last fetch got, whatever the pin has done since. */
  lastRead: Uint8Array | undefined;
  private readonly debounce: Alarm;
  /** The first is under way. Two at once would garble each other. */
  private readonly fetches: (() => void)[] = [];
  private edges = 0;

  constructor(
    private readonly clock: VirtualClock,
    private readonly wires: JigWires,
  ) {
    this.debounce = clock.createAlarm(() => {
      if (this.hotPlugKhz && wires.sourceHpd.value) this.read(this.hotPlugKhz, () => {});
    });
    wires.sourceHpd.watch(() => {
      this.edges++;
      this.edid = undefined;
      if (this.hotPlugKhz) this.debounce.schedule(DEBOUNCE_MS * NS_PER_MS);
    });
  }

  /** It is reading, or has yet to act on an edge. */
  get isBusy(): boolean {
    return this.fetches.length > 0 || this.debounce.isSet;
  }

  /** Reads whatever the level of SOURCE_HPD, as a tool such as i2cdump does. */
  read(khz: number, done: (read: SourceRead) => void): void {
    const { fetches } = this;
    const fetch = (): void => {
      const { edges } = this;
      this.clock.spawn(fetchEdid(this.wires.ddc, khz), (read) => {
        if (edges === this.edges && this.wires.sourceHpd.value) this.edid = read.bytes;
        this.lastRead = read.bytes;
        fetches.shift();
        fetches[0]?.();
        done(read);
      });
    };
    if (fetches.push(fetch) === 1) fetch();
  }
}

/** Fetches an EDID the way Linux does: a one-byte probe, then block by block, with retries. */
export function* fetchEdid(bus: I2cBus, khz: number): Timed<SourceRead> {
  const source = new I2cController(bus, i2cTiming(khz));
  const bytes: number[] = [];
  if (yield* source.transfer(blockMessages(0, 1))) {
    for (let block = 0; block <= (bytes[EXTENSION_COUNT_OFFSET] ?? 0); block++) {
      let read: number[] | undefined;
      for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
        read = yield* source.transfer(blockMessages(block, BLOCK_BYTES));
        if (!read || isValid(read)) break;
      }
      bytes.push(...(read ?? []));
      if (!read || (block === 0 && !isValid(read))) break;
    }
  }
  return { bytes: Uint8Array.from(bytes), lateBits: source.lateBits };
}

function isValid(block: readonly number[]): boolean {
  return block.at(-1) === checksumFor(Uint8Array.from(block));
}

function blockMessages(block: number, readCount: number): I2cMessage[] {
  const segment = block >> 1;
  return [
    ...(segment > 0 ? [{ address: SEGMENT_ADDRESS, write: [segment] }] : []),
    { address: EDID_ADDRESS, write: [(block & 1) * BLOCK_BYTES] },
    { address: EDID_ADDRESS, readCount },
  ];
}
