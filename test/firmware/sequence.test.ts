import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseProfile } from "../../core/profile/parse.js";
import { gap, PANELS, withGaps } from "../profiles.js";
import { MS, onBench } from "./bench.js";

const UP = ["VDD+", "VIDEO+", "VLED+", "LED_EN+"];
const DOWN = ["LED_EN-", "VLED-", "VIDEO-", "VDD-"];

test("it switches nothing until it is told to, and needs a profile first", async () => {
  await onBench({ load: false }, async ({ client, switched }) => {
    await expect(client.setPower(true)).rejects.toThrow("no profile");
    await expect(client.setBrightness(50)).rejects.toThrow("no profile");
    await client.wait(5000);
    expect(switched).toEqual([]);
  });
});

test.each(PANELS)("%s is built in, in the very encoding that the host sends", async (panel) => {
  await onBench({ panel, load: false }, async ({ client, profile, light }) => {
    await client.selectProfile(panel);
    expect(await light()).toMatchObject({ state: "lit", profileId: panel });
    // Only the profile that is already loaded is accepted while the panel is powered.
    await client.loadProfile(profile);
    profile.ratings.vdd.volts.min += 0.01;
    await expect(client.loadProfile(profile)).rejects.toThrow("switch it off first");
  });
});

test("repeating a command is harmless", async () => {
  await onBench({}, async ({ client, switched }) => {
    for (const on of [true, false]) {
      for (let count = 0; count < 50; count++) await client.setPower(on);
      await client.settle();
    }
    expect(switched).toEqual([...UP, ...DOWN]);
  });
});

test("the off time counts from boot, and from VDD being down", async () => {
  const panel = withGaps([gap("VDD.fall10", "VDD.rise10", 3000)]);
  const shape = (model) => (model.VDD.fallMs = 40);
  const { checks } = await onBench({ panel, shape }, async ({ client, light, until, jig }) => {
    await light();
    await client.setPower(false);
    await until(jig.wires.controls.VDD, false);
    await light();
  });
  expect(checks[1].measured.count).toBe(2);
  expect(checks[1].measured.max).toBeLessThan(3025);
});

test("off in the middle of on never lights the backlight", async () => {
  await onBench({}, async ({ client, switched, until, jig, pwmEdgesNs }) => {
    await client.setPower(true);
    await until(jig.wires.controls.VIDEO, true);
    await client.setPower(false);
    await client.settle();
    expect(switched).toEqual(["VDD+", "VIDEO+", "VIDEO-", "VDD-"]);
    expect(pwmEdgesNs).toEqual([]);
  });
});

test("on in the middle of off lights it again without dropping VDD", async () => {
  await onBench({}, async ({ client, switched, until, jig, light }) => {
    await light();
    await client.setPower(false);
    await until(jig.wires.controls.LED_EN, false);
    await light();
    expect(switched).toEqual([...UP, "LED_EN-", "VLED-", "VLED+", "LED_EN+"]);
  });
});

test("on once the video is off goes all the way down first", async () => {
  const panel = withGaps([
    gap("VIDEO.off", "VDD.fall90", 30),
    gap("VDD.rise90", "VIDEO.on", 0, 50),
  ]);
  await onBench({ panel }, async ({ client, switched, until, jig, light }) => {
    await light();
    await client.setPower(false);
    await until(jig.wires.controls.VIDEO, false);
    await light();
    expect(switched).toEqual([...UP, ...DOWN, ...UP]);
  });
});

describe.each([true, false])("with companion: %s", (companion) => {
  test.each(PANELS)("%s keeps every gap when turned round in each step", async (panel) => {
    const { cycles } = await onBench(
      { panel, companion },
      async ({ client, until, jig, light }) => {
        const { VDD, VLED, LED_EN, VIDEO } = jig.wires.controls;
        for (const delayMs of [0, 2, 5, 11, 14, 22, 27, 60]) {
          for (const wire of [VDD, VLED]) {
            await client.setPower(true);
            await until(wire, true);
            await client.wait(delayMs);
            await client.setPower(false);
            await client.settle();
          }
          for (const wire of [LED_EN, VIDEO]) {
            await light();
            await client.setPower(false);
            await until(wire, false);
            await client.wait(delayMs);
          }
          await client.settle();
        }
      },
    );
    expect(cycles).toBe(24);
  });

  test.each(PANELS)("%s keeps every gap under random commands and stalls", async (panel) => {
    const command = fc.oneof(
      fc.tuple(fc.constant("setPower"), fc.constantFrom(true, true, false)),
      fc.tuple(fc.constant("setDcr"), fc.boolean()),
      fc.tuple(fc.constant("setFrequency"), fc.constantFrom(100, 200, 333, 1000, 19_000)),
      fc.tuple(
        fc.constant("setBrightness"),
        fc.constantFrom(0, 0.01, 5, 50, 99.9, 100),
        fc.record({
          scale: fc.constantFrom("linear", "cie1931", "duty"),
          fadeMs: fc.constantFrom(0, 30, 300),
        }),
      ),
    );
    const pauseMs = fc.oneof(fc.nat(30), fc.nat(500));
    const steps = fc.sample(fc.tuple(command, pauseMs, fc.nat(12_000)), { seed: 2, numRuns: 250 });
    const { check } = await onBench({ panel, companion }, async ({ client, jig }) => {
      for (const [[name, ...values], waitMs, stallUs] of steps) {
        await client[name](...values).catch((error) =>
          expect(error.message).toMatch(/range|no DCR/),
        );
        jig.clock.after((waitMs * MS) / 2, () => jig.controller.stall(stallUs / 1000));
        await client.wait(waitMs);
      }
    });
    expect(check("video on to LED_EN high").measured.count).toBeGreaterThan(10);
  });
});

