import { describe, expect, test } from "vitest";
import { PanelbenchFault as Fault } from "../../core/generated/service.js";
import { injectFaultNow } from "../../sim/faults.js";
import { PANELS } from "../profiles.js";
import { MS, onBench, whenSignalsFall, within } from "./bench.js";

const ORDERLY = ["LED_EN-", "VLED-", "VIDEO-", "VDD-"];
const CUT = ["LED_EN-", "VIDEO-", "VLED-", "VDD-"];

/** Lights the panel, makes a change to the models, and gives the fault and the edges that followed. */
async function afterChange(options, change) {
  let outcome;
  const { checks } = await onBench(
    { unsafe: true, ...options },
    async ({ client, jig, light, switched }) => {
      await light();
      await client.wait(300);
      switched.length = 0;
      change(jig.model, jig);
      jig.wires.modelChanged.announce();
      await client.wait(1000);
      expect(jig.wires.live()).toEqual([]);
      outcome = { ...(await client.latchedFault()), switched };
    },
  );
  return {
    ...outcome,
    broken: checks.filter(({ breaches }) => breaches > 0).map(({ name }) => name),
  };
}

describe.each([true, false])("with companion: %s", (companion) => {
  test.each([
    [
      "VledSupply",
      (model) => (model.VLED.supplyVolts = 21.7),
      { measured: within(21.7, 0.05), max: 21 },
    ],
    [
      "VddSupply",
      (model) => (model.VDD.supplyVolts = 2.9),
      { measured: within(2.9, 0.025), min: 3 },
    ],
    [
      "VddTooLow",
      (model) => (model.VDD.supplyVolts = 2.5),
      { measured: within(2.5, 0.05), min: 3 },
    ],
    [
      "VledTooLow",
      (model) => (model.VLED.supplyVolts = 4.8),
      { measured: within(4.8, 0.15), min: 5.5 },
    ],
    ["VddOverload", (model) => (model.panel.vddAmps = 0.4), { measured: within(400, 1), max: 318 }],
    [
      "VledOverload",
      (model) => (model.panel.ledWatts = 5),
      { measured: expect.closeTo(5, 1), max: 4.05 },
    ],
    [
      "BacklightDark",
      (model) => (model.panel.ledWatts = 0),
      { measured: within(0.012, 0.007), min: 0.27 },
    ],
    ["MonitorLost", (_, jig) => (jig.monitors[1].connected = false), { measured: 0x41 }],
  ])(
    "%s gets the orderly power-down, and is latched with its figures",
    async (name, change, figures) => {
      const outcome = await afterChange({ companion }, change);
      expect(outcome).toMatchObject({ fault: Fault[name], figures, switched: ORDERLY });
      if (!/Supply|TooLow/.test(name)) expect(outcome.broken).toEqual([]);
    },
  );

  test.each([
    ["VddTooHigh", "B101EW05-V3", (model) => (model.VDD.supplyVolts = 5)],
    ["VledTooHigh", "B101EW05-V7", (model) => (model.VLED.supplyVolts = 19)],
    ["VddOverload", "B101EW05-V3", (model) => (model.panel.vddAmps = 2)],
    ["PanelLost", "B140RW01-V1", (model) => (model.panel.attached = false)],
    ["HpdLost", "B131HW02-V0", (model) => (model.panel.hpdDelayMs = Infinity)],
  ])("%s cannot wait, and cuts the %s, signals first", async (name, panel, change) => {
    expect(await afterChange({ panel, companion }, change)).toMatchObject({
      fault: Fault[name],
      switched: CUT,
    });
  });

  test.each([
    ["vdd-short", Fault.VddCollapsed],
    ["vled-short", Fault.VledCollapsed],
  ])(
    "%s has every signal low within 25 ms, before either rail is switched off",
    async (name, fault) => {
      // The slowest PWM at nearly full duty, whose pulse alone would take 10 ms.
      await onBench(
        { panel: "B101EW05-V7", companion, unsafe: true },
        async ({ client, jig, light, profile }) => {
          await client.setFrequency(100);
          await client.setBrightness(99);
          await client.setDcr(true);
          for (let phaseMs = 0; phaseMs < 12; phaseMs += 1.3) {
            await light();
            await client.wait(phaseMs);
            const fall = whenSignalsFall(jig);
            injectFaultNow(jig, profile, name);
            await client.wait(100);
            expect(fall.signalsMs).toBeLessThan(25);
            expect(fall.railsMs).toBeGreaterThan(fall.signalsMs);
            expect((await client.rest()).fault).toBe(fault);
            jig.model.VDD.shorted = jig.model.VLED.shorted = false;
            await client.clearFault();
          }
        },
      );
    },
  );
});

