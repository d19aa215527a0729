import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { REFERENCE_CIRCUIT } from "../../../../core/circuit/reference.js";
import { gapErrors } from "../../../../bench/gap-error.js";
import { POOR_PARTS } from "../../../../bench/poor-parts.js";
import { withClient } from "../../../../host/jig/jig.js";
import { findProfile } from "../../../../core/profile/library.js";
import { runPlan } from "../../../../host/jig/run/run-plan.js";
import { RecordingDecoder } from "../../../../core/trace/recording.js";
import { VirtualJig } from "../../../../sim/virtual-jig.js";
import { panelbench, readRecord } from "../../../cli.js";
import { within } from "../../../firmware/bench.js";
import { PANELS } from "../../../profiles.js";
import { scratchFolder } from "../../../scratch.js";

const V3 = ["--panel", "B101EW05-V3"];

async function run(parts, shape = () => {}, panel = "B101EW05-V3") {
  const profile = findProfile(panel);
  const jig = await VirtualJig.create(profile, { companion: true, ...parts });
  shape(jig);
  const record = await runPlan(jig, { profile, evidence: "jig" });
  return { ...record, check: (name) => record.checks.find((check) => check.name === name) };
}

describe("the options", () => {
  test("are named in the record, and one seed gives the same bytes", async () => {
    const tracesOf = async (seed) => {
      const out = scratchFolder();
      const flaws = [
        "--adc-noise",
        "2,5",
        "--adc-offset",
        "39",
        "--rise-ns",
        "300",
        "--seed",
        seed,
      ];
      const jig = ["--board", "ESP32-S2", "--uptime-days", "60.5", "--evidence", "jig"];
      expect((await panelbench("run", ...V3, ...flaws, ...jig, "--out", out)).status).toBe(0);
      expect(readRecord(out).jig).toMatchObject({
        board: "esp32s2",
        imperfections: {
          adcNoise: 2.5,
          adcOffset: 39,
          riseNs: 300,
          seed: Number(seed),
          uptimeDays: 60.5,
        },
      });
      expect(readFileSync(join(out, "report.html"), "utf8")).toContain(`seed ${seed}`);
      return ["wires.vcd", "recorded.vcd", "ddc.vcd"].map((name) =>
        readFileSync(join(out, name), "utf8"),
      );
    };
    const files = [await tracesOf("7"), await tracesOf("7"), await tracesOf("8")];
    expect(files[1]).toEqual(files[0]);
    expect(files[2][1]).not.toBe(files[0][1]);
    // The true wires have none of the ADC's errors.
    expect(files[0][0]).toMatch(/^r12 b$/m);
  });

  test.each([
    [["--adc-noise", "lots"], "must be a number from 0 to 1000"],
    [["--uptime-days", "-1"], "must be a number from 0 to 10000"],
    [["--seed", "1.5"], "must be a whole number"],
    [["--board", "pico2"], "DeviceScript has no runtime for that chip"],
    [["--seed", "2", "--port", "/dev/null"], "shape a simulated jig; leave out --port"],
  ])("%j is refused", async (flags, words) => {
    const { status, stderr } = await panelbench("status", ...V3, ...flags);
    expect([status, stderr]).toEqual([2, expect.stringContaining(words)]);
  });
});

describe("at noise 6 and offset 60", () => {
  test.each(PANELS)(
    "the %s passes, and each gap is within 0.3 ms of the wires on average",
    async (panel) => {
      const profile = findProfile(panel);
      const jig = await VirtualJig.create(profile, { companion: true, ...POOR_PARTS });
      const { record, errors } = await gapErrors(jig, profile, 5);
      expect([record.outcome, record.checks.filter(({ breaches }) => breaches > 0)]).toEqual([
        "pass",
        [],
      ]);
      expect(errors.length).toBeGreaterThan(10);
      expect(errors.filter(({ meanMs }) => meanMs > 0.3)).toEqual([]);
    },
  );

  test("a low VLED with slow ramps is still one power-up a cycle", async () => {
    const profile = findProfile("B140RW01-V1");
    const jig = await VirtualJig.create(profile, { companion: true, ...POOR_PARTS });
    Object.assign(jig.model.VLED, { supplyVolts: 6.5, riseMs: 9, fallMs: 60 });
    const { record } = await gapErrors(jig, profile, 15);
    expect([record.outcome, record.cause]).toEqual(["pass", undefined]);
  });
});

test("a wobble on a rail's fall is smoothed, and a real return is not", () => {
  const vledOf = (counts) => {
    const decoder = new RecordingDecoder(REFERENCE_CIRCUIT);
    decoder.decode([{ timeUs: 0, wire: 10, value: 2 * 16 }]);
    const entries = counts.map((value, at) => ({ timeUs: 100 * (at + 1), wire: 8, value }));
    return decoder.decode(entries).map(({ value }) => Math.round(value / ((16 * 3.3) / 4096)));
  };
  expect(vledOf([110, 90, 96, 70])).toEqual([110, 93, 93, 70]);
  expect(vledOf([110, 90, 400, 70])).toEqual([110, 90, 400, 70]);
});

test("the recording takes no rail that is up for the ADC's zero", () => {
  const decoder = new RecordingDecoder(REFERENCE_CIRCUIT);
  const changes = decoder.decode([
    { timeUs: 0, wire: 7, value: 15 },
    { timeUs: 0, wire: 8, value: 15 + 78 },
  ]);
  expect(changes.map(({ value }) => value)).toEqual([0, within(1, 0.01)]);
});

