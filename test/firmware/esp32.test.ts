import { describe, expect, test } from "vitest";
import { cutTimesMs, PROFILE } from "../../bench/protection.js";
import { PanelbenchFault as Fault } from "../../core/generated/service.js";
import { findPlan } from "../../host/plan/library.js";
import { runPlan } from "../../host/jig/run/run-plan.js";
import { injectFaultNow } from "../../sim/faults.js";
import { freeHeapBytes } from "../../sim/runtime/heap-usage.js";
import { VirtualJig } from "../../sim/virtual-jig.js";
import { edidOfBlocks } from "../edids.js";
import { onBench } from "./bench.js";

const OVER_VOLTAGES = ["vdd-overvolt", "vled-overvolt"];

describe.each([
  ["esp32s2", true],
  ["esp32s2", false],
  ["esp32s3", false],
])("an %s, with companion: %s", (board, companion) => {
  const create = () => VirtualJig.create(PROFILE, { board, companion });

  test("cuts an over-voltage within 16 ms, and a short within 25", async () => {
    expect(Math.max(...(await cutTimesMs(await create(), OVER_VOLTAGES, 14)))).toBeLessThan(16);
    expect(
      Math.max(...(await cutTimesMs(await create(), ["vdd-short", "vled-short"], 14))),
    ).toBeLessThan(25);
  });

  test("passes the incoming plan, with its steps at most 5 ms late on average", async () => {
    const record = await runPlan(await create(), { profile: PROFILE, plan: findPlan("incoming") });
    expect([record.outcome, record.jig.board]).toEqual(["pass", board]);
    expect(record.stepExcessMs.mean).toBeLessThan(5);
  });
});

test("without its pacer, the runtime's 10 ms loop would miss those times", async () => {
  const jig = await VirtualJig.create(PROFILE, { board: "esp32s2", companion: false });
  const pace = jig.controller.pace.bind(jig.controller);
  jig.controller.pace = () => pace(10e6);
  expect(Math.max(...(await cutTimesMs(jig, OVER_VOLTAGES, 14)))).toBeGreaterThan(16);
});

test("the S2 has 24 KB less heap than the Pico, and room for the largest EDID", async () => {
  const free = {};
  for (const board of ["pico", "esp32s2"]) {
    await onBench({ companion: true, parts: { board } }, async ({ client, jig, light }) => {
      await client.serveEdid(edidOfBlocks(8));
      await light();
      free[board] = 0;
      for (let count = 0; count < 200; count++) {
        await client.wait(7);
        free[board] = Math.max(free[board], freeHeapBytes(jig.controller.memory));
      }
    });
  }
  expect(Math.abs(free.pico - free.esp32s2 - 24 * 1024)).toBeLessThan(1500);
  expect(free.esp32s2).toBeGreaterThan(12 * 1024);
});

test("a stuck bus times out, so a controller without a companion still powers down", async () => {
  await onBench({ parts: { board: "esp32s2" } }, async ({ client, jig, light, profile }) => {
    await light();
    injectFaultNow(jig, profile, "i2c-stuck");
    await client.wait(15_000);
    expect(jig.wires.live()).toEqual([]);
    expect((await client.rest()).fault).toBeOneOf([Fault.ControllerStopped, Fault.MonitorLost]);
  });
});

test("the watchdog ends a hang after 5 s", async () => {
  await onBench({ parts: { board: "esp32s2" }, unsafe: true }, async ({ client, jig, light }) => {
    await light();
    jig.controller.hang();
    await client.wait(4900);
    expect(jig.wires.controls.LED_EN.value).toBe(true);
    await client.wait(200);
    expect(jig.wires.live()).toEqual([]);
    await client.wait(3000);
    await expect(client.status()).rejects.toThrow("rebooted");
  });
});
