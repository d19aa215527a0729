/** Holds our own ways of running instructions to rp2040js's, for every opcode. */
import { RP2040 } from "rp2040js";
import { expect, test, vi } from "vitest";
import { withClient } from "../../host/jig/jig.js";
import { findProfile } from "../../core/profile/library.js";
import { lightAndDim } from "../../bench/recorder-error.js";
import {
  EXCEPTION_ENTRY_CYCLES,
  EXCEPTION_RETURN_CYCLES,
  fitExceptions,
} from "../../sim/chip/exceptions.js";
import { Mcu } from "../../sim/chip/mcu.js";
import { PAGE_BYTES } from "../../sim/chip/memory-map.js";
import { runInstruction } from "../../sim/chip/peripheral-instructions.js";
import { PlainInstructions } from "../../sim/chip/plain-instructions.js";
import { VirtualJig } from "../../sim/virtual-jig.js";

const [RAM, RAM_END, FLASH] = [0x2000_0000, 0x2004_2000, 0x1000_0000];
const [GPIO_IN, WATCHDOG_SCRATCH, EXCEPTION_RETURN] = [0xd000_0004, 0x4005_800c, 0xffff_fff9];
const [GPIO_OE_SET, GPIO_OE_CLR, IO_BANK0, IO_INTR0] = [
  0xd000_0024, 0xd000_0028, 0x4001_4000, 0x4001_40f0,
];
const CODE = 0x2000;
const AWKWARD = [0, 1, 31, 32, 33, 0xff, 0x100, 0x8000, 0x7fff_ffff, 0x8000_0000, 0xffff_ffff];
const PLACES = [RAM - 4, RAM, RAM_END - 4, RAM_END - 1, RAM_END, FLASH - 4, FLASH];
const STATES_EACH = 12;

let seed = 1;
function random() {
  seed ^= seed << 13;
  seed ^= seed >>> 17;
  return (seed ^= seed << 5) >>> 0;
}
const oneOf = (list) => list[random() % list.length];

const VALUES = [
  random,
  () => oneOf(AWKWARD),
  () => oneOf(PLACES),
  () => oneOf([GPIO_IN, WATCHDOG_SCRATCH, EXCEPTION_RETURN]),
  () => 4 * (random() % 8),
  () => RAM + (random() % 0x1000),
  () => RAM + 4 * (random() % 0x400),
  () => FLASH + 4 * (random() % 0x400),
];
const anyValue = () => oneOf(VALUES)();

/** Our chip and a stock one with the same memory, which keep their complaints instead of printing them. */
function twins() {
  vi.spyOn(console, "warn").mockImplementation(() => {});
  const words = Uint32Array.from({ length: (RAM_END - RAM) / 4 }, anyValue);
  const [ours, stock] = [new Mcu(), new RP2040()].map((mcu) => {
    const say = (_, message) => (mcu.said += message);
    mcu.logger = { debug: say, info: say, warn: say, error: say };
    mcu.flash.fill(0xff);
    for (const memory of [mcu.sram, mcu.flash]) memory.set(new Uint8Array(words.buffer));
    for (const pin of mcu.gpio) pin.padValue |= 0x40;
    mcu.gpio[3].setInputValue(true);
    return Object.assign(mcu, { said: "", stalled: 0 });
  });
  fitExceptions(ours, (cycles) => (ours.stalled += cycles));
  const costs = {
    exceptionEntry: EXCEPTION_ENTRY_CYCLES,
    exceptionReturn: EXCEPTION_RETURN_CYCLES,
  };
  for (const [name, cycles] of Object.entries(costs)) {
    const method = stock.core[name].bind(stock.core);
    stock.core[name] = (value) => ((stock.stalled += cycles), method(value));
  }
  return [ours, stock];
}

function writeCode(chips, address, halves) {
  for (const mcu of chips) halves.forEach((half, at) => mcu.writeUint16(address + 2 * at, half));
}

/** The halfword after an opcode is often the second of a BL. */
const withSecond = (opcode) => [opcode, (random() | oneOf([0, 0xd000, 0xf800])) & 0xffff];

