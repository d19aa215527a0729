import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { lineOf, replaceIn, scratchCheckout } from "../../../checkout.js";
import { EACH_STEP, launch, startAdapter, V3 } from "./adapter.js";

const [SEQUENCER, STEP_LINE] = EACH_STEP;
const COMPILING = "Compiling src/";

test("a restart compiles a changed source, once, and keeps the breakpoints", async () => {
  const root = scratchCheckout();
  const editor = await launch({ root, plan: "smoke" }, ...EACH_STEP);
  await editor.stop();
  expect(editor.console).not.toContain(COMPILING);

  replaceIn(join(root, SEQUENCER), STEP_LINE, `console.log("level", this.level); ${STEP_LINE}`);
  expect(await editor.breakAt(...EACH_STEP)).toMatchObject([
    { verified: false, message: expect.stringContaining("Restart") },
  ]);
  await editor.ask("restart");
  expect((await editor.next("breakpoint")).breakpoint.verified).toBe(true);
  await (await editor.stop()).go();
  await editor.stop();
  expect(editor.console).toMatch(/Compiling src\/[^]*\nlevel 1\n/);
  expect(editor.unread.map(({ event }) => event)).not.toContain("terminated");

  const second = await launch({ root, plan: "smoke" });
  await second.next("terminated");
  expect(second.console).toContain("level 5");
  expect(second.console).not.toContain(COMPILING);
});

test("a compile error is told with its place, and nothing runs", async () => {
  const root = scratchCheckout();
  const path = join(root, SEQUENCER);
  replaceIn(path, STEP_LINE, "this.lastStep = stop;");
  const editor = await startAdapter({ root });
  await expect(editor.ask("launch", { panel: V3 })).rejects.toThrow("does not compile");
  const { problems } = await editor.next("panelbench/problems");
  const line = lineOf(path, "= stop;");
  expect(problems[0]).toEqual({
    path,
    line,
    column: 21,
    message: expect.stringContaining("'stop'"),
  });
  expect(readdirSync(join(root, ".devicescript"))).toEqual([]);
});

test("an uncaught exception stops where it is thrown, and its trace names the line", async () => {
  const root = scratchCheckout();
  const path = join(root, SEQUENCER);
  replaceIn(path, STEP_LINE, `if (step === 2) throw new Error("no video"); ${STEP_LINE}`);
  const editor = await launch({ root, plan: "smoke" });
  const { reason, top, threadId, go } = await editor.stop();
  expect([reason, top.line]).toEqual(["exception", lineOf(path, STEP_LINE)]);
  expect((await editor.ask("exceptionInfo", { threadId })).description).toBe("no video");
  await go();
  expect(await editor.next("exited")).toMatchObject({ exitCode: 3 });
  expect(editor.console).toContain(`at took (${SEQUENCER}:${top.line}:`);
});

test("a package without src/ is debugged by the sources that its firmware holds", async () => {
  const root = scratchCheckout();
  rmSync(join(root, "src"), { recursive: true });
  const editor = await launch({ root, plan: "smoke", stopOnEntry: true });
  const entry = await editor.stop();
  const { sources } = await editor.ask("loadedSources");
  const source = sources.find(({ name }) => name === SEQUENCER);
  expect((await editor.ask("source", { source, ...source })).content).toContain(STEP_LINE);
  await editor.ask("setBreakpoints", { source, breakpoints: [{ line: lineOf(...EACH_STEP) }] });
  await entry.go();
  expect((await editor.stop()).top.name).toBe("took");
});
