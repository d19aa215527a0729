/** What the user and the channels' names say of SCL and SDA. */
import { InputError } from "../../../../core/errors.js";
import type { Channel } from "../capture.js";
import { channelNamed } from "../channels/channel-map.js";
import type { ChannelMap } from "../channels/channel-map.js";
import { quoted } from "../readers/text-blocks.js";

export type BusWire = "SCL" | "SDA";
export type MappedBus = Partial<Record<BusWire, Channel>>;

const BUS = "(?:DDC|EDID|I2C\\d?)";
/** For names in capitals, without their separators. A bare CLK or DATA could be anything. */
const USUAL_NAMES: Record<BusWire, RegExp> = {
  SCL: usual("SCL", "(?:S?CLK|CLOCK|SCK)"),
  SDA: usual("SDA", "S?DATA?"),
};

function usual(own: string, word: string): RegExp {
  return new RegExp(`(?:^|${BUS}|_)${own}(?:\\d?$|_|${BUS})|${BUS}_?${word}|${word}_?${BUS}`);
}

export function hasUsualName({ name, alias = "" }: Channel, wire: BusWire): boolean {
  return [name, alias].some((each) =>
    USUAL_NAMES[wire].test(each.toUpperCase().replace(/[^A-Z\d]+/g, "_")),
  );
}

/** Undefined if the map leaves the bus out. `taken` are the channels of other wires. */
export function mappedBus(
  channels: readonly Channel[],
  map: ChannelMap,
  taken: readonly Channel[],
): MappedBus | undefined {
  if ([map.SCL, map.SDA].some((name) => name?.toLowerCase() === "none")) return undefined;
  const mapped: MappedBus = {};
  for (const wire of ["SCL", "SDA"] as const) {
    const name = map[wire];
    if (name === undefined) continue;
    const channel = channelNamed(channels, wire, name);
    if (channel === mapped.SCL || taken.includes(channel)) {
      const other = channel === mapped.SCL ? "SCL" : "another wire";
      throw new InputError(`--map gives ${quoted(name)} to ${wire}, but it is ${other} too`);
    }
    mapped[wire] = channel;
  }
  return mapped;
}
