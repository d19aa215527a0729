import { resolve } from "node:path";
import { expect, test } from "vitest";
import { MAX_BREAKPOINTS } from "../../../../host/editor/dap/breakpoints.js";
import { lineOf } from "../../../checkout.js";
import { EACH_STEP, launch, startAdapter, V3 } from "./adapter.js";

const [SEQUENCER] = EACH_STEP;
const SMOKE = { plan: "smoke" };

test("a stop has the stack of each fiber, the variables and the wires", async () => {
  const editor = await launch(SMOKE, ...EACH_STEP);
  await (await editor.stop()).go();
  const { top, stackFrames, reason, hitBreakpointIds, threadId } = await editor.stop();
  expect([reason, hitBreakpointIds]).toEqual(["breakpoint", [1]]);
  expect(top).toMatchObject({ source: { path: resolve(SEQUENCER) }, line: lineOf(...EACH_STEP) });
  expect(stackFrames.map(({ name }) => name).slice(0, 3)).toEqual(["took", "note", "take"]);
  expect(await editor.scope(top, "Arguments")).toMatchObject({ step: "2" });
  expect(await editor.scope(top, "Wires")).toMatchObject({
    VDD: expect.stringMatching(/^3\.[23]\d V$/),
    VLED: "0.00 V",
    VIDEO: "high",
    LED_EN: "low",
  });

  const { threads } = await editor.ask("threads");
  const others = [];
  for (const { id } of threads.filter(({ id }) => id !== threadId))
    others.push(...(await editor.ask("stackTrace", { threadId: id })).stackFrames);
  expect(others.map(({ name }) => name)).toEqual(
    expect.arrayContaining(["runFrontPanel", "listen"]),
  );
});

test("a hover or watch reads a variable, or a path of fields", async () => {
  const editor = await launch(SMOKE, ...EACH_STEP);
  const { read, stackFrames, top } = await editor.stop();
  for (const [expression, value] of [
    ["step", "0"],
    ["this.level", "1"],
    [" this?.descending ", "false"],
    ['this["level"]', "1"],
    ["this.edgesMs.length", "15"],
    ["this.edgesMs[99]", "undefined"],
    ["this.took", "[Function took]"],
    ["NO_STEP", "-1"],
    ["Edge.VideoOn", "2"],
    ["wrap.count", "0"],
  ])
    expect(await read(expression), expression).toBe(value);
  expect(await read("this.edgesMs[this.lastStep]")).toBe(await read("this.edgesMs[1]"));
  expect(await read("profile.id", stackFrames[1])).toBe(`"${V3}"`);
  expect(await read("profile.order[1]", stackFrames[1])).toBe("1");

  const object = await editor.ask("evaluate", { expression: "this", frameId: top.id });
  expect(await editor.variables(object)).toMatchObject({ level: "1", edgesMs: "[Array(15)]" });
  for (const [expression, words] of [
    ["nothing", "nothing is not in scope"],
    ["this.level.nope", "this.level has no nope"],
    ["this.nope", "this has no nope"],
    ["step + 1", "only a variable or a path of fields"],
    ["this.took()", "only a variable or a path of fields"],
    ["ENTRY_BYTES", "several files declare"],
  ])
    await expect(read(expression), expression).rejects.toThrow(words);
});

test("a name that several files declare is the one that the frame's file declares or imports", async () => {
  const editor = await launch(SMOKE, "src/drivers/socket-hardware.ts", "send(EVENT);");
  const { read, stackFrames } = await editor.stop();
  expect([await read("HEADER_BYTES"), await read("Message.Event")]).toEqual(["2", "14"]);
  expect(await read("CAPACITY", stackFrames[1])).toBe("128");
  expect(await read("RailPhase")).toMatch(/^\{ \w+: 0, \w+: 1,/);
});

test("a closure sees the variables around it", async () => {
  const editor = await launch(SMOKE, "src/workarounds/paced-server.ts", "await budget.takeTurn();");
  const { read } = await editor.stop();
  expect(await read("paced.serviceIndex")).toBe("0");
  await expect(read("budget")).rejects.toThrow("a call that has returned");
});

test("it steps in, over and out, and time passes only where the firmware waits", async () => {
  const editor = await launch(
    SMOKE,
    "src/sequence/supervisor.ts",
    "await this.lineDriver.take(profile",
  );
  let stop = await editor.stop();
  const timeMs = async () => parseFloat((await editor.scope(stop.top, "Wires")).time);
  const step = async (how) => {
    await stop.go(how);
    stop = await editor.stop();
    expect(stop.reason).toBe("step");
    return stop.top;
  };
  const startMs = await timeMs();
  const entered = await step("stepIn");
  expect(entered.name).toBe("take");
  expect((await step("next")).line).toBeGreaterThan(entered.line);
  expect(await timeMs()).toBe(startMs);
  expect((await step("stepOut")).name).toBe("approachPowerUp");
  expect(await timeMs()).toBeGreaterThan(startMs);
  // More stops at one instant than the runtime's queue of events holds.
  for (let count = 0; count < 150; count++) await step("stepIn");
  await stop.go();
  expect(await editor.next("exited")).toMatchObject({ exitCode: 0 });
});

test("it steps over a line with an optional chain", async () => {
  const line = ["src/sequence/supervisor.ts", "const guarding = this.parts.guard?.state;"];
  const editor = await launch(SMOKE, ...line);
  await (await editor.stop()).go("next");
  expect((await editor.stop()).top.line).toBe(lineOf(...line) + 1);
});

test("it can stop at the first instruction, and be paused later", async () => {
  const editor = await launch({ plan: "cycle", stopOnEntry: true });
  const entry = await editor.stop();
  expect([entry.reason, entry.top.name]).toEqual(["entry", "main"]);
  await entry.go();
  expect((await editor.ask("threads")).threads).toHaveLength(1);
  await expect(editor.ask("evaluate", { expression: "wrap" })).rejects.toThrow("pause it first");
  await editor.ask("pause", { threadId: 1 });
  expect((await editor.stop()).reason).toBe("pause");
});

test("a breakpoint goes to the next line with code, or says why there is none", async () => {
  const editor = await startAdapter();
  const [moved] = await editor.breakAt(SEQUENCER, "For when another has switched the lines");
  expect(moved).toMatchObject({ verified: true, line: lineOf(SEQUENCER, "forgetTimes(") + 1 });
  expect(await editor.breakAt("src/drivers/pin-hardware.ts", "import")).toMatchObject([
    { verified: false, message: "This file is not part of the simulator's firmware." },
  ]);
  const everywhere = Array.from({ length: 300 }, (_, at) => ({ line: at + 1 }));
  const placed = new Set();
  for (const name of ["service/service", "sequence/supervisor", "backlight/backlight"]) {
    const source = { path: resolve(`src/${name}.ts`) };
    const { breakpoints } = await editor.ask("setBreakpoints", { source, breakpoints: everywhere });
    for (const { verified, line } of breakpoints) if (verified) placed.add(`${name}:${line}`);
  }
  // The sequencer has the other one.
  expect(placed.size).toBe(MAX_BREAKPOINTS - 1);
});

test("an editor may count lines from 0", async () => {
  const editor = await startAdapter({ linesStartAt1: false });
  const line = lineOf(...EACH_STEP) - 1;
  await editor.ask("setBreakpoints", {
    source: { path: resolve(SEQUENCER) },
    breakpoints: [{ line }],
  });
  await editor.ask("launch", { panel: V3, ...SMOKE });
  await editor.ask("configurationDone");
  expect((await editor.stop()).top.line).toBe(line);
});
