/** Times the live page's waveforms in Chromium: on large captures, and after an hour with a lit panel. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout } from "node:timers/promises";
import type { Page } from "playwright-core";
import { packagePath } from "../core/package-files.js";
import { createPageBackend } from "../host/ui/create-page-backend.js";
import { PageServer } from "../host/ui/server.js";
import type { VirtualJig } from "../sim/virtual-jig.js";
import { launchChromium } from "./browsers.js";
import { generate, KINDS } from "./capture-files.js";
import { markdownTable } from "./markdown-table.js";
import { REPORT_PEAK } from "./timed-process.js";

const VIEW_HEAD = ["New view, median ms", "Worst ms", "Peak memory, MB"];
const VIEWPORT = { width: 1366, height: 768 };
const FOLLOW_CHECK_MS = 15_000;
const PATIENCE_MS = 600_000;
/** Each halves the span, so an hour comes down to less than a millisecond. */
const ZOOM_STEPS = 24;
const PANS_PER_STEP = 2;

/** Gives the row of `use`, and then the peak memory of `panelbench ui`. */
async function withPage(use: (page: Page) => Promise<string[]>): Promise<string[]> {
  const ui = spawn(process.execPath, [
    "--import",
    REPORT_PEAK,
    packagePath("bin", "panelbench.js"),
    "ui",
    "--listen",
    "0",
  ]);
  const errors = text(ui.stderr);
  const browser = await launchChromium();
  try {
    const [address = ""] = /http\S+/.exec(String(await once(ui.stdout, "data"))) ?? [];
    const page = await browser.newPage({ viewport: VIEWPORT });
    page.setDefaultTimeout(PATIENCE_MS);
    await page.goto(address);
    await page.locator("#on:enabled").waitFor();
    const row = await use(page);
    ui.kill("SIGINT");
    const peakKb = Math.max(...(await errors).split("\n").map(Number));
    return [...row, ((peakKb * 1024) / 1e6).toFixed(0)];
  } finally {
    ui.kill();
    await browser.close();
  }
}

/** From each key to the frame that has the new view, on a way in from the whole to the microseconds. */
async function viewTimes(page: Page, source: string): Promise<string[]> {
  const root = page.locator(`#${source}-waveforms`);
  await root.locator(".area").scrollIntoViewIfNeeded();
  await root.locator("canvas").waitFor();
  const step = [
    "+",
    ...Array.from({ length: PANS_PER_STEP }, (_, at) => (at % 2 ? "ArrowLeft" : "ArrowRight")),
  ];
  const timesMs: number[] = [];
  for (const key of ["Home", ...Array<string[]>(ZOOM_STEPS).fill(step).flat()])
    timesMs.push(
      await root.evaluate(async (section, key) => {
        const startMs = performance.now();
        section.querySelector(".area")?.dispatchEvent(new KeyboardEvent("keydown", { key }));
        do await new Promise(requestAnimationFrame);
        while (section.ariaBusy === "true");
        return performance.now() - startMs;
      }, key),
    );
  timesMs.sort((one, other) => one - other);
  return [timesMs[timesMs.length >> 1], timesMs.at(-1)].map((ms = NaN) => ms.toFixed(0));
}

/** The longest that the server takes to carry out "off", which is sent again and again until `done`. */
async function slowestOffMs(page: Page, done: Promise<unknown>): Promise<number> {
  const post = {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: '{"do":"off"}',
  };
  let [isDone, slowestMs] = [false, 0];
  void done.finally(() => (isDone = true));
  while (!isDone) {
    const startMs = performance.now();
    await fetch(new URL("/commands", page.url()), post);
    slowestMs = Math.max(slowestMs, performance.now() - startMs);
    await setTimeout(200);
  }
  return slowestMs;
}

export async function pageCaptureFigures(megabytes: number): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), "panelbench-"));
  const rows = [];
  try {
    for (const kind of KINDS) {
      const path = join(folder, "capture");
      generate(kind, path, megabytes);
      const row = await withPage(async (page) => {
        const startMs = performance.now();
        const secondsUntil = (selector: string): Promise<string> =>
          page
            .locator(selector)
            .waitFor()
            .then(() => ((performance.now() - startMs) / 1000).toFixed(0));
        await page.locator("#file").setInputFiles(path);
        const seconds = Promise.all(
          ["#capture-verdict .outcome", "#capture-waveforms canvas"].map(secondsUntil),
        );
        const offMs = await slowestOffMs(page, seconds);
        return [
          kind.name,
          ...(await seconds),
          offMs.toFixed(0),
          ...(await viewTimes(page, "capture")),
        ];
      });
      rows.push(row);
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  return markdownTable(
    [`Capture of ${megabytes} MB`, "Verdict, s", "Waveforms, s", "Slowest off, ms", ...VIEW_HEAD],
    rows,
  );
}

/** The jig runs flat out for its hour while the page follows the waveforms, and then in real time. */
export async function pageHourFigures(minutes: number, hz: number): Promise<string> {
  const backend = await createPageBackend({}, false);
  const server = new PageServer(backend);
  const browser = await launchChromium();
  try {
    const page = await browser.newPage({ viewport: VIEWPORT });
    page.setDefaultTimeout(PATIENCE_MS);
    const address = await server.listen(0);
    await backend.connection.open(undefined);
    await page.goto(address);
    await page.locator("#on:enabled").waitFor();
    await backend.act({ do: "frequency", hz });
    await backend.act({ do: "brightness", percent: 50 });
    await page.locator("#on").click();
    await page.locator("#state", { hasText: "Lit" }).waitFor();
    await page.locator("#jig-waveforms .all").click();
    await page.locator("#jig-waveforms .area").scrollIntoViewIfNeeded();
    // By the page's own view, so that a page that has stopped following gives no figure.
    const shownMinutes = async (): Promise<number> =>
      Number(
        /toNs=(\d+)/.exec((await page.locator("#jig-waveforms a").getAttribute("href")) ?? "")?.[1],
      ) / 60e9;
    for (let last = -1, now = 0; now < minutes; [last, now] = [now, await shownMinutes()]) {
      if (!(now > last)) throw new Error(`the page has stopped following at ${now} minutes`);
      await setTimeout(FOLLOW_CHECK_MS);
    }
    (backend.connection.live?.jig as VirtualJig).keepRealTime();
    await page.locator("#state", { hasText: "Lit" }).waitFor();
    const { usedSize } = await (
      await page.context().newCDPSession(page)
    ).send("Runtime.getHeapUsage");
    const figures = [await shownMinutes(), usedSize / 1e6].map((figure) => figure.toFixed(0));
    const times = await viewTimes(page, "jig");
    const peakMb = ((process.resourceUsage().maxRSS * 1024) / 1e6).toFixed(0);
    return markdownTable(
      ["PWM", "Jig's minutes", "Page's heap, MB", ...VIEW_HEAD],
      [[`${hz} Hz`, ...figures, ...times, peakMb]],
    );
  } finally {
    await browser.close();
    await backend.close().finally(() => server.close());
  }
}
