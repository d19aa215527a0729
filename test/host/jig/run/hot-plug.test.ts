/** SOURCE_HPD in plans and sessions, judged at the pin. */
import { describe, expect, test, vi } from "vitest";
import { ServiceLink } from "../../../../core/client/service-link.js";
import {
  PanelbenchCmd as Cmd,
  PanelbenchResult as Result,
} from "../../../../core/generated/service.js";
import { parsePlan } from "../../../../host/plan/parse.js";
import { runPlan } from "../../../../host/jig/run/run-plan.js";
import { VirtualJig } from "../../../../sim/virtual-jig.js";
import { edidOfBlocks } from "../../../edids.js";
import { MS, onBench } from "../../../firmware/bench.js";
import { openSession, profile, sessionOnPort } from "../session/sessions.js";

const ON = { power: "on" };
const [PLUG, UNPLUG, PULSE] = ["plug", "unplug", "pulse"].map((hotPlug) => ({ hotPlug }));
const READ = { expectRead: "whole", withinMs: 500 };
const NO_READ = { ...READ, times: 0 };
const LOW = "SOURCE_HPD low time";
const WRONG = "EDID wrong or missing at the source after a hot-plug";

const planOf = (steps) => parsePlan({ steps }, { readEdid: () => edidOfBlocks(2) });
const checkOf = ({ checks }, name) => checks.find((one) => one.name === name);

async function run(steps, { companion = true, shape, ...options } = {}) {
  const jig = await VirtualJig.create(profile, { companion });
  shape?.(jig);
  const { sourceHpd, ddc } = jig.wires;
  let clocksWhileLow = 0;
  ddc.scl.watch(() => (clocksWhileLow += !sourceHpd.value));
  const record = await runPlan(jig, { profile, plan: planOf(steps), ...options });
  const counts = record.ddc?.reads.slice(2).map(({ count }) => count);
  return { ...record, rig: jig, counts, clocksWhileLow };
}

function countFalls({ wires }) {
  const seen = { falls: 0 };
  wires.sourceHpd.watch((high) => (seen.falls += !high));
  return seen;
}

describe("a plan", () => {
  test("has the source read after a pulse, a plug and a change, in every cycle", async () => {
    const steps = [ON, PULSE, READ, UNPLUG, NO_READ, PLUG, READ, { edid: "two" }, READ];
    const record = await run(steps, { cycles: 2, ddcKhz: 400 });
    expect([record.outcome, record.cause, record.clocksWhileLow]).toEqual(["pass", undefined, 0]);
    const cycle = [1, 128, 1, 128, 1, 128, 128, 1, 128];
    expect(record.counts).toEqual([...cycle, ...cycle]);
    expect(checkOf(record, LOW).measured).toMatchObject({ count: 8, min: expect.closeTo(112, -1) });
    expect(checkOf(record, WRONG).verdict).toBe("pass");
    const told = record.events.entries
      .map(({ text }) => text)
      .filter((text) => /SOURCE/.test(text));
    expect(told.slice(1, 4)).toEqual(
      ["pulsed", "unplugged", "plugged"].map((did) => `SOURCE_HPD ${did}`),
    );
  });

  test.each([
    ["a plug of what is plugged", [PLUG, READ], "fail"],
    ["the same EDID again", [PLUG, { edid: "profile" }, READ], "fail"],
    ["a change while unplugged", [UNPLUG, { edid: "two" }, READ], "fail"],
    ["less time than the source needs", [PULSE, { ...READ, withinMs: 50 }], "fail"],
    ["one pulse for two expectations", [PULSE, { expectRead: { from: 0, to: 0 } }, READ], "fail"],
    ["a pulse that must not be answered", [PULSE, NO_READ], "fail"],
    ["DDC off and on", [PLUG, { ddc: "off" }, { ddc: "on" }, READ], "pass"],
    ["a pulse while unplugged", [UNPLUG, PULSE, READ], "pass"],
    ["a bad EDID", [PLUG, { edid: "two", badChecksum: true, nackAt: 200 }, ON], "pass"],
    ["an EDID that is not answered", [PLUG, { edid: "two", nackAt: 0 }, ON], "pass"],
  ])("with %s", async (_, steps, outcome) => {
    expect((await run(steps)).outcome).toBe(outcome);
  });

  test("without the step has the source read only when it is expected to, and with the pin high", async () => {
    const record = await run([
      { edid: "two" },
      { waitMs: 500 },
      { ddc: "off" },
      { ddc: "on" },
      READ,
    ]);
    expect([record.outcome, record.counts, record.clocksWhileLow]).toEqual([
      "pass",
      [1, 128, 128],
      0,
    ]);
    expect([checkOf(record, LOW).measured.count, checkOf(record, WRONG)]).toEqual([3, undefined]);
  });

  test.each([
    [
      "rises early",
      (set, clock) => (high) => (set(high), high || clock.after(60 * MS, () => set(true))),
      LOW,
    ],
    ["never falls", (set) => () => set(true), LOW],
    ["never rises", () => () => {}, WRONG],
  ])("blames the jig for a pin that %s", async (_, spoil, name) => {
    const shape = ({ clock, wires: { sourceHpd } }) =>
      (sourceHpd.set = spoil(sourceHpd.set.bind(sourceHpd), clock));
    const { outcome, cause } = await run([ON, PULSE], { shape });
    expect([outcome, cause]).toEqual(["error", expect.stringContaining(name)]);
  });

  test("blames the jig if the source is left with the old EDID", async () => {
    const shape = ({ wires: { sourceHpd } }) => (sourceHpd.set(true), (sourceHpd.set = () => {}));
    const record = await run([ON, PLUG, { edid: "profile", badChecksum: true }], { shape });
    expect(checkOf(record, WRONG)).toMatchObject({ verdict: "fail", firstBreach: { value: 1 } });
  });

  test("that is interrupted while unplugged leaves the source plugged", async () => {
    const interruption = new AbortController();
    const shape = ({ wires }) => wires.controls.VDD.watch(() => interruption.abort());
    const { outcome, rig } = await run([UNPLUG, ON], { shape, signal: interruption.signal });
    expect([outcome, rig.wires.sourceHpd.value]).toEqual(["aborted", true]);
  });

  test("needs the companion", async () => {
    expect((await run([ON, PULSE], { companion: false })).cause).toContain(
      "steps[1] needs the companion",
    );
  });

  test("on a real jig measures nothing at the pin, and has only the DDC log", async () => {
    const { jig, session } = await sessionOnPort();
    const plan = planOf([PULSE, READ]);
    expect((await session.run({ plan })).outcome).toBe("fail");
    jig.source.hotPlugKhz = 100;
    const record = await session.run({ plan });
    expect(record.outcome).toBe("pass");
    for (const name of [LOW, WRONG]) expect(checkOf(record, name).verdict).toBe("not-measured");
  });
});

