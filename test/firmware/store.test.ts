import { expect, test } from "vitest";
import {
  PanelbenchFault as Fault,
  PanelbenchLogKind as LogKind,
} from "../../core/generated/service.js";
import { VirtualJig } from "../../sim/virtual-jig.js";
import { edidOfBlocks } from "../edids.js";
import { MS, onBench } from "./bench.js";
import { choose, custom, flashesOf, onAnyWrite, storedIn } from "./flashes.js";

test("a profile and a 1 KB EDID survive a power cut, but the panel's being on does not", async () => {
  let flashes;
  await onBench({ panel: custom, companion: true }, async ({ client, jig, light }) => {
    await choose(client, custom, edidOfBlocks(8));
    await light();
    flashes = flashesOf(jig);
  });
  expect(await storedIn(flashes)).toEqual({
    profileId: "CUSTOM",
    state: "off",
    unsaved: false,
    edid: edidOfBlocks(8),
    faults: [],
  });
  const { check } = await onBench(
    { panel: custom, load: false, ...flashes },
    async ({ client, switched, light }) => {
      await client.wait(10_000);
      expect(switched).toEqual([]);
      await light();
    },
  );
  expect(check("VDD up to video on").measured.min).toBeGreaterThan(33);
});

test("the flash is never written while a panel is powered, and what waited is written afterwards", async () => {
  await onBench({ companion: true }, async ({ client, jig, light }) => {
    const voltsAtWrites = [];
    onAnyWrite(jig, () =>
      voltsAtWrites.push(jig.wires.controls.VDD.value ? 9 : jig.wires.vdd.value),
    );
    for (const pauseMs of [0, 150, 310, 400]) {
      await client.serveEdid(edidOfBlocks(2 + Math.floor(pauseMs / 100)));
      await client.wait(pauseMs);
      await light();
      await client.serveEdid(edidOfBlocks(1));
      await client.wait(2000);
      expect((await client.stored()).unsaved).toBe(true);
      await client.setPower(false);
      expect((await client.stored()).unsaved).toBe(false);
    }
    expect(voltsAtWrites.length).toBeGreaterThanOrEqual(8 * 2);
    expect(Math.max(...voltsAtWrites)).toBeLessThan(0.33);
  });
});

test("choosing the same again does not wear the flash", async () => {
  await onBench({ companion: true }, async ({ client, jig, profile }) => {
    await choose(client, profile);
    await client.stored();
    onAnyWrite(jig, () => expect.fail("the flash was written"));
    await choose(client, profile);
    await client.wait(2000);
    expect((await client.status()).unsaved).toBe(false);
  });
});

test.each([true, false])(
  "a choice that is changed and changed back is not written (companion: %s)",
  async (companion) => {
    await onBench({ companion }, async ({ client, jig, profile }) => {
      await client.stored();
      onAnyWrite(jig, () => expect.fail("the flash was written"));
      await client.selectProfile("B140RW01-V1");
      await client.selectProfile(profile.id);
      expect(await client.stored()).toMatchObject({ profileId: profile.id, unsaved: false });
    });
  },
);

test("the client says that the jig has rebooted, once", async () => {
  await onBench({}, async ({ client, jig }) => {
    const rebooted = await VirtualJig.create(custom, { companion: false });
    await client.wait(3000);
    await client.status();
    // Hands the cable to another controller, which has only just started.
    rebooted.clock.advance(1600 * MS);
    rebooted.controller.onUsbData = (bytes) => jig.controller.onUsbData(bytes);
    jig.controller.sendUsbData = (bytes) => {
      rebooted.controller.sendUsbData(bytes);
      rebooted.clock.advance(50 * MS);
    };
    await expect(client.setPower(true)).rejects.toThrow("has rebooted");
    expect((await client.status()).profileId).toBeUndefined();
  });
});

test("a long EDID is stored together with its profile", async () => {
  await onBench({ companion: true }, async ({ client }) => {
    await client.stored();
    await client.readEvents();
    await client.loadProfile(custom);
    await client.wait(200);
    await client.serveEdid(edidOfBlocks(8));
    await client.stored();
    const { entries } = await client.readEvents();
    expect(entries.filter(({ kind }) => kind === LogKind.Stored)).toHaveLength(1);
  });
});

test("a new profile is stored before it powers a panel, even while VLED is still falling", async () => {
  const shape = (model) => (model.VLED.fallMs = 1300);
  await onBench({ shape, isolator: false, unsafe: true }, async ({ client, light }) => {
    await light();
    await client.setPower(false);
    while ((await client.status()).linesOn.length > 0) await client.wait(10);
    await client.loadProfile(custom);
    expect(await light()).toMatchObject({ state: "lit", profileId: "CUSTOM", unsaved: false });
  });
});

test("the flash is not written while a stuck switch keeps VDD up", async () => {
  await onBench({ companion: true, unsafe: true }, async ({ client, jig, light }) => {
    await light();
    await client.serveEdid(edidOfBlocks(2));
    let writes = 0;
    onAnyWrite(jig, () => writes++);
    jig.model.VDD.fallMs = 1e9;
    await client.setPower(false);
    await client.rest();
    await client.wait(3000);
    expect(await client.stored()).toMatchObject({ fault: Fault.VddDidNotFall, unsaved: true });
    expect(writes).toBe(0);
  });
});
