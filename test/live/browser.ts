/** The command line's `ui` as a child process, and Chromium on its page. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { firefox } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { findBrowser, launchChromium } from "../../bench/browsers.js";

/**
 * Gives the options of `visit` for a stock Firefox, which looks up no name and so reaches only 127.0.0.1.
 * Playwright is held at 1.64, because later ones send a BiDi command that Firefox ESR 153 lacks.
 */
export async function launchFirefox() {
  const launched = await firefox.launch({
    channel: "moz-firefox",
    executablePath: findBrowser("Firefox"),
    firefoxUserPrefs: { "network.dns.disabled": true },
  });
  onTestFinished(() => launched.close());
  return { inBrowser: launched };
}

let browser;
beforeAll(async () => {
  browser = await launchChromium();
});
afterAll(() => browser?.close());

export async function startUi(...args) {
  const child = spawn(process.execPath, ["bin/panelbench.js", "ui", "--listen", "0", ...args]);
  onTestFinished(() => child.kill("SIGKILL"));
  const ended = Promise.all([once(child, "close"), text(child.stderr)]).then(
    ([[status], stderr]) => ({ status, stderr }),
  );
  const first = await Promise.race([once(child.stdout, "data"), ended.then(JSON.stringify)]);
  const [, address] = /^The live page is at (\S+)/.exec(first) ?? [];
  if (!address) throw new Error(`ui did not start: ${first}`);
  return { address, ended, stop: (signal) => (child.kill(signal), ended) };
}

export async function newTab({ inBrowser = browser, ...options } = {}) {
  const context = await inBrowser.newContext({
    viewport: { width: 1366, height: 768 },
    ...options,
  });
  context.setDefaultTimeout(120_000);
  onTestFinished(() => context.close());
  return context.newPage();
}

/** Fails the test if the page's script throws, or anything is asked of another address. */
export async function visit({ address }, options = {}) {
  const page = await newTab(options);
  const strays = [];
  page
    .context()
    .on("request", (request) => request.url().startsWith(address) || strays.push(request.url()));
  page.on("pageerror", ({ message }) => strays.push(message));
  page.on(
    "console",
    (line) => /Content Security Policy/.test(line.text()) && strays.push(line.text()),
  );
  onTestFinished(() => expect(strays).toEqual([]));
  await page.goto(address);
  const shows = (id, words) => page.locator(`#${id}`).filter({ hasText: words }).waitFor();
  const press = (name) => page.getByRole("button", { name, exact: true }).click();
  return { page, shows, press, is: (state) => shows("state", new RegExp(`^${state}$`)) };
}

/** The names and contents, as a drag from a file manager gives them. */
export async function dropOn(page, files) {
  await page.evaluate((files) => {
    const dataTransfer = new DataTransfer();
    for (const [name, content] of files) dataTransfer.items.add(new File([content], name));
    document.body.dispatchEvent(
      new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }),
    );
  }, Object.entries(files));
}

/** Whether nothing covers or cuts off any part of it. */
export function isWhollyInSight(page, selector) {
  return page.locator(selector).evaluate((one) => {
    const { left, right, top, bottom } = one.getBoundingClientRect();
    const middle = (left + right) / 2;
    return [
      [middle, top + 2],
      [middle, bottom - 2],
      [left + 2, (top + bottom) / 2],
      [right - 2, (top + bottom) / 2],
    ].every(([x, y]) => one.contains(document.elementFromPoint(x, y)));
  });
}
