import { existsSync, readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { CaptureSet } from "../../../../host/analysis/capture/capture-set.js";
import { checkCapture } from "../../../../host/analysis/capture/check-capture.js";
import { InputError } from "../../../../core/errors.js";
import { findProfile } from "../../../../core/profile/library.js";
import { read, readFiles, saved } from "./readings.js";
import { board, csv, EARLY_LIGHT, lines, sessionMembers, T3, vcd, zip } from "./captures.js";

const profile = findProfile("B101EW05-V3");
const check = (files, map = undefined) => checkCapture(saved(files), { profile, map });
const { VDD, VIDEO, LED_EN } = board();
const coarse = { stepMs: 1 };

function lecroy(wave, { model = "LECROYHDO4104", time = "10:00:00", ...options } = {}) {
  const top = `${model},1234,Waveform\nSegments,1,SegmentSize,750\nSegment,TrigTime,TimeSinceSegment1`;
  return `${top}\n#1,01-Mar-2024 ${time},0\n${csv({ Ampl: wave }, { ...coarse, ...options })}`;
}

describe("several files", () => {
  test.each([
    [{}, "pass", 275],
    [EARLY_LIGHT, "fail", 120],
  ])("of three formats and rates are judged as one", async (changes, verdict, ms) => {
    const { VDD, VIDEO, LED_EN } = board(changes);
    const digital = ["VIDEO", "LED_EN"];
    const { checks, outcome, capture } = await check({
      "rail.csv": csv({ VDD }, { stepMs: 0.05 }),
      "video.vcd": vcd({ VIDEO }, { digital }),
      "light.sr": zip(sessionMembers({ LED_EN }, { digital, stepMs: 0.25 })),
    });
    expect(outcome).toBe(verdict);
    expect(checks.find(({ name }) => name === T3)).toMatchObject({
      verdict,
      measured: { mean: ms },
    });
    expect(capture.notes.join()).toContain("Their times 0 were taken for one instant");
  });

  test("give every sample in order of time, over many stretches", async () => {
    const times = (stepMs, count) => Array.from({ length: count }, (_, at) => at * stepMs);
    const [fast, slow] = [times(2, 30_000), times(3, 9000)];
    const file = (name, all) =>
      lines(
        `t/ms,${name}`,
        all.map((ms) => `${ms},${ms}`),
      );
    const { rows } = await readFiles({ "a.csv": file("p", fast), "b.csv": file("q", slow) }, [
      "#2",
      "#1",
    ]);
    const column = (at) => rows.flatMap((row) => (row[at] === row[0] ? row[0] : []));
    expect(column(1).join()).toBe(slow.join());
    expect(column(2).join()).toBe(fast.join());
    expect(rows.every(([ms], at) => at === 0 || ms > rows[at - 1][0])).toBe(true);
  });

  test("keep their envelopes: all least values, and then all greatest", async () => {
    const { rows } = await readFiles({
      "a.csv": lines("t/ms,CH1", "1,2", "1,3", "2,4", "2,5"),
      "b.csv": lines("t/ms,CH2 min,CH2 max", "1,6,7", "2,8,9"),
    });
    expect(rows.map(String)).toEqual(["1,2,6", "1,3,7", "2,4,8", "2,5,9"]);
  });

  test("with dates for times are put on one clock", async () => {
    const dated = (name, ...ms) =>
      lines(
        `Time [s],${name}`,
        ms.map((each) => `2024-03-01T10:00:00.00${each}Z,1`),
      );
    const { rows } = await readFiles({ "a.csv": dated("p", 2, 4), "b.csv": dated("q", 1, 4) });
    expect(rows.map(String)).toEqual(["-1,,1", "0,1,", "2,1,1"]);
  });

  test.each([
    ["C1Trace00000.csv", "C2Trace00000.csv", { VDD: "CH1", VIDEO: "2" }],
    ["C1--boot--00003.txt", "C3--boot--00003.txt", { VDD: "C1", VIDEO: "C3" }],
    ["F0000CH1.CSV", "F0000CH2.CSV", { VDD: "C1", VIDEO: "CH2" }],
    ["scope_1_2.csv", "scope_1_1.csv", { VDD: "CH2", VIDEO: "1" }],
    ["one.csv", "other.csv", { VDD: "one", VIDEO: "other.csv" }],
    ["vdd.csv", "video.csv", undefined],
  ])("take their channels' names from %s and %s", async (one, other, map) => {
    const { checks } = await check({ [other]: lecroy(VIDEO), [one]: lecroy(VDD) }, map);
    expect(checks.find(({ gap }) => gap?.label === "T2").measured.mean).toBeCloseTo(22.75, 0);
  });

  test("may hold one probe in volts and as logic, for a longer time", async () => {
    const files = {
      "analog.csv": csv({ "Channel 0": VDD }, { ...coarse, toMs: 100 }),
      "digital.csv": csv({ "Channel 0": VDD, VIDEO }, { digital: ["Channel 0", "VIDEO"] }),
    };
    expect((await check(files, { VDD: "#1" })).capture.channels).toHaveLength(2);
    await expect(check(files, { VDD: "Channel 0" })).rejects.toThrow(/could be any of/);
  });

  test("may each number their rows", async () => {
    const file = (name) => lines(`Index,Time (s),${name}`, "1,0.1,0", "2,0.2,1");
    const { rows } = await readFiles({ "a.csv": file("p"), "b.csv": file("q") }, ["p", "q"]);
    expect(rows.map(String)).toEqual(["100,0,0", "200,1,1"]);
  });

  test("do not take variables with one code for one signal", async () => {
    const dump = (name) => vcd({ [name]: LED_EN }, { ...coarse, digital: [name] });
    await expect(check({ "a.vcd": dump("LED_EN"), "b.vcd": dump("BL_ON") })).rejects.toThrow(
      /could be any of/,
    );
  });
});

describe("refusals", () => {
  const video = (options) => csv({ VIDEO }, { ...coarse, ...options });
  const rail = csv({ VDD }, coarse);

  test.each([
    ["a copy", rail, rail, /video\.csv: is the same as \S+vdd\.csv/],
    ["one channel twice", rail, csv({ VDD }), /both hold the channel "VDD"/],
    [
      "a later time",
      rail,
      video({ fromMs: 800, toMs: 1550 }),
      /0 to 749 ms and 800 to 1549 ms, do not overlap/,
    ],
    ["another timebase", rail, video({ toMs: 375 }), /their times, .* differ/],
    ["another position", rail, video({ fromMs: 100, toMs: 850 }), /their times, .* differ/],
    ["another length on one scope", lecroy(VDD), lecroy(VIDEO, { toMs: 600 }), /times, .* differ/],
    ["another trigger", lecroy(VDD), lecroy(VIDEO, { time: "10:00:07" }), /trigger times/],
    ["another scope", lecroy(VDD), lecroy(VIDEO, { model: "LECROYWR8254" }), /instruments/],
    ["a bad row", rail, `${video()}0.8,oops\n`, /^\S+video\.csv: line 752: "oops"/],
    ["a file that is empty", rail, "", /^\S+video\.csv: is empty$/],
    ["no samples", rail, vcd({ VIDEO }, { toMs: 0 }), /^video\.csv has a header, but no samples/],
  ])("of %s", async (_, one, other, message) => {
    const error = await check({ "vdd.csv": one, "video.csv": other }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
    expect(error.message.match(/video\.csv/g)).toHaveLength(1);
  });

  test("of a file that is given twice, and of too many", async () => {
    const [path] = saved({ "a.csv": rail });
    await expect(checkCapture([path, path], { profile })).rejects.toThrow(/is given twice/);
    await expect(checkCapture(Array(33).fill(path), { profile })).rejects.toThrow(/limit of 32/);
  });

  test("name the file whose row stops the join", async () => {
    await expect(readFiles({ "a.csv": rail, "b.csv": `${video()}0.8,oops\n` })).rejects.toThrow(
      /^\S+b\.csv: line 752/,
    );
  });
});

/** A session whose D0 and last channel change at the given samples, and whose others always do. */
function busySession(unitBytes, count, changes, chunkBytes) {
  const bytes = Buffer.alloc(count * unitBytes);
  for (let at = 0; at < bytes.length; at++) bytes[at] = at * 37 + (at >> 8);
  for (let at = 0, passed = 0; at < count; at++) {
    if (changes[passed] === at) passed++;
    const [first, last] = [at * unitBytes, (at + 1) * unitBytes - 1];
    bytes[first] = (bytes[first] & 0xfe) | (((passed + 1) >> 1) & 1);
    bytes[last] = (bytes[last] & 0x7f) | (((passed >> 1) & 1) << 7);
  }
  const chunks = Array.from({ length: Math.ceil(bytes.length / chunkBytes) }, (_, at) => [
    `logic-1-${at + 1}`,
    bytes.subarray(at * chunkBytes, (at + 1) * chunkBytes),
  ]);
  const metadata = `[device 1]\nsamplerate=1 kHz\nprobe1=first\nprobe${8 * unitBytes}=last\nunitsize=${unitBytes}`;
  return zip({ metadata, ...Object.fromEntries(chunks) });
}

test.each([1, 2, 3, 4, 8])(
  "a busy session of %i bytes a sample gives just its changes",
  async (unitBytes) => {
    const changes = [1, 2, 18, 35, 36, 1000, 1017, 299_999, 300_001, 399_999];
    const { rows } = await read(busySession(unitBytes, 400_000, changes, 300_001));
    const told = rows.filter(([, ...values]) => values.some((value) => value !== null));
    expect(told.map(([ms]) => ms)).toEqual([0, ...changes]);
    expect(told.slice(0, 4).map(String)).toEqual(["0,0,0", "1,1,", "2,,1", "18,0,"]);
    expect(rows.length).toBeLessThan(40);
  },
);

test("a large chunk is held to its checksum", async () => {
  const session = busySession(1, 400_000, [], 400_000);
  session[session.lastIndexOf("PK\x01\x02") + 16] ^= 1;
  await expect(read(session)).rejects.toThrow(/"logic-1-1" fails its checksum/);
});

test.runIf(existsSync("/proc/self/fd")).each([
  ["chunks", () => ({ "a.sr": busySession(1, 1e6, [], 300_000) })],
  ["one large member", () => ({ "a.sr": busySession(1, 6e6, [], 6e6) })],
  ["a join", () => ({ "a.sr": busySession(1, 1e6, [], 300_000), "b.csv": csv({ VDD }, coarse) })],
])("a sink that throws stops the reading of %s, and leaves nothing open", async (_, files) => {
  const paths = saved(files());
  const before = readdirSync("/proc/self/fd").length;
  const stop = new Error("enough");
  const sink = {
    tick() {},
    value() {
      throw stop;
    },
  };
  await expect(CaptureSet.use(paths, (set) => set.read(set.channels, sink))).rejects.toBe(stop);
  expect(readdirSync("/proc/self/fd")).toHaveLength(before);
});
