import { expect, test } from "vitest";
import { isWhollyInSight, startUi, visit } from "./browser.js";
import { viewerOn } from "./waveform-viewer.js";

test("at 1366 × 768, scans alone run unit after unit, and each verdict fills the banner", async () => {
  const { page, shows, press } = await visit(await startUi());
  const sizeOf = (selector) =>
    page.locator(selector).evaluate((one) => parseFloat(getComputedStyle(one).fontSize));
  await shows("ddc", "128");
  await page.getByLabel("Fault", { exact: true }).selectOption("vled-short");
  await press("Inject");
  await shows("inject", "Remove");
  // This serial would choose another panel, if the menu got it.
  await page.getByLabel("Profile").focus();
  await page.keyboard.type("B140-0001\n");
  await shows(
    "verdict",
    /^FAIL\s*B140-0001\s*VLED short circuit.*B101EW05-V3.*to protect the panel/s,
  );
  await page.locator("#gaps tr").last().scrollIntoViewIfNeeded();
  for (const part of ["strong", ".title", ".title + p"])
    expect([part, await isWhollyInSight(page, `#verdict ${part}`)]).toEqual([part, true]);
  expect([await sizeOf("#verdict strong"), await sizeOf("#verdict .title")]).toEqual([56, 32]);

  await press("Show it in the waveforms");
  await viewerOn(page, "jig")
    .lane("VLED")
    .filter({ hasText: /A\s0\.\d/ })
    .waitFor();
  await page.locator("#clear:enabled").waitFor();
  await page.getByLabel("Cycles").pressSequentially("1");
  // Neither the field with the focus nor a second Enter may take any of it.
  await page.keyboard.type("#B140-0002\n");
  await shows("verdict", /^TESTING\s*#B140-0002/);
  await shows("verdict", /^PASS\s*#B140-0002/);
  await page.keyboard.press("Enter");
  expect(await page.getByLabel("Cycles").inputValue()).toBe("1");
  await press("Dismiss the verdict");
  await page.locator("#verdict .outcome").waitFor({ state: "detached" });
  expect(await page.locator("#runs li").count()).toBe(2);
});

test.each([
  ["a phone", { width: 375, height: 667 }],
  ["half an editor", { width: 500, height: 600 }],
])(
  "on %s, the panel is in sight while it is dimmed, and nothing is wider than the page",
  async (_, viewport) => {
    const { page, shows, press, is } = await visit(await startUi(), { viewport, hasTouch: true });
    await shows("ddc", "128");
    await press("Power on");
    await is("Lit");
    await page.getByRole("slider", { name: "Brightness" }).tap();
    await shows("light", /^5\d % of full light/);
    for (const id of ["#screen", "#percent", "#off"])
      expect([id, await isWhollyInSight(page, id)]).toEqual([id, true]);

    await press("See the EDID, decoded");
    await shows("edid", "1280x800 at 60.19 Hz");
    await viewerOn(page, "jig").settled();
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(viewport.width);

    await press("Power off");
    await is("Off");
    await page.getByLabel("Fault", { exact: true }).selectOption("vdd-overvolt");
    await press("Inject");
    await press("Run");
    await shows("verdict", "NOT JUDGED");
    await page.locator("#latched-banner").waitFor();
    const word = page.locator("#verdict strong");
    expect(await word.evaluate((one) => one.scrollWidth - one.clientWidth)).toBe(0);
    expect((await page.locator("#header").boundingBox()).height).toBeLessThan(
      0.45 * viewport.height,
    );
  },
);
