/** What a plan only tries must never outlast it. */
import { expect, test } from "vitest";
import { JigClient } from "../../core/client/jig-client.js";
import { findProfile } from "../../core/profile/library.js";
import { edidOf } from "../../core/profile/parse.js";
import { VirtualJig } from "../../sim/virtual-jig.js";
import { edidOfBlocks } from "../edids.js";
import { MS, onBench, within } from "./bench.js";

const profile = findProfile("B101EW05-V3");
const hasty = structuredClone(profile);
for (const gap of hasty.sequence.gaps) if (gap.minMs === 200) gap.minMs = 20;
const T3 = "video on to LED_EN high";

test("a profile on trial powers the panel when that is asked for by name", async () => {
  const { check } = await onBench({ unsafe: true }, async ({ client }) => {
    await expect(client.setPower(true, { trial: true })).rejects.toThrow("no profile");
    await client.tryProfile(hasty);
    await client.setPower(true, { trial: true });
    await client.settle();
    await expect(client.setPower(true)).rejects.toThrow("switch it off first");
    await expect(client.tryProfile(hasty)).rejects.toThrow("switch it off first");
  });
  expect(check(T3).measured.max).toBeLessThan(60);
});

test.each([
  ["on", ({ client }) => client.setPower(true)],
  ["a leased power-up", ({ client }) => client.setPower(true, { leased: true })],
  [
    "the button",
    async ({ client, jig }) => {
      jig.wires.powerButton.set(true);
      await client.wait(100);
      jig.wires.powerButton.set(false);
    },
  ],
])("%s gets the stored profile, though a host has left another on trial", async (_, powerOn) => {
  const { check } = await onBench({}, async (bench) => {
    await bench.client.tryProfile(hasty);
    await powerOn(bench);
    expect((await bench.client.settle()).state).toBe("lit");
  });
  expect(check(T3).measured.min).toBeGreaterThan(200);
});

test("a trial always holds a lease", async () => {
  await onBench({ unsafe: true }, async ({ client, jig }) => {
    await client.tryProfile(hasty);
    await client.setPower(true, { trial: true });
    await client.settle();
    jig.clock.advance(3500 * MS);
    expect(jig.wires.live()).toEqual([]);
  });
});

test("no trial reaches the flash, and a restarted controller ends it in the companion too", async () => {
  await onBench({ companion: true }, async ({ client, jig }) => {
    await client.serveEdid();
    await client.setDdc(true);
    await client.stored();
    const flashes = () => Buffer.concat([jig.controller.flash, jig.companion.flash]);
    const before = flashes();
    await client.tryProfile(hasty);
    await client.tryEdid(edidOfBlocks(2), 128);
    expect((await jig.readEdid(100)).bytes).toEqual(edidOfBlocks(2).slice(0, 128));
    await client.tryDdc(false);
    expect((await jig.readEdid(100)).bytes).toHaveLength(0);
    await client.wait(1000);
    expect(await client.status()).toMatchObject({ ddcOn: false, unsaved: false });
    expect(before.equals(flashes())).toBe(true);

    jig.controller.reset();
    await client.wait(2000);
    await expect(client.status()).rejects.toThrow("rebooted");
    expect((await jig.readEdid(100)).bytes).toEqual(edidOf(profile));
  });
});

test("the monitors' readings are given only for rails that are on", async () => {
  const shape = (model) => Object.assign(model.panel, { vddAmps: 0.15, ledWatts: 2.4 });
  await onBench({ shape }, async ({ client, light }) => {
    expect(await client.readDraw()).toEqual({ uptimeMs: 0 });
    await light();
    await client.wait(200);
    expect(await client.readDraw()).toMatchObject({
      VDD: { volts: within(3.3, 0.02), amps: within(0.15, 0.001) },
      VLED: { volts: within(12, 0.04), amps: within(0.201, 0.001) },
    });
    await client.setBrightness(0);
    await client.settle();
    await client.wait(200);
    expect(Object.keys(await client.readDraw())).toEqual(["uptimeMs", "VDD"]);
  });
});

test("a jig without monitors gives no readings", async () => {
  const jig = await VirtualJig.create(profile, { companion: false, monitors: false });
  const draw = await jig.drive(
    JigClient.connect(jig.bus).then(async (client) => {
      await client.loadProfile(profile);
      await client.setPower(true);
      await client.settle();
      await client.wait(200);
      return client.readDraw();
    }),
  );
  expect(Object.keys(draw)).toEqual(["uptimeMs"]);
});
