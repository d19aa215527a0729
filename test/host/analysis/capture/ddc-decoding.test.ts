import { describe, expect, test } from "vitest";
import { edidOfBlocks } from "../../../edids.js";
import { csv, noisy, sessionMembers, zip } from "./captures.js";
import { Bus, captured, EDID, OTHER_EDID, revised, spoilt } from "./ddc-bus.js";

const LONG = edidOfBlocks(4);
const TWO = edidOfBlocks(2);

async function only(content, map = undefined) {
  const found = await captured(content instanceof Bus ? content.vcd() : content, map);
  expect(found).toHaveLength(1);
  return found[0];
}

const whole = (bytes) => ({ bytes, problem: undefined, unread: [] });

function sampledCsv(bus, waves, stepMs, digital = []) {
  return csv(waves, { stepMs, toMs: bus.us / 1000, digital });
}

describe("a source's way of reading", () => {
  const eachByte = (bus, action) => (EDID.forEach(action), bus);
  test.each([
    ["a probe, then the block", (bus) => bus.fetch(EDID, 0, 1).fetch(EDID)],
    ["chunks", (bus) => bus.fetchAll(EDID, 16)],
    ["chunks out of order", (bus) => bus.fetch(EDID, 64, 64).fetch(EDID, 0, 64)],
    ["an offset for each byte", (bus) => bus.fetchAll(EDID, 1)],
    ["a stop after the offset", (bus) => bus.write(0x50, [0]).stop().read(0x50, EDID).stop()],
    [
      "the current address, byte by byte",
      (bus) => eachByte(bus.write(0x50, [0]).stop(), (byte) => bus.read(0x50, [byte]).stop()),
    ],
    ["no offset at all", (bus) => eachByte(bus, (byte) => bus.read(0x50, [byte]).stop())],
    ["256 bytes of a ROM of 128", (bus) => bus.fetch([...EDID, ...EDID], 0, 256)],
    [
      "a read that wraps around",
      (bus) =>
        bus
          .write(0x50, [250])
          .read(0x50, [...Array(6).fill(255), ...EDID])
          .stop(),
    ],
    [
      "an address alone between two reads",
      (bus) => bus.fetch(EDID, 0, 9).write(0x50).stop().read(0x50, EDID.slice(9)).stop(),
    ],
    [
      "its stop in the clock of the last acknowledge",
      (bus) => {
        bus.write(0x50, [0]).start().byte(0xa1);
        eachByte(bus, (byte, at) => at < 127 && bus.byte(byte));
        for (let bit = 7; bit >= 0; bit--) bus.clock((EDID[127] >> bit) & 1);
        return bus.stop();
      },
    ],
    ["retries after NACKs", (bus) => bus.write(0x50, [], false).stop().fetch(EDID)],
    [
      "a stop inside a byte, and a retry",
      (bus) => bus.write(0x50, [0]).clock(1).clock(0).stop().fetch(EDID),
    ],
    [
      "a stretched clock",
      (bus) =>
        eachByte(bus.write(0x50, [0]).start().byte(0xa1), (byte, at) =>
          bus.stretch(at === 5 ? 50_000 : 40).byte(byte, at < 127),
        ).stop(),
    ],
    [
      "DDC/CI, HDCP and SCDC between its chunks",
      (bus) => {
        bus.fetch(EDID, 0, 64).write(0x37, [0x51, 0x82, 1, 0x10, 0xac]).stop();
        bus.write(0x3a, [0]).read(0x3a, [1, 2, 3, 4, 5]).stop();
        bus.write(0x54, [0x20, 3]).stop().read(0x30, [0xff]).stop();
        return bus.read(0x50, EDID.slice(64)).stop();
      },
    ],
  ])("gives the EDID with %s", async (_, play) => {
    expect(await only(play(new Bus()))).toMatchObject(whole(EDID));
  });

  test("the segment pointer reaches the later blocks", async () => {
    expect(await only(new Bus().fetchAll(LONG))).toMatchObject(whole(LONG));
  });

  test("a stop resets the segment", async () => {
    const bus = new Bus().write(0x30, [1]).stop().fetch(EDID);
    expect(await only(bus)).toMatchObject(whole(EDID));
  });

  test("what follows a segment that got no answer is not placed", async () => {
    const bus = new Bus().fetch(LONG).fetch(LONG, 128);
    bus.write(0x30, [1], false).write(0x50, [128]).read(0x50, LONG.slice(128, 256)).stop();
    expect(await only(bus)).toMatchObject({ unread: [[256, 511]], lacksOnlyExtensions: true });
  });
});

