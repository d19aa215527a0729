/** The page on what it takes for a real jig: a serial port. */
import { rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { MS, PANEL, plugIn } from "../host/jig/transport/pseudo-port.js";
import { scratchFolder } from "../scratch.js";
import { startUi, visit } from "./browser.js";

const brokenOn = ({ evidence }) => evidence.finish().checks.filter(({ breaches }) => breaches > 0);

test("a full jig is judged by its recording, by hand and in a plan, and Ctrl-C powers it down", async () => {
  const bench = await plugIn();
  const ui = await startUi("--port", bench.path);
  const { page, shows, press, is } = await visit(ui);
  await shows("jig", /Real power.*companion/);
  expect([
    await page.locator("#on").isDisabled(),
    await page.locator("#faults-card").isHidden(),
  ]).toEqual([true, true]);
  await press("Identify");
  await shows("choice", "B101EW05 V3");
  await press("Power on");
  await shows("light", "Expected: 100 % of full light");
  await shows("meters", /11\.9[89]|12\.0[0-2]/);
  await press("Power off");
  await shows("verdicts", /Cycle 1: 17 passed, 3 not measured by the companion's recording/);
  await press("Run");
  await shows("runs", "PASS smoke");
  await shows("verdicts", "20 passed");
  await press("Power on");
  await is("Lit");
  expect(await ui.stop("SIGINT")).toEqual({ status: 0, stderr: "" });
  expect([bench.jig.wires.live(), brokenOn(bench)]).toEqual([[], []]);
});

test("if the server is killed, the lease runs out and the jig powers down by itself", async () => {
  const bench = await plugIn({ companion: false });
  const ui = await startUi("--port", bench.path, ...PANEL);
  const { shows, press } = await visit(ui);
  await press("Power on");
  await shows("verdicts", /passed.*event log/);
  await shows("lamps", "LED_EN on");
  await ui.stop("SIGKILL");
  bench.jig.clock.advance(4000 * MS);
  expect([bench.jig.wires.live(), brokenOn(bench)]).toEqual([[], []]);
});

test("a jig that was left on is shown as it is, and found again after its cable was pulled", async () => {
  const [first, second] = [await plugIn({ companion: false }), await plugIn({ companion: false })];
  await first.spawn("on", ...PANEL);
  await first.spawn("dim", "30");
  const path = join(scratchFolder(), "jig");
  symlinkSync(first.path, path);
  first.isFound = false;
  const { page, shows, is } = await visit(await startUi("--port", path));
  await shows("choice", "B101EW05 V3");
  await page.waitForFunction(() => document.getElementById("percent").value === "30");

  first.unplug();
  await shows("notice", "the panel may still be powered");
  await shows("light", "Not known");
  rmSync(path);
  symlinkSync(second.path, path);
  await is("Off");
});

test("a jig that cannot be reached while it is lit ends the command with an error", async () => {
  const bench = await plugIn({ companion: false });
  const ui = await startUi("--port", bench.path, ...PANEL);
  const { press, is } = await visit(ui);
  await press("Power on");
  await is("Lit");
  bench.unplug();
  await is("No answer");
  expect(await ui.stop("SIGINT")).toEqual({
    status: 3,
    stderr: expect.stringContaining("may still be powered"),
  });
});

test("the arrow keys go on through the profiles while the port is opened anew", async () => {
  const bench = await plugIn({ companion: false });
  const { page, shows, is } = await visit(await startUi("--port", bench.path, ...PANEL));
  await is("Off");
  await page.getByLabel("Profile").focus();
  for (const name of ["B101EW05 V7", "B116XW02 V0", "B131HW02 V0"]) {
    await page.keyboard.press("ArrowDown");
    await shows("choice", name);
  }
  await is("Off");
  expect(await page.locator("#panel:focus").count()).toBe(1);
});
