import { expect, test } from "vitest";
import { LINES } from "../../../core/profile/edges.js";
import { FAULT_NAMES } from "../../../sim/fault-names.js";
import { openPage, serve } from "./page-client.js";

test("the picture, the meters and the verdicts follow the controls", async () => {
  const { page, jig } = await serve();
  await page.shows("ddc", / 0 128 /);
  expect(page.view.picture).toMatchObject({ light: 0, words: "Dark" });
  await page.do("frequency", { hz: 400 });
  await page.light();
  await page.until(({ picture }) => picture.light === 1 && picture.shows === "pattern");
  await page.shows(
    "meters",
    /VDD on 3\.2[89] V .* 0\.170 A .* VLED on 11\.9[89] V .* 2\.17 W .* Total 2\.73 W/,
  );
  await page.shows("verdicts", "Cycle 1: 10 passed, 10 to come by the simulated wires");
  expect(page.view["html:timing"]).toContain('class="pen"');

  await page.do("brightness", { percent: 40 });
  await page.shows("pwm", "400.0 Hz and 43.0 % duty");
  await page.until(({ picture }) => picture.light === 0.43);
  await page.do("dcr", { on: true });
  await page.until(({ picture }) => picture.light === 0.3);
  await page.do("off");
  await page.shows("verdicts", "Cycle 1: 20 passed by");
  expect(page.view["html:timing"]).not.toContain('class="pen"');
  await page.isReady();
  expect(jig().wires.live()).toEqual([]);

  await page.do("brightness", { percent: 0 });
  await page.do("on");
  await page.shows("state", "backlight off");
  await page.until(({ picture }) => picture.words === "A picture, with no backlight");
  expect(page.view.controls).toMatchObject({ percent: 0, hz: 400, dcr: true });
  await page.shows("verdicts", "Cycle 2");
});

test("the jig's refusals name the page's controls, and change no setting", async () => {
  const { page } = await serve({ panel: "B131HW02-V0", companion: false, monitors: false });
  await expect(page.do("frequency", { hz: 5 })).rejects.toThrow("range of 200 to 1000 Hz");
  await expect(page.do("dcr", { on: true })).rejects.toThrow("This panel has no DCR");
  await expect(page.do("on")).rejects.toThrow("then tick “Allow unchecked”");
  await page.light({ allowUnchecked: true });
  expect(page.view.controls).toMatchObject({ hz: 1000, dcr: false });
  expect([page.text("meters"), page.text("ddc")]).toEqual([
    expect.stringMatching(/VDD no monitor – V .* Total – W/),
    expect.stringContaining("no companion"),
  ]);
});

test("the slider follows the jig's Dim button", async () => {
  const { page, jig } = await serve({ companion: false });
  await page.light();
  jig().wires.dimButton.set(true);
  await page.until(({ controls }) => controls.percent < 100);
  expect(page.view.controls.percent).toBe(48);
});

test("a page that shows another profile cannot switch on, nor any page choose under power", async () => {
  const { page } = await serve({ companion: false });
  await page.do("choose", { panel: 2 });
  await page.until(({ controls }) => controls.panel === 2 && controls.isFree);
  await expect(page.do("on", { panel: 0 })).rejects.toThrow("changed to B116XW02-V0");
  await page.do("on");
  await expect(page.do("choose", { panel: 0 })).rejects.toThrow("switch it off first");
});

test("ten seconds after the last page has gone, the panel is powered down in order", async () => {
  const { page, backend, jig, address } = await serve({ companion: false });
  await page.light();
  const { clock, wires } = jig();
  const after = (ms) => new Promise((resolve) => clock.after(ms * 1e6, resolve));
  await after(15_000);
  expect(wires.controls.LED_EN.value).toBe(true);
  page.close();
  while (backend.connection.isWatched) await after(10);
  const leftNs = clock.nanos;
  await new Promise((resolve) => wires.controls.LED_EN.watch(resolve));
  expect((clock.nanos - leftNs) / 1e9).toBeCloseTo(10, 0);
  const again = await openPage(address);
  await again.shows("verdicts", "18 passed, 2 not measured");
  expect(again.text("notice")).toContain("no page was open for 10 s");
});

test("closing the bench powers the panel down in order, and takes no more commands", async () => {
  const { page, backend, jig } = await serve({ companion: false });
  await page.light();
  const [{ wires }, { live }] = [jig(), backend.connection];
  await backend.close();
  // The jig reports "off" once VDD is below 10 %, so the tail of its fall may still be there.
  expect(LINES.filter((line) => wires.controls[line].value)).toEqual([]);
  expect([wires.vled.value, wires.vdd.value < 0.33]).toEqual([0, true]);
  expect(live.cycles.latest().judged.checks.filter(({ breaches }) => breaches)).toEqual([]);
  await expect(page.do("on")).rejects.toThrow("ending");
});

