/** Decides which channel is which wire: as the user says, or else by a usual name, but never by a guess. */
import { InputError } from "../../../../core/errors.js";
import { CONNECTOR_WIRES } from "../../../../core/trace/trace.js";
import type { ConnectorWire } from "../../../../core/trace/trace.js";
import type { Channel } from "../capture.js";
import { inputNamed, inputOf } from "./input-names.js";
import { quoted } from "../readers/text-blocks.js";

/** PWM_RUNNING is high from PWM's first pulse to its last. */
const ROLES = [...CONNECTOR_WIRES, "PWM_RUNNING"] as const;
type Role = (typeof ROLES)[number];
const MAP_KEYS = [...ROLES, "SCL", "SDA"] as const;
type MapKey = (typeof MAP_KEYS)[number];

/** For each wire, a channel's name, its place in the file such as "#3", or "none". */
export type ChannelMap = Partial<Record<MapKey, string>>;

export interface Match {
  wire: ConnectorWire;
  channel: Channel;
  isEnvelope: boolean;
}

const PANEL = "(?:LCD|LCM|PANEL|EDP|LVDS|DISP)";
const LIGHT = "(?:LED|BL|BLT|BKL|BKLT|BACKLIGHT)";
const ON = "(?:EN|ENABLE|ON)";
/** As in 3V3, 12V and 3.3V, which has lost its point. */
const VOLTS = "(?:\\d+V\\d*)?";
/** For names in capitals, without their separators. An enable of a rail is not the rail. */
const USUAL_NAMES: Record<Role, string> = {
  VDD: `${VOLTS}${PANEL}?V(?:DD|CC)${VOLTS}${PANEL}?${VOLTS}`,
  VLED: `${VOLTS}(?:V${LIGHT}|${LIGHT}(?:VCCS?|VDD|VIN|PWR|POWER))${VOLTS}`,
  VIDEO: `(?:VIDEO|LVDS)(?:${ON}|VALID)?`,
  PWM: `(?:${LIGHT}|V)?PWM(?:IN)?|${LIGHT}(?:CTL|CTRL|DIM)`,
  LED_EN: `V?${LIGHT}${ON}|ENA?${LIGHT}`,
  DCR_EN: `DCR${ON}?`,
  HPD: "(?:DP)?HPD|HOTPLUG",
  PWM_RUNNING: "PWMRUNNING",
};
/** Some datasheets mean LED_EN by this, and some boards the switch of VLED. */
const EITHER_ENABLE = new RegExp(`^${PANEL}?V${LIGHT}${ON}$`);
const LISTED = 24;

/** From "VDD=CH1,LED_EN=D0". */
export function parseChannelMap(text: string): ChannelMap {
  const map: ChannelMap = {};
  for (const pair of pairsIn(text)) {
    const [, key = "", name] = /^([^=]*)=(.*\S.*)$/.exec(pair) ?? [];
    const role = MAP_KEYS.find((each) => plain(each) === plain(key));
    if (name === undefined)
      throw new InputError(`--map: ${quoted(pair)} must be WIRE=CHANNEL, such as VDD=CH1`);
    if (!role)
      throw new InputError(`--map: ${quoted(key)} is none of the wires ${MAP_KEYS.join(", ")}`);
    if (role in map) throw new InputError(`--map: ${role} is given twice`);
    map[role] = name.trim();
  }
  return map;
}

/** A comma may also be part of a heading, as in "V(a,b)". */
function pairsIn(text: string): string[] {
  const pairs: string[] = [];
  for (const piece of text.split(",").filter((each) => each.trim() !== "")) {
    const startsPair = piece.includes("=") || MAP_KEYS.some((key) => plain(key) === plain(piece));
    pairs.push(startsPair || pairs.length === 0 ? piece : `${pairs.pop()},${piece}`);
  }
  return pairs;
}

/** In the order of the connector's wires. */
export function matchChannels(channels: readonly Channel[], map: ChannelMap): Match[] {
  const chosen = new Map<Role, Channel>();
  for (const role of ROLES) {
    const name = map[role];
    if (name === undefined || name.toLowerCase() === "none") continue;
    const channel = channelNamed(channels, role, name);
    const [other] = [...chosen].find(([, taken]) => taken === channel) ?? [];
    if (other) throw new InputError(`--map gives ${quoted(name)} to both ${other} and ${role}`);
    chosen.set(role, channel);
  }
  if (chosen.has("PWM") && chosen.has("PWM_RUNNING"))
    throw new InputError("--map gives both PWM and PWM_RUNNING; leave out one");

  const free = channels.filter((each) => !each.defect && ![...chosen.values()].includes(each));
  for (const role of ROLES) {
    const hasPwm = role.startsWith("PWM") && (chosen.has("PWM") || chosen.has("PWM_RUNNING"));
    if (map[role] !== undefined || hasPwm) continue;
    const usual = new RegExp(`^${PANEL}?(?:${USUAL_NAMES[role]})$`);
    const found = free.filter((channel) => namesOf(channel).some((name) => usual.test(stem(name))));
    const channel = onlyOne(role === "LED_EN" ? surelyLedEn(found) : found, channels, role);
    if (channel) chosen.set(role, channel);
  }
  return CONNECTOR_WIRES.flatMap((wire) => {
    const envelope = wire === "PWM" ? chosen.get("PWM_RUNNING") : undefined;
    const channel = envelope ?? chosen.get(wire);
    return channel ? [{ wire, channel, isEnvelope: envelope !== undefined }] : [];
  });
}

