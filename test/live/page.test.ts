import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { checksumFor, hexRows } from "../../core/edid/blocks.js";
import { findProfile } from "../../core/profile/library.js";
import { edidOf } from "../../core/profile/parse.js";
import { dropOn, newTab, startUi, visit } from "./browser.js";

/** Of the white bar, from 0 to 255, as Chromium paints it. */
async function paintedWhite(page) {
  const png = await page.locator("#screen").screenshot({ animations: "disabled" });
  return page.evaluate(
    async (bytes) => {
      const bitmap = await createImageBitmap(new Blob([Uint8Array.from(bytes)]));
      const canvas = new OffscreenCanvas(bitmap.width, bitmap.height).getContext("2d");
      canvas.drawImage(bitmap, 0, 0);
      return canvas.getImageData(20, bitmap.height / 2, 1, 1).data[1];
    },
    [...png],
  );
}

test("by mouse: the panel lights and dims, and the diagram grows to a whole cycle", async () => {
  const { page, shows, press, is } = await visit(await startUi());
  await shows("ddc", "128");
  expect(await paintedWhite(page)).toBeLessThan(45);
  await press("Power on");
  await shows("light", "100 % of full light");
  await shows("meters", /3\.2[89] V.*0\.170 A.*11\.9[89] V/s);
  await shows("verdicts", "10 passed");
  expect([await paintedWhite(page), await page.locator(".gap").count()]).toEqual([255, 10]);
  expect(await page.getByLabel("Profile").isDisabled()).toBe(true);

  await page.getByRole("slider", { name: "Brightness" }).fill("20");
  await shows("light", "24 % of full light");
  expect((await paintedWhite(page)) / 255).toBeCloseTo(0.24 ** (1 / 2.2) + 0.05, 1);
  await page.getByLabel("PWM frequency").fill("5");
  await page.keyboard.press("Enter");
  await shows("refusal", "outside the range of 200 to 20000 Hz");
  await page.waitForFunction(() => document.getElementById("hz").value === "1000");
  await page.getByLabel("PWM frequency").fill("250");
  await page.getByLabel("DCR").check();
  await shows("pwm", "250.0 Hz");
  await shows("lamps", "DCR_EN on");
  await press("Read the EDID");
  await page.locator("#ddc tbody tr").nth(3).waitFor();

  await press("Power off");
  await is("Off");
  await shows("verdicts", "Cycle 1: 20 passed");
  expect(await page.locator(".gap .kept").count()).toBe(20);
  expect(await page.locator("#gaps tr.pass").count()).toBe(20);
});

test("by keyboard alone: a profile, power, brightness, a fault and its clearing, and a plan", async () => {
  const { page, shows, is } = await visit(await startUi());
  const { keyboard } = page;
  const focused = () => page.evaluate(() => document.activeElement.id);
  const tabTo = async (id) => {
    await page.locator(`#${id}:enabled`).waitFor();
    for (let count = 0; count < 80 && (await focused()) !== id; count++)
      await keyboard.press("Tab");
    expect(await focused()).toBe(id);
    expect(await page.locator(":focus").evaluate((one) => getComputedStyle(one).outlineStyle)).toBe(
      "solid",
    );
  };
  await is("Off");
  await tabTo("panel");
  for (let count = 0; count < 2; count++) await keyboard.press("ArrowDown");
  await shows("choice", "B116XW02 V0");
  await shows("ddc", "128");
  expect(await focused()).toBe("panel");
  await tabTo("on");
  await keyboard.press("Enter");
  await is("Lit");
  await tabTo("percent");
  for (let count = 0; count < 5; count++) await keyboard.press("PageDown");
  await shows("pwm", "52.5 % duty");
  await keyboard.press("Escape");
  await is("Off");

  await tabTo("fault");
  await keyboard.type("led-open");
  await tabTo("inject");
  await keyboard.press("Space");
  await shows(
    "fault-description",
    "In place until it is removed or cleared: the LED strings are open",
  );
  await tabTo("on");
  await keyboard.press("Space");
  await shows("latched", "drew no power");
  await tabTo("clear");
  await keyboard.press("Enter");
  await page.locator("#latched-banner").waitFor({ state: "hidden" });
  expect(await focused()).toBe("off");
  await shows("inject", "Inject");

  await page.locator("#run:enabled").waitFor();
  await tabTo("serial");
  await keyboard.type("A123\n");
  await shows("running", "Running smoke");
  // A barcode reader may send the next serial early. That must neither stop this run nor start one.
  await keyboard.type("A124\n");
  await shows("refusal", "A124 was not tested. A plan is running");
  await shows("runs", "PASS smoke · B116XW02-V0 · A123");
  await page.locator("#run:enabled").waitFor();
  expect([await page.locator("#runs li").count(), await page.inputValue("#serial")]).toEqual([
    1,
    "",
  ]);
});

test("a plan's report opens in a new tab, and Stop ends a plan", async () => {
  const { page, shows, press } = await visit(await startUi("--no-companion"));
  await press("Run");
  const opened = page.context().waitForEvent("page");
  await page.getByRole("link", { name: "Report of run 1" }).click();
  const report = await opened;
  await report.locator(".timing svg").waitFor();
  expect(await report.title()).toBe("PASS · B101EW05-V3");
  expect(await report.locator(".outcome").evaluate((one) => getComputedStyle(one).fontWeight)).toBe(
    "800",
  );
  await report.close();
  await page.getByLabel("Cycles").fill("1000");
  await press("Run");
  await shows("running", /[1-9]\d* of 1000 cycles done/);
  await press("Stop");
  await shows("runs", /^ABORTED.*PASS/s);
  // Not Run, which a second press would start again.
  await page.locator("#plan:focus").waitFor();
});

