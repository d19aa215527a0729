import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { panelbench, readRecord } from "../../../cli.js";
import { scratchFile, scratchFolder } from "../../../scratch.js";
import { EACH_STEP, launch, startAdapter, V3 } from "./adapter.js";

/** Continues from each stop, after a look at the variables. Returns what `look` gave at each. */
async function playThrough(editor, look = (stop) => stop.read("step")) {
  const seen = [];
  while (!editor.unread.some(({ event }) => event === "exited")) {
    const next = await editor.next("stopped", "exited");
    editor.unread.unshift({ event: next.event, body: next });
    if (next.event === "exited") break;
    const stop = await editor.stop();
    seen.push(await look(stop));
    await stop.go();
  }
  return seen;
}

async function expectSameAsRun(out, ...flags) {
  const plain = scratchFolder();
  await panelbench("run", "--panel", V3, "--out", plain, ...flags);
  expect(readdirSync(out)).toEqual(readdirSync(plain));
  const [record, expected] = [readRecord(out), readRecord(plain)];
  const verdicts = ({ outcome, fault, checks }) => [
    outcome,
    fault?.fault,
    checks.map(({ name, verdict }) => `${name}: ${verdict}`),
  ];
  expect(verdicts(record)).toEqual(verdicts(expected));
  // The debugger's packets wake the runtime, which moves the phase of its timers.
  expect(Math.abs(record.stepExcessMs.mean - expected.stepExcessMs.mean)).toBeLessThan(1);
}

test.each([
  [{}, []],
  [{ companion: false }, ["--no-companion"]],
  [
    { board: "esp32s2", monitors: false, seed: 7 },
    ["--board=esp32s2", "--no-monitors", "--seed=7"],
  ],
])(
  "with %j, a stop at every step leaves the verdicts and the timing of `run`",
  async (parts, flags) => {
    const out = scratchFolder();
    const editor = await launch({ root: ".", plan: "smoke", out, ...parts }, ...EACH_STEP);
    const steps = await playThrough(editor);
    expect(steps.slice(0, 2)).toEqual(["0", expect.any(String)]);
    expect(steps.length).toBeGreaterThanOrEqual(10);
    expect(await editor.next("exited")).toMatchObject({ exitCode: 0 });
    await editor.next("terminated");
    await expectSameAsRun(out, ...flags);
    await editor.ask("disconnect");
    expect(await editor.ended).toBe(0);
  },
);

test.each([
  ["vled-short", 1],
  ["host-lost", 3],
  ["controller-reset", 3],
  ["controller-crash", 3],
])(
  "the fault %s ends as it does in `run`, though the power-down is stopped",
  async (fault, code) => {
    const out = scratchFolder();
    const editor = await launch({ plan: "smoke", out, fault }, ...EACH_STEP);
    await playThrough(editor);
    expect(await editor.next("exited")).toMatchObject({ exitCode: code });
    await expectSameAsRun(out, "--fault", fault);
  },
);

test("a stop at each command, and in a write to the flash, loses no packet", async () => {
  const out = scratchFolder();
  const editor = await launch({ plan: "smoke", out, companion: false });
  await editor.breakAt("src/workarounds/paced-server.ts", "await handle(packet)");
  await editor.breakAt("src/workarounds/ask-service.ts", "if (!payload && count === wrap.count)");
  const names = await playThrough(editor, ({ top }) => top.name);
  expect(names).toContain("askService");
  expect(readRecord(out).outcome).toBe("pass");
});

test("breakpoints come back after the controller is reset", async () => {
  const args = { plan: "smoke", fault: "controller-reset" };
  const editor = await launch(args, "src/jig.ts", "log.add(LogKind.Boot");
  expect(await playThrough(editor, ({ top }) => top.name)).toEqual(["findParts", "findParts"]);
});

test("the console has the events up to the stop, each once, and no protocol", async () => {
  const editor = await launch({ plan: "smoke" }, "src/backlight/backlight.ts", "LogKind.Dimmed");
  await editor.stop();
  expect(editor.console).toMatch(/ms {2}firmware started, with a companion\n[^]*ms {2}VDD on\n/);
  expect(editor.console).not.toContain("VDD off");
  await editor.ask("setBreakpoints", {
    source: { path: `${process.cwd()}/src/backlight/backlight.ts` },
  });
  await editor.ask("continue", { threadId: 1 });
  await editor.next("terminated");
  expect(editor.console.match(/ms {2}VDD on/g)).toHaveLength(1);
  expect(editor.console).toContain(`PASS  ${V3}`);
  expect(editor.console).not.toMatch(/dbg:|SRV:|DDBG|jdif|device created|DevS-SHA/);
});

test("without debugging, no breakpoint stops it", async () => {
  const editor = await launch({ plan: "smoke", noDebug: true }, ...EACH_STEP);
  expect(await editor.next("stopped", "exited")).toMatchObject({ event: "exited", exitCode: 0 });
});

test("stopping at a breakpoint powers the panel down in order, and keeps the record", async () => {
  const out = scratchFolder();
  const editor = await launch(
    { root: ".", plan: "smoke", out },
    "src/backlight/backlight.ts",
    "LogKind.Dimmed",
  );
  await editor.stop();
  await editor.ask("disconnect");
  expect(await editor.ended).toBe(0);
  const { outcome, checks, events } = readRecord(out);
  expect([outcome, checks.filter(({ breaches }) => breaches > 0)]).toEqual(["aborted", []]);
  expect(events.entries.map(({ text }) => text)).toContain("VDD off");
});

test("a restart straight after a continue never hangs, though a breakpoint is on its way", async () => {
  const editor = await launch(
    { plan: "cycle" },
    "src/workarounds/time.ts",
    "if (dueMs < nearFromMs) return await ds.sleep",
  );
  for (let count = 0; count < 12; count++) {
    await editor.next("stopped");
    await Promise.all([editor.ask("continue", { threadId: 1 }), editor.ask("restart")]);
    editor.unread.length = 0;
  }
  expect((await editor.stop()).top.name).toBe("sleep");
});

test("an editor that dies at a breakpoint leaves no adapter behind", async () => {
  const editor = await launch({ root: ".", plan: "cycle" }, ...EACH_STEP);
  await editor.stop();
  editor.child.stdin.end();
  expect(await editor.ended).toBe(0);
});

test("a bad launch names its cause, and a good one can follow", async () => {
  const editor = await startAdapter();
  for (const [args, words] of [
    [{}, "panel: is missing"],
    [{ panel: "{nope}" }, '"{nope}" is neither a file nor a known panel'],
    [{ panel: V3, fault: "gremlin" }, "fault: expected one of"],
    [{ panel: V3, companion: "no" }, "companion: expected boolean"],
    [{ panel: V3, fault: "no-hpd" }, "needs an eDP panel"],
    [{ panel: V3, fault: "no-hpd", plan: "smoke" }, "needs an eDP panel"],
    [{ panel: V3, cycles: 2 }, "belong to a plan"],
    [{ panel: V3, plan: scratchFile("steps: [", "a.yaml") }, "is not YAML"],
    [{ panel: V3, plan: "smoke", out: scratchFile("") }, "cannot"],
  ])
    await expect(editor.ask("launch", args)).rejects.toThrow(words);
  await expect(editor.ask("attach")).rejects.toThrow("panelbench has no request attach");
  await editor.ask("launch", { panel: V3, plan: "smoke" });
  await editor.ask("configurationDone");
  expect(await editor.next("exited")).toMatchObject({ exitCode: 0 });
});
