/** Finds a capture's DDC bus: where the map says, or by its names, or by what the channels carry. */
import { InputError } from "../../../../core/errors.js";
import type { CaptureSet, PartSpan } from "../capture-set.js";
import type { Channel } from "../capture.js";
import type { ChannelMap } from "../channels/channel-map.js";
import { quoted } from "../readers/text-blocks.js";
import { hasUsualName, mappedBus } from "./bus-names.js";
import type { BusWire, MappedBus } from "./bus-names.js";
import { logEdges } from "./edge-logs.js";
import type { EdgeLog } from "./edge-logs.js";
import { busesAmong, isBus, tryPair } from "./pair-trials.js";
import type { Pair } from "./pair-trials.js";
import { EdgeReader } from "./read-edges.js";
import { linesOf } from "./thresholds.js";
import { trafficOf } from "./traffic.js";
import type { Traffic } from "./traffic.js";

export interface BusSearch {
  map: ChannelMap;
  /** The channels of other wires, and the time that they cover. */
  taken?: { channels: readonly Channel[]; startNs: number; endNs: number } | undefined;
  /** Whether channels without a usual name are tried. */
  triesUnnamed: boolean;
}

export interface FoundBus {
  traffic: Traffic | undefined;
  /** The map or the names say that it is DDC, whatever it carries. */
  isNamed: boolean;
  /** The longest of the channels that were tried and change at all, or 0. */
  sampleNs: number;
  /** About the search. */
  notes: string[];
}

export const NAMING_ADVICE = "--map SCL=CHANNEL,SDA=CHANNEL";
const MOST_CHANNELS = 64;
/** Each may take a pass through the capture. */
const MOST_BUSES = 4;

export async function findBus(set: CaptureSet, search: BusSearch): Promise<FoundBus> {
  const taken = search.taken?.channels ?? [];
  const mapped = mappedBus(set.channels, search.map, taken);
  if (!mapped) return { traffic: undefined, isNamed: false, sampleNs: 0, notes: [] };
  const finder = new BusFinder(set, mapped, taken);
  const named = await finder.tryNamed();
  const found = worth(named) === VALID ? undefined : await finder.tryAll(search.triesUnnamed);
  const traffic = !named || worth(found) > worth(named) ? found : named;
  if (traffic) await refuseUnrelated(set, traffic, search.taken);
  if (traffic && finder.isSwapped(traffic)) {
    const [scl, sda] = [traffic.scl, traffic.sda].map(({ channel }) => quoted(channel.name));
    finder.notes.push(`The names are swapped: ${scl} carries the clock, and ${sda} the data.`);
  }
  const isNamed = named !== undefined && traffic === named;
  return { traffic, isNamed, sampleNs: finder.sampleNs, notes: finder.notes };
}

const VALID = 3;

function worth(traffic: Traffic | undefined): number {
  const [edid] = traffic?.edids ?? [];
  return !traffic ? 0 : !edid ? 1 : edid.blocks[0]?.state === "valid" ? VALID : 2;
}

class BusFinder {
  readonly notes: string[] = [];
  private readonly free: Channel[];
  /** Undefined for a channel that cannot be read. */
  private readonly logs = new Map<Channel, EdgeLog | undefined>();
  private readonly decoded: Pair[] = [];

  constructor(
    private readonly set: CaptureSet,
    private readonly mapped: MappedBus,
    taken: readonly Channel[],
  ) {
    const used = new Set(taken.map((channel) => channel.signal ?? channel));
    this.free = set.channels.filter((each) => !each.defect && !used.has(each.signal ?? each));
  }

  get sampleNs(): number {
    const lively = [...this.logs.values()].filter((log) => log && log.count > 2);
    return Math.max(0, ...lively.map((log) => log?.sampleNs ?? 0));
  }

  async tryNamed(): Promise<Traffic | undefined> {
    const [clocks, datas] = [this.named("SCL"), this.named("SDA")];
    if (clocks.length === 0 || datas.length === 0) return undefined;
    const logs = await this.logsOf([...clocks, ...datas]);
    const [scl, sda] = [clocks, datas].map(([first]) => first && this.logs.get(first));
    const found = await this.bestAmong(logs);
    if (found || !scl || !sda || scl === sda) return found;
    if (this.mapped.SCL && this.mapped.SDA && isBus(tryPair(sda, scl)))
      this.notes.push("SCL and SDA carry I2C the other way round; swap them in --map.");
    return trafficOf(this.set, tryPair(scl, sda));
  }

