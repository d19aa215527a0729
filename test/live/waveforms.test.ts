import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { PROBES, scopeCsv } from "../host/ui/scope-files.js";
import { dropOn, isWhollyInSight, launchFirefox, startUi, visit } from "./browser.js";
import { viewerOn } from "./waveform-viewer.js";

const { VDD, lateVideo } = PROBES;
const lengthOf = ([fromMs, toMs]) => toMs - fromMs;

async function retype(field, text) {
  for (const key of ["ControlOrMeta+a", "Delete", ...text, "Enter"]) await field.press(key);
}

test.each(["Chromium", "Firefox"])(
  "in %s: a cycle by hand is measured in the waveforms, a capture is matched and judged, and a scan runs a plan",
  async (name) => {
    const options = name === "Firefox" ? await launchFirefox() : {};
    const { page, shows, press, is } = await visit(await startUi(), options);
    const viewer = viewerOn(page, "jig");
    await shows("ddc", "128");
    await retype(page.getByLabel("Brightness in percent"), "30");
    await shows("duty", "Brightness 30 is 33.5 % duty");
    await press("Power on");
    await shows("light", "34 % of full light");
    await press("Power off");
    await shows("verdicts", "18 passed");

    const row = page.locator("#gaps tr", { hasText: "T9" });
    const measuredMs = Number(await row.locator("td").nth(5).textContent());
    await row.getByRole("button").click();
    const [pwmMs, enableMs] = await viewer.cursors();
    expect(enableMs - pwmMs).toBeCloseTo(measuredMs, 1.9);
    await viewer
      .lane("LED_EN")
      .filter({ hasText: /A\s0 B\s1/ })
      .waitFor();
    expect(await isWhollyInSight(page, "#jig-waveforms .area")).toBe(true);

    // The wheel zooms on the pointer, and a click near an edge lands on it.
    const before = await viewer.span();
    await page.mouse.move(...(await viewer.placeOf("PWM", pwmMs)));
    await page.mouse.wheel(0, -500);
    await expect
      .poll(async () => lengthOf(await viewer.span()), { timeout: 60_000 })
      .toBeLessThan(lengthOf(before) / 2);
    await retype(viewer.root.getByLabel("Cursor B"), "");
    const [x, y] = await viewer.placeOf("PWM", pwmMs + 0.335);
    await page.mouse.click(x + 3, y);
    await viewer.root.locator("output", { hasText: /B − A = 33[45](\.\d+)? µs/ }).waitFor();

    const [fromMs, toMs] = await viewer.span();
    const { width } = await viewer.area.boundingBox();
    await page.mouse.move(x + 200, y);
    await page.mouse.down();
    await page.mouse.move(x + 100, y, { steps: 4 });
    await page.mouse.up();
    expect((await viewer.span())[0] - fromMs).toBeCloseTo((100 * (toMs - fromMs)) / width, 1);
    await page.keyboard.press("Home");
    await expect.poll(async () => (await viewer.span())[0], { timeout: 60_000 }).toBe(0);

    await dropOn(page, {
      "C1Trace00000.csv": scopeCsv({ Ampl: VDD }),
      "C2Trace00000.csv": scopeCsv({ Ampl: lateVideo }),
    });
    await shows("capture-problem", "Choose the wire of each channel");
    expect(await page.locator(".preview svg").count()).toBe(2);
    await page.getByLabel("Wire of C1").selectOption("VDD");
    await page.getByLabel("Wire of C2").selectOption("VIDEO");
    await press("Check");
    await shows("capture-verdict", /FAIL\s*T2 too long/);
    const captured = viewerOn(page, "capture");
    await captured.settled();
    await page.locator("#capture-result .gap.fail .label").click();
    await captured.root.locator("output", { hasText: "B − A = 80 ms" }).waitFor();

    await press("Jig");
    await is("Off");
    await page.keyboard.type("SN-1\n");
    await shows("verdict", /^PASS\s*SN-1/);
  },
);

test("a glitch of one sample in a million is painted at every zoom, and is in the download", async () => {
  const { page, is } = await visit(await startUi("--no-companion"));
  await is("Off");
  // The noise keeps the samples from being stored as a few changes.
  const rail = (ms) => (ms === 61_234.5 ? 0.4 : VDD(ms) + 0.01 * ((ms * 10) % 3));
  const buffer = Buffer.from(scopeCsv({ VDD: rail }, 100_000));
  await page.locator("#file").setInputFiles({ name: "long.csv", mimeType: "text/csv", buffer });
  const viewer = viewerOn(page, "capture");
  await viewer.press("All");
  await retype(viewer.root.getByLabel("Cursor A"), "61234.5");
  for (let span = await viewer.span(); lengthOf(span) > 1; span = await viewer.span()) {
    const painted = await viewer.painted("VDD", 0.6);
    const x = Math.round((painted.length * (61_234.5 - span[0])) / lengthOf(span));
    expect([span, painted.slice(x - 2, x + 3).includes(true), painted[x - 20]]).toEqual([
      span,
      true,
      false,
    ]);
    await viewer.press("Zoom in");
  }
  const download = page.waitForEvent("download");
  await viewer.root.getByRole("link", { name: "Download as VCD" }).click();
  expect(readFileSync(await (await download).path(), "utf8")).toContain("\nr0.4 a\n");
});
