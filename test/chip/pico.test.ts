import { readdirSync } from "node:fs";
import { join } from "node:path";
import { Packet, SRV_CONTROL } from "jacdac-ts";
import { describe, expect, test } from "vitest";
import { JigClient } from "../../core/client/jig-client.js";
import { PanelbenchCmd as Cmd, SRV_PANELBENCH } from "../../core/generated/service.js";
import { makeImage } from "../../core/image/make-image.js";
import { applyUf2 } from "../../core/image/rp2040-flash.js";
import { withClient } from "../../host/jig/jig.js";
import { findPlan } from "../../host/plan/library.js";
import { runPlan } from "../../host/jig/run/run-plan.js";
import { measureHeap } from "../../sim/runtime/heap-usage.js";
import { spawnPanelbench, readRecord } from "../cli.js";
import { edidOfBlocks } from "../edids.js";
import { scratchFolder } from "../scratch.js";
import { bootromPath, canRehearse, emulate, MS, NEEDS, runtime } from "./rehearsal.js";

function press(jig, button, thenMs) {
  button.set(true);
  jig.clock.advance(100 * MS);
  button.set(false);
  jig.clock.advance(thenMs * MS);
}

describe.runIf(canRehearse)(`the Pico's image on the emulated chip (${NEEDS})`, () => {
  test("is made and run by the command line, which writes the usual files", () => {
    const folder = scratchFolder();
    const [image, out] = [join(folder, "pico.uf2"), join(folder, "out")];
    expect(
      spawnPanelbench("image", "--board", "pico", "--runtime", runtime, "--out", image).status,
    ).toBe(0);
    const run = spawnPanelbench(
      "run",
      "--panel",
      "B131HW02-V0",
      "--image",
      image,
      "--bootrom",
      bootromPath,
      "--out",
      out,
    );
    expect(run.status, run.stdout).toBe(0);
    expect(readdirSync(out).sort()).toEqual([
      "ddc.vcd",
      "junit.xml",
      "report.html",
      "report.json",
      "wires.vcd",
    ]);
    const record = readRecord(out);
    expect(record.jig).toMatchObject({
      kind: "emulated-chip",
      companion: true,
      monitors: ["VDD", "VLED"],
      isolator: true,
    });
    expect(record.checks.filter(({ verdict }) => verdict !== "pass")).toEqual([]);
  });

  test("keeps every gap with its own PWM while a host polls, and is never throttled", async () => {
    const { jig, profile } = await emulate("B101EW05-V7");
    void JigClient.connect(jig.bus).then(async (poller) => {
      for (;;) await poller.status();
    });
    const record = await runPlan(jig, { profile, cycles: 3, ddcKhz: 100 });
    expect(record.checks.filter(({ breaches }) => breaches > 0)).toEqual([]);
    expect(record.outcome).toBe("pass");
    expect(record.stepExcessMs.mean).toBeLessThanOrEqual(8);
    expect(record.durationMs).toBeGreaterThan(6500);
    expect(jig.runtimeLog).not.toContain("throttled");
  });

  test.each([
    ["incoming", {}],
    ["examples/source.yaml", {}],
    ["margin", { sweep: { gap: "off-time", fromMs: 300, toMs: 100, points: 2, tries: 1 } }],
  ])("runs the plan %s, judged as a real jig is", async (name, changes) => {
    const { jig, profile } = await emulate("B101EW05-V3", { companion: true });
    const plan = { ...findPlan(name), ...changes };
    const record = await runPlan(jig, { profile, plan, evidence: "jig", outsideDatasheet: true });
    expect([record.outcome, record.cause]).toEqual(["pass", undefined]);
    if (record.margin) expect(Math.abs(record.margin.failsAtMs - 170)).toBeLessThan(15);
  });

  test("drives every enable low from the first milliseconds, and never high by itself", async () => {
    const { jig } = await emulate("B101EW05-V3");
    for (const wire of Object.values(jig.wires.controls))
      wire.watch(() => expect.fail("a line moved"));
    const driven = () =>
      [2, 3, 6, 7, 8, 10].filter((pin) => jig.controller.chip.pin(pin).outputEnable);
    for (const ms of [20, 1000, 200, 2000]) {
      jig.clock.advance(ms * MS);
      expect(driven()).toHaveLength(6);
    }
  });

  test("never sleeps, so that a lost timer alarm is harmless, and freezes without its pacer", async () => {
    const { jig } = await emulate("B101EW05-V3");
    let blinks = 0;
    jig.wires.statusLed.watch(() => blinks++);
    jig.clock.advance(1500 * MS);
    const { sleeps } = jig.controller.chip;
    jig.clock.advance(10_000 * MS);
    expect(jig.controller.chip.sleeps).toBe(sleeps);
    expect(blinks).toBeGreaterThanOrEqual(9);

    // The SPI transfer now never ends. Sooner or later an alarm is lost, and that is the end.
    jig.controller.chip.mcu.spi[0].onTransmit = () => {};
    let before;
    for (let tries = 0; tries < 30 && blinks !== before; tries++) {
      before = blinks;
      jig.clock.advance(4000 * MS);
    }
    expect(blinks).toBe(before);
    expect(jig.controller.lostAlarms).toBeGreaterThan(0);
  });

  test("keeps its choice through a power cut and an update, and works by its buttons", async () => {
    const first = await emulate("B140RW01-V1", { companion: true });
    const voltsAtWrites = [];
    first.jig.controller.onFlashWrite = first.jig.companion.chip.flashChip.onWrite = () =>
      voltsAtWrites.push(first.jig.wires.vdd.value);
    await withClient(first.jig, async (client) => {
      await client.loadProfile(first.profile);
      await client.serveEdid(edidOfBlocks(8));
      await client.setDdc(true);
      await client.setPower(true);
      await client.settle();
      await client.serveEdid(edidOfBlocks(2));
      await client.wait(500);
    });
    expect(new Set(voltsAtWrites)).toEqual(new Set([0]));
    expect(measureHeap(first.jig.controller.chip.mcu).freeBytes).toBeGreaterThan(16 * 1024);
    const flash = first.jig.controller.chip.stop();
    applyUf2(await makeImage("pico", { runtime, update: true }), flash);

    const companionFlash = first.jig.companion.flash;
    const { jig, broken } = await emulate("B140RW01-V1", {
      companion: true,
      flash,
      companionFlash,
    });
    jig.clock.advance(3000 * MS);
    expect((await jig.drive(jig.readEdid(400))).bytes).toEqual(edidOfBlocks(8));
    expect(jig.wires.vdd.value).toBe(0);
    press(jig, jig.wires.powerButton, 500);
    expect([jig.wires.controls.LED_EN.value, jig.wires.statusLed.value]).toEqual([true, true]);
    press(jig, jig.wires.dimButton, 300);
    press(jig, jig.wires.powerButton, 500);
    expect(jig.wires.vdd.value).toBe(0);
    expect(broken()).toEqual([]);
  });

  test("powers nothing after a cut at any page of a bare save, though some cuts cost it its program", async () => {
    const first = await emulate("B101EW05-V3");
    const flashes = [];
    await withClient(first.jig, async (client) => {
      await client.loadProfile(first.profile);
      await client.stored();
      const { controller } = first.jig;
      controller.onFlashWrite = () => flashes.push(controller.chip.mcu.flash.slice(0, 2 << 20));
      await client.selectProfile("B140RW01-V1");
      await client.stored();
    });
    const outcomes = new Set();
    for (const flash of flashes) {
      const { jig } = await emulate("B101EW05-V3", { flash });
      const raised = [];
      for (const wire of Object.values(jig.wires.controls))
        wire.watch((high) => high && raised.push(wire));
      outcomes.add(
        await withClient(jig, async (client) => (await client.status()).profileId).catch(
          ({ message }) => message.match(/no panelbench firmware/)?.[0] ?? message,
        ),
      );
      expect(raised).toEqual([]);
    }
    expect([...outcomes].sort()).toEqual(["B101EW05-V3", "B140RW01-V1", "no panelbench firmware"]);
  });

  test.each([true, false])("finds out whether its parts are fitted: %s", async (fitted) => {
    const { jig } = await emulate("B101EW05-V3", {
      companion: fitted,
      monitors: fitted,
      isolator: fitted,
    });
    jig.wires.romPower.watch(() => expect.fail("the ROM was powered"));
    expect(await withClient(jig, (client) => client.status())).toMatchObject({
      hasCompanion: fitted,
      hasIsolator: fitted,
      monitors: fitted ? ["VDD", "VLED"] : [],
    });
  });

  test("is noticed to have rebooted", async () => {
    const { jig } = await emulate("B101EW05-V3");
    await withClient(jig, async (client) => {
      await jig.bus
        .services({ serviceClass: SRV_PANELBENCH })[0]
        .device.services({ serviceClass: SRV_CONTROL })[0]
        .sendCmdAsync(0x82);
      await client.wait(2500);
      await expect(client.status()).rejects.toThrow("has rebooted");
    });
  });

  test.each([true, false])(
    "powers down in order, with no fault, under 300 requests a second (companion: %s)",
    async (companion) => {
      const { jig, profile, broken } = await emulate("B101EW05-V3", { companion });
      await withClient(jig, async (client) => {
        await client.loadProfile(profile);
        await client.setBrightness(50);
        await client.setPower(true);
        await client.settle();
        const [service] = jig.bus.services({ serviceClass: SRV_PANELBENCH });
        for (let count = 0; count < 300; count++) {
          await service.sendPacketAsync(
            count === 50
              ? Packet.from(Cmd.SetPower, Uint8Array.of(0, 0))
              : Packet.from(Cmd.ReadStatus, Uint8Array.of(0)),
          );
          await client.wait(1000 / 300);
        }
        expect(jig.wires.vdd.value).toBe(0);
        expect((await client.settle()).state).toBe("off");
      });
      expect(broken()).toEqual([]);
    },
  );
});
