/** A profile as the host encodes it. docs/protocol.md gives the layout. */
import { PanelbenchEdge as Edge, PanelbenchLine as Line } from "@devicescript/core";

export const FULL_SCALE = 10000;
export const EDID_BLOCK_BYTES = 128;
export const MAX_EDID_BYTES = 1024;
export const WAIT_BYTES = 4;

/** By the encoding's version. The first had no figures for the load, nor the model's name. */
const HEADER_BYTES = [0, 32, 42];
/** What stands in for those: the jig's own limits, and the least that any backlight draws. */
const FIRST_ENCODING = { vddTripMa: 3000, vledTripMw: 20000, vledRatedMw: 500 };
const USUAL_VDD_MV = 3300;
const MAX_ID_BYTES = 32;
const MAX_WAITS = 96;
const MIN_PWM_HZ = 80;
const MAX_PWM_HZ = 50000;

export interface Profile {
  encoded: Buffer;
  id: string;
  /** The lines in their order up. */
  order: Buffer;
  /** For each wait: the edge it counts from, the edge it holds back, and milliseconds (u16). */
  waits: Buffer;
  edidOffset: number;
  /** How many lines are on in a panel with video and no backlight. */
  darkLevel: number;
  /** And in a lit one: all but DCR_EN. */
  litLevel: number;
  /** Bit n is set if a maximum forbids standing with n lines on. */
  hurriedLevels: number;
  restsDark: boolean;
  hasDcr: boolean;
  hasPwm: boolean;
  hasEdid: boolean;
  vddMinMv: number;
  /** 0 for a panel without VLED. */
  vledMinMv: number;
  vddMaxMv: number;
  vledMaxMv: number;
  /** The usual supply is above its absolute maximum. */
  isFragile: boolean;
  vddTripMa: number;
  vledTripMw: number;
  /** At full duty. */
  vledRatedMw: number;
  /** Where its EDID has the model's name. */
  modelOffset: number;
  modelBytes: number;
  /** 0 for a panel without HPD. */
  hpdTimeoutMs: number;
  minHz: number;
  maxHz: number;
  defaultHz: number;
  minDuty: number;
  maxDuty: number;
  /** The least duty from the start of PWM until `startHoldMs` after the panel is lit. */
  startDuty: number;
  startHoldMs: number;
  changeSpacingPeriods: number;
}

/** Gives `undefined` for anything that the firmware could not safely work from. */
export function decodeProfile(encoded: Buffer): Profile | undefined {
  const headerBytes = encoded.length > 0 ? HEADER_BYTES[encoded[0]] : 0;
  if (!headerBytes || encoded.length < headerBytes) return undefined;
  const first = encoded[0] === 1;
  const waitsOffset = headerBytes + encoded[3];
  const idOffset = waitsOffset + encoded[4] * WAIT_BYTES;
  const edidOffset = idOffset + encoded[5];
  const edidBytes = encoded.getAt(6, "u16");
  if (encoded.length !== edidOffset + edidBytes || encoded[4] > MAX_WAITS) return undefined;
  if (encoded[5] === 0 || encoded[5] > MAX_ID_BYTES || edidBytes > MAX_EDID_BYTES) return undefined;
  if (edidBytes > 0 && edidBytes < EDID_BLOCK_BYTES) return undefined;
  if (!first && encoded[40] + encoded[41] > EDID_BLOCK_BYTES) return undefined;

  const order = encoded.slice(headerBytes, waitsOffset);
  const darkLevel = order.indexOf(Line.Video) + 1;
  const hasDcr = order.indexOf(Line.DcrEn) >= 0;
  const litLevel = order.length - (hasDcr ? 1 : 0);
  const profile: Profile = {
    encoded,
    id: encoded.slice(idOffset, edidOffset).toString(),
    order,
    waits: encoded.slice(waitsOffset, idOffset),
    edidOffset,
    darkLevel,
    litLevel,
    hurriedLevels: encoded[1],
    restsDark: darkLevel < litLevel && (encoded[1] & (1 << darkLevel)) === 0,
    hasDcr,
    hasPwm: order.indexOf(Line.Pwm) >= 0,
    hasEdid: edidBytes > 0,
    vddMinMv: encoded.getAt(8, "u16"),
    vledMinMv: encoded.getAt(10, "u16"),
    vddMaxMv: encoded.getAt(28, "u16"),
    vledMaxMv: encoded.getAt(30, "u16"),
    isFragile: encoded.getAt(first ? 28 : 32, "u16") < USUAL_VDD_MV,
    vddTripMa: first ? FIRST_ENCODING.vddTripMa : encoded.getAt(34, "u16"),
    vledTripMw: first ? FIRST_ENCODING.vledTripMw : encoded.getAt(36, "u16"),
    vledRatedMw: first ? FIRST_ENCODING.vledRatedMw : encoded.getAt(38, "u16"),
    modelOffset: first ? 0 : encoded[40],
    modelBytes: first ? 0 : encoded[41],
    hpdTimeoutMs: encoded.getAt(12, "u16"),
    minHz: encoded.getAt(14, "u16"),
    maxHz: encoded.getAt(16, "u16"),
    defaultHz: encoded.getAt(18, "u16"),
    minDuty: encoded.getAt(20, "u16"),
    maxDuty: encoded.getAt(22, "u16"),
    startDuty: encoded.getAt(24, "u16"),
    startHoldMs: encoded.getAt(26, "u16"),
    changeSpacingPeriods: encoded[2],
  };
  return isSafeOrder(order) && hasOffTime(profile.waits) && hasValidRanges(profile)
    ? profile
    : undefined;
}

/** Below this a rail has collapsed, and the panel's inputs may be above its supply. */
export function collapseMv(ratedMinMv: number): number {
  return Math.idiv(ratedMinMv * 7, 10);
}

/** VDD; video and VLED; PWM and LED_EN; DCR_EN. No line comes twice, and a panel may lack all but VDD and video. */
function isSafeOrder(order: Buffer): boolean {
  let seen = 0;
  for (let at = 0; at < order.length; at++) {
    const line = order[at];
    if (line > Line.DcrEn || seen & (1 << line)) return false;
    if (at > 0 && (line + 1) >> 1 < (order[at - 1] + 1) >> 1) return false;
    seen |= 1 << line;
  }
  return order.indexOf(Line.Vdd) === 0 && order.indexOf(Line.Video) > 0;
}

/** Also false if a wait names an edge that does not exist. */
function hasOffTime(waits: Buffer): boolean {
  let found = false;
  for (let at = 0; at < waits.length; at += WAIT_BYTES) {
    if (waits[at] > Edge.HpdOn || waits[at + 1] > Edge.DcrEnOff) return false;
    if (waits[at] === Edge.VddDown && waits[at + 1] === Edge.VddOn) found = true;
  }
  return found;
}

function hasValidRanges(profile: Profile): boolean {
  const { minHz, defaultHz, maxHz, minDuty, maxDuty } = profile;
  const hz = MIN_PWM_HZ <= minHz && minHz <= defaultHz && defaultHz <= maxHz && maxHz <= MAX_PWM_HZ;
  const duty = 0 < minDuty && minDuty <= maxDuty && maxDuty <= FULL_SCALE;
  const hasVled = profile.order.indexOf(Line.Vled) >= 0;
  const rails = profile.vddMinMv > 0 && hasVled === profile.vledMinMv > 0;
  return (hz || !profile.hasPwm) && duty && profile.startDuty <= maxDuty && rails;
}