/** rp2040js may keep the Thumb bit in PC. */
function prepare(chips, address) {
  const { registers } = chips[0].core;
  for (let at = 0; at < 15; at++) registers[at] = anyValue();
  registers[15] = address + (random() & 1);
  chips[1].core.registers.set(registers);
  const bits = random();
  for (const mcu of chips) {
    const { core } = mcu;
    core.SP = registers[13];
    core.APSR = bits;
    core.currentMode = bits & 1;
    core.IPSR = bits & 1 ? 29 : 0;
    core.eventRegistered = (bits & 2) !== 0;
    core.waiting = core.interruptsUpdated = false;
    mcu.said = "";
    mcu.stalled = 0;
  }
}

/** A register's write, or an edge at a pin. */
function disturbPins(chips) {
  const [index, bits, kind] = [random() % 30, random(), random() % 8];
  const word = IO_INTR0 + 4 * (index >> 3);
  for (const mcu of chips) {
    if (kind < 4) mcu.gpio[index].setInputValue((bits & 1) === 1);
    else if (kind === 4) mcu.writeUint32(word, bits);
    else if (kind === 5)
      mcu.writeUint32(word + 0x10, bits & (bits >> 5) & (bits & 2 ? 0xcccc_cccc : 0));
    else if (kind === 6) mcu.writeUint32(word + 0x20, bits % 16 === 0 ? 0x10 : 0);
    else {
      // An override takes effect at the next update.
      mcu.writeUint32(IO_BANK0 + 8 * (index % 2) + 4, bits % 4 === 0 ? bits & 0x3000_0000 : 0);
      mcu.updateIOInterrupt();
    }
  }
}

const pinsOf = (mcu) => Array.from({ length: 16 }, (_, at) => mcu.readUint32(IO_INTR0 + 4 * at));

/** As the core's loop does, it first takes any interrupt that has come up. */
function stateOf(mcu, tookCycles) {
  const { core } = mcu;
  if (core.interruptsUpdated) core.checkForInterrupts();
  const { registers, xPSR, cycles, currentMode, eventRegistered, waiting } = core;
  const state = [core.PC & ~1, xPSR, cycles, tookCycles + mcu.stalled, mcu.said];
  state.push(currentMode, eventRegistered, waiting, core.SPSEL, core.pendingInterrupts);
  state.push(mcu.readUint32(WATCHDOG_SCRATCH), mcu.sio.gpioOutputEnable);
  for (let at = 0; at < 15; at++) state.push(registers[at]);
  return state;
}

/** `expect` is too slow to be called a million times. */
function expectAlike(opcode, [ours, stock], [ourCycles, stockCycles]) {
  const states = [stateOf(ours, ourCycles), stateOf(stock, stockCycles)];
  const sameRam = Buffer.compare(ours.sram, stock.sram) === 0;
  if (states[0].some((value, at) => value !== states[1][at]) || !sameRam)
    expect([states[0], sameRam], `opcode ${opcode.toString(16)}`).toEqual([states[1], true]);
}

test("a plain instruction does what rp2040js's does, in as many cycles, and any other nothing", () => {
  const chips = twins();
  const plain = new PlainInstructions(chips[0]);
  const groups = new Set();
  // Each change of a page has it translated anew, so a page's worth of opcodes is tried at a time.
  const each = PAGE_BYTES / 4;
  for (let first = 0; first < 0x10000; first += each) {
    const group = first >> 11;
    const opcodes = Array.from({ length: each }, (_, at) => first + at);
    // Most of the arithmetic is in this group, and its flags need more tries.
    const tries = group === 8 ? 10 * STATES_EACH : STATES_EACH;
    let start;
    for (let count = 0; count < tries; count++) {
      // A literal depends on its instruction's alignment, and a BL on its second halfword.
      if (count % (tries / 2) === 0 || group === 9 || group === 30) {
        start = (count < tries / 2 ? RAM : FLASH) + CODE + (random() & 2);
        writeCode(chips, start, opcodes.flatMap(withSecond));
      }
      for (const [at, opcode] of opcodes.entries()) {
        prepare(chips, start + 4 * at);
        const cycles = plain.run(0);
        if (cycles > 0) groups.add(group);
        expectAlike(opcode, chips, [cycles, cycles && chips[1].core.executeInstruction()]);
      }
    }
  }
  // ADR, and what is not a first half of BL.
  expect([...Array(32).keys()].filter((group) => !groups.has(group))).toEqual([20, 29, 31]);
});