describe("a session", () => {
  test("has the simulated source read again, and a later run is as any other", async () => {
    const { session } = await openSession();
    const countsAfter = async (action) => {
      await session.hotPlug({ action });
      await session.wait({ ms: 400 });
      return (await session.readDdcLog()).reads.map(({ count }) => count);
    };
    expect(await countsAfter("unplug")).toEqual([]);
    expect(await countsAfter("plug")).toEqual([1, 128]);
    expect(await countsAfter("pulse")).toEqual([1, 128]);
    await session.hotPlug({ action: "unplug" });
    expect((await session.run()).ddc.reads).toHaveLength(2);
    await expect(session.hotPlug({ action: "wiggle" })).rejects.toThrow(
      "one of plug, unplug, pulse",
    );
  });

  test("that serves the same EDID again and again never lowers the pin", async () => {
    const { jig, session, idle } = await sessionOnPort();
    await session.select({ panel: profile });
    await idle(200);
    const seen = countFalls(jig);
    await session.select({ panel: profile });
    await session.serveEdid();
    await session.run();
    await session.reset();
    jig.controller.reset();
    await idle(2000);
    expect([seen.falls, jig.wires.sourceHpd.value]).toEqual([0, true]);
  });

  test.each([
    ["reset", ({ session }) => session.reset()],
    ["close", ({ session }) => session.close()],
    ["select", ({ session }) => session.select({ panel: profile })],
    ["a restart", ({ jig, idle }) => (jig.controller.reset(), idle(2000))],
    [
      "a lost host",
      async ({ jig, session, idle }) => {
        await session.on();
        expect(jig.wires.sourceHpd.value).toBe(false);
        await session.release();
        await idle(3500);
      },
    ],
  ])("is plugged again by %s", async (_, end) => {
    const bench = await sessionOnPort();
    const { jig, session, idle } = bench;
    await session.select({ panel: profile });
    await session.hotPlug({ action: "unplug" });
    await session.setDdc({ on: true });
    await idle(300);
    expect(jig.wires.sourceHpd.value).toBe(false);
    await end(bench);
    expect(jig.wires.sourceHpd.value).toBe(true);
  });

  test("without a companion refuses it", async () => {
    const { session } = await openSession({ companion: false });
    await expect(session.hotPlug({ action: "pulse" })).rejects.toThrow("no companion");
  });
});

test("firmware that lacks the command says to flash it, before any power, and does all else", async () => {
  // To this firmware, the last code is as unknown as the hot-plug's is to an earlier one.
  const { command } = ServiceLink.prototype;
  vi.spyOn(ServiceLink.prototype, "command").mockImplementation(function (code, ...rest) {
    return command.call(this, code === Cmd.TryHotPlug ? 0xeff : code, ...rest);
  });
  const { jig, session } = await sessionOnPort();
  let rises = 0;
  jig.wires.controls.VDD.watch((on) => (rises += on));
  const { outcome, cause } = await session.run({ plan: planOf([ON, PULSE]) });
  expect([outcome, cause, rises]).toEqual(["error", expect.stringContaining("flash the"), 0]);
  await expect(session.hotPlug({ action: "plug" })).rejects.toThrow("flash the");
  expect((await session.run({ plan: planOf([{ edid: "two" }, ON]) })).outcome).toBe("pass");
});

test("the firmware refuses an action that is missing or unknown", async () => {
  await onBench({ companion: true }, async ({ jig }) => {
    const link = await ServiceLink.find(jig.bus);
    expect((await link.command(Cmd.TryHotPlug, "u8", []))[1]).toBe(Result.Malformed);
    expect((await link.command(Cmd.TryHotPlug, "u8 u8", [3]))[1]).toBe(Result.Malformed);
  });
});