test("a file is dropped on the page, or chosen, and its name stays text", async () => {
  const { page, shows, press, is } = await visit(await startUi());
  await is("Off");
  const known = edidOf(findProfile("B140RW01-V1"));
  const name = '<img src=x onerror="alert(1)">.txt';
  await dropOn(page, { [name]: hexRows(known).join("\n") });
  await shows("choice", `from ${name}`);
  await shows("choice", "B140RW01 V1");
  expect(await page.locator("img").count()).toBe(0);

  const choose = async (name, bytes) => {
    const chooser = page.waitForEvent("filechooser");
    await press("Drop in an EDID, profile or capture");
    await (
      await chooser
    ).setFiles({ name, mimeType: "application/octet-stream", buffer: Buffer.from(bytes) });
  };
  await choose("huge.bin", Buffer.alloc(5 << 20));
  await shows("refusal", "huge.bin: is neither text nor a zip archive");
  await choose("empty.bin", []);
  await shows("refusal", /^empty.bin: /);
  const other = known.with(10, 0x77);
  await choose("other.bin", other.with(127, checksumFor(other)));
  await shows("unknown", "from other.bin");
  expect(await page.locator("#on").isDisabled()).toBe(true);
  const volts = {
    "Lowest VDD": "3",
    "Highest VDD": "3.6",
    "Lowest VLED": "7",
    "Highest VLED": "20",
  };
  await page.getByLabel("Highest VDD").fill("5");
  await page.getByLabel("Allow unchecked").check();
  await choose("third.bin", other.with(127, checksumFor(other)));
  await shows("unknown", "from third.bin");
  expect(await page.getByLabel("Highest VDD").inputValue()).toBe("");
  for (const [label, value] of Object.entries(volts)) await page.getByLabel(label).fill(value);
  await press("Make a generic profile");
  await shows("choice", "Its gaps are generic");
  expect(await page.getByLabel("Allow unchecked").isChecked()).toBe(false);
  await page.locator("#panel:focus").waitFor();
  const download = page.waitForEvent("download");
  await page.getByRole("link", { name: "profile" }).click();
  expect(
    JSON.parse(readFileSync(await (await download).path(), "utf8")).ratings.vled.volts,
  ).toEqual({ min: 7, max: 20 });
});

test.each([768, 1024, 1280])(
  "%i pixels wide, all fits, is named, and Power off stays in view",
  async (width) => {
    const tablet = { viewport: { width, height: 800 }, hasTouch: true };
    const { page, shows, is } = await visit(await startUi("--panel", "B116XW02-V0"), tablet);
    await page.locator("#on:enabled").tap();
    await is("Lit");
    // The supply droops to about 11.99 V, and the monitor is noisy.
    await shows("meters", /11\.9[89]|12\.0[0-2]/);
    const flaws = await page.evaluate(() => {
      const all = (selector) =>
        [...document.querySelectorAll(selector)].filter((one) => one.checkVisibility());
      const controls = all("button:not(.link), select, input");
      return {
        overflowing: all("html, .bar, section, .scroll, .timing, .meters td")
          .filter((one) => one.scrollWidth > one.clientWidth + 1)
          .map((one) => one.textContent.slice(0, 40)),
        small: controls
          .filter((one) => (one.closest(".tick") ?? one).offsetHeight < 44)
          .map(({ id }) => id),
        nameless: controls
          .filter(
            (one) =>
              !(one.ariaLabel || one.labels.length || (one.matches("button") && one.textContent)),
          )
          .map(({ id }) => id),
      };
    });
    expect(flaws).toEqual({ overflowing: [], small: [], nameless: [] });
    await page.locator("#gaps tr").last().scrollIntoViewIfNeeded();
    const { x, y } = await page.locator("#off").boundingBox();
    await page.touchscreen.tap(x + 10, y + 10);
    await is("Off");
  },
);

test("a page of another origin can neither switch the panel, nor read it, nor frame it", async () => {
  const ui = await startUi("--no-companion");
  const { page, is } = await visit(ui);
  await is("Off");
  const site = createServer((_, response) => response.end("<!doctype html><body>")).listen(
    0,
    "127.0.0.1",
  );
  onTestFinished(() => site.close().closeAllConnections());
  await once(site, "listening");
  const other = await newTab();
  await other.goto(`http://127.0.0.1:${site.address().port}/`);
  const answered = other.waitForResponse((response) => response.request().method() === "POST");
  const results = await other.evaluate(async (address) => {
    const post = { method: "POST", body: JSON.stringify({ do: "on", panel: 0 }) };
    const attempt = (path, init) =>
      fetch(address + path, init).then(
        ({ type }) => type,
        () => "refused",
      );
    const frame = Object.assign(document.createElement("iframe"), { src: address });
    await new Promise((resolve) => ((frame.onload = resolve), document.body.append(frame)));
    return [
      await attempt("commands", { ...post, mode: "no-cors" }),
      await attempt("commands", { ...post, headers: { "Content-Type": "application/json" } }),
      await attempt("events"),
    ];
  }, ui.address);
  expect([results, (await answered).status()]).toEqual([["opaque", "refused", "refused"], 403]);
  expect(await other.frames()[1].locator("#on").count()).toBe(0);
  expect(await page.locator("#verdicts").textContent()).toBe("");
});

test("a page whose server has gone says so, and claims no state", async () => {
  const ui = await startUi("--no-companion");
  const { shows, press, is } = await visit(ui);
  await press("Power on");
  await is("Lit");
  expect(await ui.stop("SIGINT")).toEqual({ status: 0, stderr: "" });
  await shows("connection", "out of date");
  await is("Not known");
  await press("Power off");
  await shows("refusal", "did not answer");
});