test("a peripheral's load or store does what rp2040js's does, in as many cycles", () => {
  const chips = twins();
  chips[0].core.executeInstruction = () => 0;
  let handled = 0;
  for (let opcode = 0; opcode < 0x10000; opcode++) {
    for (let count = 0; count < 4 * STATES_EACH; count++) {
      const address = oneOf([RAM, FLASH]) + CODE + (random() & 6);
      writeCode(chips, address, withSecond(opcode));
      prepare(chips, address);
      const cycles = runInstruction(chips[0].core);
      if (cycles === 0) break;
      if (count === 0) handled++;
      expectAlike(opcode, chips, [cycles, chips[1].core.executeInstruction()]);
    }
  }
  expect(handled).toBe(4096);
});

test("a store to the pins' registers is plain only if nothing outside the core can notice it", () => {
  const chips = twins();
  const plain = new PlainInstructions(chips[0]);
  const STR_R0_R1 = 0x6008;
  writeCode(chips, RAM + CODE, [STR_R0_R1]);
  const places = [GPIO_OE_SET, GPIO_OE_CLR, ...[-4, 0, 2, 4, 8, 12, 16].map((at) => IO_INTR0 + at)];
  const plainPlaces = new Set();
  for (let count = 0; count < 5000; count++) {
    disturbPins(chips);
    prepare(chips, RAM + CODE);
    const [place, value, enables] = [oneOf(places), oneOf([random(), 1, 2]), random() & 3];
    for (const { core, sio } of chips) {
      core.registers.set([value, place]);
      sio.gpioOutputEnable = enables;
    }
    const cycles = plain.run(0);
    if (cycles > 0) plainPlaces.add(place);
    expectAlike(STR_R0_R1, chips, [cycles, cycles && chips[1].core.executeInstruction()]);
    expect(`${pinsOf(chips[0])} ${chips[0].sio.gpioOutputEnable}`).toBe(
      `${pinsOf(chips[1])} ${enables}`,
    );
  }
  expect(plainPlaces.size).toBe(6);
});

test("a handler returns as rp2040js's does, into the next handler if one is pending", () => {
  const chips = twins();
  const plain = new PlainInstructions(chips[0]);
  const opcodes = [0x4770, 0xbd00, 0xbd10]; // BX LR, POP {PC} and POP {R4, PC}
  writeCode(chips, RAM + CODE, opcodes);
  const ways = new Set();
  for (let count = 0; count < 20_000; count++) {
    disturbPins(chips);
    const at = random() % opcodes.length;
    prepare(chips, RAM + CODE + 2 * at);
    const rarely = () => random() % 8 === 0;
    const code = rarely() ? oneOf([0xffff_fff1, 0xffff_fffd]) : EXCEPTION_RETURN;
    const sp = (rarely() ? RAM_END - 44 : RAM + 0x4000) + 4 * (random() % 8);
    const status = (random() & ~0x3f) | (rarely() ? 16 : 0);
    const pending = {
      pendingSystick: rarely(),
      pendingPendSV: rarely(),
      pendingSVCall: rarely(),
      pendingNMI: rarely(),
    };
    const [timerIsPending, VTOR] = [rarely(), oneOf([0, RAM, FLASH])];
    for (const mcu of chips) {
      const { core } = mcu;
      Object.assign(core, { ...pending, VTOR, SP: sp, LR: code, SPSEL: 0, bankedSP: RAM + 0x5000 });
      core.enabledInterrupts = 1 | (1 << 13);
      core.setInterrupt(0, timerIsPending);
      mcu.updateIOInterrupt();
      core.interruptsUpdated = false;
      if (at > 0) mcu.writeUint32(sp + 4 * at - 4, code);
      mcu.writeUint32(sp + 4 * at + 28, status);
    }
    const cycles = plain.run(0);
    if (cycles > EXCEPTION_RETURN_CYCLES) ways.add(at);
    expectAlike(opcodes[at], chips, [cycles, chips[1].core.executeInstruction()]);
  }
  // Each has returned without rp2040js.
  expect(ways.size).toBe(opcodes.length);
});

