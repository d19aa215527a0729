import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { scratchCheckout } from "../../checkout.js";
import { BUILT_IN } from "../../profiles.js";
import { openPage } from "./page-client.js";

function halfTyped() {
  const root = scratchCheckout();
  writeFileSync(join(root, "panels", "A-new.json"), '{ "id": "A-new", "ratings": {');
  writeFileSync(join(root, "plans", "new.yaml"), "steps:\n  - pow");
  return join(root, "bin", "panelbench.js");
}

test("ui starts beside a half-typed profile and plan, and says that it has left them out", async () => {
  const ui = spawn(process.execPath, [halfTyped(), "ui", "--listen", "0"]);
  const closed = once(ui, "close");
  onTestFinished(() => (ui.kill("SIGKILL"), closed));
  const page = await openPage(/http\S+/.exec(await once(ui.stdout, "data"))[0]);
  await page.shows("notice", /Left out .*new\.yaml: steps\[0\][^]*left out .*A-new\.json: line 1/);
  expect(page.view.menus.panels).toHaveLength(BUILT_IN.length);
  expect(page.view.menus.plans.map(({ name }) => name)).toEqual([
    "smoke",
    "cycle",
    "incoming",
    "margin",
  ]);
});

test("the list of panels leaves it out too, but to name it is an error", () => {
  const bin = halfTyped();
  const run = (...args) => spawnSync(process.execPath, [bin, ...args], { encoding: "utf8" });
  expect(run("panels")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("B140RW01-V1"),
    stderr: expect.stringMatching(/left out .*A-new\.json/),
  });
  for (const args of [
    ["--panel", "A-new"],
    ["--plan", "new"],
  ])
    expect(run("ui", ...args).status).toBe(2);
});