test("it is never early, whenever within a millisecond it is woken", async () => {
  // A switch's delay would hide a step that came early.
  const shape = (model) => (model.VLED.delayMs = 0);
  const { check } = await onBench(
    { panel: "B140RW01-V1", shape },
    async ({ client, jig, light }) => {
      // Each stall ends in a wake-up, so steps are taken early and late in their milliseconds.
      let stallUs = 0;
      const jitter = jig.clock.createAlarm(() => {
        stallUs = (stallUs + 377) % 990;
        jig.controller.stall(stallUs / 1000);
        jitter.schedule(stallUs * 1000 + 1000);
      });
      jitter.schedule(0);
      for (let cycle = 0; cycle < 30; cycle++) {
        await light();
        await client.setPower(false);
        await client.settle();
      }
    },
  );
  expect(check("video on to VLED at 10 %").measured).toMatchObject({ count: 30 });
  expect(check("video on to VLED at 10 %").measured.min).toBeLessThan(200.8);
});

test.each([
  [0.6, 20.9],
  [9.5, 6.1],
  [60, 20.9],
])("it waits for a VLED that takes %d ms to reach %d V", async (riseMs, supplyVolts) => {
  const shape = (model) => Object.assign(model.VLED, { riseMs, supplyVolts });
  const { check } = await onBench({ panel: "B140RW01-V1", shape }, ({ light }) => light());
  expect(check("VLED up to PWM starts").verdict).toBe("pass");
});

test("on eDP, video waits for HPD", async () => {
  const shape = (model) => (model.panel.hpdDelayMs = 190);
  const { check } = await onBench({ panel: "B131HW02-V0", shape }, ({ light }) => light());
  expect(check("VDD up to HPD high").measured.min).toBeGreaterThan(189);
  expect(check("HPD high to video on").measured.max).toBeLessThan(3);
});

describe("a profile from the host", () => {
  test("has an early step held back, so that a maximum is kept", async () => {
    const panel = withGaps([
      gap("VIDEO.on", "LED_EN.on", 400),
      gap("PWM.on", "LED_EN.on", 10, 100),
    ]);
    const { check } = await onBench({ panel: parseProfile(panel) }, ({ light }) => light());
    expect(check("PWM starts to LED_EN high").measured.max).toBeLessThan(100);
    expect(check("video on to LED_EN high").measured.max).toBeLessThan(403);
  });

  test("may order the steps another way", async () => {
    const order = ["VDD", "VLED", "VIDEO", "LED_EN", "PWM"];
    const gaps = [
      gap("VLED.rise90", "VIDEO.on", 20),
      gap("LED_EN.on", "PWM.on", 5, 80),
      gap("PWM.off", "LED_EN.off", 5, 80),
    ];
    const panel = parseProfile(withGaps(gaps, { order }));
    await onBench({ panel }, async ({ client, light, switched }) => {
      await light();
      await client.setBrightness(0);
      await client.setBrightness(40);
      await client.settle();
      expect(switched).toEqual(["VDD+", "VLED+", "VIDEO+", "LED_EN+", "LED_EN-", "LED_EN+"]);
    });
  });

  test("whose maximum spans the dark state is never left in it", async () => {
    const panel = parseProfile(withGaps([gap("VIDEO.on", "LED_EN.on", 50, 300)]));
    await onBench({ panel }, async ({ client, light }) => {
      await light();
      await expect(client.setBrightness(0)).rejects.toThrow("0.01 to 100 %");
    });
  });

  test("that holds PWM on does not get its backlight lit after off", async () => {
    const panel = withGaps([gap("PWM.on", "LED_EN.on", 100), gap("PWM.on", "PWM.off", 1000)]);
    await onBench({ panel }, async ({ client, until, jig, switched }) => {
      await client.setPower(true);
      await until(jig.wires.pwm, true);
      await client.setPower(false);
      await client.settle();
      expect(switched).not.toContain("LED_EN+");
    });
  });

  test("with a long gap before PWM stops has the tone renewed during it", async () => {
    await onBench(
      { panel: withGaps([gap("LED_EN.off", "PWM.off", 8000)]) },
      async ({ client, light }) => {
        await light();
        await client.wait(59_000);
      },
    );
  });

  test("that holds VDD on gets its video in time, even if it is switched off at once", async () => {
    const gaps = [gap("VDD.rise90", "VIDEO.on", 20, 50), gap("VDD.rise90", "VDD.fall90", 1000)];
    await onBench(
      { panel: parseProfile(withGaps(gaps)) },
      async ({ client, until, jig, switched }) => {
        await client.setPower(true);
        await until(jig.wires.controls.VDD, true);
        await client.setPower(false);
        await client.settle();
        expect(switched).toEqual(["VDD+", "VIDEO+", "VIDEO-", "VDD-"]);
      },
    );
  });
});

