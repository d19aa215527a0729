import { describe, expect, test } from "vitest";
import { decodeCircuit, encodeCircuit } from "../../../../core/circuit/encode.js";
import { jigRangesOf } from "../../../../core/circuit/jig-ranges.js";
import { checkCapture } from "../../../../host/analysis/capture/check-capture.js";
import { findProfile } from "../../../../core/profile/library.js";
import { runPlan } from "../../../../host/jig/run/run-plan.js";
import { injectFault } from "../../../../sim/faults.js";
import { VirtualJig } from "../../../../sim/virtual-jig.js";
import { circuitWith } from "../../../circuits.js";
import { panelbench, readRecord } from "../../../cli.js";
import { lacking } from "../../../profiles.js";
import { scratchFile, scratchFolder } from "../../../scratch.js";

const activeLow = ["PWM", "LED_EN"];
const usual = findProfile("B140RW01-V1");
const withPolarity = (profile, lines) => ({
  ...profile,
  backlight: { ...profile.backlight, activeLow: lines },
});
const profile = withPolarity(usual, activeLow);
const circuit = circuitWith({ activeLow });
const failing = ({ checks }) =>
  checks.filter(({ verdict }) => verdict === "fail").map(({ name }) => name);

test("a panel and a circuit must agree on each line, and the error says what to change", () => {
  expect(() => jigRangesOf(profile, circuitWith({ activeLow: ["PWM"] }))).toThrow(
    /its LED_EN is active low.*open-drain inverter.*pull-up to the panel's VDD/,
  );
  expect(() => jigRangesOf(usual, circuit)).toThrow(/its PWM is active high.*bypass the inverter/);
  expect(decodeCircuit(encodeCircuit(circuit))).toEqual(circuit);
});

test.each([undefined, "controller-hang", "controller-reset"])(
  "at the connector, the lines are inactive whenever the backlight has no supply, and never feed the panel (%s)",
  async (fault) => {
    const jig = await VirtualJig.create(profile, { companion: true, circuit });
    const now = {};
    const seen = new Set();
    let lastNs = 0;
    jig.wires.traceConnector({
      change(timeNs, wire, value) {
        // What has stood for some time, and not the order within one instant.
        if (timeNs > lastNs && now.VDD < 0.3) seen.add(`unpowered ${now.PWM}${now.LED_EN}`);
        if (timeNs > lastNs && now.VDD > 3 && now.VLED < 1)
          seen.add(`dark ${now.PWM}${now.LED_EN}`);
        if (timeNs > lastNs && now.VLED > 11) seen.add(`supplied ${now.PWM}${now.LED_EN}`);
        [lastNs, now[wire]] = [timeNs, value];
      },
    });
    if (fault) injectFault(jig, profile, fault);
    const { outcome } = await runPlan(jig, { profile });
    expect(outcome).toBe(fault ? "error" : "pass");
    expect([...seen].filter((state) => !state.startsWith("supplied")).sort()).toEqual([
      "dark 11",
      "unpowered 00",
    ]);
    expect(seen).toContain("supplied 00");
  },
);

test("the duty is the active share, by the wires, by the recording, and in both their files", async () => {
  const plan = scratchFile(
    JSON.stringify({
      steps: [{ brightness: 20, scale: "duty" }, { power: "on" }, { waitMs: 100 }],
    }),
    "dim.json",
  );
  const flags = [
    "--plan",
    plan,
    "--panel",
    scratchFile(JSON.stringify(profile), "low.json"),
    "--circuit",
    scratchFile(JSON.stringify({ formatVersion: 1, ...circuit }), "inverted.json"),
  ];
  const out = scratchFolder();
  const dutyOf = ({ checks }) =>
    Math.round(checks.find(({ name }) => name === "PWM duty").measured.mean);
  for (const evidence of ["wires", "jig"]) {
    const { status, stdout } = await panelbench(
      "run",
      ...flags,
      "--evidence",
      evidence,
      "--out",
      out,
    );
    expect([status, dutyOf(readRecord(out))]).toEqual([0, 20]);
    expect(stdout).toContain("PWM and LED_EN are active low");
  }
  const wires = await checkCapture(`${out}/wires.vcd`, { profile });
  expect([wires.outcome, dutyOf(wires)]).toEqual(["pass", 20]);
  expect((await checkCapture(`${out}/recorded.vcd`, { profile })).outcome).toBe("pass");
  expect((await checkCapture(`${out}/wires.vcd`, { profile: usual })).outcome).toBe("fail");
});

describe("a capture of a board with an inverter's enable", () => {
  const ccfl = withPolarity(lacking(usual, ["VLED", "PWM"]), ["LED_EN"]);
  const between = (ms, from, to) => ms >= from && ms < to;

  /** VDD is up from 12 to 720 ms, and video on from 30 to 700. */
  function capture(enableAt, isDigital) {
    const rows = Array.from({ length: 8000 }, (_, row) => {
      const ms = row / 10;
      const vdd = 3.3 * Math.max(0, Math.min(1, (ms - 10) / 2, (722 - ms) / 2));
      const volts = [vdd, between(ms, 30, 700) ? 3.3 : 0, enableAt(ms, vdd)];
      return [
        ms / 1000,
        ...volts.map((one) => (isDigital ? Number(one > 1.4) : one.toFixed(3))),
      ].join();
    });
    return checkCapture(
      scratchFile(["Time (s),VDD,VIDEO,LED_EN", ...rows].join("\n"), "board.csv"),
      { profile: ccfl },
    );
  }

  test.each([false, true])(
    "passes if the line follows VDD and goes low in time (digital: %s)",
    async (isDigital) => {
      const record = await capture(
        (ms, vdd) => (between(ms, 240, 480) ? 0 : 0.93 * vdd),
        isDigital,
      );
      const { measured } = record.checks.find(({ gap }) => gap?.to === "LED_EN.on");
      expect([record.outcome, failing(record), Math.round(measured.min)]).toEqual([
        "pass",
        [],
        210,
      ]);
    },
  );

  test.each([
    [
      "goes low too early",
      (ms, vdd) => (between(ms, 100, 480) ? 0 : vdd),
      "video on to LED_EN high",
    ],
    ["is low from the start", (ms, vdd) => (ms < 480 ? 0 : vdd), "video on to LED_EN high"],
    [
      "is pulled up to a supply that stays on",
      (ms) => (between(ms, 240, 480) ? 0 : 3.3),
      "an input high while VDD is off",
    ],
  ])("fails if the line %s", async (_, enableAt, name) => {
    expect(failing(await capture(enableAt, false))).toContain(name);
  });
});