describe("reads that are partial or differ", () => {
  test("no byte is made up", async () => {
    expect(await only(new Bus().fetch(EDID, 0, 20).fetch(EDID, 54, 73))).toMatchObject({
      bytes: EDID.slice(0, 20),
      problem: "bytes 20 to 53, 127 were not read",
    });
  });

  test.each([
    ["a bad read, then a good one", (bus) => bus.fetch(spoilt(EDID, 9)).fetch(EDID)],
    ["a good read, then a bad one", (bus) => bus.fetch(EDID).fetch(spoilt(EDID, 40))],
    ["all ones, then a good read", (bus) => bus.fetch(Array(128).fill(255)).fetch(EDID)],
    ["a retry of only the bad chunk", (bus) => bus.fetch(spoilt(EDID, 40)).fetch(EDID, 32, 16)],
    [
      "a chunk that is retried at once",
      (bus) => bus.fetch(spoilt(EDID, 40), 0, 48).fetch(EDID, 32, 96),
    ],
  ])("%s is one EDID, with a note", async (_, play) => {
    const found = await only(play(new Bus()));
    expect(found).toMatchObject(whole(EDID));
    expect(found.notes).toMatch(/1 read of a block went wrong.*a valid read of it is taken/);
  });

  test("a retry of an extension alone corrects it", async () => {
    const bus = new Bus().fetchAll(spoilt(TWO, 200)).fetch(TWO, 128);
    expect(await only(bus)).toMatchObject(whole(TWO));
  });

  test("a checksum that is always wrong is named", async () => {
    const { problem } = await only(new Bus().fetch(spoilt(EDID, 40)).fetch(spoilt(EDID, 40)));
    expect(problem).toMatch(/^block 0 has the checksum/);
  });

  test("a changed EDID is a second one, however it is read", async () => {
    const found = await captured(new Bus().fetch(EDID).fetchAll(OTHER_EDID, 1).fetch(EDID).vcd());
    expect(found.map(({ bytes }) => bytes)).toEqual([EDID, OTHER_EDID]);
    expect(found[0].notes).toContain("read 2 times");
  });

  test("a new base block does not inherit the old one's extension", async () => {
    const found = await captured(
      new Bus()
        .fetchAll(TWO)
        .fetch(revised(TWO, { 12: 7 }))
        .vcd(),
    );
    expect(found.map(({ unread }) => unread)).toEqual([[], [[128, 255]]]);
  });

  test("halves of two EDIDs are not joined", async () => {
    const { unread } = await only(new Bus().fetch(EDID, 0, 100).fetch(OTHER_EDID, 0, 20));
    expect(unread).toEqual([[100, 127]]);
  });

  test("a read that has lost a clock gives no byte beyond it", async () => {
    const bus = new Bus().fetch(EDID);
    bus.changes.SCL.splice(501, 2);
    const found = await only(bus);
    expect(found).toMatchObject({ bytes: EDID.slice(0, 24), unread: [[24, 127]] });
    expect(found.notes).toContain("lost count of the clock");
  });

  test("another kind of ROM at the EDID's address is no EDID", async () => {
    const rom = Array.from({ length: 128 }, (_, at) => at + 1);
    await expect(captured(new Bus().fetch(rom).vcd())).rejects.toThrow("starts with 01 02 03");
    const nearlyBlank = [0, ...Array(47).fill(0xff)];
    await expect(captured(new Bus().fetch(nearlyBlank).vcd())).rejects.toThrow("no EDID is read");
  });
});

describe("the capture's window", () => {
  test("may begin in the write of the offset", async () => {
    const found = await only(new Bus().fetch(EDID).vcd({ fromUs: 160 }));
    expect(found).toMatchObject(whole(EDID));
    expect(found.notes).toContain("begins inside a transfer");
  });

  test("that misses the segment does not take a later block for the first", async () => {
    const bus = new Bus().fetch(LONG, 256).fetchAll(LONG);
    const found = await only(bus.vcd({ fromUs: 160 }));
    expect(found).toMatchObject(whole(LONG));
    expect(found.notes).not.toContain("went wrong");
  });

  test("may end inside a read", async () => {
    const found = await only(new Bus().fetch(EDID).vcd({ toUs: 4020 }));
    expect(found).toMatchObject({ bytes: EDID.slice(0, 40), unread: [[40, 127]] });
    expect(found.notes).toContain("cut short");
  });

  test("may hold times without power, which lose the offset", async () => {
    const bus = new Bus({ powered: false }).power(true).wait(500).fetch(EDID, 0, 5);
    bus.power(false).wait(300_000).power(true).wait(500).read(0x50, EDID).stop().power(false);
    const found = await only(bus.wait(100));
    expect(found).toMatchObject(whole(EDID));
    expect(found.notes).not.toContain("\n");
  });

  test("may hold more reads than are kept, and then a new EDID", async () => {
    const bus = new Bus();
    for (let count = 0; count < 1200; count++) bus.fetch([count % 2, 0xff], 0, 1);
    expect(await only(bus.fetch(EDID))).toMatchObject({ bytes: EDID });
  });
});