test("a short is shown as the cause of the cut, and clearing it removes the simulated fault too", async () => {
  const { page } = await serve();
  await page.light();
  await page.do("inject", { fault: "vled-short" });
  await page.shows("latched", "VLED collapsed");
  // The first reading below 70 % of the minimum trips. Where on the fall that is depends on when the command came.
  const [, volts] = /wanted 5.5 to 21 V, measured ([\d.]+) V/.exec(page.text("latched"));
  expect(Number(volts)).toBeLessThan(0.7 * 5.5);
  await page.shows("verdicts", /ended by a fault: .*\d failed/);
  await page.shows(
    "timing",
    /^VLED collapsed.* cut the power to protect the panel.* These follow from it: .*T4 LED_EN low to video off : 0\.0\d ms\. Allowed: >= 200 ms\./,
  );
  expect(page.view["html:timing"]).not.toContain('<li class="fail"');
  await page.isReady();
  await expect(page.do("on")).rejects.toThrow("until the fault is cleared");
  await expect(page.do("inject", { fault: "vdd-sag" })).rejects.toThrow("remove that first");
  await page.do("clear-fault");
  await page.until(({ controls }) => !controls.isLatched && !controls.injected);
  expect(page.text("timing")).toMatch(/^VLED collapsed/);
  await page.light();
  await page.shows("verdicts", "Cycle 2: ");
  expect([page.text("latched"), page.text("timing")]).toEqual([
    "",
    expect.not.stringContaining("collapsed"),
  ]);
});

test("a refusal before power is not blamed on the cycle before it", async () => {
  const { page } = await serve();
  await page.light();
  await page.do("off");
  await page.shows("verdicts", "Cycle 1: 18 passed");
  await page.do("inject", { fault: "vdd-overvolt" });
  await page.do("on");
  await page.shows("latched", "VDD supply is outside");
  expect(page.text("verdicts")).toMatch(/^Cycle 1: 18 passed/);
  await page.do("remove-fault");
  await page.until(({ controls }) => controls.isFree && !controls.injected && !controls.isLatched);
});

test("a wire that sticks after a cycle is not told as the end of that cycle", async () => {
  const { page, jig } = await serve();
  await page.light();
  await page.do("off");
  await page.shows("verdicts", "Cycle 1: 18 passed");
  await new Promise((resolve) => jig().clock.after(500e6, resolve));
  await page.do("inject", { fault: "pwm-stuck" });
  await page.shows(
    "timing",
    /^The PWM wire stayed high.* after the cycle, with the panel off.* follow from it/,
  );
  expect(page.text("verdicts") + page.text("timing")).not.toMatch(/ended by|to protect/);
});

test("the page explains the duty and the Edges, and decodes what the source got", async () => {
  const { page } = await serve();
  await page.shows("edid", /got these 128 bytes.*AUO.*000 00 FF FF FF/);
  await page.do("brightness", { percent: 30 });
  await page.shows("duty", "Brightness 30 is 33.5 % duty, in the panel's range of 5 to 100 %.");
  expect(page.text("gaps")).toMatch(/inferred : The datasheet prints the figure.* assumed : /);
  expect(page.text("gaps")).not.toContain("borrowed");
});

test("a PWM wire that is stuck high is named on the page, with the panel off", async () => {
  const { page } = await serve();
  await page.do("inject", { fault: "pwm-stuck" });
  await page.shows("latched", "the PWM wire stayed high");
  await expect(page.do("on")).rejects.toThrow("until the fault is cleared");
});

test.each(FAULT_NAMES.filter((fault) => fault !== "pwm-stuck"))(
  "the fault %s ends dark, with a cause on the page",
  async (fault) => {
    const { page, jig } = await serve({
      panel: fault === "no-hpd" ? "B131HW02-V0" : "B116XW02-V0",
    });
    await page.do("inject", { fault });
    await page.do("on");
    const isSilent = ["controller-hang", "i2c-stuck"].includes(fault);
    if (fault === "vdd-slow") {
      await page.shows("timing", "FAIL T1");
      await page.do("off");
    } else if (isSilent) await page.shows("notice", "did not answer");
    else await page.shows("latched", /^Fault \d+/);
    await page.until(() => !/\bon\b/.test(page.text("lamps")));
    expect([jig().wires.live(), page.view.picture.light]).toEqual([[], 0]);
    if (isSilent)
      expect([page.text("state"), page.view.controls.isFree]).toEqual(["No answer", false]);
  },
);
