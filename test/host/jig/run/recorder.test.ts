import { describe, expect, test } from "vitest";
import { REFERENCE_CIRCUIT } from "../../../../core/circuit/reference.js";
import { lightAndDim, recorderError } from "../../../../bench/recorder-error.js";
import { findProfile } from "../../../../core/profile/library.js";
import { runPlan } from "../../../../host/jig/run/run-plan.js";
import { RecordingDecoder } from "../../../../core/trace/recording.js";
import { VirtualJig } from "../../../../sim/virtual-jig.js";
import { fetchEdid } from "../../../../sim/parts/video-source.js";
import { PANELS } from "../../../profiles.js";

async function jigFor(panel, shape = () => {}, companion = true, parts = {}) {
  const profile = findProfile(panel);
  const jig = await VirtualJig.create(profile, { companion, ...parts });
  shape(jig.model, jig);
  return [jig, profile];
}

function expectAgreement({ compared, edgeUs, rampUs }, leastEdges = 14) {
  expect(compared).toBeGreaterThanOrEqual(leastEdges);
  expect(edgeUs).toBeLessThanOrEqual(50);
  expect(rampUs).toBeLessThanOrEqual(200);
}

describe("the recording agrees with the true wires within 50 µs, and 200 µs for ramps", () => {
  test.each(PANELS)("for the %s", async (panel) => {
    expectAgreement(await recorderError(...(await jigFor(panel))));
  });

  test.each([
    [0.1, 3.6, 21],
    [0.5, 3, 6],
    [10, 3, 6],
    [10, 3.6, 21],
    [25, 3.3, 12],
  ])("for ramps of %d ms to %d V and %d V", async (ms, vdd, vled) => {
    const shape = (model) => {
      Object.assign(model.VDD, { riseMs: ms, fallMs: Math.min(ms, 10), supplyVolts: vdd });
      Object.assign(model.VLED, { riseMs: ms, fallMs: Math.min(ms, 10), supplyVolts: vled });
    };
    // Noise moves a crossing by as much as the ramp is slow, so a run of its own judges that.
    const parts = { monitors: false, adcNoise: ms > 10 ? 0 : 2 };
    expectAgreement(await recorderError(...(await jigFor("B140RW01-V1", shape, true, parts))));
  });

  test("for the last pulse of PWM, at any duty and wherever in the period it is stopped", async () => {
    const [jig, profile] = await jigFor("B140RW01-V1");
    const error = await recorderError(jig, profile, async (client) => {
      await client.setPower(true);
      for (let count = 0; count < 18; count++) {
        await client.setFrequency([100, 137, 20_000][count % 3]);
        await client.setBrightness(80);
        await client.settle();
        await client.setBrightness([100, 0.01, 35, 70, 99][count % 5]);
        await client.wait(1.7 * count);
        await client.setBrightness(0);
        await client.settle();
      }
      await client.setPower(false);
      await client.settle();
    });
    expectAgreement(error, 18 * 8);
  });

  test("while a source reads at 400 kHz without a pause, and gets every bit in time", async () => {
    const [jig, profile] = await jigFor("B140RW01-V1");
    const reads = [];
    let reading = true;
    function* source() {
      // Only around the edges, because a busy companion is slow to emulate.
      const { VDD, VLED, LED_EN } = jig.wires.controls;
      let busyUntilNs = 0;
      for (const wire of [VDD, VLED, LED_EN])
        wire.watch(() => (busyUntilNs = jig.clock.nanos + 30e6));
      while (reading) {
        if (jig.clock.nanos < busyUntilNs) reads.push(yield* fetchEdid(jig.wires.ddc, 400));
        else yield 100_000;
      }
    }
    const error = await recorderError(jig, profile, async (client) => {
      await client.serveEdid();
      await client.setDdc(true);
      jig.clock.spawn(source(), () => {});
      await lightAndDim(client, profile);
      reading = false;
    });
    expectAgreement(error);
    expect(reads.length).toBeGreaterThan(30);
    expect(reads.filter(({ bytes, lateBits }) => bytes.length !== 128 || lateBits > 0)).toEqual([]);
  });
});

