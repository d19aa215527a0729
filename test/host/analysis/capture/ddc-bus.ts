/** A made-up DDC bus, and the files that instruments would save of it. */
import { CaptureSet } from "../../../../host/analysis/capture/capture-set.js";
import { capturedEdids } from "../../../../host/analysis/capture/ddc/captured-edid.js";
import { findProfile } from "../../../../core/profile/library.js";
import { edidOf } from "../../../../core/profile/parse.js";
import { scratchFile } from "../../../scratch.js";
import { lines } from "./captures.js";

export const PANEL = "B101EW05-V3";
export const EDID = edidOf(findProfile(PANEL));
export const OTHER_EDID = edidOf(findProfile("B140RW01-V1"));

/** With these bytes changed, and its checksum made right again. */
export function revised(edid, changes) {
  const bytes = Object.assign(Uint8Array.from(edid), changes);
  bytes[127] = -bytes.subarray(0, 127).reduce((sum, byte) => sum + byte, 0);
  return bytes;
}

export function spoilt(edid, at) {
  return edid.map((byte, offset) => (offset === at ? byte ^ 0x10 : byte));
}

/** Both ends of the bus, in µs. `holdUs` is how long after SCL falls SDA changes. */
export class Bus {
  changes = { SCL: [], SDA: [] };

  constructor({ khz = 100, atUs = 100, holdUs = 250 / khz, powered = true } = {}) {
    Object.assign(this, { halfUs: 500 / khz, holdUs, us: 0 });
    this.power(powered).wait(atUs);
  }

  set(wire, level, afterUs = 0) {
    if (this.changes[wire].at(-1)?.[1] !== level)
      this.changes[wire].push([this.us + afterUs, level]);
    return this;
  }

  wait(us) {
    this.us += us;
    return this;
  }

  power(isOn) {
    return this.set("SCL", Number(isOn)).set("SDA", Number(isOn));
  }

  /** Ends with SCL high. */
  clock(level) {
    this.set("SCL", 0).set("SDA", level, this.holdUs).wait(this.halfUs);
    return this.set("SCL", 1).wait(this.halfUs);
  }

  start() {
    if (this.isOpen) this.clock(1);
    this.isOpen = true;
    return this.set("SDA", 0).wait(this.halfUs);
  }

  stop() {
    this.isOpen = false;
    return this.clock(0)
      .set("SDA", 1)
      .wait(4 * this.halfUs);
  }

  byte(value, isAcknowledged = true) {
    for (let bit = 7; bit >= 0; bit--) this.clock((value >> bit) & 1);
    return this.clock(Number(!isAcknowledged));
  }

  stretch(us) {
    return this.set("SCL", 0).wait(us);
  }

  write(address, bytes = [], isAcknowledged = true) {
    this.start().byte(2 * address, isAcknowledged);
    for (const byte of bytes) this.byte(byte, isAcknowledged);
    return this;
  }

  read(address, bytes) {
    this.start().byte(2 * address + 1);
    bytes.forEach((byte, at) => this.byte(byte, at < bytes.length - 1));
    return this;
  }

  /** As Linux reads: the segment if it is not 0, the offset, and then the bytes. */
  fetch(edid, from = 0, count = 128) {
    if (from >= 256) this.write(0x30, [from >> 8]);
    return this.write(0x50, [from & 0xff])
      .read(0x50, edid.slice(from, from + count))
      .stop();
  }

  fetchAll(edid, count = 128) {
    for (let from = 0; from < edid.length; from += count) this.fetch(edid, from, count);
    return this;
  }

  /** Volts by wire, as functions of rising milliseconds. `riseUs` is the pull-up's time constant. */
  waves({ volts = 3.3, riseUs = 0, ringing = 0 } = {}) {
    const wave = (changes) => {
      let at = 0;
      return (ms) => {
        const us = ms * 1000 + 1e-6;
        while (changes[at + 1]?.[0] <= us) at++;
        const [sinceUs, level] = [us - changes[at][0], changes[at][1]];
        if (level) return volts * (riseUs && at > 0 ? 1 - Math.exp(-sinceUs / riseUs) : 1);
        return volts * ringing * Math.exp(-sinceUs / 0.4) * Math.cos(sinceUs * 20);
      };
    };
    return { SCL: wave(this.changes.SCL), SDA: wave(this.changes.SDA) };
  }

  /** `others` are more channels, as lists of [µs, level]. */
  vcd({ names = ["SCL", "SDA"], others = {}, fromUs = 0, toUs = this.us } = {}) {
    const wires = [
      ...Object.entries(others),
      [names[0], this.changes.SCL],
      [names[1], this.changes.SDA],
    ];
    const code = (at) => String.fromCharCode(40 + at);
    const body = wires
      .flatMap(([, changes], at) => changes.map(([us, level]) => [us, level + code(at)]))
      .filter(([us]) => us <= toUs)
      .sort(([one], [other]) => one - other)
      .map(([us, change]) => `#${Math.round(1000 * Math.max(us, fromUs))} ${change}`);
    return lines(
      "$timescale 1ns $end",
      wires.map(([name], at) => `$var wire 1 ${code(at)} ${name} $end`),
      "$enddefinitions $end",
      body,
      `#${Math.round(1000 * toUs)}`,
    );
  }
}

/** The EDIDs of a capture with this content. */
export async function captured(content, map = {}) {
  const found = await CaptureSet.use([scratchFile(content)], (set) => capturedEdids(set, map));
  return found.map((edid) => ({ ...edid, notes: edid.notes.join("\n") }));
}
