import { describe, expect, test } from "vitest";
import { PanelbenchFault as Fault } from "../../core/generated/service.js";
import { findProfile } from "../../core/profile/library.js";
import { edidOf } from "../../core/profile/parse.js";
import { MS, onBench } from "./bench.js";

const EDP = "B131HW02-V0";
const romOf = (panel) => edidOf(findProfile(panel));

function withChecksum(edid) {
  return edid.with(127, -edid.subarray(0, 127).reduce((sum, byte) => sum + byte, 0) & 0xff);
}

async function expectRefusal(options, cause, powerOptions = {}) {
  await onBench(options, async ({ client, switched, jig }) => {
    await client.setPower(true, powerOptions);
    await expect(client.settle()).rejects.toThrow(cause);
    expect([switched, jig.wires.romPower.value]).toEqual([[], false]);
  });
}

describe("the supplies", () => {
  test.each([
    [EDP, "VDD", 3.3, /wanted 2.35 to 2.7 V, measured 3.(29|30)/],
    [EDP, "VDD", 2.71, /measured 2.7[01]/],
    ["B101EW05-V3", "VDD", 2.99, /wanted 3 to 3.6 V, measured 2.9[89]/],
    ["B101EW05-V7", "VLED", 19, /wanted 5.5 to 15 V, measured (18.9|19)/],
    ["B140RW01-V1", "VLED", 0, /measured 0(.00\d)? V/],
  ])(
    "the %s is refused a %s of %d V, even with the override",
    async (panel, rail, volts, cause) => {
      const shape = (model) => (model[rail].supplyVolts = volts);
      await expectRefusal({ panel, shape }, cause, { allowUnchecked: true });
    },
  );

  test("are measured again before every power-up", async () => {
    await onBench({ panel: EDP }, async ({ client, jig, light, switched }) => {
      await light();
      await client.setPower(false);
      await client.settle();
      await client.setPower(true);
      // Late in the off time, when the command has long been accepted.
      await client.wait(250);
      jig.model.VDD.supplyVolts = 3.3;
      await expect(client.settle()).rejects.toThrow("VDD supply");
      expect(switched.filter((edge) => edge === "VDD+")).toHaveLength(1);
    });
  });

  test.each([
    [EDP, "VDD", 3.3, 455],
    ["B101EW05-V7", "VLED", 19, 155],
  ])(
    "get a last look: the %s's %s never gets %d V that came 45 ms before",
    async (panel, rail, volts, afterMs) => {
      await onBench({ panel }, async ({ client, jig, light, until }) => {
        await light();
        await client.setPower(false);
        await until(jig.wires.controls.VDD, false);
        await client.setPower(true);
        if (rail === "VLED") await until(jig.wires.controls.VIDEO, true);
        await client.wait(afterMs);
        jig.model[rail].supplyVolts = volts;
        jig.wires.controls[rail].watch(() => expect.fail(`${rail} was switched`));
        await expect(client.settle()).rejects.toThrow(`${rail} supply`);
      });
    },
  );

  test("are never taken on trust from a monitor that has gone", async () => {
    await onBench({}, async ({ jig, light, switched }) => {
      jig.monitors[0].connected = false;
      await expect(light()).rejects.toThrow("an INA226 stopped answering (at 0x40)");
      expect(switched).toEqual([]);
    });
  });
});

describe("the panel's own EDID", () => {
  const b116 = romOf("B116XW02-V0");
  const renamed = Uint8Array.from(b116);
  renamed.set(Buffer.from("B116XW03"), 113);

  test.each([
    ["its twin", "B101EW05-V3", romOf("B101EW05-V7"), 'found AUO 57D4 "B101EW05 V7"'],
    [
      "another model with its product code",
      "B116XW02-V0",
      withChecksum(renamed),
      '205C "B116XW03 V0"',
    ],
    ["an LVDS panel for an eDP one", EDP, b116, "is not the profile's"],
    ["an eDP panel, or none, for an LVDS one", "B116XW02-V0", undefined, "no panel with a valid"],
    ["a ROM with a wrong checksum", "B116XW02-V0", b116.with(20, 0), "no panel with a valid"],
  ])("refuses %s", async (_, panel, rom, cause) => {
    await expectRefusal({ panel, shape: (model) => (model.panel.rom = rom) }, cause);
  });

  test("takes a panel of the same model with another date and its texts the other way round", async () => {
    const rom = b116.with(16, 33);
    rom.set(b116.subarray(108, 126), 90);
    rom.set(b116.subarray(90, 108), 108);
    const shape = (model) => (model.panel.rom = withChecksum(rom));
    await onBench({ panel: "B116XW02-V0", shape }, async ({ light }) => {
      expect((await light()).state).toBe("lit");
    });
  });

  test("may be dead under the override, but not another panel's", async () => {
    await onBench({ shape: (model) => (model.panel.rom = undefined) }, async ({ client }) => {
      await client.setPower(true, { allowUnchecked: true });
      expect((await client.settle()).state).toBe("lit");
      await client.setPower(false);
      await client.settle();
      await client.setPower(true);
      await expect(client.settle()).rejects.toThrow("--allow-unchecked");
    });
    const shape = (model) => (model.panel.rom = b116);
    await expectRefusal({ shape }, "is not the profile's", { allowUnchecked: true });
  });

  test("is read for the host only while the panel is off, and isolated afterwards", async () => {
    await onBench({ companion: true }, async ({ client, jig, light, profile }) => {
      const { romPower, controls } = jig.wires;
      const vddWhileJoined = [];
      romPower.watch(() => vddWhileJoined.push(controls.VDD.value));
      expect(await client.readPanelRom()).toEqual(edidOf(profile));
      await light();
      await expect(client.readPanelRom()).rejects.toThrow("switch it off first");
      expect([vddWhileJoined, romPower.value]).toEqual([[false, false, false, false], false]);
    });
  });
});

describe("without the monitors", () => {
  test("a panel that 3.3 V would destroy needs the override, each time", async () => {
    await onBench({ panel: EDP, monitors: false }, async ({ client, switched }) => {
      expect((await client.status()).monitors).toEqual([]);
      await expect(client.setPower(true)).rejects.toThrow("--allow-unchecked");
      await client.wait(1000);
      expect(switched).toEqual([]);
      await client.setPower(true, { allowUnchecked: true });
      expect((await client.settle()).state).toBe("lit");
      await client.setPower(false);
      await expect(client.setPower(true)).rejects.toThrow("--allow-unchecked");
    });
  });

  test("the button cannot give that override", async () => {
    await onBench({ panel: EDP, monitors: false }, async ({ client, jig, switched }) => {
      await client.wait(100);
      jig.wires.powerButton.set(true);
      jig.clock.after(100 * MS, () => jig.wires.powerButton.set(false));
      await client.wait(1500);
      expect([(await client.status()).fault, switched]).toEqual([Fault.NeedsOverride, []]);
    });
  });

  test("or the isolator, any other panel is powered", async () => {
    await onBench({ monitors: false, isolator: false }, async ({ client, light }) => {
      await expect(client.readPanelRom()).rejects.toThrow("no isolator");
      expect(await light()).toMatchObject({ state: "lit", hasIsolator: false });
    });
  });
});