test("a stretch starts no instruction later than it is allowed", () => {
  const mcu = new Mcu();
  const plain = new PlainInstructions(mcu);
  // POP {r0-r7, pc}, of 11 cycles, on a stack that always leads back to it.
  for (let at = 0; at < 64; at++) mcu.writeUint32(RAM + 4 * at, RAM);
  mcu.writeUint16(RAM, 0xbdff);
  const taken = [0, 10, 11, 21, 22].map((lastStartCycles) => {
    [mcu.core.PC, mcu.core.SP] = [RAM, RAM + 4];
    return plain.run(lastStartCycles);
  });
  expect(taken).toEqual([11, 11, 22, 22, 33]);
});

/** Runs a program up to the WFI that is put after it, and returns R0. */
function runProgram(mcu, plain, address, halves) {
  writeCode([mcu], address, [...halves, 0xbf30]);
  mcu.core.PC = address;
  plain.run(1000);
  expect([plain.foundOther, mcu.core.PC]).toEqual([true, address + 2 * halves.length]);
  return mcu.core.registers[0];
}

test("a loop runs across the ends of pages, wherever it lies", () => {
  const mcu = new Mcu();
  const plain = new PlainInstructions(mcu);
  // MOVS R0, #0; MOVS R1, #4; ADDS R0, R0, R1; SUBS R1, #1; BNE to the ADDS; B over the next; MOVS R0, #0
  const sum = [0x2000, 0x2104, 0x1840, 0x3901, 0xd1fc, 0xe000, 0x2000];
  for (let before = 0; before <= sum.length; before++)
    expect(runProgram(mcu, plain, FLASH + PAGE_BYTES - 2 * before, sum)).toBe(4 + 3 + 2 + 1);
});

test("code that has changed is run as it now is, and two chips each run their own", () => {
  const chips = [new Mcu(), new Mcu()].map((mcu) => [mcu, new PlainInstructions(mcu)]);
  const MOVS_R0 = 0x2000;
  for (const value of [1, 2, 3, 4, 5])
    expect(runProgram(...chips[value % 2], RAM, [MOVS_R0 + value])).toBe(value);
  // STRH R1, [R2] writes over the instruction after it.
  chips[0][0].core.registers.set([0, MOVS_R0 + 7, RAM + 2]);
  expect(runProgram(...chips[0], RAM, [0x8011, MOVS_R0 + 6])).toBe(7);
});

test("the pins' registers and their interrupt are as rp2040js's", () => {
  const chips = twins();
  const seen = new Set();
  for (let count = 0; count < 10_000; count++) {
    disturbPins(chips);
    const [ours, stock] = chips.map((mcu) => [
      mcu.core.pendingInterrupts,
      mcu.gpioValues,
      ...pinsOf(mcu),
    ]);
    expect(ours).toEqual(stock);
    seen.add(stock[0]);
  }
  expect(seen.size).toBe(2);
});

test("an edge wakes a PIO state machine that waits for its pin", () => {
  const [mcu] = twins();
  const [machine] = mcu.pio[0].machines;
  machine.enabled = true;
  machine.executeInstruction(0x2088); // WAIT 1 GPIO 8
  const waits = [7, 8].map((index) => (mcu.gpio[index].setInputValue(true), machine.waiting));
  expect(waits).toEqual([true, false]);
});

test("a companion moves its wires at the same nanoseconds as with rp2040js's core alone", async () => {
  const profile = findProfile("B101EW05-V3");
  const edgesOfRun = async () => {
    const jig = await VirtualJig.create(profile, { companion: true });
    const { ddc, link, pwm } = jig.wires;
    const edges = [];
    [ddc.sda, link.sda, pwm].forEach((wire, at) =>
      wire.watch(() => edges.push(`${at}@${jig.clock.nanos}`)),
    );
    await withClient(jig, async (client) => {
      await client.loadProfile(profile);
      await client.setDdc(true);
      await Promise.all([jig.readEdid(400), lightAndDim(client, profile)]);
    });
    return [...edges, jig.companion.chip.mcu.core.cycles];
  };
  const ours = await edgesOfRun();
  // Not a spy, which would keep a record of millions of calls.
  const { run } = PlainInstructions.prototype;
  PlainInstructions.prototype.run = function () {
    return this.mcu.core.executeInstruction();
  };
  const stock = await edgesOfRun().finally(() => (PlainInstructions.prototype.run = run));
  expect(ours.length).toBeGreaterThan(1000);
  expect(ours).toEqual(stock);
});