export function noWireError(channels: readonly Channel[]): InputError {
  const [first] = channels;
  const isHeaderless = first !== undefined && channels.every(({ isUnnamed }) => isUnnamed);
  const [cause, example] = isHeaderless ? ["has no header, so ", "#1"] : ["", first?.name ?? "CH1"];
  return new InputError(
    `${cause}no channel is known as a wire. It has ${listOf(channels)}. Say which is which, as in ` +
      `--map ${quoted(`VDD=${example}`)}; the wires are ${CONNECTOR_WIRES.join(", ")}`,
  );
}

export function listOf(channels: readonly Channel[], placesIn?: readonly Channel[]): string {
  const names = channels.slice(0, LISTED).map((channel) => {
    const place = placesIn ? ` (#${placesIn.indexOf(channel) + 1})` : "";
    return quoted(channel.name) + place;
  });
  const more = channels.length > LISTED ? ` and ${channels.length - LISTED} more` : "";
  return names.join(", ") + more || "no channels";
}

/** The channel that `--map` calls by this name. */
export function channelNamed(channels: readonly Channel[], role: MapKey, name: string): Channel {
  const spelt = (channel: Channel): string[] => [...namesOf(channel), ...(channel.spellings ?? [])];
  const withoutUnit = plain(name.replace(/\(.*\)$|\[\D*\]$/, ""));
  const input = inputNamed(name);
  const tests = [
    (channel: Channel) => channel.name === name && (channel.spellings?.[0] ?? name) === name,
    (channel: Channel) => namesOf(channel).includes(name),
    (channel: Channel) => spelt(channel).includes(name),
    (channel: Channel) => namesOf(channel).map(plain).includes(plain(name)),
    (channel: Channel) => spelt(channel).map(plain).includes(plain(name)),
    (channel: Channel) => namesOf(channel).map(plain).includes(withoutUnit),
    (_: Channel, at: number) => name === `#${at + 1}`,
    (channel: Channel) => input !== undefined && spelt(channel).map(inputOf).includes(input),
  ];
  const found = tests.map((test) => channels.filter(test)).find(({ length }) => length > 0);
  const channel = onlyOne(found ?? [], channels, role);
  if (!channel) {
    const list = listOf(
      channels,
      channels.some(({ isUnnamed }) => isUnnamed) ? channels : undefined,
    );
    throw new InputError(`has no channel ${quoted(name)} for ${role}. It has ${list}`);
  }
  if (channel.defect) throw new InputError(`${quoted(name)} cannot be ${role}: ${channel.defect}`);
  return channel;
}

function surelyLedEn(found: readonly Channel[]): readonly Channel[] {
  // The V of SPICE's V(led_en) is no part of the name.
  const stemsOf = (channel: Channel): string[] =>
    namesOf(channel).map((name) => stem(name.replace(/^V ?\(/i, "")));
  const sure = found.filter((each) => !stemsOf(each).some((name) => EITHER_ENABLE.test(name)));
  const doubtful = found.find((each) => !sure.includes(each));
  if (!doubtful) return found;
  if (sure.some((each) => stemsOf(each).includes("LEDEN"))) return sure;
  throw new InputError(
    `${quoted(doubtful.name)} could be LED_EN or the switch of VLED. Say which channel is LED_EN, ` +
      `as in --map ${quoted(`LED_EN=${(sure[0] ?? doubtful).name}`)}, or give LED_EN=none`,
  );
}

function onlyOne(
  found: readonly Channel[],
  all: readonly Channel[],
  role: MapKey,
): Channel | undefined {
  const [first] = found;
  if (!first || new Set(found.map((channel) => channel.signal ?? channel)).size === 1) return first;
  throw new InputError(
    `${role} could be any of ${listOf(found, all)}. Choose one by its name or its place, as in ` +
      `--map "${role}=#${all.indexOf(first) + 1}"`,
  );
}

function namesOf({ name, alias }: Channel): string[] {
  return alias === undefined ? [name] : [name, alias];
}

/** Without what instruments add to a label, as in "CH1 (VDD)", "D2: PWM" and "VDD-Analog". */
function stem(name: string): string {
  const label = name.replace(/^(?:CH(?:ANNEL)? ?|[ACD])\d+(?=[\s:_(-])|-(?:Analog|Digital)$/gi, "");
  return plain(label.replace(/[():+]/g, ""));
}

/** The signs of an inverted signal, such as # and /, stay, so that it matches nothing. */
function plain(name: string): string {
  return name
    .normalize("NFKC")
    .toUpperCase()
    .replace(/[\s_.-]/g, "");
}
