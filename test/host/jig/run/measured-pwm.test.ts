import { expect, test } from "vitest";
import { REFERENCE_CIRCUIT } from "../../../../core/circuit/reference.js";
import { withClient } from "../../../../host/jig/jig.js";
import { parsePlan } from "../../../../host/plan/parse.js";
import { findProfile } from "../../../../core/profile/library.js";
import { runPlan } from "../../../../host/jig/run/run-plan.js";
import { RecordingDecoder } from "../../../../core/trace/recording.js";
import { injectFaultNow } from "../../../../sim/faults.js";
import { VirtualJig } from "../../../../sim/virtual-jig.js";
import { MS, onBench, within } from "../../../firmware/bench.js";

const B140 = findProfile("B140RW01-V1");
const duty = (brightness) => ({ brightness, scale: "duty" });

async function run(profile, steps, shape = () => {}) {
  const jig = await VirtualJig.create(profile, { companion: true });
  shape(jig);
  const plan = parsePlan({ formatVersion: 1, name: "pwm", steps });
  const record = await runPlan(jig, { profile, plan, evidence: "jig" });
  return { ...record, check: (name) => record.checks.find((check) => check.name === name) };
}

/** Ends each pulse early, as a wire with a heavy load would. */
function shortenPulses({ wires, clock }, highNs) {
  wires.overrules.PWM.watch((high) => {
    wires.shorts.PWM.set(undefined);
    if (high) clock.after(highNs, () => wires.overrules.PWM.value && wires.shorts.PWM.set(false));
  });
}

test("the companion times every setting at the pin, to 10 ns", async () => {
  const jig = await VirtualJig.create(B140, { companion: true });
  await withClient(jig, async (client) => {
    const decoder = new RecordingDecoder(REFERENCE_CIRCUIT);
    await client.loadProfile(B140);
    await client.setPower(true);
    for (const hz of [100, 777, 20_000]) {
      for (const duty of [5, 33.33, 99]) {
        await client.setFrequency(hz);
        await client.setBrightness(duty, { scale: "duty" });
        const { pwm } = await client.settle();
        await client.wait(60);
        await client.markRecording();
        decoder.decode((await client.readRecording()).entries);
        const periodNs = 1e9 / pwm.frequencyHz;
        expect(decoder.pulses.at(-1)).toMatchObject({
          periodNs: within(periodNs, 10.1),
          highNs: within((periodNs * pwm.dutyPercent) / 100, 10.1),
        });
      }
    }
  });
});

test("settings right at the limits pass, and so does full duty", async () => {
  const dim = (hz) => [{ frequencyHz: hz }, duty(5), { waitMs: 80 }, duty(100), { waitMs: 80 }];
  const { outcome, check } = await run(B140, [{ power: "on" }, ...dim(100), ...dim(20_000)]);
  expect(outcome).toBe("pass");
  expect(check("PWM frequency")).toMatchObject({
    verdict: "pass",
    measured: { min: within(100, 0.1), max: within(20_000, 100) },
  });
  expect(check("PWM duty")).toMatchObject({
    verdict: "pass",
    measured: { min: within(5, 0.03), max: 100 },
  });
});

test("pulses that the wire shortens fail, though the right duty was asked for", async () => {
  const steps = [duty(10), { power: "on" }, { waitMs: 60 }];
  const { outcome, check } = await run(B140, steps, (jig) => shortenPulses(jig, 200_000));
  expect(outcome).toBe("fail");
  expect(check("PWM duty").firstBreach.value).toBeCloseTo(4, 2);
});

test("the duty at the start is judged", async () => {
  const steps = [duty(5), { power: "on" }, { waitMs: 200 }];
  const { check } = await run(findProfile("B116XW02-V0"), steps);
  expect(check("PWM duty at the start").verdict).toBe("pass");
  expect(check("PWM duty").measured.min).toBeCloseTo(5, 2);
});

test("a long fade costs few entries, and its ends are among them", async () => {
  const steps = [
    { power: "on" },
    { brightness: "lowest", fadeMs: 20_000 },
    duty(50),
    { waitMs: 50 },
  ];
  const { outcome, check } = await run(B140, steps);
  expect(outcome).toBe("pass");
  expect(check("PWM duty").measured).toMatchObject({
    count: within(45, 20),
    min: within(5.01, 0.02),
    max: 100,
  });
});

test.each([
  [false, 100, "stayed low"],
  [false, 40, "stayed low"],
  [true, 40, "stayed high"],
])(
  "a wire held at %s under a duty of %d % powers the panel down, with no run",
  async (level, duty, words) => {
    await onBench({ companion: true, unsafe: true }, async ({ client, jig, light }) => {
      await client.setBrightness(duty, { scale: "duty" });
      await light();
      const heldNs = jig.clock.nanos;
      let darkNs;
      jig.wires.controls.LED_EN.watch(() => (darkNs ??= jig.clock.nanos));
      jig.wires.shorts.PWM.set(level);
      await client.wait(200);
      await expect(client.settle()).rejects.toMatchObject({
        name: "JigError",
        message: expect.stringContaining(words),
      });
      expect(darkNs - heldNs).toBeLessThan(160 * MS);

      jig.wires.shorts.PWM.set(undefined);
      await client.wait(20);
      await client.clearFault();
      expect((await light()).state).toBe("lit");
    });
  },
);

test("a short is the jig's error also in a cycle too brief for a heartbeat", async () => {
  const record = await run(B140, [{ power: "on" }], (jig) =>
    injectFaultNow(jig, B140, "pwm-short"),
  );
  expect(record).toMatchObject({
    outcome: "error",
    cause: expect.stringContaining("PWM wire stayed low"),
  });
});

test("a short between PWM and LED_EN, its neighbour on the connector, is no pass", async () => {
  const bridge = ({ wires }) => wires.pwm.watch((high) => wires.shorts.LED_EN.set(high));
  const { outcome } = await run(B140, [duty(50), { power: "on" }, { waitMs: 100 }], bridge);
  expect(outcome).not.toBe("pass");
});