describe("past what the jig tolerates, it is the jig's error", () => {
  test.each([
    ["noise", 14, /companion's ADC has too much noise \(wanted at most 10 counts, measured 1\d/],
    ["noise", 500, /companion's ADC has too much noise/],
    ["offset", 150, /companion's ADC has too much offset/],
  ])("with the companion's %s at %d", async (field, counts, cause) => {
    const record = await run({ adcOffset: 60 }, (jig) => (jig.companion.parts.adc[field] = counts));
    expect(record).toMatchObject({ outcome: "error", cause: expect.stringMatching(cause) });
  });

  test.each([8, 10, 12, 15, 25])(
    "so noise of %d counts never fails a good panel",
    async (adcNoise) => {
      for (const adcOffset of [0, 60]) {
        const { outcome, cause } = await run(
          { adcNoise, adcOffset, seed: adcNoise },
          undefined,
          "B131HW02-V0",
        );
        expect(outcome === "pass" ? "pass" : `${outcome}: ${cause}`).toMatch(
          /^pass|^error: .*too much noise/,
        );
      }
    },
  );

  test("with DDC wires that rise too slowly for the source", async () => {
    const { status, stdout } = await panelbench(
      "run",
      ...V3,
      "--rise-ns",
      "900",
      "--ddc-khz",
      "400",
    );
    expect([status, stdout]).toEqual([3, expect.stringContaining("DDC wires rise too slowly")]);
  });
});

describe("the rails", () => {
  const gainOf = (gain) => (jig) =>
    Object.assign(jig.companion.parts.adc.gains, { VDD: gain, VLED: gain });

  test.each([0.965, 1.035])(
    "are calibrated against the monitors, at a gain of %d",
    async (gain) => {
      const { outcome, check } = await run({}, gainOf(gain));
      const limit = (volts, tolerance) => ({
        severity: "limit",
        verdict: "pass",
        measured: { mean: within(volts, tolerance) },
      });
      expect(outcome).toBe("pass");
      expect(check("VDD with video on")).toMatchObject(limit(3.28, 0.02));
      expect(check("VLED while lit")).toMatchObject(limit(11.98, 0.06));
    },
  );

  test("fail for an excursion 4 % past the rating, which is too short for the monitors", async () => {
    const spike = ({ wires, model, clock }) => {
      const setVolts = (volts) => () => (
        (model.VDD.supplyVolts = volts),
        wires.modelChanged.announce()
      );
      wires.controls.DCR_EN.watch(
        (high) => high && (clock.after(1e6, setVolts(3.77)), clock.after(8e6, setVolts(3.3))),
      );
    };
    expect(await run({}, spike)).toMatchObject({
      outcome: "fail",
      cause: expect.stringContaining("VDD at its highest"),
    });
    const unmonitored = await run({ monitors: false }, (jig) => (gainOf(1)(jig), spike(jig)));
    expect([unmonitored.outcome, unmonitored.check("VDD at its highest").verdict]).toEqual([
      "pass",
      "warn",
    ]);
  });

  test("warn of a drop beyond the monitor, which is not taken for the ADC's gain", async () => {
    const { outcome, check } = await run({}, (jig) => {
      gainOf(1)(jig);
      Object.assign(jig.model.VDD, { supplyVolts: 3.1, switchOhms: 0.85 });
    });
    expect([outcome, check("VDD with video on")]).toMatchObject([
      "pass",
      { verdict: "warn", measured: { min: within(2.95, 0.03) } },
    ]);
  });

  test("warn, with their figures, when they read outside the rating by too little to fail", async () => {
    const { check } = await run({}, (jig) => (jig.model.VDD.supplyVolts = 3.005));
    expect(check("VDD with video on")).toMatchObject({
      verdict: "warn",
      measured: { min: within(2.99, 0.015) },
    });
  });

  test("in the event log, only warn if the controller's gain is too far out to calibrate", async () => {
    const { outcome, check } = await run({ companion: false, board: "esp32s2" }, (jig) => {
      jig.model.VDD.supplyVolts = 3.5;
      jig.controllerAdc.gains.VDD = 1.08;
    });
    expect([outcome, check("VDD by the jig's ADC").verdict]).toEqual(["pass", "warn"]);
  });

  test("are found too low when a drop beyond the monitor grows slowly", async () => {
    const profile = findProfile("B101EW05-V3");
    const jig = await VirtualJig.create(profile, { companion: false });
    await withClient(jig, async (client) => {
      await client.loadProfile(profile);
      await client.setPower(true);
      await client.settle();
      await client.wait(3000);
      let volts = 0;
      for (let step = 0; step < 100 && jig.wires.controls.LED_EN.value; step++) {
        jig.model.VDD.switchOhms += 0.05;
        jig.wires.rails.VDD.loadAmps.announce();
        await client.wait(1);
        volts = jig.wires.rails.VDD.output.value;
        await client.wait(500);
      }
      expect(volts).toEqual(within(3 - 3 / 16, 0.03));
    });
  });

  test.each([
    [true, "limit"],
    [false, "caution"],
  ])("in the event log, with monitors: %s, are a %s", async (monitors, severity) => {
    const { check } = await run({ companion: false, monitors });
    expect(check("VLED by the jig's ADC")).toMatchObject({ severity, verdict: "pass" });
  });
});