describe("the signals", () => {
  test.each([0, -0.2, 5, 5.2])("SDA may change %s µs after SCL falls", async (holdUs) => {
    const bus = new Bus({ holdUs: Math.min(holdUs, 5) }).fetch(EDID);
    // Only a rise is slow enough to arrive after the clock.
    if (holdUs > 5)
      for (const change of bus.changes.SDA.slice(1, -1)) if (change[1]) change[0] += holdUs - 5;
    expect(await only(bus)).toMatchObject(whole(EDID));
  });

  test.each([
    [100, 0.04],
    [100, 1],
    [400, 0.1],
  ])("at %s kHz, glitches of %s µs on both wires are dropped", async (khz, us) => {
    const bus = new Bus({ khz }).fetch(EDID);
    for (const [wire, changes] of Object.entries(bus.changes)) {
      bus.changes[wire] = changes.flatMap(([atUs, level], at) => {
        const middleUs = atUs + 0.4 * bus.halfUs + (wire === "SDA" ? 0.3 * bus.halfUs : 0);
        const hasRoom = at % 7 === 3 && changes[at + 1]?.[0] > middleUs + 2 * us;
        return [
          [atUs, level],
          ...(hasRoom
            ? [
                [middleUs, 1 - level],
                [middleUs + us, level],
              ]
            : []),
        ];
      });
    }
    expect(await only(bus)).toMatchObject(whole(EDID));
  });

  test.each([1.8, 5, 0.33])("%s V with slow edges, ringing and noise is read", async (volts) => {
    const bus = new Bus({ holdUs: 0 }).fetch(EDID);
    const { SCL, SDA } = bus.waves({ volts, riseUs: 1, ringing: 0.6 });
    const waves = { CH1: noisy(SDA, volts / 15), CH2: noisy(SCL, volts / 15, { seed: 2 }) };
    expect(await only(sampledCsv(bus, waves, 0.00025))).toMatchObject(whole(EDID));
  });

  test("a session may have one wire in volts, and the other digital", async () => {
    const bus = new Bus().fetch(EDID);
    const options = { stepMs: 0.001, toMs: bus.us / 1000, digital: ["SDA"] };
    expect(await only(zip(sessionMembers(bus.waves(), options)))).toMatchObject(whole(EDID));
  });

  test("two samples for each clock are enough if the checksum proves it", async () => {
    const bus = new Bus().fetch(EDID);
    const found = await only(sampledCsv(bus, bus.waves(), 0.0047, ["SCL", "SDA"]));
    expect(found).toMatchObject(whole(EDID));
  });

  test.each([0.007, 0.013, 0.047])("a sample each %s ms is said to be too few", async (stepMs) => {
    const bus = new Bus().fetch(EDID);
    const { SCL, SDA } = bus.waves();
    for (const waves of [bus.waves(), { A: SCL, B: SDA }])
      await expect(captured(sampledCsv(bus, waves, stepMs))).rejects.toThrow(
        /sample rate of [\d.]+ kS\/s is too low.*Sample at 1 MS\/s/,
      );
  });
});

describe("finding the wires", () => {
  const toggling = (count, stepUs) => {
    let us = 0;
    return Array.from({ length: count }, (_, at) => [(us += at && stepUs(at)), at % 2]);
  };

  test("among a clock, PWM, random data and another I2C bus", async () => {
    const bus = new Bus({ atUs: 30_000 }).fetch(EDID);
    const touch = new Bus().write(0x38, [2]).read(0x38, Array(200).fill(0x5a)).stop();
    const random = noisy(() => 0, 4);
    const others = {
      CLK: toggling(140_000, () => 0.3),
      PWM: toggling(80, (at) => (at % 2 ? 700 : 300)),
      NOISE: toggling(14_000, () => 0.1 + Math.abs(random(0))),
      IDLE: [[0, 1]],
      ...touch.changes,
    };
    const found = await only(bus.vcd({ names: ["D7", "D6"], others }));
    expect(found).toMatchObject(whole(EDID));
    expect(found.notes).toContain('SCL = "D7" and SDA = "D6"');
  });

  test("whose names are swapped", async () => {
    const found = await only(new Bus().fetch(EDID).vcd({ names: ["DDC_DAT", "DDC_CLK"] }));
    expect(found).toMatchObject(whole(EDID));
    expect(found.notes).toContain('swapped: "DDC_DAT" carries the clock');
  });

  test("beside a column of remarks", async () => {
    const bus = new Bus().fetch(EDID);
    const { SCL, SDA } = bus.waves();
    const text = sampledCsv(bus, { A: SCL, B: SDA, REMARK: () => 7 }, 0.002);
    const found = await only(text.replace(/,7\n$/, ",done\n"));
    expect(found).toMatchObject(whole(EDID));
    expect(found.notes).toContain('"REMARK" was not searched');
  });

  test("a map chooses between two buses, and is obeyed", async () => {
    const { SCL: C, SDA: D } = new Bus().fetch(OTHER_EDID).changes;
    const text = new Bus().fetch(EDID).vcd({ names: ["A", "B"], others: { C, D } });
    expect((await only(text)).notes).toContain("An EDID is also read on");
    expect(await only(text, { SCL: "A", SDA: "B" })).toMatchObject(whole(EDID));
    expect(await only(text, { SDA: "D" })).toMatchObject(whole(OTHER_EDID));
    await expect(captured(text, { SCL: "B", SDA: "A" })).rejects.toThrow("swap them in --map");
    await expect(captured(text, { SCL: "A", SDA: "A" })).rejects.toThrow("it is SCL too");
  });
});