test("a short just as VLED comes up is a collapse, and does not wait for the rise to time out", async () => {
  await onBench({ unsafe: true }, async ({ client, jig, profile, until }) => {
    await client.setPower(true);
    await until(jig.wires.vled, 12);
    const fall = whenSignalsFall(jig);
    injectFaultNow(jig, profile, "vled-short");
    expect([(await client.rest()).fault, fall.signalsMs < 25]).toEqual([Fault.VledCollapsed, true]);
  });
});

test("a cut also ends the last pulse of a PWM that has been told to stop", async () => {
  await onBench(
    { panel: "B140RW01-V1", companion: true, unsafe: true },
    async ({ client, jig, light, until, profile }) => {
      await client.setFrequency(100);
      for (let delayMs = 8; delayMs < 24; delayMs += 1.5) {
        await light();
        await client.wait(delayMs);
        await client.setPower(false);
        await until(jig.wires.controls.LED_EN, false);
        await client.wait(delayMs);
        const { VDD, PWM } = jig.wires.controls;
        VDD.watch((on) => on || expect(PWM.value).toBe(false));
        injectFaultNow(jig, profile, "vdd-short");
        expect((await client.rest()).fault).toBe(Fault.VddCollapsed);
        jig.model.VDD.shorted = false;
        await client.clearFault();
      }
    },
  );
});

test("a short during the orderly power-down is cut, but the first cause stays", async () => {
  await onBench({ unsafe: true }, async ({ client, jig, light, until, profile }) => {
    await light();
    injectFaultNow(jig, profile, "led-open");
    await until(jig.wires.controls.VLED, false);
    const fall = whenSignalsFall(jig);
    injectFaultNow(jig, profile, "vdd-short");
    expect((await client.rest()).fault).toBe(Fault.BacklightDark);
    expect(fall.signalsMs).toBeLessThan(25);
    expect(await client.readFaults()).toHaveLength(1);
  });
});

describe("nothing trips on", () => {
  test.each(PANELS)("a %s at its rated maxima, with 2 A of inrush for 10 ms", async (panel) => {
    await onBench({ panel }, async ({ client, jig, light, profile: { ratings } }) => {
      Object.assign(jig.model.panel, {
        vddAmps: ratings.vdd.milliamps.max / 1000,
        ledWatts: ratings.vled.watts.max,
      });
      jig.model.VDD.riseMs = jig.model.VLED.riseMs = 9.9;
      await light();
      await client.wait(2000);
      expect((await client.settle()).state).toBe("lit");
    });
  });

  test("the lowest duty, at frequencies that beat with the monitor's conversions", async () => {
    await onBench({ panel: "B140RW01-V1" }, async ({ client, light }) => {
      await client.setBrightness(0.01);
      await light();
      // One conversion of shunt and bus takes 8.384 ms: 119.3 a second.
      for (const hz of [100, 119, 120, 239, 358, 477, 1193, 20_000]) {
        await client.setFrequency(hz);
        await client.wait(hz > 2000 ? 500 : 3000);
      }
      expect((await client.settle()).state).toBe("lit");
    });
  });

  test("jumps between the lowest and the highest duty", async () => {
    await onBench({}, async ({ client, light }) => {
      await light();
      for (let count = 0; count < 120; count++) {
        await client.setBrightness(count & 1 ? 100 : 0.01);
        await client.wait(count);
      }
      expect((await client.settle()).state).toBe("lit");
    });
  });

  test("a supply at the bottom of its rating that dips 1 % with every pulse", async () => {
    await onBench({ panel: "B140RW01-V1", unsafe: true }, async ({ client, jig, light }) => {
      // The backlight draws 0.6 A.
      Object.assign(jig.model.VLED, { supplyVolts: 6.02, supplyOhms: 0.13 });
      await client.setBrightness(70);
      await light();
      await client.wait(3000);
      expect((await client.settle()).state).toBe("lit");
    });
  });

  test("HPD's interrupt pulses", async () => {
    await onBench({ panel: "B131HW02-V0" }, async ({ client, jig, light }) => {
      await light();
      for (let count = 0; count < 100; count++) {
        jig.wires.hpd.set(false);
        jig.clock.after(MS, () => jig.wires.hpd.set(true));
        await client.wait(20.3);
      }
      expect((await client.settle()).state).toBe("lit");
    });
  });
});

test("a bare controller that has stood still powers down when it wakes", async () => {
  const outcome = await afterChange({}, (_, jig) => jig.controller.stall(400));
  expect(outcome).toMatchObject({ fault: Fault.ControllerStopped, switched: ORDERLY, broken: [] });
  expect(outcome.figures.measured).toBeGreaterThanOrEqual(400);
});