describe("it powers down in order and latches the cause", () => {
  test("when HPD never comes", async () => {
    const shape = (model) => (model.panel.hpdDelayMs = Infinity);
    const options = { panel: "B131HW02-V0", shape, unsafe: true };
    const { checks } = await onBench(options, async ({ client, jig, light, switched }) => {
      await expect(light()).rejects.toThrow("did not raise HPD");
      expect(switched).toEqual(["VDD+", "VDD-"]);
      await expect(client.setPower(true)).rejects.toThrow("until off --clear-fault");
      jig.model.panel.hpdDelayMs = 10;
      await client.clearFault();
      await client.wait(2000);
      expect(switched).toHaveLength(2);
      expect(await light()).toMatchObject({ state: "lit" });
    });
    expect(checks.filter((check) => check.breaches > 0).map((check) => check.name)).toEqual([
      "VDD up to HPD high",
    ]);
  });

  test.each([
    ["VDD", 2.2, ["VDD+", "VDD-"]],
    ["VLED", 0, ["VDD+", "VIDEO+", "VLED+", "VLED-", "VIDEO-", "VDD-"]],
  ])("when %s reaches only %d V", async (rail, volts, expected) => {
    await onBench(
      { monitors: false, unsafe: true },
      async ({ jig, light, switched, pwmEdgesNs }) => {
        jig.model[rail].supplyVolts = volts;
        await expect(light()).rejects.toThrow(`${rail} did not settle`);
        expect(switched).toEqual(expected);
        expect(pwmEdgesNs).toEqual([]);
      },
    );
  });

  test.each([
    ["B131HW02-V0", "VDD", 3.3, ["VDD+", "VDD-"]],
    ["B101EW05-V7", "VLED", 21, ["VDD+", "VIDEO+", "VLED+", "VLED-", "VIDEO-", "VDD-"]],
  ])(
    "when the %s gets a %s of %d V from a jig without monitors",
    async (panel, rail, volts, expected) => {
      await onBench({ panel, monitors: false, unsafe: true }, async ({ client, jig, switched }) => {
        jig.model[rail].supplyVolts = volts;
        await client.setPower(true, { allowUnchecked: true });
        await expect(client.settle()).rejects.toThrow(`${rail} rose above its rating`);
        expect(switched).toEqual(expected);
      });
    },
  );

  test("when VDD does not fall, and stays off until it has", async () => {
    await onBench({ unsafe: true }, async ({ client, jig, light, switched }) => {
      await light();
      jig.model.VDD.fallMs = 1e9;
      await client.setPower(false);
      await expect(client.settle()).rejects.toThrow("VDD was still up");
      await client.clearFault();
      await expect(light()).rejects.toThrow("VDD was still up");
      expect(switched).toEqual([...UP, ...DOWN]);
      jig.model.VDD.fallMs = 2;
      await client.clearFault();
      expect(await light()).toMatchObject({ state: "lit" });
    });
  });
});

test("an ADC that reads 30 mV at rest does not lock the jig out", async () => {
  const shape = (_, jig) => jig.wires.vled.set(16 * 0.03);
  await onBench({ shape, unsafe: true }, async ({ client }) => {
    await client.wait(3000);
    expect((await client.settle()).state).toBe("off");
  });
});
