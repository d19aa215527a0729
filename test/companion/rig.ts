import { expect } from "vitest";
import { companionParts } from "../../sim/parts/chip-parts.js";
import { VirtualClock } from "../../sim/time/clock.js";
import { CompanionBoard } from "../../sim/chip/companion-board.js";
import { EXACT_CRYSTAL } from "../../sim/parts/crystal.js";
import { I2cController, i2cTiming } from "../../sim/parts/i2c-controller.js";
import { imperfectionsOf } from "../../sim/parts/imperfections.js";
import { JigWires } from "../../sim/parts/jig-wires.js";

export const US = 1000;
export const MS = 1_000_000;
export const Command = {
  identify: 1,
  setPwm: 2,
  write: 3,
  show: 4,
  enable: 5,
  log: 6,
  heartbeat: 7,
  claim: 8,
  plan: 9,
  cutPwm: 10,
  mark: 11,
  recording: 12,
  readStore: 13,
  writeDraft: 14,
  saveDraft: 15,
  hotPlug: 16,
};

export const StoreState = { drafting: 0, saving: 1, saved: 2, failed: 3 };

export const u16 = (value) => [value & 0xff, value >> 8];
export const sum = (bytes) => bytes.reduce((total, byte) => total + byte, 0) & 0xff;
export const W50 = (...write) => ({ address: 0x50, write });
export const W30 = (...write) => ({ address: 0x30, write });
export const R50 = (readCount) => ({ address: 0x50, readCount });

/** No byte equals its neighbour, or the byte at its offset in another block or another seed. */
export function image(length, seed = 0) {
  return Array.from({ length }, (_, at) => (at * 37 + (at >> 8) * 11 + seed * 101) & 0xff);
}

/** The companion's machine code, with a source on its DDC wires and a controller on its link. */
export class Rig {
  clock = new VirtualClock();
  wires;
  board;
  controller;
  source;
  claimed = false;

  constructor(
    timing = i2cTiming(100),
    boot = (chip) => chip.boot(),
    flash = undefined,
    crystal = EXACT_CRYSTAL,
  ) {
    const imperfections = imperfectionsOf({});
    this.wires = new JigWires(this.clock, false, imperfections.riseNs);
    this.controller = new I2cController(this.wires.link, i2cTiming(100));
    this.source = new I2cController(this.wires.ddc, timing);
    // These tests time PWM to the nanosecond.
    const parts = { ...companionParts(this.wires, imperfections), crystal };
    this.board = new CompanionBoard(this.clock, this.wires, boot, parts, flash);
    this.clock.advance(20 * MS);
  }

  get chip() {
    return this.board.chip;
  }

  static showing(bytes, timing = undefined) {
    const rig = new Rig(timing);
    rig.run(rig.show(bytes));
    rig.run(rig.ask(Command.enable, [1]));
    return rig;
  }

  /** Runs processes side by side to their ends, and returns the first one's result. */
  run(...processes) {
    const results = [];
    let left = processes.length;
    processes.forEach((process, at) =>
      this.clock.spawn(process, (result) => ((results[at] = result), left--)),
    );
    this.clock.runUntil(() => left === 0);
    return results[0];
  }

  transfer(...messages) {
    const read = this.run(this.source.transfer(messages));
    this.expectFreeBus();
    return read;
  }

  expectFreeBus() {
    expect([this.wires.ddc.scl.value, this.wires.ddc.sda.value]).toEqual([true, true]);
    expect(this.source.lateBits).toBe(0);
  }

  /** One exchange with no retry, after the shortest pause that the controller's runtime makes. */
  *exchange(request, replyLength) {
    if (!(yield* this.controller.transfer([{ address: 0x2a, write: request }]))) return undefined;
    yield 200 * US;
    return yield* this.controller.transfer([{ address: 0x2a, readCount: replyLength }]);
  }

  *ask(command, data = [], dataLength = 0, done = 1) {
    const request = [command, ...data];
    const reply = yield* this.exchange([...request, 0xff - sum(request)], dataLength + 3);
    expect(reply?.slice(0, 2)).toEqual([command, done]);
    expect(sum(reply)).toBe(0xff);
    expect(this.controller.lateBits).toBe(0);
    return reply.slice(2, -1);
  }

  /** Sets PWM as the controller does: with the lines claimed, and its heart beating. */
  *setPwm(period, high, done = 1) {
    if (!this.claimed) yield* this.ask(Command.claim, [], 5);
    this.claimed = true;
    yield* this.ask(Command.heartbeat, [], 5);
    yield* this.ask(Command.setPwm, [...u16(period), ...u16(high)], 0, done);
  }

  *show(bytes, nackFrom = undefined) {
    for (let at = 0; at < bytes.length; at += 32) {
      yield* this.ask(Command.write, [...u16(at), ...bytes.slice(at, at + 32)]);
    }
    yield* this.ask(Command.show, [
      ...u16(bytes.length),
      ...(nackFrom === undefined ? [] : u16(nackFrom)),
    ]);
  }

  *draft(bytes) {
    for (let at = 0; at < bytes.length; at += 32) {
      yield* this.ask(Command.writeDraft, [...u16(at), ...bytes.slice(at, at + 32)]);
    }
  }

  log(from) {
    const reply = Buffer.from(this.run(this.ask(Command.log, [...u16(from), 0, 0], 37)));
    const reads = Array.from({ length: reply[4] }, (_, at) => ({
      timeUs: reply.readUInt32LE(5 + 8 * at),
      address: reply.readUInt16LE(9 + 8 * at),
      count: reply.readUInt16LE(11 + 8 * at),
    }));
    return { first: reply.readUInt32LE(0), reads };
  }
}
