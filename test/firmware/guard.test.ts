import { describe, expect, test } from "vitest";
import { PanelbenchFault as Fault } from "../../core/generated/service.js";
import { edidOf, parseProfile } from "../../core/profile/parse.js";
import { COMPANION_PINS } from "../../sim/chip/companion-board.js";
import { injectFaultNow } from "../../sim/faults.js";
import { fitI2cTargets } from "../../sim/parts/i2c-target.js";
import { gap, PANELS, withGaps } from "../profiles.js";
import { MS, onBench, whenSignalsFall } from "./bench.js";

const DOWN = ["LED_EN-", "VLED-", "VIDEO-", "VDD-"];
const companion = true;

/** The companion no longer hears the link's clock. Returns what repairs it. */
function deafen(jig) {
  const pin = jig.companion.chip.pin(COMPANION_PINS.LINK_SCL);
  const { setInputValue } = pin;
  pin.setInputValue = () => {};
  return () => (pin.setInputValue = setInputValue);
}

async function afterRestart(client, waitMs) {
  await client.wait(waitMs);
  await expect(client.status()).rejects.toThrow("has rebooted");
  return client.rest();
}

describe("when the controller stands still", () => {
  test.each(PANELS)(
    "the companion powers a lit %s down with every gap kept, and hands it back",
    async (panel) => {
      const { cycles } = await onBench(
        { panel, companion },
        async ({ client, jig, light, profile, until }) => {
          await client.setDcr(profile.dcr !== undefined);
          await light();
          await client.wait(100);
          const wake = jig.controller.block();
          const stoppedNs = jig.clock.nanos;
          await until(jig.wires.controls.LED_EN, false);
          expect((jig.clock.nanos - stoppedNs) / MS).toBeGreaterThan(150);
          expect((jig.clock.nanos - stoppedNs) / MS).toBeLessThan(257);
          await client.wait(3000);
          expect([jig.wires.live(), jig.wires.outputs.VDD.value]).toEqual([[], true]);

          wake();
          await client.wait(10);
          await expect(client.settle()).rejects.toThrow(
            /hung or crashed \(wanted at most 250 ms, measured 3\d{3} ms/,
          );
          expect([jig.wires.live(), jig.wires.overrules.VDD.value]).toEqual([[], undefined]);
          await client.clearFault();
          expect((await light()).state).toBe("lit");
        },
      );
      expect(cycles).toBe(2);
    },
  );

  test("for 150 ms, at any phase of the heartbeat, nothing happens", async () => {
    await onBench({ companion }, async ({ client, jig, light }) => {
      await light();
      for (let count = 0; count < 12; count++) {
        jig.controller.stall(150);
        await client.wait(400 + 7 * count);
      }
      expect((await client.settle()).state).toBe("lit");
    });
  });

  test("and wakes while the companion plays, it does not get in the way", async () => {
    await onBench({ companion }, async ({ client, jig, light, switched }) => {
      for (const stallMs of [255, 262, 270, 285, 300, 400, 480]) {
        await light();
        switched.length = 0;
        jig.controller.stall(stallMs);
        await client.wait(stallMs + 10);
        expect([(await client.rest()).fault, switched]).toEqual([Fault.ControllerStopped, DOWN]);
        await client.clearFault();
      }
    });
  });

  test("in the middle of its own power-down, the companion waits only for what remains", async () => {
    const panel = parseProfile(
      withGaps([gap("VLED.fall10", "VIDEO.off", 600, 700), gap("VIDEO.off", "VDD.fall90", 5, 50)]),
    );
    const { check } = await onBench({ panel, companion }, async ({ client, jig, light, until }) => {
      await light();
      await client.setPower(false);
      await until(jig.wires.controls.VLED, false);
      jig.controller.stall(2000);
      await client.wait(2000);
    });
    expect(check("VLED down to video off").measured.max).toBeLessThan(602);
  });

  test("a short is still cut within 25 ms, and named", async () => {
    await onBench({ companion, unsafe: true }, async ({ client, jig, light, profile }) => {
      await light();
      jig.controller.stall(100);
      const fall = whenSignalsFall(jig);
      injectFaultNow(jig, profile, "vled-short");
      await client.wait(110);
      expect(fall.signalsMs).toBeLessThan(25);
      expect(fall.railsMs).toBeGreaterThan(fall.signalsMs);
      await expect(client.settle()).rejects.toThrow(
        /VLED collapsed.*wanted 5.5 to 21 V, measured 0.[01]\d* V/,
      );
    });
  });

  test.each([
    ["B131HW02-V0", "VDD", 20],
    ["B101EW05-V3", "VLED", 0.5],
  ])("as the %s's %s comes up, the panel is not blamed", async (panel, rail, afterMs) => {
    await onBench({ panel, companion, unsafe: true }, async ({ client, jig, until }) => {
      await client.setPower(true);
      await until(jig.wires.controls[rail], true);
      await client.wait(afterMs);
      jig.controller.stall(400);
      await client.wait(410);
      expect((await client.rest()).fault).toBe(Fault.ControllerStopped);
    });
  });

  test("for 110 ms in a rail's rise, the rail has not failed", async () => {
    await onBench({ panel: "B140RW01-V1", companion }, async ({ jig, light }) => {
      jig.wires.controls.VLED.watch((on) => on && jig.controller.stall(110));
      expect((await light()).state).toBe("lit");
    });
  });

  test("on a stuck bus, that is named once the bus is free", async () => {
    await onBench({ companion }, async ({ client, jig, light, profile }) => {
      await light();
      injectFaultNow(jig, profile, "i2c-stuck");
      await client.wait(1500);
      expect(jig.wires.live()).toEqual([]);
      jig.wires.link.scl.pull(jig, false);
      await client.wait(30);
      await expect(client.settle()).rejects.toThrow("the I2C bus was stuck");
    });
  });
});

test("after a crash the lines are held until the restarted firmware has them, and the off time is kept", async () => {
  await onBench({ companion, crashes: true }, async ({ client, jig, light }) => {
    await light();
    jig.controller.crash();
    await client.wait(4000);
    expect([jig.wires.live(), jig.wires.outputs.LED_EN.value]).toEqual([[], true]);
    expect((await afterRestart(client, 3000)).fault).toBe(Fault.ControllerStopped);
    await expect(light()).rejects.toThrow("hung or crashed");
    await client.clearFault();
    expect((await light()).state).toBe("lit");
  });
});

test.each([true, false])(
  "a reset drives no signal into a dead panel, and keeps the off time (companion: %s)",
  async (fitted) => {
    const panel = withGaps([gap("VDD.fall10", "VDD.rise10", 5000)]);
    const { check, checks } = await onBench(
      { panel, companion: fitted, unsafe: true },
      async ({ client, jig, light }) => {
        await light();
        jig.controller.reset();
        expect((await afterRestart(client, 3000)).fault).toBe(
          fitted ? Fault.ControllerReset : Fault.None,
        );
        await client.clearFault();
        await light();
      },
    );
    expect(check("an input high while VDD is off").verdict).toBe("pass");
    expect(checks[1]).toMatchObject({ verdict: "pass", min: 5000, measured: { count: 2 } });
  },
);

describe("the controller notices a companion", () => {
  test("that has reset under a lit panel, and gives it its EDID and plan again", async () => {
    await onBench(
      { companion, unsafe: true },
      async ({ client, jig, light, switched, profile }) => {
        await client.serveEdid();
        await client.setDdc(true);
        await light();
        switched.length = 0;
        jig.companion.reset();
        await client.wait(1000);
        expect([(await client.rest()).fault, switched]).toEqual([Fault.CompanionReset, DOWN]);
        expect((await jig.readEdid(100)).bytes).toEqual(edidOf(profile));
        await client.clearFault();
        await light();
        switched.length = 0;
        jig.controller.stall(1000);
        await client.wait(1000);
        expect(switched).toEqual(DOWN);
      },
    );
  });

  test("that has reset just before a change of brightness, and PWM does not start again", async () => {
    await onBench({ companion, unsafe: true }, async ({ client, jig, light }) => {
      await light();
      for (let phaseMs = 0; phaseMs < 60; phaseMs += 20) {
        await client.wait(phaseMs);
        jig.companion.reset();
        let pulses = 0;
        jig.wires.pwm.watch((high) => (pulses += Number(high)));
        await client.setBrightness(50, { fadeMs: 100 });
        await client.wait(1000);
        expect([(await client.rest()).fault, pulses]).toEqual([Fault.CompanionReset, 0]);
        await client.clearFault();
        await light();
      }
    });
  });

  test("that has reset while the panel was off", async () => {
    await onBench({ companion }, async ({ client, jig, light, switched }) => {
      jig.companion.reset();
      await expect(light()).rejects.toThrow("the companion reset");
      expect(switched).toEqual([]);
      await client.wait(200);
      await client.clearFault();
      expect((await light()).state).toBe("lit");
    });
  });

  test("of another link version, and powers nothing beside it", async () => {
    const reply = [1, 1, 1, 0xfc];
    const old = { address: 0x2a, isPresent: () => true, write() {}, read: (at) => reply[at] };
    await onBench(
      { shape: (_, jig) => fitI2cTargets(jig.wires.link, [old]) },
      async ({ client, light }) => {
        await expect(light()).rejects.toThrow("wanted link version 4, found 1");
        await expect(client.clearFault()).rejects.toThrow("companion");
      },
    );
  });

  test("that has gone, and powers nothing until it is back", async () => {
    await onBench({ companion, unsafe: true }, async ({ client, jig, light, switched }) => {
      await light();
      switched.length = 0;
      jig.companion.chip.stop();
      await client.wait(1000);
      expect([(await client.rest()).fault, switched]).toEqual([Fault.CompanionLost, DOWN]);
      await expect(client.clearFault()).rejects.toThrow("companion did not answer");
      jig.companion.reset();
      await client.wait(300);
      await client.clearFault();
      expect((await light()).state).toBe("lit");
    });
  });

  test("that has hung, whose watchdog stops its PWM before the rails fall", async () => {
    const { check } = await onBench({ companion, unsafe: true }, async ({ client, jig, light }) => {
      await light();
      jig.companion.chip.freeze();
      await client.wait(1000);
      expect(jig.wires.live()).toEqual([]);
      expect([Fault.CompanionLost, Fault.CompanionReset]).toContain((await client.rest()).fault);
    });
    expect(check("PWM stops to VLED falling").measured.min).toBeGreaterThan(10);
  });

  test("that cannot hear it, and leaves the power-down to that, with every gap kept", async () => {
    await onBench({ companion }, async ({ client, jig, light }) => {
      await light();
      const repair = deafen(jig);
      await client.wait(1000);
      expect(jig.wires.live()).toEqual([]);
      await expect(client.settle()).rejects.toThrow("companion stopped answering");
      repair();
      await client.wait(300);
      await client.clearFault();
      expect((await light()).state).toBe("lit");
    });
  });

  test("that it cannot hear for a stuck SDA, and does not believe the monitors' zeros", async () => {
    await onBench({ companion }, async ({ client, jig, light }) => {
      await light();
      jig.wires.link.sda.pull(jig, true);
      await client.wait(1000);
      expect([jig.wires.live(), (await client.rest()).fault]).toEqual([[], Fault.CompanionLost]);
    });
  });

  test("that may still be playing, and leaves the ROM alone until the rails are down", async () => {
    await onBench({ companion }, async ({ client, jig, light }) => {
      await light();
      deafen(jig);
      while ((await client.status()).linesOn.length > 0);
      expect(jig.wires.controls.VDD.value).toBe(true);
      await expect(client.readPanelRom()).rejects.toThrow("the panel is powered");
    });
  });

  test("that misses the stop of PWM, and lowers no rail under it", async () => {
    await onBench({ panel: "B140RW01-V1", companion }, async ({ client, jig, light, until }) => {
      await light();
      await client.setPower(false);
      await until(jig.wires.controls.LED_EN, false);
      deafen(jig);
      await expect(client.settle()).rejects.toThrow("companion stopped answering");
    });
  });
});

test("a client that keeps asking is told of each reset once", async () => {
  await onBench({}, async ({ client, jig }) => {
    const told = [];
    for (let reset = 0; reset < 2; reset++) {
      await client.wait(3000);
      jig.controller.reset();
      for (let count = 0; count < 80; count++)
        await client.status().then(
          () => client.wait(25),
          ({ message }) => told.push([reset, message]),
        );
    }
    expect(told).toEqual([0, 1].map((reset) => [reset, expect.stringContaining("has rebooted")]));
  });
});

describe("a lease", () => {
  test("lasts while its client waits, and runs out in an orderly power-down when it does not", async () => {
    await onBench({}, async ({ client, jig }) => {
      await client.setPower(true, { leased: true });
      await client.wait(20_000);
      expect((await client.settle()).state).toBe("lit");
      await jig.bus.delay(2400);
      expect(jig.wires.controls.LED_EN.value).toBe(true);
      await jig.bus.delay(900);
      expect(jig.wires.live()).toEqual([]);
      await expect(client.settle()).rejects.toThrow("the host was lost");
    });
  });

  test("lasts through many short waits", async () => {
    await onBench({}, async ({ client }) => {
      await client.setPower(true, { leased: true });
      for (let count = 0; count < 20; count++) await client.wait(400);
      expect((await client.settle()).state).toBe("lit");
    });
  });

  test.each([true, false])("is ended by a plain command for power: %s", async (on) => {
    await onBench({}, async ({ client, jig }) => {
      await client.setPower(true, { leased: true });
      await client.setPower(on);
      await jig.bus.delay(10_000);
      expect((await client.settle()).state).toBe(on ? "lit" : "off");
    });
  });
});