  async tryAll(triesUnnamed: boolean): Promise<Traffic | undefined> {
    const { SCL, SDA } = this.mapped;
    if ((SCL && SDA) || this.free.length < 2) return undefined;
    if (this.free.every((channel) => this.logs.has(channel))) return undefined;
    if (!triesUnnamed) {
      this.notes.push(
        `The capture is too large to search its unused channels for DDC; ${NAMING_ADVICE} names the wires.`,
      );
      return undefined;
    }
    return this.bestAmong(
      await this.logsOf([...this.named("SCL"), ...this.named("SDA"), ...this.free]),
    );
  }

  isSwapped({ scl, sda }: Traffic): boolean {
    const isMapped = this.mapped.SCL ?? this.mapped.SDA;
    return !isMapped && hasUsualName(scl.channel, "SDA") && hasUsualName(sda.channel, "SCL");
  }

  private named(wire: BusWire): Channel[] {
    const mapped = this.mapped[wire];
    return mapped ? [mapped] : this.free.filter((channel) => hasUsualName(channel, wire));
  }

  private async bestAmong(logs: readonly EdgeLog[]): Promise<Traffic | undefined> {
    const { SCL, SDA } = this.mapped;
    const isAllowed = (scl: EdgeLog, sda: EdgeLog): boolean =>
      (SCL ?? scl.line.channel) === scl.line.channel &&
      (SDA ?? sda.line.channel) === sda.line.channel &&
      !this.decoded.some((pair) => pair.scl === scl && pair.sda === sda);
    const pairs = busesAmong(logs, isAllowed).slice(0, MOST_BUSES);
    let best: Traffic | undefined;
    for (const pair of pairs) {
      if (worth(best) === VALID) {
        if (pair.hasEdidHeader) this.noteOtherBus(pair);
        continue;
      }
      this.decoded.push(pair);
      const traffic = await trafficOf(this.set, pair);
      if (worth(traffic) > worth(best)) best = traffic;
    }
    return best;
  }

  private noteOtherBus(pair: Pair): void {
    const [scl, sda] = [pair.scl, pair.sda].map(({ line }) => quoted(line.channel.name));
    this.notes.push(`An EDID is also read on ${scl} and ${sda}; ${NAMING_ADVICE} chooses a bus.`);
  }

  private async logsOf(wanted: readonly Channel[]): Promise<EdgeLog[]> {
    const bySignal = new Map(wanted.toReversed().map((each) => [each.signal ?? each, each]));
    const distinct = [...new Set(wanted)].filter(
      (each) => bySignal.get(each.signal ?? each) === each,
    );
    const channels = distinct.slice(0, MOST_CHANNELS);
    if (distinct.length > MOST_CHANNELS)
      this.notes.push(
        `Only ${MOST_CHANNELS} channels were searched for DDC; ${NAMING_ADVICE} names others.`,
      );
    await this.log(channels.filter((channel) => !this.logs.has(channel)));
    return channels.flatMap((channel) => this.logs.get(channel) ?? []);
  }

  /** A column of remarks must not spoil the search of the others, so a failed read is halved. */
  private async log(channels: readonly Channel[]): Promise<void> {
    try {
      for (const log of await logEdges(this.set, await linesOf(this.set, channels)))
        this.logs.set(log.line.channel, log);
    } catch (error) {
      const [first] = channels;
      if (!(error instanceof InputError) || !first) throw error;
      if (channels.length > 1) {
        await this.log(channels.slice(0, channels.length >> 1));
        return this.log(channels.slice(channels.length >> 1));
      }
      if (Object.values(this.mapped).includes(first)) throw error;
      this.logs.set(first, undefined);
      if (this.free.length === this.set.channels.length && this.isAllUnreadable()) throw error;
      this.notes.push(`${quoted(first.name)} was not searched for DDC: ${error.message}.`);
    }
  }

  private isAllUnreadable(): boolean {
    return this.free.every((channel) => this.logs.has(channel) && !this.logs.get(channel));
  }
}

async function refuseUnrelated(
  set: CaptureSet,
  { scl, sda }: Traffic,
  taken: BusSearch["taken"],
): Promise<void> {
  const holds = ({ capture }: PartSpan["part"], channel: Channel): boolean =>
    capture.channels.includes(channel);
  const used = [scl.channel, sda.channel, ...(taken?.channels ?? [])];
  const parts = set.parts.filter((part) => used.some((channel) => holds(part, channel)));
  if (parts.length < 2) return;
  const spans: PartSpan[] = [];
  for (const part of parts) {
    const line = [scl, sda].find(({ channel }) => holds(part, channel));
    const reader = line && new EdgeReader(set, [line], { edge() {} });
    await reader?.read();
    const span = reader ?? taken;
    if (span) spans.push({ part, startNs: span.startNs, endNs: span.endNs });
  }
  set.refuseUnrelated(spans);
}
