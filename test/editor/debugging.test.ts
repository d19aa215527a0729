import { readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { lineOf, replaceIn, scratchCheckout } from "../checkout.js";
import { openEditor, processesOf } from "./code-server.js";

const SEQUENCER = "src/sequence/sequencer.ts";
const STEP = "this.lastStep = step;";

test("F5 shows the page, a breakpoint stops the power-up, and the panel lights with every gap kept", async () => {
  const root = scratchCheckout();
  const editor = await openEditor(root);
  const { page } = editor;
  await editor.open(SEQUENCER, STEP);
  await editor.shows(".breadcrumbs-control", "took");
  await editor.press("F9");
  await editor.shows(".codicon-debug-breakpoint");

  const startMs = performance.now();
  await editor.press("F5");
  const view = editor.webview();
  const shows = (id, hasText) => view.locator(`#${id}`, { hasText }).waitFor();
  await view.locator("#on:enabled").waitFor();
  console.log(
    `F5 to a page that can power the panel: ${Math.round(performance.now() - startMs)} ms`,
  );

  await view.getByRole("button", { name: "Power on" }).click();
  const stopsAt = async (step, lines) => {
    await editor.shows(".debug-variables .monaco-list-row", new RegExp(`^step\\s*=\\s*${step}`));
    await shows("state", "Paused");
    await vi.waitFor(
      async () => expect(await view.locator("#lamps .on").allTextContents()).toEqual(lines),
      { timeout: 120_000 },
    );
  };
  const goOn = () => page.locator(".debug-toolbar .codicon-debug-continue").click();
  await stopsAt(0, ["VDD on"]);
  await goOn();
  await stopsAt(2, ["VDD on", "VIDEO on"]);

  await page.locator(".view-line", { hasText: STEP }).getByText("lastStep").hover();
  await editor.shows(".debug-hover-widget .value", /^0$/);
  await page.locator(".pane-header", { hasText: "Watch" }).hover();
  await page.locator(".codicon-watch-expressions-add").click();
  await page.keyboard.type("this.edgesMs.length\n");
  await page.mouse.move(0, 0);
  await editor.shows(".debug-watch .monaco-list-row", /length\s*=\s*15/);
  await editor.shows(".repl", /VIDEO on|VDD is good/);
  if (process.env.MANUAL_SCREENSHOT) await page.screenshot({ path: process.env.MANUAL_SCREENSHOT });

  await editor.command("Remove All Breakpoints");
  await goOn();
  await shows("state", "Lit");
  await shows("light", "100 % of full light");
  await view.getByRole("button", { name: "Power off" }).click();
  await shows("state", "Off");
  // Only a whole cycle in which no limit and no caution is broken has this tone.
  await shows("verdicts .chip.pass", "Cycle 1");
  expect(await view.locator("#latched").textContent()).toBe("");

  await view.locator("#gaps tr", { hasText: "T9" }).getByRole("button").click();
  await view.locator('#jig-waveforms [title="LED_EN"]', { hasText: /A\s0 B\s1/ }).waitFor();
  await view.locator("#jig-waveforms").getByRole("link", { name: "Download as VCD" }).click();
  await page.locator(".quick-input-widget").getByRole("button", { name: "OK" }).click();
  await vi.waitFor(
    () => expect(readFileSync(join(root, "waveforms.vcd"), "utf8")).toContain(" LED_EN $end"),
    { timeout: 120_000 },
  );

  await view.locator("#file").setInputFiles(join(root, "waveforms.vcd"));
  await shows("capture-verdict", "waveforms.vcd");

  expect(processesOf(root)).toHaveLength(1);
  await page.locator(".debug-toolbar .codicon-debug-stop").click();
  await page.locator("iframe.webview").waitFor({ state: "detached" });
  await vi.waitUntil(() => processesOf(root).length === 0, { timeout: 120_000 });
});

test("a compile error is in the Problems view, at its line, until it is corrected", async () => {
  const root = scratchCheckout();
  const path = join(root, SEQUENCER);
  // TypeScript accepts this, so only DeviceScript's compiler can have found it.
  const unsupported = `${STEP} const big = 1n;`;
  replaceIn(path, STEP, unsupported);
  const editor = await openEditor(root);
  await editor.press("F5");
  await editor.shows(".notifications-toasts", "does not compile");
  await editor.shows(".tab.active", "sequencer.ts");
  await vi.waitUntil(() => processesOf(root).length === 0, { timeout: 120_000 });
  await editor.command("Focus on Problems View");
  const place = new RegExp(`DeviceScript.*Ln ${lineOf(path, STEP)},`);
  await editor.shows(".markers-panel .monaco-list-row", place);

  replaceIn(path, unsupported, STEP);
  await editor.press("F5");
  await editor.webview().locator("#on:enabled").waitFor();
  await editor.page.locator(".statusbar [aria-label*='No Problems']").first().waitFor();
});

test.each([
  ["Node", { "panelbench.node": "no-such-node" }, [], /needs Node 20 or later.*Install Node/],
  ["npm install", {}, ["node_modules"], /Run "npm install" in/],
])("without %s, F5 says what to do", async (_, settings, removed, words) => {
  // Outside this checkout, whose dependencies it would find otherwise.
  const root = scratchCheckout([], removed.length > 0 ? tmpdir() : undefined);
  for (const name of removed) rmSync(join(root, name), { recursive: true });
  const editor = await openEditor(root, settings);
  await editor.press("F5");
  await editor.shows(".monaco-dialog-box", words);
  expect(processesOf(root)).toEqual([]);
});