describe("judged as a real jig is", () => {
  const run = async (shape, companion = true) => {
    const [jig, profile] = await jigFor("B101EW05-V3", shape, companion);
    return runPlan(jig, { profile, cycles: 2, ddcKhz: 100, evidence: "jig" });
  };
  const unmeasured = ({ checks }) =>
    checks.filter(({ verdict }) => verdict === "not-measured").map(({ name }) => name);

  test("a run with the companion measures every gap, and PWM", async () => {
    const record = await run();
    expect(record).toMatchObject({ outcome: "pass", evidence: "recorded-wires" });
    expect(unmeasured(record)).toEqual(["VDD at its lowest"]);
  });

  test("a run without it names the event log, and measures no ramp", async () => {
    const record = await run(undefined, false);
    expect(record).toMatchObject({ outcome: "pass", evidence: "event-log" });
    expect(unmeasured(record)).toEqual(
      expect.arrayContaining(["VDD at 10 % to VDD up", "VDD falling to VDD down"]),
    );
  });

  test.each([
    ["too slow", (model) => (model.VDD.riseMs = 10.5), "VDD at 10 % to VDD up"],
    ["too fast", (model) => (model.VLED.riseMs = 0.3), "VLED at 10 % to VLED up"],
    ["falling too slowly", (model) => (model.VDD.fallMs = 10.5), "VDD falling to VDD down"],
  ])("a ramp that is a little %s fails", async (_, shape, name) => {
    expect(await run(shape)).toMatchObject({ outcome: "fail", cause: `broken: ${name}` });
  });

  test("a spike too short for the firmware fails, and a supply just above the rating warns", async () => {
    const spike = (model, jig) => {
      const setVolts = (volts) => () => {
        model.VDD.supplyVolts = volts;
        jig.wires.modelChanged.announce();
      };
      jig.wires.controls.DCR_EN.watch((high) => {
        if (!high) return;
        jig.clock.after(20e6, setVolts(5));
        jig.clock.after(25.5e6, setVolts(3.3));
      });
    };
    const record = await run(spike);
    expect(record.outcome).toBe("fail");
    expect(record.checks.find(({ name }) => name === "VDD, allowing for the ADC").verdict).toBe(
      "fail",
    );
    const high = await run((model, jig) => {
      model.VDD.supplyVolts = 3.7;
      for (const monitor of jig.monitors) monitor.connected = false;
    });
    expect(high.outcome).toBe("pass");
    expect(high.checks.find(({ name }) => name === "VDD at its highest").verdict).toBe("warn");
  });

  test.each([10, 60, 150])(
    "a companion that resets %d ms after the last cycle is no pass, nor the panel's failure",
    async (ms) => {
      const record = await run((_, jig) => {
        let falls = 0;
        jig.wires.controls.VDD.watch(
          (on) => !on && ++falls === 2 && jig.clock.after(ms * 1e6, () => jig.companion.reset()),
        );
      });
      expect(record).toMatchObject({
        outcome: "error",
        cause: expect.stringContaining("companion"),
      });
    },
  );

  test("a broken wire fails, though the firmware's own account is in order", async () => {
    const record = await run((_, jig) => (jig.wires.outputs.VIDEO.set = () => {}));
    expect(record.outcome).toBe("fail");
    expect(record.events.entries.map(({ text }) => text)).toContain("VIDEO on");
    expect(record.cause).toContain("VDD up to video on");
  });
});

test("a recording is read across the wrap of the companion's clock, less its ADC's offset", () => {
  const decoder = new RecordingDecoder(REFERENCE_CIRCUIT);
  const mark = (timeUs, counts) => [7, 8].map((wire) => ({ timeUs, wire, value: counts }));
  decoder.decode(mark(2 ** 32 - 1000, 30));
  expect(
    decoder.decode([{ timeUs: 40_000, wire: 1, value: 1 }, ...mark(50_000, 30 + 1024)]),
  ).toEqual([
    { timeNs: 41e6, wire: "VIDEO", value: 1 },
    { timeNs: 51e6, wire: "VDD", value: 1.65 },
    { timeNs: 51e6, wire: "VLED", value: 13.2 },
  ]);
});
