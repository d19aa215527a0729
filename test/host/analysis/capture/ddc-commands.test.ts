import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { hasUsualName } from "../../../../host/analysis/capture/ddc/bus-names.js";
import { hexRows } from "../../../../core/edid/blocks.js";
import { remarksOf } from "../../../../host/report/facts.js";
import { htmlOf } from "../../../../host/report/html.js";
import { panelbench } from "../../../cli.js";
import { edidOfBlocks } from "../../../edids.js";
import { scratchFile, scratchFolder } from "../../../scratch.js";
import {
  board,
  checked,
  csv,
  EARLY_LIGHT,
  GOOD,
  lines,
  sessionMembers,
  T3,
  zip,
} from "./captures.js";
import { Bus, EDID, OTHER_EDID, PANEL, revised, spoilt } from "./ddc-bus.js";

const MODEL = "EDID of another model";
const UNLIKE = "EDID unlike the profile's";
const WRONG = "EDID read wrongly";
const hexOf = (edid) => `${hexRows(edid).join("\n")}\n`;
const fileOf = (bus) => scratchFile(bus.vcd({ names: ["D0", "D1"] }));

describe("edid", () => {
  test("gives a capture's EDID as it gives a dump's", async () => {
    const [capture, dump] = [fileOf(new Bus().fetch(EDID)), scratchFile(EDID)];
    for (const flags of [[], ["--hex"], ["--panel", PANEL], ["--panel", "B140RW01-V1"]]) {
      const { status, stdout } = await panelbench("edid", dump, ...flags);
      expect(await panelbench("edid", capture, ...flags)).toMatchObject({ status, stdout });
    }
    const out = join(scratchFolder(), "edid.bin");
    const { stdout } = await panelbench("edid", capture, "--json", "--out", out, "--map", "SCL=D0");
    expect(JSON.parse(stdout)).toMatchObject({ manufacturer: "AUO", unread: [] });
    expect(new Uint8Array(readFileSync(out))).toEqual(EDID);
  });

  test("reads a capture that is larger than a dump may be", async () => {
    const text = `${new Bus().fetch(EDID).vcd()}${"$comment padding $end\n".repeat(200_000)}`;
    expect((await panelbench("edid", scratchFile(text), "--hex")).stdout).toBe(hexOf(EDID));
  });

  test("still reads a dump that is good CSV too, and has no use for a map then", async () => {
    const rows = Array.from(
      EDID,
      (byte, at) => `${at},${byte.toString(16).padStart(2, "0")},${byte}`,
    );
    const path = scratchFile(lines("Time (s),Hex,Decimal", rows));
    expect((await panelbench("edid", path, "--hex")).stdout).toBe(hexOf(EDID));
    const { status, stderr } = await panelbench("edid", path, "--map", "SCL=Hex");
    expect([status, stderr]).toEqual([2, expect.stringContaining("only with a capture")]);
  });

  test("lists two EDIDs, and takes one by its number", async () => {
    const path = fileOf(new Bus().fetch(EDID).fetch(OTHER_EDID));
    const { status, stderr } = await panelbench("edid", path);
    expect([status, stderr]).toEqual([2, expect.stringMatching(/#2 {2}[\d.]+ ms: .*B140RW01/)]);
    expect((await panelbench("edid", `${path}#2`, "--hex")).stdout).toBe(hexOf(OTHER_EDID));
  });

  test("refuses a partial read, or shows only what was read", async () => {
    const path = fileOf(new Bus().fetch(EDID, 0, 32));
    const { status, stderr } = await panelbench("edid", path);
    expect([status, stderr]).toEqual([2, expect.stringContaining("bytes 32 to 127 were not read")]);
    const shown = async (...flags) =>
      (await panelbench("edid", path, "--allow-bad-edid", ...flags)).stdout;
    expect(await shown()).toMatch(/Maker +AUO\n[^]*Descriptor 1 +not read/);
    expect(await shown("--panel", PANEL)).toContain("Too little of it was read");
    const json = JSON.parse(await shown("--json"));
    expect(json).toMatchObject({ manufacturer: "AUO", unread: [[32, 127]] });
    expect(json).not.toHaveProperty("descriptors");
  });

  test("decodes a base block whose extension nobody read, but does not hand it on", async () => {
    const path = fileOf(new Bus().fetch(edidOfBlocks(2)));
    expect(await panelbench("edid", path)).toMatchObject({
      status: 0,
      stderr: expect.stringContaining("bytes 128 to 255 were not read"),
    });
    expect((await panelbench("edid", path, "--hex")).status).toBe(2);
  });

  test.each([
    [csv(board()), "no two of its channels carry I2C"],
    [new Bus().fetch(EDID).vcd().replace("$timescale 1ns $end", ""), "has no $timescale"],
  ])("names what is wrong with a capture that gives none (%#)", async (content, cause) => {
    const { status, stderr } = await panelbench("edid", scratchFile(content));
    expect([status, stderr]).toEqual([2, expect.stringContaining(cause)]);
  });
});

describe("check, with DDC alone", () => {
  test("passes run's own trace, and says that no gap was measured", async () => {
    const folder = scratchFolder();
    expect((await panelbench("run", "--panel", PANEL, "--out", folder)).status).toBe(0);
    const { status, stdout } = await panelbench("check", join(folder, "ddc.vcd"), "--panel", PANEL);
    expect(status).toBe(0);
    expect(stdout).toMatch(/0x50 \(EDID\) +read +128 +00 FF FF .* from byte 0/);
    expect(stdout).toMatch(/PASS .*\n.*no gap of the power sequence was measured/);
  });

  test.each([
    ["the profile's", EDID, "pass", "same", []],
    ["another unit's", revised(EDID, { 12: 9, 16: 30, 17: 25 }), "pass", "same", []],
    ["a later revision", revised(EDID, { 23: 0x80, 54: 1 }), "pass", "same-model", [UNLIKE]],
    ["another model's", OTHER_EDID, "fail", "other-model", []],
    ["spoilt in its product code", spoilt(EDID, 10), "fail", "not-measured", [WRONG]],
    ["another model's, spoilt", spoilt(OTHER_EDID, 40), "fail", "other-model", [WRONG]],
    ["the start of the profile's", EDID.slice(0, 127), "fail", "not-measured", []],
    ["the start of another model's", OTHER_EDID.slice(0, 20), "fail", "other-model", []],
  ])("judges an EDID that is %s", async (_, edid, outcome, match, warned) => {
    const result = await checked(new Bus().fetch(edid).vcd());
    expect(result).toMatchObject({ outcome, warned, ddcTraffic: { edids: [{ match }] } });
    const verdicts = { "other-model": "fail", "not-measured": "not-measured" };
    expect(result.verdict(MODEL)).toBe(verdicts[match] ?? "pass");
  });

  test("marks the bytes that were not read", async () => {
    const { ddcTraffic } = await checked(new Bus().fetch(EDID, 0, 2).vcd());
    expect(ddcTraffic.edids[0]).toMatchObject({
      hex: `00ff${"??".repeat(126)}`,
      unread: [[2, 127]],
    });
  });

  test("bounds its list of transfers", async () => {
    const bus = new Bus();
    for (let count = 0; count < 1100; count++) bus.write(0x3a, [8]).stop();
    const { outcome, ddcTraffic } = await checked(bus.fetch(EDID).vcd({ names: ["A", "B"] }));
    expect([outcome, ddcTraffic.transfers.length, ddcTraffic.omittedTransfers]).toEqual([
      "pass",
      1000,
      102,
    ]);
    expect(ddcTraffic.transfers[0]).toEqual({
      atMs: 0.1,
      address: 0x3a,
      direction: "write",
      acknowledged: true,
      count: 1,
      hex: "08",
      end: "stop",
    });
  });

  test("puts the transfers on the page, with names as text", async () => {
    const html = htmlOf(await checked(new Bus().fetch(EDID).vcd({ names: ["<b>", "&"] })));
    expect(html).toMatch(/EDID in the capture[^]*DDC transfers[^]*from byte 0/);
    expect(html).toContain("SCL = &#60;b&#62;");
    expect(html).toMatch(/class="notice">This is a pass only of the EDID/);
  });

  test.each([
    [
      "SCL",
      ["SCL", "scl", "DDC_CLK", "EDID_CLK", "CLK_EDID", "LCD_DDC_SCL", "CH1 (SCL)", "I2C1_SCL"],
    ],
    ["SDA", ["SDA", "DDC_DAT", "EDID_DATA", "DATA_EDID", "DDCSDA", "D3: sda"]],
  ])("knows the usual names of %s", (wire, names) => {
    const tried = [...names, "CLK", "DATA", "SCLK", "LVDS_CLK", "MUSCLE", "SDATA"];
    expect(tried.filter((name) => hasUsualName({ name }, wire))).toEqual(names);
  });
});

describe("check, with the power sequence", () => {
  const pulse = (on, off) => [
    [0, 0],
    [1000 * on, 1],
    [1000 * off, 0],
  ];
  const power = (at = GOOD) => ({
    VDD: pulse(at.vddOn, at.vddOff),
    VIDEO: pulse(at.videoOn, at.videoOff),
    LED_EN: pulse(at.ledOn, at.ledOff),
  });
  const beside = (bus, others = power(), names = undefined) =>
    bus.vcd({ others, names, toUs: 750_000 });
  const readAt = (ms, edid = EDID) => new Bus({ atUs: 1000 * ms - 195 }).fetch(edid);

  test.each([
    [30, { isUp: true, sinceMs: 10, untilMs: 670 }, "10.000 ms after VDD was up"],
    [5, { isUp: false, untilMs: 15 }, "15.000 ms before VDD was up"],
    [695, { isUp: true, sinceMs: 675, untilMs: 5 }, "5.000 ms before VDD fell"],
    [720, { isUp: false, sinceMs: 20 }, "20.000 ms after VDD fell"],
  ])("times a read at %s ms by VDD", async (ms, vdd, words) => {
    const result = await checked(beside(readAt(ms), power(), ["D5", "D6"]));
    expect([result.outcome, result.ddcTraffic.edids[0].reads[0].vdd]).toEqual(["pass", vdd]);
    expect(remarksOf(result).join()).toContain(words);
    expect(result.notes).not.toMatch(/Not used|only of the EDID/);
  });

  test("each can fail beside a good other", async () => {
    expect((await checked(beside(readAt(30, OTHER_EDID)))).failed).toEqual([MODEL]);
    const early = await checked(beside(readAt(30), power({ ...GOOD, ...EARLY_LIGHT })));
    expect([early.outcome, early.failed]).toEqual(["fail", [T3]]);
  });

  test.each([
    ["at rest", new Bus()],
    ["that nobody answers", new Bus().write(0x50, [], false).stop()],
    ["with another ROM", new Bus().fetch(Array(128).fill(0x41))],
  ])("a bus %s fails nothing", async (_, bus) => {
    const result = await checked(beside(bus));
    expect([result.outcome, result.verdict(MODEL)]).toEqual(["pass", "not-measured"]);
    expect(result.notes).toContain("No EDID is read on");
  });

  test.each([0.05, 0.0085])("a bus that is sampled each %s ms fails nothing", async (stepMs) => {
    const waves = { ...board(), ...new Bus({ khz: 97, atUs: 30_000 }).fetch(OTHER_EDID).waves() };
    const options = { stepMs, toMs: 350, digital: Object.keys(waves) };
    const result = await checked(zip(sessionMembers(waves, options)));
    expect(result).toMatchObject({ outcome: "pass", warned: [], ddcTraffic: { isDoubtful: true } });
    expect(result.notes).toContain("too low to be sure of DDC's bits");
  });

  test("without a gap, an EDID passes beside VDD, but not beside wires that owe one", async () => {
    const { VDD } = power();
    const short = (others) => checked(readAt(30).vcd({ others }));
    const timed = await short({ VDD });
    expect([timed.outcome, timed.cause]).toEqual(["pass", undefined]);
    expect(timed.notes).toContain("no gap of the power sequence was measured");
    expect(await short({ VDD, LED_EN: [[0, 0]] })).toMatchObject({
      outcome: "fail",
      cause: expect.stringMatching(/^nothing measured.*though its EDID/),
    });
  });

  test("SCL=none leaves DDC out", async () => {
    const result = await checked(beside(readAt(30, OTHER_EDID)), { map: { SCL: "none" } });
    expect([result.outcome, result.ddcTraffic]).toEqual(["pass", undefined]);
  });

  test("a large capture's unnamed channels are not searched, but can be named", async () => {
    const padding = `$comment ${"x".repeat(100_000)} $end\n`.repeat(330);
    const text = beside(readAt(30), power(), ["D5", "D6"]) + padding;
    const plain = await checked(text);
    expect([plain.outcome, plain.ddcTraffic]).toEqual(["pass", undefined]);
    expect(plain.notes).toContain("--map SCL=CHANNEL,SDA=CHANNEL names the wires");
    expect((await checked(text, { map: { SCL: "D5", SDA: "D6" } })).verdict(MODEL)).toBe("pass");
  });
});
