import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "jsonc-parser";
import { expect, test } from "vitest";
import { lineOf, replaceIn, scratchCheckout } from "../checkout.js";
import { openEditor } from "./code-server.js";

const PROBLEM = ".markers-panel .monaco-list-row";
const SUGGESTION = ".suggest-widget .monaco-list-row";

test("a profile and a plan get errors at their lines, and completion", async () => {
  const root = scratchCheckout();
  const profile = JSON.parse(readFileSync(join(root, "panels/B101EW05-V3.json"), "utf8"));
  const { from, to, severity, confidence } = profile.sequence.gaps.find(
    ({ label }) => label === "T2",
  );
  profile.sequence.gaps.push({ label: "TX", from, to, minMs: 60, severity, confidence });
  writeFileSync(join(root, "panels/mine.json"), JSON.stringify(profile, null, 2));
  writeFileSync(join(root, "plans/mine.yaml"), "steps:\n  - power: on\n  - waitMs: soon\n");
  writeFileSync(join(root, "plans/begun.yaml"), "steps:\n  - power: on\n  - bri\n");
  const editor = await openEditor(root);

  await editor.open("panels/mine.json", '"formatVersion"');
  await editor.command("Focus on Problems View");
  const line = lineOf(join(root, "panels/mine.json"), '"TX"') - 1;
  await editor.shows(PROBLEM, new RegExp(`cannot all be met.*Ln ${line},`));
  await editor.open("panels/mine.json", '"type": "lvds"');
  await editor.press("End");
  for (let count = 0; count < '"lvds",'.length; count++) await editor.press("Backspace");
  await editor.press("Control+Space");
  await editor.shows(SUGGESTION, "lvds");
  await editor.press("Escape");

  await editor.open("plans/mine.yaml", "waitMs");
  await editor.shows(PROBLEM, /steps\[1\]\.waitMs: expected number.*Ln 3,/);
  await editor.open("plans/begun.yaml", "- bri");
  await editor.press("End");
  await editor.press("Control+Space");
  await editor.shows(SUGGESTION, "brightness");
  await editor.press("Tab");
  await editor.shows(".view-line", /-\sbrightness:/);
});

test("a plan runs and is debugged from the Testing view, and opens its report", async () => {
  const root = scratchCheckout();
  const measure = "{ of: vdd.volts, max: 1, name: Impossible }";
  writeFileSync(
    join(root, "plans/strict.yaml"),
    `steps:\n  - power: on\n  - measure: ${measure}\n`,
  );
  const editor = await openEditor(root);
  const { page } = editor;
  const rows = page.locator(".test-explorer .monaco-list-row");
  const act = async (row, title) => {
    await row.hover();
    await row.getByRole("button", { name: title }).click();
  };
  const firstPanelOf = async (plan) => {
    await rows.filter({ hasText: plan }).locator(".monaco-tl-twistie").click();
    return rows.filter({ hasText: "B101EW05-V3" }).last();
  };
  await page.getByRole("tab", { name: "Testing" }).click();

  const smoke = await firstPanelOf("smoke");
  await act(smoke, "Run Test");
  await smoke.locator(".codicon-testing-passed-icon").waitFor();
  await editor.webview().getByText("PASS").first().waitFor();

  await editor.open("src/sequence/sequencer.ts", "this.lastStep = step;");
  await editor.press("F9");
  await editor.shows(".codicon-debug-breakpoint");
  const strict = await firstPanelOf("strict");
  await act(strict, "Debug Test");
  await editor.shows(".debug-call-stack .monaco-list-row", /took.*Paused on breakpoint/i);
  await editor.command("Remove All Breakpoints");
  await page.locator(".debug-toolbar .codicon-debug-continue").click();
  await editor.shows(".tab", "Report: strict, B101EW05-V3");
  await editor.webview().getByText("Impossible").first().waitFor();
  await page.getByRole("tab", { name: "Testing" }).click();
  await strict.locator(".codicon-testing-failed-icon").waitFor();
});

test("the workspace has no errors in any kind of file", async () => {
  const more = [
    "bench",
    "core",
    "extension",
    "host",
    "scripts",
    "sim",
    "test",
    "tsconfig.json",
    "tsconfig.build.json",
  ];
  const root = scratchCheckout(more);
  // The editor checks the open files one after another, so the last one's error shows that it is done.
  replaceIn(
    join(root, "src/protection/lease.ts"),
    "export class",
    "const planted: number = [];\nexport class",
  );
  const editor = await openEditor(root, { "workbench.editor.enablePreviewFromQuickOpen": false });
  await editor.command("Focus on Problems View");
  for (const file of [
    ...[".vscode/launch.json", "panels/B131HW02-V0.json", "plans/incoming.yaml", "package.json"],
    ...["tsconfig.json", "src/tsconfig.json", "host/jig/run/run-plan.ts", "extension/main.ts"],
    ...[
      "test/host/editor/dap/adapter.ts",
      "src/mainpico.ts",
      "src/sequence/supervisor.ts",
      "src/protection/lease.ts",
    ],
  ])
    await editor.open(file);
  await editor.shows(PROBLEM, "is not assignable to type 'number'");
  // The editor warns that it may not fetch the schemas of npm and TypeScript.
  const problems = await editor.page.locator(`${PROBLEM}[aria-level='2']`).allTextContents();
  expect(problems.filter((text) => !/schemastore/.test(text))).toEqual([
    expect.stringContaining("not assignable"),
  ]);

  const { recommendations } = parse(readFileSync(".vscode/extensions.json", "utf8"));
  expect(recommendations.join()).not.toContain("devicescript");
});
