/** The channels of a capture that the page offers, and the wire that the user has given each. */
import type { Channel, ChannelKind } from "../../analysis/capture/capture.js";
import { matchChannels } from "../../analysis/capture/channels/channel-map.js";
import type { ChannelMap } from "../../analysis/capture/channels/channel-map.js";
import { hasUsualName } from "../../analysis/capture/ddc/bus-names.js";
import { InputError } from "../../../core/errors.js";
import { CONNECTOR_WIRES } from "../../../core/trace/trace.js";

const MAPPED_ROLES = [...CONNECTOR_WIRES, "PWM_RUNNING", "SCL", "SDA"] as const;
/** A channel that is "shown" is drawn but not judged, as a current probe's is. */
export const ROLES = [...MAPPED_ROLES, "shown", "unused"] as const;
export type Role = (typeof ROLES)[number];

export interface ListedChannel {
  /** Among all the capture's channels, from 0. */
  place: number;
  name: string;
  /** What `--map` takes for it. */
  mapName: string;
  kind: ChannelKind | undefined;
  role: Role;
}

export interface ChannelList {
  listed: ListedChannel[];
  /** Past the limit of the list, or of a kind that can be no wire. */
  unlisted: number;
}

/** A simulator's dump may have thousands. */
const MOST_LISTED = 48;

/** Those with a wire's usual name have that wire, and are listed however many others there are. */
export function listChannels(channels: readonly Channel[]): ChannelList {
  const roles = new Map<Channel, Role>();
  try {
    for (const { wire, channel, isEnvelope } of matchChannels(channels, {}))
      roles.set(channel, isEnvelope ? "PWM_RUNNING" : wire);
  } catch (error) {
    // Names that could mean two things give no wire, and the first check says so.
    if (!(error instanceof InputError)) throw error;
  }
  const isKnown = (channel: Channel): boolean =>
    roles.has(channel) || hasUsualName(channel, "SCL") || hasUsualName(channel, "SDA");
  const usable = channels.filter(({ defect }) => !defect);
  const chosen = new Set([...roles.keys(), ...usable.filter(isKnown), ...usable]);
  const kept = new Set([...chosen].slice(0, MOST_LISTED));
  const listed = channels.flatMap((channel, place) => {
    if (!kept.has(channel)) return [];
    const { name, kind } = channel;
    const isPlain = /^[\w .-]+$/.test(name) && !/^none$/i.test(name.trim());
    const isUnique =
      channels.filter((other) => other.name === name || other.alias === name).length === 1;
    const mapName = isPlain && isUnique ? name : `#${place + 1}`;
    return { place, name, mapName, kind, role: roles.get(channel) ?? "unused" };
  });
  return { listed, unlisted: channels.length - listed.length };
}

/** A wire that no channel has is "none", so that the check guesses nothing. */
export function channelMapOf(channels: readonly ListedChannel[]): ChannelMap {
  const nameOf = (wire: Role): string =>
    channels.find(({ role }) => role === wire)?.mapName ?? "none";
  return Object.fromEntries(MAPPED_ROLES.map((wire) => [wire, nameOf(wire)]));
}

/** A wire has one channel, and PWM is either its pulses or their envelope. */
export function assignRole(channels: readonly ListedChannel[], place: number, role: Role): void {
  const wireOf = (one: Role): Role => (one === "PWM_RUNNING" ? "PWM" : one);
  for (const channel of channels) {
    if (channel.place === place) channel.role = role;
    else if (role !== "shown" && wireOf(channel.role) === wireOf(role)) channel.role = "unused";
  }
}
